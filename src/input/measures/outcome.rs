//! Whether a run finished. The time of one that failed or was stopped measures nothing.

use crate::base::Error;
use crate::base::wording::printable;
use crate::input::columns::matching;
use crate::input::names::{self, is_one_of};
use crate::input::sheet::Sheet;

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Finished,
    /// It failed, or was skipped.
    Failed,
    /// It was stopped at a limit, so its true value is larger than any that was measured.
    Stopped,
}

/// What a cell says of its row's run.
type Rule = fn(&str) -> Outcome;

/// The names of the columns that say how a run ended, and how to read each.
const RULES: [(&str, Rule); 4] = [
    ("status result outcome verdict errormessage skipmessage", by_words),
    ("exitcode exitcodes returncode exitstatus", by_exit_code),
    ("erroroccurred skipped failed", |cell| if is_true(cell) { Outcome::Failed } else { Outcome::Finished }),
    ("timedout timeout", |cell| if is_true(cell) { Outcome::Stopped } else { Outcome::Finished }),
];

fn is_true(cell: &str) -> bool {
    ["true", "yes", "1"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

fn by_words(cell: &str) -> Outcome {
    let text = names::plain(cell);
    let begins = |words: &[&str]| words.iter().any(|word| text.starts_with(word));
    let says_timeout = ["timeout", "timedout", "timelimit"].iter().any(|word| text.contains(word));
    if says_timeout || begins(&["tle", "dnf", "killed"]) {
        Outcome::Stopped
    } else if begins(&["fail", "error", "skip", "crash", "oom"]) {
        Outcome::Failed
    } else {
        Outcome::Finished
    }
}

/// `timeout` ends with 124, and a shell reports the signals that stop a process as 137 and 143.
fn by_exit_code(cell: &str) -> Outcome {
    match cell.strip_suffix(".0").unwrap_or(cell) {
        "" | "0" => Outcome::Finished,
        "124" | "137" | "143" | "-9" | "-15" | "signal" => Outcome::Stopped,
        _ => Outcome::Failed,
    }
}

/// The outcome of each row of a sheet.
pub struct Outcomes<'a> {
    sheet: &'a Sheet,
    rules: Vec<(usize, Rule)>,
}

impl<'a> Outcomes<'a> {
    pub fn of(sheet: &'a Sheet, quantity: usize) -> Self {
        let in_place_of_value: Rule = |cell| match cell.as_bytes() {
            [b'>', ..] => Outcome::Stopped,
            [b'0'..=b'9', ..] => Outcome::Finished,
            _ => by_words(cell),
        };
        let mut rules = vec![(quantity, in_place_of_value)];
        for (spellings, rule) in RULES {
            let columns = matching(sheet, |name| is_one_of(spellings, name));
            rules.extend(columns.into_iter().filter(|&column| column != quantity).map(|column| (column, rule)));
        }
        Outcomes { sheet, rules }
    }

    pub fn at(&self, row: usize) -> Outcome {
        let outcomes = self.rules.iter().map(|(column, rule)| rule(self.sheet.cell(row, *column)));
        outcomes.max().unwrap_or(Outcome::Finished)
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.rules.iter().map(|(column, _)| *column)
    }
}

/// Whether the rows are the output of `lockstep run --json`.
pub fn are_runs(sheet: &Sheet) -> bool {
    ["program", "reference.verdict"].iter().all(|key| sheet.names.iter().any(|name| name == key))
}

/// Lockstep's own runs must all have ended well, and be of one program.
pub fn check_runs(sheet: &Sheet) -> Result<(), Error> {
    let failures = matching(sheet, |name| ["fault.kind", "error.message"].contains(&name));
    let verdicts = matching(sheet, |name| name == "reference.verdict");
    let programs = matching(sheet, |name| name == "program");
    for row in 0..sheet.len() {
        let has_failed = failures.iter().any(|&column| !sheet.cell(row, column).is_empty());
        if has_failed || verdicts.iter().any(|&column| sheet.cell(row, column) == "wrong") {
            let cause = "this run failed or gave a wrong answer, so its counts mean nothing";
            return Err(Error::input(cause).at_line(sheet.line(row)));
        }
        let other = programs.iter().find(|&&column| sheet.cell(row, column) != sheet.cell(0, column));
        if let Some(&column) = other.filter(|_| !verdicts.is_empty()) {
            let (first, second) = (printable(sheet.cell(0, column)), printable(sheet.cell(row, column)));
            return Err(
                Error::input(format!("the file mixes runs of `{first}` and of `{second}`")).at_line(sheet.line(row))
            );
        }
    }
    Ok(())
}
