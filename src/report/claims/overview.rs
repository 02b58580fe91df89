//! The top of the page: every claim on a line, with those that need attention first.

use super::page::{badge, heading_of};
use super::{Entry, HEADER, Refused, cells};
use crate::report::picture::escape;
use crate::verify::{Judged, Verdict};

/// The name under which the page filters programs that could not be judged.
pub const NOT_JUDGED: &str = "not judged";

/// A surprise comes first, then what is still open, then what was refuted as expected.
fn urgency(judged: &Judged) -> u8 {
    match judged.verdict {
        _ if judged.is_surprise() => 0,
        Verdict::Inconclusive => 1,
        Verdict::Refuted => 2,
        Verdict::Holds => 3,
    }
}

fn claim_filters(entries: &[Entry], refused: &[Refused<'_>]) -> String {
    let count = |verdict| entries.iter().flat_map(|entry| &entry.claims).filter(|own| own.verdict == verdict).count();
    let verdicts = [Verdict::Refuted, Verdict::Inconclusive, Verdict::Holds].map(|own| (own.name(), count(own)));
    filters("Program, machine, problem or claim", &[&[(NOT_JUDGED, refused.len())][..], &verdicts].concat())
}

/// A field to search by, and a button for each verdict that occurs. The script makes them work.
pub fn filters(placeholder: &str, verdicts: &[(&str, usize)]) -> String {
    let button = |&(name, count): &(&str, usize)| {
        (count > 0).then(|| format!("<button data-filter=\"{name}\" aria-pressed=\"false\">{name} ({count})</button>"))
    };
    let buttons: String = verdicts.iter().filter_map(button).collect();
    format!(
        "<div id=\"filters\"><input id=\"search\" type=\"search\" autocomplete=\"off\" aria-label=\"Filter\" \
         placeholder=\"{placeholder}\">{buttons}<output id=\"shown\"></output></div>\n"
    )
}

pub fn overview(entries: &[Entry], refused: &[Refused<'_>]) -> String {
    let mut rows = String::new();
    for (at, (name, error)) in refused.iter().enumerate() {
        rows += &format!(
            "<tr data-verdict=\"{NOT_JUDGED}\"><td><span class=\"refused\">{NOT_JUDGED}</span><td>{}<td>\
             <td colspan=\"4\"><a href=\"#refused-{at}\">{}</a>\n",
            escape(name),
            escape(error.message().lines().next().unwrap_or_default()),
        );
    }
    let numbered = entries.iter().enumerate();
    let mut claims: Vec<_> =
        numbered.flat_map(|(at, entry)| entry.claims.iter().enumerate().map(move |own| (at, entry, own))).collect();
    claims.sort_by_key(|(.., (_, judged))| urgency(judged));
    for (at, entry, (number, judged)) in claims {
        let [name, machine, claim, formula, simulated, counted, _] = cells(entry, judged).map(|cell| escape(&cell));
        rows += &format!(
            "<tr data-verdict=\"{}\" title=\"{}\"><td>{}<td>{name}<td>{machine}\
             <td><a href=\"#claim-{at}-{number}\"><code>{claim}</code></a>\
             <td><code>{formula}</code><td>{simulated}<td>{counted}\n",
            judged.verdict.name(),
            escape(&heading_of(entry)),
            badge(judged),
        );
    }
    let [others @ .., verdict] = HEADER;
    format!(
        "{}<table><thead><tr><th>{verdict}<th>{}<tbody>\n{rows}</table>\n",
        if entries.len() + refused.len() > 1 { claim_filters(entries, refused) } else { String::new() },
        others.join("<th>")
    )
}
