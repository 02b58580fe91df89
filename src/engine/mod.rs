//! Running and counting programs. Engines differ in speed alone.

mod fault;
pub mod observer;
mod run;

use num_bigint::BigUint;

pub use fault::{Fault, FaultKind};
pub use run::{CoreTime, Counts, Engine, Input, Options, Run, Stop, Vectors};

use crate::lang::Program;
use observer::Observer;

/// A program's machine and memory at given sizes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    /// One for each of `Program::sizes`.
    pub sizes: Vec<u64>,
    pub processors: u64,
    /// A mesh's side; otherwise 0.
    pub side: u64,
    /// Elements in each of `Program::arrays`.
    pub lengths: Vec<u64>,
}

/// What counting without data gives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count {
    pub processors: u64,
    pub steps: BigUint,
    /// Steps for each of `Program::phases`, inner phases included.
    pub phases: Vec<BigUint>,
    pub space: BigUint,
    pub registers: u64,
}

/// Why a program cannot be counted. Each holds a whole message, from `error:` on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Uncountable {
    /// Data steers it.
    Steered(String),
    /// Not at this size: the control overflows or faults, or has too many rounds that differ.
    AtThisSize(String),
}

/// A program, with the fast engines' translations of it, which are made once. It can be shared
/// between threads.
pub struct Simulator {
    program: Program,
}

impl Simulator {
    pub fn new(program: Program) -> Self {
        Simulator { program }
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Sizes that are left out equal the first, `n`.
    pub fn layout(&self, _sizes: &[u64]) -> Result<Layout, String> {
        todo!()
    }

    /// The layout, if a run of these sizes is within the limits. Ask before making a large input.
    pub fn admit(&self, _sizes: &[u64], _options: &Options) -> Result<Layout, String> {
        todo!()
    }

    pub fn run(&self, _input: &Input, _options: &Options) -> Result<Run, Stop> {
        todo!()
    }

    /// Runs on the reference interpreter, and tells `observer` of every instruction.
    pub fn observe(&self, _input: &Input, _options: &Options, _observer: &mut dyn Observer) -> Result<Run, Stop> {
        todo!()
    }

    /// The counts of an oblivious program, without data.
    pub fn count(&self, _sizes: &[u64]) -> Result<Count, Uncountable> {
        todo!()
    }
}
