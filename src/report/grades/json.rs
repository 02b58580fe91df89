//! Grades for scripts, and for Gradescope.

use serde_json::{Value, json};

use super::{Class, feedback, mark, plain};
use crate::verify::grade::{Check, Grade};

pub fn grades_json(class: &Class<'_>) -> String {
    let (assignment, names) = (class.assignment, class.assignment.check_names());
    let check = |(name, check): (&&str, &Check)| {
        json!({
            "name": name,
            "passed": check.is_passed(),
            "outcome": mark(check.outcome).replace(' ', "_"),
            "reason": (!check.reason.is_empty()).then_some(&check.reason),
            "detail": (!check.detail.is_empty()).then_some(&check.detail),
            "commands": check.repeat,
        })
    };
    let submission = |grade: &Grade| {
        let checks: Value = names.iter().zip(&grade.checks).map(check).collect();
        json!({ "file": grade.file, "passed": grade.is_passed(), "score": grade.score(), "checks": checks })
    };
    let not_asked = assignment.not_asked.iter().map(|(claim, why)| json!({ "claim": claim, "reason": why }));
    let whole = json!({
        "model": class.model,
        "machine": assignment.machine.name(),
        "problem": assignment.problem_name(),
        "params": assignment.params,
        "seed": class.effort.seed,
        "not_asked": not_asked.collect::<Value>(),
        "submissions": class.grades.iter().map(submission).collect::<Value>(),
    });
    whole.to_string()
}

/// `results.json`, with a test of one point for each check.
///
/// Gradescope takes the file for one student's. So of several submissions the least score counts, where their sum
/// would reward handing in a program twice.
pub fn gradescope_json(class: &Class<'_>) -> String {
    let (names, is_single) = (class.assignment.check_names(), class.grades.len() == 1);
    let mut tests = Vec::new();
    for (file, grade) in class.short_names().into_iter().zip(class.grades) {
        for (name, check) in names.iter().zip(&grade.checks) {
            tests.push(json!({
                "name": if is_single { name.to_string() } else { format!("{}: {name}", plain(file)) },
                "score": u8::from(check.is_passed()),
                "max_score": 1,
                "status": if check.is_passed() { "passed" } else { "failed" },
                "output": feedback(check),
            }));
        }
    }
    let several = if is_single { "" } else { " Several programs were handed in, and the lowest score counts." };
    let results = json!({
        "score": class.grades.iter().map(Grade::score).min().unwrap_or(0),
        "output": format!("{}{several}", class.terms()),
        "output_format": "text",
        "test_output_format": "text",
        "test_name_format": "text",
        "tests": tests,
    });
    format!("{results:#}\n")
}
