//! Runs the cases in `cases/`. A file holds several programs, each after a line `// === its name`.
//!
//! A line on which something is reported ends in a comment that says what, with a part of the message or its help:
//!
//! ```text
//! let x = 1 + true;  // error: cannot join
//! ```
//!
//! Two on one line stand apart by ` // `. Nothing else may be reported. A name that starts with `library:` is checked
//! as one, and one that starts with `runs:` must compile in spite of its errors.

use include_dir::{Dir, include_dir};

use super::unit;
use crate::base::{Diagnostics, Severity};
use crate::lang::Settings;

static CASES: Dir<'static> = include_dir!("$CARGO_MANIFEST_DIR/src/lang/tests/cases");

/// The line, the severity and the words of each expectation.
fn expectations(text: &str) -> Vec<(u32, &str, &str)> {
    let mut expected = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        let comments = line.split(" // ").skip(1).filter_map(|comment| comment.split_once(": "));
        expected.extend(comments.map(|(severity, words)| (number, severity, words.trim())));
    }
    expected
}

/// What is wrong with the outcome of one case, if anything.
fn run(name: &str, text: &str) -> Option<String> {
    let (unit, settings) = (unit(text), Settings::default());
    let is_library = name.starts_with("library:");
    let found = if is_library { unit.check_library(&settings) } else { unit.check(&settings).diagnostics };
    let found = Diagnostics::new(&unit.files, found);
    let expected = expectations(text);
    let mut agrees = found.list.len() == expected.len();
    for (diagnostic, (line, severity, words)) in found.list.iter().zip(expected) {
        // One in a used file is expected at the call that leads there.
        let mut places = diagnostic.span.iter().chain(diagnostic.notes.iter().map(|(span, _)| span));
        let said = format!("{} {}", diagnostic.message, diagnostic.help.as_deref().unwrap_or_default());
        agrees &= places.find(|span| span.file == 0).is_some_and(|span| span.line == line);
        agrees &= diagnostic.severity.name() == severity && said.contains(words);
    }
    let should_compile = found.count(Severity::Error) == 0 || name.starts_with("runs:");
    let compiles = unit.compile(&settings).is_ok();
    (!agrees || !is_library && compiles != should_compile)
        .then(|| format!("=== {name} (compiles: {compiles})\n{}", found.render()))
}

#[test]
fn each_case_is_reported_as_its_comments_say() {
    let mut cases = 0;
    let mut failed = Vec::new();
    for file in CASES.files() {
        for case in file.contents_utf8().unwrap().split("// === ").skip(1) {
            let (name, text) = case.split_once('\n').unwrap();
            failed.extend(run(name, text));
            cases += 1;
        }
    }
    assert!(failed.is_empty() && cases > 50, "of {cases} cases:\n\n{}", failed.join("\n\n"));
}
