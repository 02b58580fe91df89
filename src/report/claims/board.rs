//! A proof's derivation, as a lecturer would write it on the board: what `verify --explain` prints.

use std::collections::BTreeSet;

use comfy_table::{Table, presets};

use super::Entry;
use super::text::{indented, width};
use crate::base::wording::{printable, wrap};
use crate::verify::Judged;
use crate::verify::proof::{Attempt, Bounds, Magnitude, Step};

pub const HEADER: [&str; 5] = ["loop", "line", "rounds", "one round", "sum"];

pub const LEGEND: &str = "A loop stands below the one that it is in, and its sum is that of one visit. A number is \
    exact, a formula is an order, and O(...) is only an upper bound. In a `while`, `round` counts the rounds from 0.";

/// The first column gives way to the others down to this width.
const NARROWEST_LOOP: usize = 24;

pub enum Row<'a> {
    /// The phase of the loops that follow, and how deep they lie.
    Phase(usize, &'a str),
    /// A loop, with a remark on the loops that it stands for.
    Loop(&'a Step, String),
}

/// Each loop at the outermost level of `steps`, followed by those inside it.
fn nests(steps: &[Step]) -> impl Iterator<Item = &[Step]> {
    let depth = steps.first().map_or(0, |first| first.line.depth);
    steps.chunk_by(move |_, next| next.line.depth > depth)
}

/// Whether two nests read the same, wherever they stand.
fn are_alike(a: &[Step], b: &[Step]) -> bool {
    fn reading(nest: &[Step]) -> impl Iterator<Item = (usize, &str, [&Magnitude; 3])> {
        nest.iter().map(|step| (step.line.depth - nest[0].line.depth, step.source.as_str(), step.magnitudes()))
    }
    reading(a).eq(reading(b))
}

fn add_rows<'a>(steps: &'a [Step], mut phase: &'a str, shown: &mut Vec<&'a [Step]>, rows: &mut Vec<Row<'a>>) {
    let around = phase;
    let mut distinct: Vec<(&[Step], usize)> = Vec::new();
    for nest in nests(steps) {
        match distinct.iter_mut().find(|(other, _)| other[0].phase == nest[0].phase && are_alike(other, nest)) {
            Some((_, times)) => *times += 1,
            None => distinct.push((nest, 1)),
        }
    }
    for (nest, times) in distinct {
        let (step, inner) = (&nest[0], &nest[1..]);
        if step.phase != phase {
            let name = step.phase.strip_prefix(around).unwrap_or(&step.phase).trim_start_matches(" / ");
            rows.push(Row::Phase(step.line.depth, name));
            phase = &step.phase;
        }
        let is_repeated = !inner.is_empty() && shown.iter().any(|other| are_alike(other, nest));
        let remarks = [(times > 1).then(|| format!("{times} alike")), is_repeated.then(|| "as above".to_owned())];
        rows.push(Row::Loop(step, remarks.into_iter().flatten().map(|remark| format!(" ({remark})")).collect()));
        if !is_repeated {
            shown.push(nest);
            add_rows(inner, phase, shown, rows);
        }
    }
}

/// The derivation without its repetitions. A call is expanded wherever it stands, so there are many.
pub fn rows(proof: &Attempt) -> Vec<Row<'_>> {
    let mut rows = Vec::new();
    add_rows(proof.steps(), "", &mut Vec::new(), &mut rows);
    rows
}

pub fn phase_text(name: &str) -> String {
    if name.is_empty() { "outside that phase:".to_owned() } else { format!("phase \"{}\":", printable(name)) }
}

/// What is written for a magnitude: a formula in the syntax of claims, with the notation around it if it needs any.
pub fn written(magnitude: &Magnitude) -> Option<(Option<&'static str>, &str)> {
    match magnitude {
        Magnitude::Theta(order) if order == "1" => Some((Some("Theta"), order)),
        Magnitude::Exactly(formula) | Magnitude::Theta(formula) => Some((None, formula)),
        Magnitude::O(order) => Some((Some("O"), order)),
        Magnitude::Unbounded => None,
    }
}

