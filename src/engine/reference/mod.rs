//! The reference interpreter: one instruction and one processor at a time, with no tricks.
//! It defines what a program means, and the fast engines are tested against it.

mod lock_step;
mod own_pace;

pub(super) use own_pace::Outset;

use super::ledger::Ledger;
use super::memory::Memory;
use super::observer::{Event, Observer};
use super::{Job, Run, Stop};
use crate::lang::ir::Reg;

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
pub(super) struct Midway<'a, 'r> {
    pub pc: usize,
    pub phase: usize,
    pub memory: Memory,
    pub ledger: Ledger<'a>,
    /// A register's value on a processor.
    pub register: &'r dyn Fn(Reg, usize) -> i64,
}

pub(super) fn run(job: &Job<'_>, observer: Option<&mut dyn Observer>) -> Result<Run, Stop> {
    let (memory, ledger) = (Memory::new(job.program, &job.layout, job.input)?, Ledger::new(job));
    if !job.program.model().in_lock_step() {
        return own_pace::run(job, memory, ledger, outsets(job), Watch(observer));
    }
    lock_step::run(job, Midway { pc: 0, phase: 0, memory, ledger, register: &|_, _| 0 }, Watch(observer))
}

pub(super) fn resume<'a>(job: &'a Job<'a>, start: Midway<'a, '_>) -> Result<Run, Stop> {
    lock_step::run(job, start, Watch(None))
}

/// Every core at the start of the run.
pub(super) fn outsets(job: &Job<'_>) -> Vec<Outset> {
    let registers = vec![0; job.program.functions[0].registers[0]];
    vec![Outset { registers, ..Outset::default() }; job.layout.processors as usize]
}

pub(super) fn resume_cores<'a>(
    job: &'a Job<'a>,
    memory: Memory,
    ledger: Ledger<'a>,
    cores: Vec<Outset>,
) -> Result<Run, Stop> {
    own_pace::run(job, memory, ledger, cores, Watch(None))
}
