//! The quantities that are timed at the port of an online program.

use crate::lang::{Array, Outputs, Role, Signature};

/// The most steps from taking one element of an input to taking the next.
pub const PERIOD: &str = "period";
/// The steps from a command that asks for an answer to that answer's last word.
pub const REPORT_STEPS: &str = "report_steps";
/// All that any problem times. A claim may name these, and stays open if its problem does not supply them.
pub const PORT_QUANTITIES: [&str; 2] = [PERIOD, REPORT_STEPS];

/// The parameter that says how much an online program can store.
pub const CAPACITY: &str = "capacity";

/// The longest wait after an element that `counts`, which is told the element's index.
pub fn period(signature: &Signature, outputs: &Outputs, counts: impl Fn(usize) -> bool) -> Option<u64> {
    // Their steps stand mixed, so the wait within one stream is not known.
    if signature.declared(Role::Input).any(Array::has_several_streams) {
        return None;
    }
    let taken = signature.declared(Role::Input).filter_map(|input| outputs.port.get(&input.name));
    let waits = taken.flat_map(|steps| steps.windows(2).map(|pair| pair[1] - pair[0]).enumerate());
    waits.filter(|(index, _)| counts(*index)).map(|(_, wait)| wait).max()
}
