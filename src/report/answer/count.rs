//! The result of counting without data.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use serde_json::{Value, json};

use super::text::{machine, share, table};
use super::{inner_phases, phase_rows};
use crate::cost::Count;
use crate::lang::Signature;
use crate::report::json::{Json, Object};

pub fn count_json(program: &Signature, n: u64, count: &Count) -> Object {
    let params: Value = program.params.iter().cloned().collect();
    Object::of(json!({ "n": n, "machine": program.machine.name(), "params": params, "processors": count.processors }))
        .with("steps", Json::whole(count.steps.clone()))
        .with("cost", Json::whole(count.cost()))
        .with("space", Json::whole(count.space.clone()))
        .with("registers", json!(count.registers))
        .with("phases", phases(program, count, 0))
}

fn phases(program: &Signature, count: &Count, outer: usize) -> Json {
    let entry = |phase: usize| {
        Object::of(json!({ "name": program.phases[phase].name }))
            .with("steps", Json::whole(count.phases[phase].clone()))
            .with("cost", Json::whole(&count.phases[phase] * count.processors))
            .with("phases", phases(program, count, phase))
    };
    inner_phases(program, outer).map(entry).collect()
}

pub fn count_text(program: &Signature, n: u64, count: &Count) -> String {
    let rounded = |steps: &BigUint| steps.to_f64().unwrap_or(f64::MAX);
    let row = |(phase, name): (usize, String)| {
        vec![name, count.phases[phase].to_string(), share(rounded(&count.phases[phase]), rounded(&count.steps))]
    };
    let rows = phase_rows(program, |phase| !count.phases[phase].is_zero()).into_iter().map(row).collect();
    format!(
        "{}\n\n{}\n\ncost {}, space {}, registers {}. Counted without data: no rule and no answer was checked.",
        machine(program, n, count.processors, count.rows),
        table(&["phase", "steps", "share"], rows),
        count.cost(),
        count.space,
        count.registers
    )
}
