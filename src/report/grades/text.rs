//! Grades for a terminal: the table, then what each submission lacks.

use comfy_table::{ColumnConstraint, ContentArrangement, Table, presets};

use super::{Class, commands, detail_lines, plain, score, shortcomings};
use crate::verify::grade::{Assignment, BASIC_CHECKS, Grade, Outcome};

const WIDTH: usize = 120;
/// More bounds than this share one column.
const MOST_BOUNDS: usize = 5;
const LEGEND: &str = "`open` is inconclusive and `-` was not checked. Neither is passed.";

/// The source of a failure is shown only for a single submission, since a class would fill many screens.
pub fn grades_text(class: &Class<'_>) -> String {
    let bounds = class.assignment.bounds.iter().zip(bound_labels(class.assignment));
    let bounds = bounds.map(|(claim, label)| {
        if label == claim.quantity { format!("  {}", claim.text) } else { format!("  {label}: {}", claim.text) }
    });
    let terms = [class.terms()].into_iter().chain(bounds).chain(class.not_asked());
    let mut parts = vec![terms.map(|line| wrapped(&line)).collect::<Vec<_>>().join("\n"), table(class)];
    for (name, grade) in class.short_names().into_iter().zip(class.grades).filter(|(_, grade)| !grade.is_passed()) {
        parts.push(format!("{}\n{}", wrapped(name), remarks(class.assignment, grade, class.grades.len() == 1)));
    }
    let mut outcomes = class.grades.iter().flat_map(|grade| &grade.checks).map(|check| check.outcome);
    let has_open = outcomes.any(|outcome| matches!(outcome, Outcome::Inconclusive | Outcome::NotChecked));
    parts.push(if has_open { format!("{} {LEGEND}", class.summary()) } else { class.summary() });
    parts.join("\n\n")
}

/// Why a grade is not full, as indented lines.
pub fn remarks(assignment: &Assignment, grade: &Grade, with_detail: bool) -> String {
    let mut lines = Vec::new();
    for (heading, check) in shortcomings(assignment, grade) {
        lines.push(wrapped(&format!("  {heading}: {}", check.reason)));
        let detail = detail_lines(check).into_iter().filter(|_| with_detail);
        lines.extend(detail.map(|line| format!("    {line}").trim_end().chars().take(WIDTH).collect::<String>()));
        lines.extend(commands(check).into_iter().map(|words| filled("    ", words, " \\")));
    }
    lines.join("\n")
}

/// A bound's quantity, with a number if several have the same.
fn bound_labels(assignment: &Assignment) -> Vec<String> {
    let quantities: Vec<&String> = assignment.bounds.iter().map(|claim| &claim.quantity).collect();
    let count = |among: &[&String], quantity: &String| among.iter().filter(|own| **own == quantity).count();
    let label = |(at, &quantity): (usize, &&String)| match count(&quantities, quantity) {
        1 => quantity.clone(),
        _ => format!("{quantity} {}", count(&quantities[..=at], quantity)),
    };
    quantities.iter().enumerate().map(label).collect()
}

fn table(class: &Class<'_>) -> String {
    let is_summed = class.assignment.bounds.len() > MOST_BOUNDS;
    let mut header = ["submission", "score", "compiles", "rules", "answers"].map(str::to_owned).to_vec();
    header.extend(if is_summed { vec!["bounds".to_owned()] } else { bound_labels(class.assignment) });
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_content_arrangement(ContentArrangement::Dynamic).set_width(WIDTH as u16);
    table.set_header(header);
    for (name, grade) in class.short_names().into_iter().zip(class.grades) {
        let (apart, summed) = grade.checks.split_at(if is_summed { BASIC_CHECKS.len() } else { grade.checks.len() });
        let mut row = vec![plain(name), score(grade)];
        row.extend(apart.iter().map(|check| cell(check.outcome).to_owned()));
        let passed = summed.iter().filter(|check| check.is_passed()).count();
        row.extend(is_summed.then(|| format!("{passed}/{}", summed.len())));
        table.add_row(row);
    }
    for (at, column) in table.column_iter_mut().enumerate() {
        column.set_padding((0, 2));
        if at > 0 {
            column.set_constraint(ColumnConstraint::ContentWidth);
        }
    }
    table.trim_fmt()
}

fn cell(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Passed => "ok",
        Outcome::Failed => "FAILS",
        Outcome::Inconclusive => "open",
        Outcome::NotChecked => "-",
    }
}

/// `text` within the width. It keeps its indentation, and a word that fits no line is split.
fn wrapped(text: &str) -> String {
    let text = plain(text);
    let indent = &text[..text.len() - text.trim_start_matches(' ').len()];
    let pieces = |word: &str| -> Vec<String> {
        word.chars().collect::<Vec<_>>().chunks(WIDTH - 8).map(String::from_iter).collect()
    };
    filled(indent, text.split(' ').flat_map(pieces).collect(), "")
}

/// Each line but the last ends in `continued`, and each but the first is indented further.
fn filled(indent: &str, words: Vec<String>, continued: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if line.chars().count() + 1 + word.chars().count() + continued.len() <= WIDTH => {
                *line += &format!(" {word}");
            }
            Some(_) => lines.push(format!("{indent}  {word}")),
            None => lines.push(format!("{indent}{word}")),
        }
    }
    lines.join(&format!("{continued}\n"))
}
