//! One page with the verdicts and their plots, which needs no other file.

use std::collections::BTreeMap;

use super::json::points_csv;
use super::plot::Plot;
use super::{Entry, HEADER, cells, charts, held_text, summary, unchecked_text, verdict_text};
use crate::report::picture::escape;
use crate::verify::{Judged, Verdict, size_text};

const READING: &str = "A claim has two plots for each way in which its variables were varied. The first shows the \
    quantity T beside a multiple of the bound f. The second shows T / f, which must not keep rising if T = O(f), and must \
    not fall towards zero if T = Omega(f). A filled point was simulated, with the machine's rules checked; a hollow one \
    was counted without data. Bars are 95% confidence intervals of a mean.";

pub fn page(entries: &[Entry]) -> String {
    let summary: String = summary(entries).lines().map(paragraph).collect();
    let programs: String = entries.iter().enumerate().map(|(at, entry)| program(at, entry)).collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
         <meta name=\"viewport\" content=\"width=device-width\"><title>Claims and verdicts</title>\n\
         <style>{}</style></head><body>\n<h1>Claims and verdicts</h1>{summary}{}{}{}{programs}\
         <script>{}</script></body></html>\n",
        include_str!("page.css"),
        table(entries),
        paragraph(READING),
        comparisons(entries),
        include_str!("page.js"),
    )
}

/// What stands between backticks is set as code.
fn paragraph(text: &str) -> String {
    let parts = escape(text);
    let parts = parts.split('`').zip([("", ""), ("<code>", "</code>")].into_iter().cycle());
    format!("<p>{}</p>\n", parts.flat_map(|(part, (open, close))| [open, part, close]).collect::<String>())
}

fn badge(judged: &Judged) -> String {
    format!("<span class=\"{}\">{}</span>", judged.verdict.name(), verdict_text(judged))
}

fn table(entries: &[Entry]) -> String {
    let mut rows = String::new();
    for (at, entry) in entries.iter().enumerate() {
        for (number, judged) in entry.claims.iter().enumerate() {
            let [name, machine, claim, formula, simulated, counted, _] = cells(entry, judged).map(|cell| escape(&cell));
            let program = if number == 0 {
                format!("<tr class=\"first\"><td>{name}<td>{machine}")
            } else {
                "<tr><td><td>".into()
            };
            rows += &format!(
                "{program}<td><a href=\"#claim-{at}-{number}\"><code>{claim}</code></a>\
                 <td><code>{formula}</code><td>{simulated}<td>{counted}<td>{}\n",
                badge(judged)
            );
        }
    }
    format!("<div class=\"wide\"><table><thead><tr><th>{}<tbody>\n{rows}</table></div>\n", HEADER.join("<th>"))
}

fn figures(plots: &[Plot]) -> String {
    let figure = |plot: &Plot| format!("<figure>{}<button>Save as SVG</button></figure>\n", plot.svg());
    format!("<div class=\"plots\">{}</div>\n", plots.iter().map(figure).collect::<String>())
}

fn comparisons(entries: &[Entry]) -> String {
    let mut rivals = BTreeMap::<&str, Vec<&Entry>>::new();
    for (problem, entry) in entries.iter().filter_map(|entry| Some((entry.problem.as_deref()?, entry))) {
        rivals.entry(problem).or_default().push(entry);
    }
    let plots: Vec<_> = rivals.iter().flat_map(|(problem, rivals)| charts::of_rivals(problem, rivals)).collect();
    if plots.is_empty() {
        return String::new();
    }
    let caution =
        paragraph("Each program's steps are those of its own machine. Where two lines cross, the faster changes.");
    format!("<section><h2>Programs for one problem</h2>{caution}{}</section>\n", figures(&plots))
}

fn program(at: usize, entry: &Entry) -> String {
    let machine = entry.machine.map(|machine| format!(" <small>on {machine}</small>")).unwrap_or_default();
    let mut html = format!("<section><h2>{}{machine}</h2>\n", escape(&entry.name));
    html.extend(unchecked_text(entry).map(|text| paragraph(&sentence(&text))));
    for (number, judged) in entry.claims.iter().enumerate() {
        html += &format!("<article id=\"claim-{at}-{number}\">{}</article>\n", claim(&entry.name, judged));
    }
    if let Some(scaling) = &entry.scaling {
        html += &format!(
            "<article><h3>On fewer or more processors</h3>{}</article>",
            figures(&charts::of_scaling(&entry.name, scaling))
        );
    }
    html + "</section>\n"
}

fn sentence(text: &str) -> String {
    let mut letters = text.trim_end_matches('.').chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}

fn claim(name: &str, judged: &Judged) -> String {
    let mut html = format!("<h3><code>{}</code> {}</h3>\n", escape(&judged.claim.text), badge(judged));
    html.extend(judged.claim.note.as_deref().map(paragraph));
    html.extend(judged.reason.as_ref().map(|reason| {
        paragraph(&format!("{}: {reason}.", if judged.verdict == Verdict::Holds { "Note" } else { "Why" }))
    }));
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
    format!(
        "{html}<p>{}{}<button>Save the series as CSV</button></p><pre hidden>{}\n</pre>{}",
        reach("Simulated", judged.simulated_to),
        reach("Counted", judged.counted_to),
        csv.join("\n"),
        figures(&charts::of_claim(name, judged)),
    )
}
