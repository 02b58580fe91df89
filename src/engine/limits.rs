//! How large a run may be. `docs/limits.md` states these.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::base::{Error, host};
use crate::cost::Forecast;
use crate::lang::ir::Class;
use crate::lang::{Layout, Program, Role};
use crate::machine::{MemoryRule, Model};

/// Bytes of memory and registers in one run.
const BYTES: u64 = 16 << 30;
const CORES: u64 = 1 << 16;
/// Words on the stack of one core.
pub const STACK_WORDS: u64 = 1 << 22;

/// Open calls, and their words of registers, on all cores together. Only the interpreter holds them all at once.
pub const OPEN_CALLS: u64 = 4 * STACK_WORDS;
pub const OPEN_REGISTERS: u64 = 64 * STACK_WORDS;
/// Barriers times cores, where the usual step limit applies. A core's stop at one takes as long as 100 of its steps.
const BARRIER_STOPS: u64 = 100_000_000;

/// How long a run may last.
#[derive(Clone, Copy)]
pub struct Duration {
    pub steps: u64,
    pub barriers: u64,
}

impl Duration {
    pub fn of_steps(steps: u64) -> Self {
        Duration { steps, barriers: u64::MAX }
    }
}

pub const POINT_TO_COUNT: &str = "`lockstep count` gives the steps of an oblivious program without running it";

/// The limit when none is given. It is meant to end a run that never would, within about a minute.
pub fn duration(model: &Model, layout: &Layout, forecast: Forecast) -> Result<Duration, Error> {
    let p = layout.processors;
    let usual = if model.in_lock_step() { 400_000_000_000 / (p + 2_000) } else { 20_000_000_000 / p };
    let (n, longest) = (layout.sizes[0], 50 * usual);
    match forecast {
        Forecast::Unknown => Ok(Duration { steps: usual, barriers: BARRIER_STOPS / p }),
        Forecast::Endless => Ok(Duration::of_steps(usual / 1_000)),
        Forecast::Steps(steps) if steps <= longest.into() => Ok(Duration::of_steps(longest)),
        Forecast::Steps(steps) => Err(Error::refused(format!(
            "n = {n} is too large to simulate: it takes {steps} steps, and unless `--max-steps` raises it \
             the limit is {longest}; {POINT_TO_COUNT}"
        ))),
    }
}

/// Whether the host has yet to find room for the inputs.
#[derive(Clone, Copy, PartialEq)]
pub enum Inputs {
    ToBeMade,
    Made,
}

/// Refuses a run that the limits or the host have no room for.
pub fn check_room(program: &Program, needed_arrays: &[bool], layout: &Layout, inputs: Inputs) -> Result<(), Error> {
    if program.model().has_barriers() && layout.processors > CORES {
        return Err(Error::refused(format!(
            "{} cores are too many to simulate; the limit is {CORES}",
            layout.processors
        )));
    }
    let words_each = program.functions[0].registers[Class::Word as usize].min(program.registers() as usize).max(1);
    // An input is held as it was read and again in the machine, and cores keep a stamp beside each word.
    let copies = 1 + u8::from(program.model().memory == MemoryRule::RaceFree);
    let (mut given, mut own) = (BigUint::ZERO, BigUint::from(layout.processors) * words_each * 8u8);
    for ((array, length), is_needed) in program.arrays.iter().zip(&layout.lengths).zip(needed_arrays) {
        let bytes = BigUint::from(*length) * array.element.words() * 8u8;
        given += &bytes * u8::from(array.role == Role::Input);
        own += bytes * copies * u8::from(*is_needed);
    }
    let (n, bytes) = (layout.sizes[0], given + &own);
    if layout.space(program, 0) > BigUint::from(i64::MAX as u64) {
        let message = format!("n = {n} is too large to simulate: its space does not fit 64 bits; {POINT_TO_COUNT}");
        return Err(Error::refused(message));
    }
    let to_allocate = if inputs == Inputs::Made { &own } else { &bytes };
    let why = match to_allocate.to_u64().filter(|_| bytes <= BYTES.into()) {
        None => format!("the limit is {} MiB", BYTES >> 20),
        Some(bytes) if host::grants(bytes) => return Ok(()),
        Some(_) => "the host grants less".to_owned(),
    };
    Err(Error::refused(format!(
        "n = {n} is too large to simulate: it needs {} MiB, and {why}; {POINT_TO_COUNT}",
        bytes >> 20
    )))
}
