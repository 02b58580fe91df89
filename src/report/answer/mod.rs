//! A run's answer and counts, in the file's units.

mod count;
mod json;
mod table;
mod text;

use std::borrow::Cow;

pub use count::{count_json, count_text};
pub use json::{fault_json, run_json};
pub use table::AnswerTable;
pub use text::{run_text, schedules_text};

use crate::input::Units;
use crate::lang::Program;
use crate::problem::Answer;

/// An answer without parts as the file would have it: `true`, a decimal numeral or `p/q`.
fn scalar(answer: &Answer, units: &Units) -> Option<String> {
    Some(match answer {
        Answer::Bool(value) => value.to_string(),
        Answer::Plain(value) => i64::try_from(value).map_or_else(|_| value.to_string(), |word| word.to_string()),
        Answer::Coordinate { value, column } => units.coordinate(value, *column),
        Answer::Measure { value, power } => units.measure(value, *power),
        Answer::Row(row) => units.file_row(*row).to_string(),
        Answer::List(_) | Answer::PerRow(_) | Answer::Object(_) => return None,
    })
}

/// The coordinates of a point, or of the two corners of a box.
fn coordinates(answer: &Answer) -> Option<&[Answer]> {
    match answer {
        Answer::List(parts) if matches!(parts.first(), Some(Answer::Coordinate { .. })) => Some(parts),
        _ => None,
    }
}

/// A list's items as they are shown, with `None` for each row that was skipped.
fn items<'a>(answer: &'a Answer, units: &Units) -> Vec<Option<&'a Answer>> {
    match answer {
        Answer::PerRow(rows) => {
            let (mut kept, mut skipped) = (rows.iter(), units.skipped.iter().peekable());
            let item = |row| if skipped.next_if_eq(&&row).is_some() { None } else { kept.next() };
            (0..rows.len() + units.skipped.len()).map(item).collect()
        }
        Answer::List(list) => {
            let mut items: Vec<_> = list.iter().map(Some).collect();
            // Points that ascend for the program do not ascend once `--minimize` is undone.
            if !units.negated.is_empty() && list.iter().all(|item| coordinates(item).is_some()) {
                items.sort_by_cached_key(|item| {
                    let restored = item.and_then(coordinates).into_iter().flatten().filter_map(|part| match part {
                        Answer::Coordinate { value, column } if units.negated.contains(column) => {
                            Some(Cow::Owned(-value))
                        }
                        Answer::Coordinate { value, .. } => Some(Cow::Borrowed(value)),
                        _ => None,
                    });
                    restored.collect::<Vec<_>>()
                });
            }
            items
        }
        _ => Vec::new(),
    }
}

/// The phases directly inside a phase.
fn inner_phases(program: &Program, outer: usize) -> impl Iterator<Item = usize> {
    (0..program.phases.len()).filter(move |&phase| program.phases[phase].parent == Some(outer))
}

/// The phases that are `shown`, each before those inside it, with their names indented.
fn phase_rows(program: &Program, shown: impl Fn(usize) -> bool) -> Vec<(usize, String)> {
    let mut rows = Vec::new();
    let mut pending = vec![(0, 0)];
    while let Some((phase, depth)) = pending.pop() {
        let name = if phase == 0 { "whole run" } else { &program.phases[phase].name };
        rows.push((phase, "  ".repeat(depth) + name));
        let inner: Vec<_> = inner_phases(program, phase).filter(|&inner| shown(inner)).collect();
        pending.extend(inner.into_iter().rev().map(|inner| (inner, depth + 1)));
    }
    rows
}
