//! The result of counting without data.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use serde_json::{Value, json};

use super::text::{machine, share, table};
use super::{inner_phases, phase_rows};
use crate::engine::Count;
use crate::lang::Program;

fn numeral(number: &BigUint) -> Value {
    number.to_string().parse().map_or(Value::Null, Value::Number)
}

pub fn count_json(program: &Program, n: u64, count: &Count) -> Value {
    json!({
        "n": n,
        "machine": program.machine.name(),
        "params": program.params.iter().cloned().collect::<Value>(),
        "processors": count.processors,
        "steps": numeral(&count.steps),
        "space": numeral(&count.space),
        "registers": count.registers,
        "phases": phases(program, count, 0),
    })
}

fn phases(program: &Program, count: &Count, outer: usize) -> Value {
    let entry = |phase: usize| {
        let (name, steps) = (&program.phases[phase].name, numeral(&count.phases[phase]));
        json!({ "name": name, "steps": steps, "phases": phases(program, count, phase) })
    };
    inner_phases(program, outer).map(entry).collect()
}

pub fn count_text(program: &Program, n: u64, count: &Count) -> String {
    let rounded = |steps: &BigUint| steps.to_f64().unwrap_or(f64::MAX);
    let row = |(phase, name): (usize, String)| {
        vec![name, count.phases[phase].to_string(), share(rounded(&count.phases[phase]), rounded(&count.steps))]
    };
    let rows = phase_rows(program, |phase| !count.phases[phase].is_zero()).into_iter().map(row).collect();
    format!(
        "{}\n\n{}\n\nspace {}, registers {}. Counted without data: no rule and no answer was checked.",
        machine(program, n, count.processors),
        table(&["phase", "steps", "share"], rows),
        count.space,
        count.registers
    )
}
