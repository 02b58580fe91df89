//! A run as an observer sees it: in terms of the source and the memory, never of instructions or registers.

use std::fmt;
use std::ops::ControlFlow;

use crate::engine::observer::{self, Cell, Observer};
use crate::lang::Program;

/// One operation, taken by all its active processors together. On `cores`, one core takes it.
pub struct Event<'a> {
    program: &'a Program,
    phase: &'a str,
    seen: observer::Event<'a>,
}

/// A word that an operation moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effect<'a> {
    /// A read of memory, or a word taken at the port.
    #[non_exhaustive]
    Read {
        /// The reader's `id`.
        processor: u64,
        /// The place in memory.
        from: Word<'a>,
        /// What was there.
        value: i64,
    },
    /// A write to memory, or a word emitted at the port.
    #[non_exhaustive]
    Write {
        /// The writer's `id`.
        processor: u64,
        /// The place in memory.
        to: Word<'a>,
        /// What it wrote.
        value: i64,
        /// False for a concurrent write that lost to another.
        wins: bool,
    },
    /// A word that came over a link of a network.
    #[non_exhaustive]
    Link {
        /// The sender's `id`.
        from: u64,
        /// The receiver's `id`.
        to: u64,
        /// What it carried.
        value: i64,
    },
}

/// A word of memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Word<'a> {
    /// The name of the `input`, `output` or `shared`.
    pub array: &'a str,
    /// The element, counted row after row in a matrix; 0 in memory that is one value.
    pub index: u64,
    /// The word within the element, from 0.
    pub offset: usize,
}

impl<'a> Event<'a> {
    /// The steps before this operation.
    pub fn time(&self) -> u64 {
        self.seen.time
    }

    /// The steps that it takes: 1, or the machine's price of agreement, a broadcast, a barrier or `within`.
    pub fn steps(&self) -> u64 {
        self.seen.cost
    }

    /// What it adds to the run's work.
    pub fn work(&self) -> u64 {
        self.seen.work
    }

    /// The source file.
    pub fn file(&self) -> &'a str {
        &self.program.files[self.seen.instr.span.file as usize].name
    }

    /// The line in that file, from 1.
    pub fn line(&self) -> u32 {
        self.seen.instr.span.line
    }

    /// The innermost phase, named as in [`Run::phases`](super::Run::phases).
    pub fn phase(&self) -> Option<&'a str> {
        (self.seen.phase > 0).then_some(self.phase)
    }

    /// The words that it moves.
    pub fn effects(&self) -> impl Iterator<Item = Effect<'a>> + use<'a> {
        let arrays = &self.program.arrays;
        let word = |cell: Cell| Word { array: &arrays[cell.array].name, index: cell.index, offset: cell.word };
        self.seen.effects.iter().filter_map(move |effect| match *effect {
            observer::Effect::Read { processor, cell, value } => {
                Some(Effect::Read { processor: processor.into(), from: word(cell), value })
            }
            observer::Effect::Write { processor, cell, value, wins } => {
                Some(Effect::Write { processor: processor.into(), to: word(cell), value, wins })
            }
            observer::Effect::Link { from, to, value } => {
                Some(Effect::Link { from: from.into(), to: to.into(), value })
            }
            observer::Effect::Set { .. } | observer::Effect::Print { .. } | observer::Effect::Wait { .. } => None,
        })
    }
}

impl fmt::Debug for Event<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Event").field("time", &self.time()).field("line", &self.line()).finish_non_exhaustive()
    }
}

/// Passes the engine's events on to a caller's closure.
pub(super) struct Watcher<'a, F> {
    program: &'a Program,
    phases: Vec<String>,
    observer: F,
}

impl<'a, F> Watcher<'a, F> {
    pub(super) fn new(program: &'a Program, observer: F) -> Self {
        Watcher { program, phases: program.phase_paths(), observer }
    }
}

impl<F: FnMut(&Event<'_>) -> ControlFlow<()>> Observer for Watcher<'_, F> {
    fn event(&mut self, seen: &observer::Event<'_>) -> ControlFlow<()> {
        let event = Event { program: self.program, phase: &self.phases[seen.phase], seen: *seen };
        // The free instructions are the compiler's own business, and may change with it.
        let is_free = seen.cost == 0 && seen.work == 0 && event.effects().next().is_none();
        if is_free { ControlFlow::Continue(()) } else { (self.observer)(&event) }
    }
}
