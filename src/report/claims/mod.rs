//! Verdicts as a table, as JSON and as a page.

mod charts;
mod json;
mod overview;
mod page;
mod plot;
mod text;

pub use json::claims_json;
pub(super) use overview::filters;
pub use page::page;
pub(super) use page::{document, paragraph};
pub use text::claims_text;

use crate::base::Error;
use crate::machine::Kind;
use crate::verify::{Breakdown, Judged, Scaling, Verdict};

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
    pub scaling: Option<Scaling>,
}

/// A program that could not be judged at all, and why.
pub type Refused<'a> = (&'a str, Error);

const HEADER: [&str; 7] = ["program", "machine", "claim", "formula", "simulated to", "counted to", "verdict"];

/// The cells under [`HEADER`].
fn cells(entry: &Entry, judged: &Judged) -> [String; 7] {
    let size = |n: Option<u64>| n.map_or("-".to_owned(), |n| format!("2^{}", n.max(1).ilog2()));
    [
        entry.name.clone(),
        entry.machine.map_or("-", Kind::name).to_owned(),
        judged.claim.text.clone(),
        judged.formula.as_ref().map_or("-".to_owned(), |formula| format!("{formula}{}", held_text(judged))),
        size(judged.simulated_to),
        size(judged.counted_to),
        verdict_text(judged),
    ]
}

/// What the formula takes the bound's other variables to be.
fn held_text(judged: &Judged) -> String {
    judged.held().map(|held| format!(" with {held}")).unwrap_or_default()
}

fn method(judged: &Judged) -> &'static str {
    if judged.is_exact { "exact" } else { "measured" }
}

fn verdict_text(judged: &Judged) -> String {
    let remark = match judged.verdict {
        Verdict::Inconclusive => return judged.verdict.name().to_owned(),
        Verdict::Holds if judged.claim.expects_refutation => ", but is marked refuted",
        Verdict::Holds if judged.is_loose => ", loose",
        Verdict::Refuted if judged.claim.expects_refutation => " as expected",
        _ => "",
    };
    format!("{}{remark} ({})", judged.verdict.name(), method(judged))
}

/// What to know of the answers, if the reference did not check them all.
fn unchecked_text(entry: &Entry) -> Option<String> {
    let (n, why) = entry.unchecked.as_ref()?;
    Some(if entry.problem.is_some() {
        format!("answers were not checked from n = {n} on: {why}")
    } else {
        format!("answers were not checked: {why}")
    })
}

/// The totals, and what the verdicts are worth.
fn summary(entries: &[Entry]) -> String {
    let claims = || entries.iter().flat_map(|entry| &entry.claims);
    let kinds = [
        (Verdict::Holds, false, "held"),
        (Verdict::Refuted, false, "refuted as expected"),
        (Verdict::Refuted, true, "refuted"),
        (Verdict::Holds, true, "held but marked refuted"),
        (Verdict::Inconclusive, false, "inconclusive"),
    ];
    let total = |(verdict, is_surprise, name)| {
        let count = claims().filter(|judged| (judged.verdict, judged.is_surprise()) == (verdict, is_surprise)).count();
        (count > 0).then(|| format!("{count} {name}"))
    };
    let totals: Vec<_> = kinds.into_iter().filter_map(total).collect();
    format!(
        "{}: {}.\nNo verdict is a proof. An exact one compares a formula's leading term with the bound; a measured one is \
         evidence only.",
        crate::base::wording::counted(claims().count(), "claim"),
        totals.join(", ")
    )
}
