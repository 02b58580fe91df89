//! Verdicts for scripts, and a claim's points as CSV.

use serde_json::{Value, json};

use super::{Entry, method};
use crate::base::spreadsheet::as_text;
use crate::machine::Kind;
use crate::report::json::{Json, Object};
use crate::verify::proof::Attempt;
use crate::verify::{Judged, Verdict};

/// The list under `"claims"`.
pub fn claims_json(entries: &[Entry]) -> Json {
    entries.iter().flat_map(|entry| entry.claims.iter().map(move |judged| claim_json(entry, judged))).collect()
}

fn claim_json(entry: &Entry, judged: &Judged) -> Object {
    let expected = if judged.claim.expects_refutation { Verdict::Refuted } else { Verdict::Holds };
    let keys = Object::of(json!({
        "program": entry.name,
        "machine": entry.machine.map(Kind::name),
        "claim": judged.claim.text,
        "verdict": judged.verdict.name(),
        "expected": expected.name(),
        "method": method(judged),
        "proved": judged.is_proved,
        "proof": judged.proof.as_ref().and_then(Attempt::bounds).map(|bounds| {
            let upper = bounds.upper.as_ref().map(|upper| &upper.text);
            json!({ "lower": bounds.lower.text, "upper": upper, "from": bounds.from })
        }),
        "statement": judged.proof.as_ref().and_then(Attempt::statement),
        "obstacle": judged.proof.as_ref().and_then(Attempt::obstacle),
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
        "repeat": Some(&judged.repeat).filter(|repeat| !repeat.is_empty()),
        "searched": judged.searched,
        "unreached": entry.unreached,
        "unchecked": entry.unchecked.as_ref().map(|(n, why)| json!({ "from": n, "reason": why })),
    }));
    keys.with("series", points(judged).collect::<Json>())
}

fn number(value: f64) -> Json {
    if value.fract() == 0.0 && value.abs() < 1e30 { Json::whole(value as i128) } else { json!(value).into() }
}

/// Every point of every series. The variables and the quantity go by their own names, as `lockstep fit` reads them.
fn points(judged: &Judged) -> impl Iterator<Item = Object> {
    let series = judged.sweeps.iter().flat_map(|sweep| &sweep.series);
    series.flat_map(|series| series.points.iter().map(move |point| (series, point))).map(|(series, point)| {
        let exact = point.mean.exact.clone().map(Json::Whole);
        let facts = [
            ("family", json!(series.family).into()),
            ("varied", json!(series.axis.along).into()),
            ("bound", number(point.bound)),
            ("margin", json!(point.margin).into()),
            ("runs", json!(point.samples).into()),
            ("simulated", json!(point.simulated).into()),
            ("counted", json!(point.counted).into()),
        ];
        let mut row = Object(point.mean.variables.iter().map(|(name, x)| (name.clone(), number(*x))).collect());
        row.insert(&judged.claim.quantity, exact.unwrap_or_else(|| number(point.mean.value)));
        for (name, fact) in facts {
            if row.get(name).is_none() {
                row.insert(name, fact);
            }
        }
        row
    })
}

pub(super) fn points_csv(judged: &Judged) -> String {
    let rows: Vec<_> = points(judged).collect();
    let mut names: Vec<&String> = Vec::new();
    for (name, _) in rows.iter().flat_map(|row| &row.0) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    let cell = |value: Option<&Json>| match value {
        None | Some(Json::Value(Value::Null)) => String::new(),
        Some(Json::Value(Value::String(text))) => as_text(text).into_owned(),
        Some(other) => other.to_string(),
    };
    let mut csv = csv::Writer::from_writer(Vec::new());
    csv.write_record(names.iter().map(|name| as_text(name).into_owned())).expect("memory takes any bytes");
    for row in &rows {
        csv.write_record(names.iter().map(|name| cell(row.get(name)))).expect("memory takes any bytes");
    }
    String::from_utf8_lossy(&csv.into_inner().unwrap_or_default()).into_owned()
}
