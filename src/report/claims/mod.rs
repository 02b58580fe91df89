//! Verdicts as a table, as JSON and as a page.

mod board;
mod charts;
mod json;
mod mathml;
mod overview;
mod page;
mod proof;
mod text;

pub use board::explanations;
pub use charts::all_plots;
pub use json::claims_json;
pub(super) use overview::filters;
#[cfg(feature = "internals")]
pub use page::evidence_page;
pub use page::page;
pub(super) use page::{document, paragraph};
pub use text::claims_text;
#[cfg(feature = "internals")]
pub use text::{evidence, heading};

use crate::base::Error;
use crate::base::wording::counted;
use crate::driver::Compiled;
use crate::machine::Kind;
use crate::verify::{Breakdown, Judged, Scaling, Verdict, Verified};

/// A program, or a file of measurements, with its claims judged.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    pub name: String,
    pub machine: Option<Kind>,
    /// The problem that it solves.
    pub problem: Option<String>,
    pub claims: Vec<Judged>,
    pub breakdown: Option<Breakdown>,
    /// The least n whose answer the reference did not check, and why.
    pub unchecked: Option<(u64, String)>,
    /// A loop whose effect on the answer no run has shown.
    pub unreached: Option<String>,
    pub scaling: Option<Scaling>,
}

impl Entry {
    pub fn new(name: &str, compiled: &Compiled, verified: Verified) -> Entry {
        let Verified { machine, claims, breakdown, unchecked, unreached, scaling } = verified;
        let problem = compiled.names_problem.then(|| compiled.problem.name().to_owned());
        Entry {
            name: name.to_owned(),
            machine: Some(machine),
            problem,
            claims,
            breakdown,
            unchecked,
            unreached,
            scaling,
        }
    }
}

/// A program that could not be judged at all, and why.
pub type Refused<'a> = (&'a str, Error);

/// The power of 2 that a size reaches.
fn size_cell(n: Option<u64>) -> String {
    n.map_or("-".to_owned(), |n| format!("2^{}", n.max(1).ilog2()))
}

fn formula_text(judged: &Judged) -> Option<String> {
    judged.formula.as_ref().map(|formula| format!("{formula}{}", held_text(judged)))
}

/// What the formula takes the bound's other variables to be.
fn held_text(judged: &Judged) -> String {
    judged.held().map(|held| format!(" with {held}")).unwrap_or_default()
}

fn method(judged: &Judged) -> &'static str {
    if judged.is_exact { "exact" } else { "measured" }
}

/// What a verdict rests on. Only `fit` has exact formulas that were neither proved nor counted.
fn basis(judged: &Judged) -> &'static str {
    match judged.counted_to {
        _ if judged.is_proved => "proved",
        Some(_) => "counted",
        None => method(judged),
    }
}

/// What stands in place of the verdicts of a program that broke down.
fn failure(entry: &Entry) -> Option<&'static str> {
    Some(match entry.breakdown.as_ref()?.kind {
        "wrong_answer" => "wrong answer",
        "below_floor" => "too good to be right",
        "no_input" => "no input",
        "disagreement" => "bug in Lockstep",
        "step_limit" => "did not end",
        _ => "fault",
    })
}

/// Such as `holds, proved` or `wrong answer`.
pub fn verdict_text(entry: &Entry, judged: &Judged) -> String {
    let remark = match judged.verdict {
        Verdict::Inconclusive => return failure(entry).unwrap_or(judged.verdict.name()).to_owned(),
        Verdict::Holds if judged.claim.expects_refutation => " but marked refuted",
        Verdict::Holds if judged.is_loose => " loosely",
        Verdict::Refuted if judged.claim.expects_refutation => " as expected",
        _ => "",
    };
    format!("{}{remark}, {}", judged.verdict.name(), basis(judged))
}

/// What to know of the answers, if the reference did not check them all.
pub fn unchecked_text(entry: &Entry) -> Option<String> {
    let Some((n, why)) = &entry.unchecked else { return entry.unreached.clone() };
    Some(if entry.problem.is_some() {
        format!("answers were not checked from n = {n} on: {why}")
    } else {
        format!("answers were not checked: {why}")
    })
}

/// The totals, and what the verdicts are worth.
pub fn summary(entries: &[Entry]) -> String {
    let claims = |is_broken: bool| {
        entries.iter().filter(move |entry| entry.breakdown.is_some() == is_broken).flat_map(|entry| &entry.claims)
    };
    let kinds = [
        (Verdict::Holds, false, "held"),
        (Verdict::Refuted, false, "refuted as expected"),
        (Verdict::Refuted, true, "refuted"),
        (Verdict::Holds, true, "held but marked refuted"),
        (Verdict::Inconclusive, false, "inconclusive"),
    ];
    let total = |(verdict, is_surprise, name)| {
        let is_such = |judged: &&Judged| (judged.verdict, judged.is_surprise()) == (verdict, is_surprise);
        (claims(false).filter(is_such).count(), name)
    };
    let totals = kinds.into_iter().map(total).chain([(claims(true).count(), "of a program that failed")]);
    let totals: Vec<_> =
        totals.filter(|(count, _)| *count > 0).map(|(count, name)| format!("{count} {name}")).collect();
    let meanings = [
        ("proved", "Proved: for every input and every size from the one named, if no run faults."),
        ("counted", "Counted: from exact counts at some sizes."),
        ("exact", "Exact: one formula fits the measurements."),
        ("measured", "Measured: evidence only."),
    ];
    let is_used = |word: &str| claims(false).any(|own| own.verdict != Verdict::Inconclusive && basis(own) == word);
    let meanings: Vec<_> = meanings.into_iter().filter(|(word, _)| is_used(word)).map(|(_, text)| text).collect();
    let all = counted(claims(false).count() + claims(true).count(), "claim");
    format!("{all}: {}.\n{}", totals.join(", "), meanings.join(" "))
}
