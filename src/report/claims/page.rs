//! One page with the verdicts and their plots, which needs no other file.

use super::json::points_csv;
use super::overview::{NOT_JUDGED, overview};
use super::{Entry, Refused, charts, held_text, proof, summary, unchecked_text, verdict_text};
use crate::base::wording::counted;
use crate::report::plot::svg::escape;
use crate::report::plot::{Plot, plots_svg};
use crate::report::script;
use crate::verify::{Judged, Verdict, size_text};

const READING: &str = "A claim has two plots for each way in which its variables were varied. One shows the \
    quantity T beside a multiple of the bound f. The other shows T / f, which must not keep rising if T = O(f), and must \
    not fall towards zero if T = Omega(f). A filled point was simulated, with the machine's rules checked; a hollow one \
    was counted without data. Where there is a proof, a further plot has T between its two bounds. Bars are 95% confidence intervals of a mean.";

const SELF_SPEED_UP: &str = "This is against the same program on one processor. `lockstep compare` gives the speed-up \
    against a sequential program.";

pub fn page(entries: &[Entry], refused: &[Refused<'_>]) -> String {
    let unjudged = (!refused.is_empty()).then(|| format!("{} could not be judged.", counted(refused.len(), "program")));
    let judged = (!entries.is_empty()).then(|| summary(entries));
    let summary: String = unjudged.iter().chain(&judged).flat_map(|text| text.lines()).map(paragraph).collect();
    let refusals: String = refused.iter().enumerate().map(|(at, refused)| refusal(at, refused)).collect();
    let programs: String = entries.iter().enumerate().map(|(at, entry)| program(at, entry)).collect();
    let (overview, reading) = (overview(entries, refused), paragraph(READING));
    document(
        "Claims and verdicts",
        "",
        &format!("{summary}{overview}{reading}{refusals}{}{programs}", comparisons(entries)),
    )
}

/// The proofs and plots of one program alone, for a frame in a page that has the verdicts already.
#[cfg(feature = "internals")]
pub fn evidence_page(entry: &Entry) -> String {
    let style = "body { margin: 0; padding: 0 } h1, h2 { display: none }";
    document("Proofs and plots", style, &(program(0, entry) + &paragraph(READING)))
}

/// A whole page around `body`, with the report's script, and with its style followed by `style`.
pub fn document(title: &str, style: &str, body: &str) -> String {
    let title = escape(title);
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
         <meta name=\"viewport\" content=\"width=device-width\"><title>{title}</title>\n\
         <style>{}{style}</style></head><body>\n<h1>{title}</h1>{body}\
         <script type=\"module\">{}</script></body></html>\n",
        include_str!("page.css"),
        script::joined(&[include_str!("../download.js"), include_str!("page.js")]),
    )
}

/// What stands between backticks is set as code.
pub fn paragraph(text: &str) -> String {
    let parts = escape(text);
    let parts = parts.split('`').zip([("", ""), ("<code>", "</code>")].into_iter().cycle());
    format!("<p>{}</p>\n", parts.flat_map(|(part, (open, close))| [open, part, close]).collect::<String>())
}

pub(super) fn badge(entry: &Entry, judged: &Judged) -> String {
    let class = if entry.breakdown.is_some() { "refused" } else { judged.verdict.name() };
    format!("<span class=\"{class}\">{}</span>", verdict_text(entry, judged))
}

/// `about` starts the name of each plot's file.
fn figures(about: &str, plots: &[Plot]) -> String {
    let figure = |plot: &Plot| {
        let name = escape(&format!("{about} {} along {}", plot.name, plot.x_label));
        format!(
            "<figure>{}<button data-save=\"{name}\">Save as SVG</button></figure>\n",
            plots_svg(std::slice::from_ref(plot))
        )
    };
    format!("<div class=\"plots\">{}</div>\n", plots.iter().map(figure).collect::<String>())
}

fn refusal(at: usize, (name, error): &Refused<'_>) -> String {
    format!(
        "<section><h2>{} <small>{NOT_JUDGED}</small></h2><article id=\"refused-{at}\"><pre>{}</pre></article></section>\n",
        escape(name),
        error.in_full().lines().map(escape).collect::<Vec<_>>().join("\n"),
    )
}

