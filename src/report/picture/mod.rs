//! Pictures of a problem's input and answer.

use crate::input::Units;
use crate::problem::{Instance, Solution};

/// One `<svg>` element. Without a solution, as after a fault, it shows the input alone.
pub fn draw(_problem: &str, _instance: &Instance, _solution: Option<&Solution>, _units: &Units) -> String {
    todo!()
}
