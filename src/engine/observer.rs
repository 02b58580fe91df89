//! Observing a run, one instruction at a time. Only the reference interpreter can be observed.

use std::ops::ControlFlow;

use crate::lang::ir::{Instr, Reg};

/// Who takes a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Actors<'a> {
    /// A uniform instruction of a machine in lock step: the shared control does it once.
    Control,
    /// The active processors, ascending. On `ram` and `cores`, the one that runs.
    Processors(&'a [u32]),
    /// Agreement, a broadcast or entering `within`, among this many processors; or the barrier of
    /// `cores`, reported once, when the last core has arrived.
    Machine(u64),
}

/// Word `word` of element `index` of `Program::arrays[array]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cell {
    pub array: usize,
    pub index: u64,
    pub word: usize,
}

/// One thing that an instruction did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    /// A read of memory, or a word taken at the port.
    Read {
        processor: u32,
        cell: Cell,
        value: i64,
    },
    /// A write, or a word emitted. On a CRCW PRAM the losers are listed too, with `wins` false.
    Write {
        processor: u32,
        cell: Cell,
        value: i64,
        wins: bool,
    },
    Link {
        from: u32,
        to: u32,
        value: i64,
    },
    /// A register was written. `processor` is `None` for the control's uniform registers.
    Set {
        processor: Option<u32>,
        register: Reg,
        value: i64,
    },
    Print {
        processor: u32,
        text: String,
    },
    /// Where a core stands at a barrier. Cores may meet at different calls of `barrier`.
    Wait {
        processor: u32,
        function: usize,
        pc: usize,
        depth: usize,
    },
}

/// An executed instruction. Those that cost nothing are reported too, since values pass through them.
///
/// Events come in order of `time`. An instruction that faults is reported, with the reads or writes
/// that were tried within bounds, and is the last.
#[derive(Clone, Copy, Debug)]
pub struct Event<'a> {
    /// The steps before this instruction. If it costs one, it is step `time + 1`.
    pub time: u64,
    /// The steps that it takes.
    pub cost: u64,
    /// What it adds to the run's work.
    pub work: u64,
    /// Index into `Program::functions`, and into that function's code.
    pub function: usize,
    pub pc: usize,
    pub instr: &'a Instr,
    /// The acting processor's innermost phase, as an index into `Program::phases`.
    pub phase: usize,
    /// The acting processor's depth of recursion. Each depth has registers of its own. A call is
    /// reported at the callee's depth, where it sets the arguments, and a return at the caller's.
    pub depth: usize,
    pub actors: Actors<'a>,
    pub effects: &'a [Effect],
}

/// Something that watches a run. It cannot change it, only end it.
pub trait Observer {
    fn event(&mut self, event: &Event<'_>) -> ControlFlow<()>;
}