/// Such as `hull-chan on ram, for hull`.
pub(super) fn heading_of(entry: &Entry) -> String {
    entry.name.clone() + &setting_of(entry)
}

fn setting_of(entry: &Entry) -> String {
    let machine = entry.machine.map(|machine| format!(" on {machine}"));
    machine.into_iter().chain(entry.problem.as_ref().map(|problem| format!(", for {problem}"))).collect()
}

fn comparisons(entries: &[Entry]) -> String {
    let plots = charts::of_problems(entries);
    if plots.is_empty() {
        return String::new();
    }
    let caution =
        paragraph("Each program's steps are those of its own machine. Where two lines cross, the faster changes.");
    format!("<section><h2>Programs for one problem</h2>{caution}{}</section>\n", figures("", &plots))
}

fn program(at: usize, entry: &Entry) -> String {
    let mut html = format!("<section><h2>{}<small>{}</small></h2>\n", escape(&entry.name), escape(&setting_of(entry)));
    html.extend(unchecked_text(entry).map(|text| paragraph(&sentence(&text))));
    for (number, judged) in entry.claims.iter().enumerate() {
        html += &format!("<article id=\"claim-{at}-{number}\">{}</article>\n", claim(entry, judged));
    }
    if let Some(scaling) = &entry.scaling {
        html += &format!(
            "<article><h3>On fewer or more processors</h3>{}{}</article>",
            paragraph(SELF_SPEED_UP),
            figures(&entry.name, &charts::of_scaling(&entry.name, scaling))
        );
    }
    html + "</section>\n"
}

fn sentence(text: &str) -> String {
    let mut letters = text.trim_end_matches('.').chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}

fn claim(entry: &Entry, judged: &Judged) -> String {
    let name = &entry.name;
    let mut html = format!("<h3><code>{}</code> {}</h3>\n", escape(&judged.claim.text), badge(entry, judged));
    html.extend(judged.claim.note.as_deref().map(paragraph));
    html.extend(judged.reason.as_ref().map(|reason| {
        paragraph(&format!("{}: {reason}.", if judged.verdict == Verdict::Holds { "Note" } else { "Why" }))
    }));
    html += &proof::section(judged);
    if let Some(formula) = &judged.formula {
        let (quantity, domain, from) = (escape(&judged.claim.quantity), formula.domain(), formula.from);
        html += &format!(
            "<p><code>{quantity} = {formula}</code> exactly{}, for {domain} from {from} on.</p>\n",
            held_text(judged)
        );
    }
    if judged.sweeps.iter().all(|sweep| sweep.series.is_empty()) {
        return html;
    }
    let reach =
        |verb: &str, n: Option<u64>| n.map(|n| format!("{verb} to n = {}. ", size_text(n as f64))).unwrap_or_default();
    let csv: Vec<_> = points_csv(judged).lines().map(escape).collect();
    let about = format!("{name} {}", judged.claim.text);
    format!(
        "{html}<p>{}{}<button data-save=\"{}\">Save the series as CSV</button></p><pre hidden>{}\n</pre>{}",
        reach("Simulated", judged.simulated_to),
        reach("Counted", judged.counted_to),
        escape(&about),
        csv.join("\n"),
        evidence(name, &about, judged),
    )
}

/// The plots that decide a verdict stand alone, and the rest are a click away.
fn evidence(name: &str, about: &str, judged: &Judged) -> String {
    let charts::OfClaim { decisive, others } = charts::of_claim(name, judged);
    if decisive.is_empty() {
        return figures(about, &others);
    }
    let effect = if judged.verdict == Verdict::Refuted { "refutes the claim" } else { "leaves the claim open" };
    let phases = match &judged.phase {
        _ if decisive.len() < 2 => String::new(),
        Some(phase) => format!(" The second plot splits it by phase, with `{phase}` in bold."),
        None => " The second plot splits it by phase.".to_owned(),
    };
    let mut html = format!(
        "<div class=\"decisive\">{}{}</div>",
        paragraph(&format!("The bold line {effect}.{phases}")),
        figures(about, &decisive)
    );
    if !others.is_empty() {
        let summary = counted(others.len(), "other plot");
        html += &format!("<details><summary>{summary}</summary>{}</details>", figures(about, &others));
    }
    html
}
