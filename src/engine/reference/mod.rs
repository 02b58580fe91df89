//! The reference interpreter: one instruction and one processor at a time, with no tricks.
//! It defines what a program means, and the fast engines are tested against it.

mod lock_step;
mod own_pace;

pub(super) use own_pace::CoreState;

use super::ledger::Ledger;
use super::memory::Memory;
use super::observer::{Event, Observer};
use super::{Run, Simulation, Stop};
use crate::lang::ir::Reg;
use crate::lang::undefined::Undefined;

/// Who watches the run, if anyone does.
struct Watch<'a>(Option<&'a mut dyn Observer>);

impl Watch<'_> {
    fn is_on(&self) -> bool {
        self.0.is_some()
    }

    fn tell(&mut self, event: &Event<'_>) -> Result<(), Stop> {
        let stops = self.0.as_mut().is_some_and(|observer| observer.event(event).is_break());
        if stops { Err(Stop::Cancelled) } else { Ok(()) }
    }
}

/// A machine in lock step, at some instruction of its run.
pub(super) struct Snapshot<'a, 'r> {
    pub pc: usize,
    pub phase: usize,
    pub memory: Memory,
    pub ledger: Ledger<'a>,
    pub undefined: Undefined,
    /// A register's value on a processor.
    pub register: &'r dyn Fn(Reg, usize) -> i64,
}

pub(super) fn run(simulation: &Simulation<'_>, observer: Option<&mut dyn Observer>) -> Result<Run, Stop> {
    let (memory, ledger) = (Memory::new(simulation)?, Ledger::new(simulation));
    if !simulation.program.model().in_lock_step() {
        return own_pace::run(simulation, memory, ledger, start_states(simulation), Watch(observer));
    }
    let start = Snapshot { pc: 0, phase: 0, memory, ledger, undefined: Undefined::default(), register: &|_, _| 0 };
    lock_step::run(simulation, start, Watch(observer))
}

pub(super) fn resume<'a>(simulation: &'a Simulation<'a>, start: Snapshot<'a, '_>) -> Result<Run, Stop> {
    // An engine knows only the account that it books to.
    lock_step::run(simulation, Snapshot { phase: start.ledger.phase_of(start.phase), ..start }, Watch(None))
}

/// Every core at the start of the run.
pub(super) fn start_states(simulation: &Simulation<'_>) -> Vec<CoreState> {
    let registers = vec![0; simulation.program.functions[0].registers[0]];
    vec![CoreState { registers, ..CoreState::default() }; simulation.layout.processors as usize]
}

pub(super) fn resume_cores<'a>(
    simulation: &'a Simulation<'a>,
    memory: Memory,
    ledger: Ledger<'a>,
    cores: Vec<CoreState>,
) -> Result<Run, Stop> {
    own_pace::run(simulation, memory, ledger, cores, Watch(None))
}
