//! A run as JSON. Numbers stay exact: they are numerals of any length, or strings `"p/q"`.

use serde_json::{Map, Value, json};

use super::{inner_phases, items, scalar};
use crate::engine::{Fault, Run};
use crate::input::Units;
use crate::lang::Program;
use crate::problem::{Answer, Solution};

/// The object that `run --json` and `replay --json` print.
pub fn run_json(program: &Program, n: u64, run: &Run, solution: &Solution, units: &Units) -> Map<String, Value> {
    let counts = run.counts;
    let counters = program.counters.iter().zip(&run.counters).map(|(name, total)| (name, json!(total)));
    let cores = run.cores.iter().map(|core| json!({ "busy": core.busy, "waiting": core.waiting }));
    let entries = [
        ("n", json!(n)),
        ("machine", json!(program.machine.name())),
        ("params", program.params.iter().cloned().collect()),
        ("processors", json!(counts.processors)),
        ("steps", json!(counts.steps)),
        ("work", json!(counts.work)),
        ("space", json!(counts.space)),
        ("registers", json!(counts.registers)),
        ("phases", phases(program, run, 0)),
        ("counters", counters.collect()),
        ("cores", cores.collect()),
        ("outputs", object(&solution.outputs, units)),
    ];
    entries.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

/// The object `{"fault": ...}`.
pub fn fault_json(program: &Program, fault: &Fault) -> Value {
    json!({ "fault": {
        "kind": fault.kind.name(),
        "step": fault.step,
        "file": program.files[fault.span.file as usize].name,
        "line": fault.span.line,
        "processors": fault.processors,
        "location": fault.location,
        "message": fault.message,
        "help": fault.help,
    }})
}

fn phases(program: &Program, run: &Run, outer: usize) -> Value {
    let entry = |phase: usize| {
        let counts = run.phases[phase];
        let mut entry = json!({
            "name": program.phases[phase].name,
            "steps": counts.steps,
            "work": counts.work,
            "space": counts.space,
            "registers": counts.registers,
        });
        entry["phases"] = phases(program, run, phase);
        entry
    };
    inner_phases(program, outer).map(entry).collect()
}

fn object(fields: &[(String, Answer)], units: &Units) -> Value {
    fields.iter().map(|(name, field)| (name, value(field, units))).collect()
}

fn value(answer: &Answer, units: &Units) -> Value {
    match (answer, scalar(answer, units)) {
        (Answer::Bool(truth), _) => Value::Bool(*truth),
        (Answer::Object(fields), _) => object(fields, units),
        (_, Some(text)) => text.parse().map_or_else(|_| Value::String(text), Value::Number),
        (_, None) => items(answer, units).into_iter().map(|item| item.map(|item| value(item, units))).collect(),
    }
}
