//! What goes into a run, and what comes out.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::fault::Fault;
use super::printing::Printout;
use super::tiles::Threading;
use crate::base::Error;
use crate::lang::Outputs;
use crate::machine::Traffic;

/// Which engine runs a program. All give the same outputs, counts and fault.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    /// The fast engine, but the reference interpreter for a run too short to repay compiling.
    #[default]
    Auto,
    /// Tiles for machines in lock step, native code for `ram` and `cores`.
    Fast,
    Reference,
}

/// The widest vector instructions to use, if the host has them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Vectors {
    Portable,
    Avx2,
    #[default]
    Avx512,
}

/// How to run.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Decides the coins and the winner on `crcw_arbitrary`, and is the argument of an entry that takes one.
    pub seed: u64,
    /// `None` is the default limit, which depends on the machine.
    pub max_steps: Option<u64>,
    /// Host threads; 0 is all.
    pub threads: usize,
    pub threading: Threading,
    pub engine: Engine,
    pub vectors: Vectors,
    /// Numbers of processors to schedule a PRAM's steps on, by Brent's rule.
    pub schedules: Vec<u64>,
    /// Kept near the steps taken so far, for a progress display on another thread.
    pub progress: Option<Arc<AtomicU64>>,
    /// Is told the same at each round of a loop, for a host that has no other thread. Native code does not call it.
    pub on_progress: Option<fn(u64)>,
    /// Takes the lines of `print`. Without it none is made.
    pub printout: Option<Printout>,
}

/// The measures of a run or of a phase. `docs/machines.md` defines them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Time on the machine.
    pub steps: u64,
    /// Active processors, summed over the steps.
    pub work: u64,
    /// The size of the machine.
    pub processors: u64,
    /// Words of memory and stack.
    pub space: u64,
    /// Words of variables per processor.
    pub registers: u64,
    /// Words read from memory or taken at the port, by all processors together.
    pub reads: u64,
    /// Words written to memory or emitted, by all processors together.
    pub writes: u64,
    /// Words received over links.
    pub transfers: u64,
}

impl Counts {
    /// Steps times processors.
    pub fn cost(&self) -> u128 {
        u128::from(self.steps) * u128::from(self.processors)
    }

    pub(crate) fn traffic(&self) -> Traffic {
        Traffic { reads: self.reads, writes: self.writes, transfers: self.transfers }
    }
}

/// What one processor did. Over all processors, `busy` adds up to the run's work, and `traffic` to its traffic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Activity {
    pub busy: u64,
    pub traffic: Traffic,
}

/// What a loop or a recursive function took, without the loops inside it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RegionCost {
    pub steps: u64,
    pub work: u64,
    pub traffic: Traffic,
    /// It came to the end of a round or a call at least once.
    pub has_repeated: bool,
}

/// One core's time, which adds up to the run's steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CoreTime {
    /// Its own steps, and the price of the barriers.
    pub busy: u64,
    pub waiting: u64,
}

/// A run that ended without a fault.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Run {
    pub counts: Counts,
    /// The rows that the processors stand in.
    pub rows: u64,
    /// One for each of `Program::phases`, inner phases included.
    pub phases: Vec<Counts>,
    /// One for each of `Program::counters`.
    pub counters: Vec<i128>,
    pub outputs: Outputs,
    /// Empty unless the machine is `cores`.
    pub cores: Vec<CoreTime>,
    /// The steps on each of `Options::schedules`.
    pub scheduled: Vec<u64>,
    /// The words of memory that the host held. `space` also counts the arrays that no instruction names.
    pub allocated_words: u64,
}

/// Why a run gave no result.
#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    /// The program broke a rule.
    Fault(Box<Fault>),
    /// The run did not start: it is too large, or the input does not fit the program.
    Refused(Error),
    /// The observer asked to stop.
    Cancelled,
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Stop::Refused(error)
    }
}
