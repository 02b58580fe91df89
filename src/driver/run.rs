//! Running and counting a compiled program, and asking its problem about the answer.

use num_bigint::BigUint;

use super::{Compiled, Data};
use crate::base::Error;
use crate::cost::Count;
use crate::engine::observer::Observer;
use crate::engine::{Found, Options, RegionCost, Run, Stop, Wanted};
use crate::lang::Layout;
use crate::problem::{Judgement, Solution};

/// A run, with what the problem makes of its outputs.
pub struct Assessment {
    pub run: Run,
    /// `None` if they make no sense to the problem.
    pub solution: Option<Solution>,
    pub judgement: Judgement,
}

impl Compiled {
    /// The layout, if a run of these sizes is within the limits.
    pub fn admit(&self, sizes: &[u64], options: &Options) -> Result<Layout, Error> {
        self.simulator.admit(sizes, options)
    }

    pub fn run(&self, data: &Data, options: &Options) -> Result<Run, Stop> {
        self.simulator.run(&data.input, options)
    }

    /// Also gives the cost of each of `Program::regions`.
    pub fn run_by_region(&self, data: &Data, options: &Options) -> Result<(Run, Vec<RegionCost>), Stop> {
        self.simulator.run_by_region(&data.input, options)
    }

    /// Also finds what is `wanted`, on the engine of a plain run.
    pub fn watch(&self, data: &Data, options: &Options, wanted: Wanted<'_>) -> (Result<Run, Stop>, Found) {
        self.simulator.watch(&data.input, options, wanted)
    }

    /// Runs on the reference interpreter, and tells `observer` of every instruction.
    pub fn observe(&self, data: &Data, options: &Options, observer: &mut dyn Observer) -> Result<Run, Stop> {
        self.simulator.observe(&data.input, options, observer)
    }

    /// The counts of an oblivious program, without data. Sizes that are left out equal the first, n.
    pub fn count(&self, sizes: &[u64]) -> Result<Count, Error> {
        require_size(sizes[0])?;
        self.simulator.count(sizes)
    }

    /// The same at the sizes that `--n` and `--set` ask for.
    pub fn count_as_asked(&mut self, n: u64) -> Result<Count, Error> {
        // There is no input to agree with the problem's, so `--n` alone is the program's own n.
        let sizes = if self.given_sizes.is_empty() { vec![n] } else { self.asked_sizes(n)? };
        self.count(&sizes)
    }

    /// Also gives the steps of each of `Program::regions`.
    pub fn count_by_region(&self, sizes: &[u64]) -> Result<(Count, Vec<BigUint>), Error> {
        require_size(sizes[0])?;
        self.simulator.count_by_region(sizes)
    }

    pub fn judge(&self, data: &Data, run: &Run) -> Judgement {
        self.problem.judge(self.program(), &data.instance, &run.outputs)
    }

    /// Reads the answer as well as judging it.
    pub fn assess(&self, data: &Data, run: Run) -> Assessment {
        let (solution, judgement) = match self.problem.read(self.program(), &data.instance, &run.outputs) {
            Ok(solution) => (Some(solution), self.judge(data, &run)),
            Err(wrong) => (None, wrong.into()),
        };
        Assessment { run, solution, judgement }
    }
}

pub(super) fn require_size(n: u64) -> Result<u64, Error> {
    if n == 0 { Err(Error::usage("n must be at least 1")) } else { Ok(n) }
}
