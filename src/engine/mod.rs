//! Running programs. Engines differ in speed alone.

mod cause;
mod fault;
mod ledger;
mod limits;
mod lookup;
mod memory;
#[cfg(feature = "native")]
mod native;
pub mod observer;
mod phase_log;
mod printing;
mod profile;
mod reference;
mod run;
#[cfg(test)]
pub(crate) mod tests;
mod tiles;
mod watch;

use std::sync::OnceLock;

use num_bigint::BigUint;

pub use fault::{Fault, FaultKind};
pub use phase_log::{ChosenChanges, PhaseChange};
pub use printing::{Lines, Printout};
pub use profile::LineCount;
pub use run::{Activity, CoreTime, Counts, Engine, Options, RegionCost, Run, Stop, Vectors};
pub use watch::{Found, Wanted};

use crate::base::Error;
use crate::cost::{Count, Counter, Forecast};
use crate::lang::{Input, Layout, Program, Sites};
use crate::machine::{Coins, Tosser};
use limits::{Duration, Inputs};
use observer::Observer;

/// A program, with the fast engines' translations of it, which are made once. It can be shared
/// between threads.
pub struct Simulator {
    program: Program,
    needed_arrays: Vec<bool>,
    counter: OnceLock<Counter>,
    plan: OnceLock<tiles::Plan>,
    #[cfg(feature = "native")]
    native: native::OnDemand,
    /// The same program, cut into sites.
    by_site: OnceLock<Box<(Simulator, Sites)>>,
}

/// One run, as an engine gets it: admitted, with its sizes and its step limit worked out.
struct Simulation<'a> {
    program: &'a Program,
    /// Only these are allocated.
    needed_arrays: &'a [bool],
    layout: Layout,
    input: &'a Input,
    options: &'a Options,
    max_steps: u64,
    max_barriers: u64,
    watch: Option<&'a watch::Watch<'a>>,
}

impl Simulation<'_> {
    fn coins(&self) -> Coins {
        Coins::new(self.options.seed, if self.program.fills_inputs { Tosser::Generator } else { Tosser::Program })
    }
}

impl Simulator {
    pub fn new(program: Program) -> Self {
        Simulator {
            needed_arrays: program.needed_arrays(),
            program,
            counter: OnceLock::new(),
            plan: OnceLock::new(),
            #[cfg(feature = "native")]
            native: Default::default(),
            by_site: OnceLock::new(),
        }
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The layout, if a run of these sizes is within the limits. Ask before making a large input.
    pub fn admit(&self, sizes: &[u64], options: &Options) -> Result<Layout, Error> {
        self.limits(sizes, options, Inputs::ToBeMade).map(|(layout, _)| layout)
    }

    /// The steps of a run, if a quick count finds them.
    pub fn foreseen_steps(&self, sizes: &[u64]) -> Option<BigUint> {
        let forecast = self.counter().forecast(&self.program, &self.program.layout(sizes).ok()?);
        if let Forecast::Steps(steps) = forecast { Some(steps) } else { None }
    }

    /// The layout, and how long the run may last.
    fn limits(&self, sizes: &[u64], options: &Options, inputs: Inputs) -> Result<(Layout, Duration), Error> {
        let layout = self.program.layout(sizes)?;
        limits::check_room(&self.program, &self.needed_arrays, &layout, inputs)?;
        let usual = || limits::duration(self.program.model(), &layout, self.counter().forecast(&self.program, &layout));
        let duration = options.max_steps.map(Duration::of_steps).map_or_else(usual, Ok)?;
        Ok((layout, duration))
    }

    fn simulation<'a>(&'a self, input: &'a Input, options: &'a Options) -> Result<Simulation<'a>, Stop> {
        let (layout, Duration { steps: max_steps, barriers: max_barriers }) =
            self.limits(&input.sizes, options, Inputs::Made)?;
        Ok(Simulation {
            program: &self.program,
            needed_arrays: &self.needed_arrays,
            layout,
            input,
            options,
            max_steps,
            max_barriers,
            watch: None,
        })
    }

    pub fn run(&self, input: &Input, options: &Options) -> Result<Run, Stop> {
        self.on_engine(&self.simulation(input, options)?)
    }

    fn on_engine(&self, simulation: &Simulation<'_>) -> Result<Run, Stop> {
        tracing::debug!(sizes = ?simulation.layout.sizes, processors = simulation.layout.processors, simulation.max_steps, "running");
        match simulation.options.engine {
            Engine::Reference => reference::run(simulation, None),
            _ if self.program.model().in_lock_step() => {
                tiles::run(simulation, self.plan.get_or_init(|| tiles::Plan::new(&self.program, simulation.accounts())))
            }
            // Native code runs one core after another, so their lines would come out of order.
            _ if self.program.model().has_barriers() && simulation.wants_lines() && self.program.prints() => {
                reference::run(simulation, None)
            }
            #[cfg(feature = "native")]
            _ => self.native.run(simulation),
            #[cfg(not(feature = "native"))]
            _ => reference::run(simulation, None),
        }
    }

    /// Runs on the reference interpreter, and tells `observer` of every instruction.
    pub fn observe(&self, input: &Input, options: &Options, observer: &mut dyn Observer) -> Result<Run, Stop> {
        reference::run(&self.simulation(input, options)?, Some(observer))
    }

    /// The counts of an oblivious program, without data.
    pub fn count(&self, sizes: &[u64]) -> Result<Count, Error> {
        self.counter().count(&self.program, &self.program.layout(sizes)?)
    }

    /// As [`Simulator::run`], with the cost of each of `Program::regions`.
    pub fn run_by_region(&self, input: &Input, options: &Options) -> Result<(Run, Vec<RegionCost>), Stop> {
        let (simulator, sites) = self.by_site();
        let mut run = simulator.run(input, options)?;
        let mut regions = sites.split_off(&mut run.phases, |sum: &mut RegionCost, site| {
            sum.steps += site.steps;
            sum.work += site.work;
            sum.traffic += site.traffic();
        });
        for (region, rounds) in regions.iter_mut().zip(run.counters.split_off(sites.counters)) {
            region.has_repeated = rounds > 0;
        }
        Ok((run, regions))
    }

    /// As [`Simulator::count`], with the steps of each of `Program::regions`.
    pub fn count_by_region(&self, sizes: &[u64]) -> Result<(Count, Vec<BigUint>), Error> {
        let (simulator, sites) = self.by_site();
        let mut count = simulator.count(sizes)?;
        let regions = sites.split_off(&mut count.phases, |sum: &mut BigUint, steps| *sum += steps);
        Ok((count, regions))
    }

    fn by_site(&self) -> &(Simulator, Sites) {
        self.by_site.get_or_init(|| {
            let (program, sites) = self.program.with_sites();
            Box::new((Simulator::new(program), sites))
        })
    }

    fn counter(&self) -> &Counter {
        self.counter.get_or_init(|| Counter::new(&self.program))
    }
}
