//! A run's answer and counts, in the file's units.

use crate::engine::{Fault, Run};
use crate::input::Units;
use crate::lang::Program;
use crate::problem::Solution;

/// The object that `run --json` and `replay --json` print.
pub fn run_json(
    _program: &Program,
    _n: u64,
    _run: &Run,
    _solution: &Solution,
    _units: &Units,
) -> serde_json::Map<String, serde_json::Value> {
    todo!()
}

/// The same for people: the answer, and the counts by phase.
pub fn run_text(_program: &Program, _n: u64, _run: &Run, _solution: &Solution, _units: &Units) -> String {
    todo!()
}

/// The object `{"fault": ...}`.
pub fn fault_json(_program: &Program, _fault: &Fault) -> serde_json::Value {
    todo!()
}
