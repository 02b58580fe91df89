//! How large a run may be. `docs/limits.md` states these.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::Layout;
use crate::lang::ir::Class;
use crate::lang::{Kind, Program};

/// Bytes of memory and registers in one run.
const BYTES: u64 = 16 << 30;
const CORES: u64 = 1 << 16;
/// Words on the stack of one core.
pub const STACK_WORDS: u64 = 1 << 22;

pub const POINT_TO_COUNT: &str = "`lockstep count` gives the steps of an oblivious program without running it";

/// The step limit when none is given. It ends a loop that never would, in seconds or at most minutes.
pub fn default_steps(kind: Kind, processors: u64) -> u64 {
    if kind.in_lock_step() { 1_000_000_000_000 / (processors + 1_000) } else { 20_000_000_000 / processors }
}

/// Refuses a run that the limits or the host have no room for.
pub fn check_room(program: &Program, layout: &Layout) -> Result<(), String> {
    if program.machine == Kind::Cores && layout.processors > CORES {
        return Err(format!("{} cores are too many to simulate; the limit is {CORES}", layout.processors));
    }
    let registers = program.functions[0].registers;
    let per_processor = 8 * (registers[Class::Word as usize].min(program.registers() as usize) + 1);
    // Cores keep a second word beside each, to find races.
    let per_word = if program.machine == Kind::Cores { 16u8 } else { 8 };
    let bytes = layout.space(program, 0) * per_word + BigUint::from(layout.processors) * per_processor;
    let why = match bytes.to_u64().filter(|bytes| *bytes <= BYTES) {
        None => format!("the limit is {} MiB", BYTES >> 20),
        // An input is held twice: as it was read, and in the machine.
        Some(bytes) if Vec::<u8>::new().try_reserve_exact(2 * bytes as usize).is_ok() => return Ok(()),
        Some(_) => "the host has no room for that and the input".to_owned(),
    };
    let n = layout.sizes[0];
    Err(format!("n = {n} is too large to simulate: it needs {} MiB, and {why}; {POINT_TO_COUNT}", bytes >> 20))
}
