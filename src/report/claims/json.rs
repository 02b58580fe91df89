//! Verdicts for scripts, and a claim's points as CSV.

use serde_json::{Map, Value, json};

use super::{Entry, method};
use crate::machine::Kind;
use crate::verify::{Judged, Verdict};

/// The list under `"claims"`.
pub fn claims_json(entries: &[Entry]) -> Value {
    entries.iter().flat_map(|entry| entry.claims.iter().map(move |judged| claim_json(entry, judged))).collect()
}

fn claim_json(entry: &Entry, judged: &Judged) -> Value {
    let expected = if judged.claim.expects_refutation { Verdict::Refuted } else { Verdict::Holds };
    json!({
        "program": entry.name,
        "machine": entry.machine.map(Kind::name),
        "claim": judged.claim.text,
        "verdict": judged.verdict.name(),
        "expected": expected.name(),
        "method": method(judged),
        "formula": judged.formula.as_ref().map(ToString::to_string),
        "held": judged.held(),
        "simulated_to": judged.simulated_to,
        "counted_to": judged.counted_to,
        "loose": judged.is_loose,
        "fits": judged.fits,
        "phase": judged.phase,
        "reason": judged.reason,
        "note": judged.claim.note,
        "failure": entry.breakdown.as_ref().map(|broken| broken.kind),
        "unchecked": entry.unchecked.as_ref().map(|(n, why)| json!({ "from": n, "reason": why })),
        "series": points(judged).collect::<Vec<_>>(),
    })
}

fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 1e30 { json!(value as i128) } else { json!(value) }
}

/// Every point of every series. The variables and the quantity go by their own names, as `lockstep fit` reads them.
fn points(judged: &Judged) -> impl Iterator<Item = Map<String, Value>> {
    let series = judged.sweeps.iter().flat_map(|sweep| &sweep.series);
    series.flat_map(|series| series.points.iter().map(move |point| (series, point))).map(|(series, point)| {
        let exact = point.mean.exact.as_ref().and_then(|exact| exact.to_string().parse().ok());
        let facts = [
            ("family", json!(series.family)),
            ("varied", json!(series.along)),
            ("bound", number(point.bound)),
            ("margin", json!(point.margin)),
            ("runs", json!(point.samples)),
            ("simulated", json!(point.simulated)),
            ("counted", json!(point.counted)),
        ];
        let mut row: Map<_, _> = point.mean.variables.iter().map(|(name, x)| (name.clone(), number(*x))).collect();
        row.insert(judged.claim.quantity.clone(), exact.unwrap_or_else(|| number(point.mean.value)));
        for (name, fact) in facts {
            row.entry(name).or_insert(fact);
        }
        row
    })
}

pub(super) fn points_csv(judged: &Judged) -> String {
    let rows: Vec<_> = points(judged).collect();
    let mut names: Vec<&String> = Vec::new();
    for name in rows.iter().flat_map(Map::keys) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    let cell = |value: Option<&Value>| match value {
        None | Some(Value::Null) => String::new(),
        // A spreadsheet would run a family's name that looks like a formula.
        Some(Value::String(text)) if text.starts_with(['=', '+', '-', '@']) => format!("'{text}"),
        Some(Value::String(text)) => text.clone(),
        Some(other) => other.to_string(),
    };
    let mut csv = csv::Writer::from_writer(Vec::new());
    csv.write_record(&names).expect("memory takes any bytes");
    for row in &rows {
        csv.write_record(names.iter().map(|name| cell(row.get(*name)))).expect("memory takes any bytes");
    }
    String::from_utf8_lossy(&csv.into_inner().unwrap_or_default()).into_owned()
}