/// What the quantity is said to be: `=` one formula, or `>=` the lower and `<=` the upper.
pub fn sides(bounds: &Bounds) -> Vec<(&'static str, &str)> {
    match &bounds.upper {
        Some(upper) if *upper == bounds.lower => vec![("=", &upper.text)],
        Some(upper) => vec![(">=", &bounds.lower.text), ("<=", &upper.text)],
        None => vec![(">=", &bounds.lower.text)],
    }
}

/// What the proof leaves open, and why.
pub fn shortfall(judged: &Judged, proof: &Attempt) -> Option<String> {
    let opening = match proof.bounds() {
        None => "No proof",
        Some(bounds) if bounds.upper.is_none() => "No upper bound",
        Some(_) if judged.is_proved => "The bounds are of two orders",
        Some(_) => "This does not settle the claim",
    };
    proof.obstacle().map(|obstacle| format!("{opening}: {obstacle}."))
}

fn table(rows: &[Row<'_>], width: usize) -> Vec<String> {
    let cell = |magnitude: &Magnitude| match written(magnitude) {
        Some((Some(notation), formula)) => format!("{notation}({formula})"),
        Some((None, formula)) => formula.to_owned(),
        None => "unknown".to_owned(),
    };
    let cells = |row: &Row<'_>| match row {
        Row::Phase(..) => Vec::new(),
        Row::Loop(step, _) => [step.place.clone()].into_iter().chain(step.magnitudes().map(cell)).collect(),
    };
    let widest = |column: usize| {
        let lengths = rows.iter().filter_map(|row| Some(cells(row).get(column)?.chars().count()));
        lengths.fold(HEADER[column + 1].len(), usize::max) + 2
    };
    // The table would drop the indentation of a loop that it wraps.
    let room = width.saturating_sub(4 + (0..4).map(widest).sum::<usize>()).max(NARROWEST_LOOP);
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_header(HEADER);
    for row in rows {
        let (depth, name) = match row {
            Row::Phase(depth, name) => (*depth, phase_text(name)),
            Row::Loop(step, remark) => (step.line.depth, printable(&step.source) + remark),
        };
        let name: Vec<_> = indented(&name, 2 * depth, room).collect();
        table.add_row([name.join("\n")].into_iter().chain(cells(row)));
    }
    table.column_iter_mut().for_each(|column| _ = column.set_padding((0, 2)));
    table.trim_fmt().lines().map(|line| format!("  {line}")).collect()
}

/// The derivation of each proof, or why there is none. Claims that share a proof share its text.
pub fn explanations(entries: &[Entry]) -> String {
    let (width, mut parts, mut has_table) = (width(), Vec::new(), false);
    for entry in entries {
        let mut seen = BTreeSet::new();
        for (judged, proof) in entry.claims.iter().filter_map(|judged| Some((judged, judged.proof.as_ref()?))) {
            let (quantity, rows) = (&judged.claim.quantity, rows(proof));
            let mut lines = if rows.is_empty() { Vec::new() } else { table(&rows, width) };
            if let Some(bounds) = proof.bounds() {
                lines.extend(indented(&format!("In all, {}:", proof.range(bounds.from)), 2, width));
                let formulas = sides(bounds).into_iter().map(|(sign, formula)| format!("{quantity} {sign} {formula}"));
                lines.extend(formulas.flat_map(|formula| indented(&formula, 4, width)));
            }
            lines.extend(shortfall(judged, proof).iter().flat_map(|text| indented(text, 2, width)));
            if seen.insert(lines.clone()) {
                has_table |= !rows.is_empty();
                parts
                    .push([wrap(&format!("{}, {}:", entry.name, judged.claim.text), width), lines].concat().join("\n"));
            }
        }
    }
    parts.extend(has_table.then(|| wrap(LEGEND, width).join("\n")));
    parts.join("\n\n")
}
