//! Verdicts for a terminal: the table, then the reasons.
//!
//! ```text
//! sum-pram on erew, run to n = 2^20
//!   steps = Theta(log(n))  holds, proved  between 12*log(n) + 9 and 12*log(n) + 21 for every n >= 2
//! ```

use comfy_table::Table;

use super::{Entry, formula_text, size_cell, summary, unchecked_text, verdict_text};
use crate::base::wording::wrap;
use crate::verify::Judged;

/// The most columns of text, in a terminal or in a pipe.
const WIDEST: usize = 120;
/// A longer claim has a line to itself.
const WIDEST_CLAIM: usize = 32;
/// With less room than this beside the verdict, the evidence goes below it.
const NARROWEST_EVIDENCE: usize = 36;

pub(super) fn width() -> usize {
    Table::new().width().map_or(WIDEST, |terminal| usize::from(terminal).clamp(40, WIDEST))
}

/// `text` in lines that start with `indent` spaces.
pub(super) fn indented(text: &str, indent: usize, width: usize) -> impl Iterator<Item = String> + use<> {
    wrap(text, width.saturating_sub(indent)).into_iter().map(move |line| format!("{:indent$}{line}", ""))
}

pub fn claims_text(entries: &[Entry]) -> String {
    let width = width();
    let mut notes = Vec::new();
    let mut note = |heading: String, texts: &[&str]| {
        notes.extend(wrap(&heading, width));
        notes.extend(texts.iter().flat_map(|text| indented(text, 2, width)));
    };
    for entry in entries {
        for judged in entry.claims.iter().filter(|_| entry.breakdown.is_none()) {
            if let Some(reason) = &judged.reason {
                let texts = [&format!("{reason}.")[..], judged.claim.note.as_deref().unwrap_or_default()];
                note(format!("{}, {}:", entry.name, judged.claim.text), &texts);
            }
        }
        entry.breakdown.iter().for_each(|broken| note(format!("{} failed:", entry.name), &[&broken.summary()]));
        unchecked_text(entry).iter().for_each(|text| note(format!("{}:", entry.name), &[&format!("{text}.")]));
    }
    let summary = summary(entries).lines().flat_map(|line| wrap(line, width)).collect();
    let parts = [table(entries, width), notes, summary].map(|lines: Vec<String>| lines.join("\n"));
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")
}

/// Such as `sum-pram on erew, run to n = 2^20`.
pub fn heading(entry: &Entry) -> String {
    let machine = entry.machine.map(|machine| format!(" on {machine}")).unwrap_or_default();
    let largest = entry.claims.iter().filter_map(|judged| judged.simulated_to).max();
    let reach = largest.map(|n| format!(", run to n = {}", size_cell(Some(n)))).unwrap_or_default();
    format!("{}{machine}{reach}", entry.name)
}

/// What the verdict rests on, and the formula that fits the counts, unless the proof has said as much.
pub fn evidence(judged: &Judged) -> Vec<String> {
    let statement = judged.proof.as_ref().filter(|_| judged.is_proved).and_then(|proof| proof.statement());
    let is_said = statement.as_ref().is_some_and(|statement| statement.starts_with("exactly"));
    let formula = judged.formula.as_ref().zip(formula_text(judged)).filter(|_| !is_said);
    let formula = formula.map(|(formula, text)| format!("{text} at {}", formula.domain()));
    let reach = match (judged.counted_to, judged.simulated_to) {
        (None, None) => None,
        (counted, run) => Some(format!("up to n = {}", size_cell(counted.max(run)))),
    };
    match statement {
        Some(statement) => [statement].into_iter().chain(formula).collect(),
        None => vec![
            formula
                .into_iter()
                .chain(reach)
                .chain(judged.searched.as_ref().map(|inputs| format!("on {inputs}")))
                .collect::<Vec<_>>()
                .join(", "),
        ],
    }
}

/// Each program on a line, and below it its claims, their verdicts and the evidence in three columns.
fn table(entries: &[Entry], width: usize) -> Vec<String> {
    let all = || entries.iter().flat_map(|entry| entry.claims.iter().map(move |judged| (entry, judged)));
    let claims = all().map(|(_, judged)| judged.claim.text.chars().count());
    let claim_width = claims.filter(|length| *length <= WIDEST_CLAIM.min(width / 3)).max().unwrap_or(2);
    let verdict_width = all().map(|(entry, judged)| verdict_text(entry, judged).len()).max().unwrap_or(0);
    let beside = claim_width + verdict_width + 6;
    let is_narrow = beside + NARROWEST_EVIDENCE > width;
    let mut lines = Vec::new();
    for entry in entries {
        lines.extend(wrap(&heading(entry), width));
        for judged in &entry.claims {
            let mut claim = judged.claim.text.as_str();
            if claim.chars().count() > claim_width {
                lines.extend(indented(std::mem::take(&mut claim), 2, width));
            }
            let row = format!("  {claim:claim_width$}  {:verdict_width$}  ", verdict_text(entry, judged));
            let indent = if is_narrow { 6 } else { beside };
            let mut rest: Vec<_> = evidence(judged).iter().flat_map(|text| indented(text, indent, width)).collect();
            let first = if is_narrow || rest.is_empty() { String::new() } else { rest.remove(0) };
            lines.push((row + first.trim_start()).trim_end().to_owned());
            lines.append(&mut rest);
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::{Claim, fit};

    #[test]
    fn a_narrow_table_has_what_a_wide_one_has() {
        let series: String = (2..12).map(|k| format!("{},{}\n", 1 << k, 3 * k + 1)).collect();
        let judge = |claim| fit(&Claim::parse(claim).unwrap(), &format!("n,steps\n{series}"), Default::default());
        let claims = ["steps = O(log(n))", "steps = O(log(n) + log(log(n)) + 1) where n > 1"];
        let claims = claims.map(|claim| judge(claim).unwrap().0).to_vec();
        let entries = [Entry { name: "times".to_owned(), claims, ..Entry::default() }];
        let [wide, narrow] = [120, 44].map(|width| table(&entries, width));
        assert_eq!(wide[1], "  steps = O(log(n))  holds, exact  3*log(n) + 1 at n = 2^j");
        assert!(narrow.iter().all(|line| line.len() <= 44), "{narrow:?}");
        assert!(wide.join(" ").split_whitespace().eq(narrow.join(" ").split_whitespace()));
    }
}
