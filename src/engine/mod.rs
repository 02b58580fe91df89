//! Running and counting programs. Engines differ in speed alone.

mod cause;
mod counter;
mod fault;
mod flow;
mod layout;
mod ledger;
mod limits;
mod memory;
mod native;
pub mod observer;
mod reference;
mod run;
mod scalar;
#[cfg(test)]
pub(crate) mod tests;
mod tiles;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

pub use counter::{Count, Uncountable};
pub use fault::{Fault, FaultKind};
pub use layout::Layout;
pub use run::{CoreTime, Counts, Engine, Input, Options, Run, Stop, Vectors};

use crate::lang::Program;
use counter::Outline;
use native::Native;
use observer::Observer;

/// The steps that the reference interpreter takes in the time that compiling one instruction does.
const STEPS_PER_COMPILED_INSTRUCTION: u64 = 200;

/// A program, with the fast engines' translations of it, which are made once. It can be shared
/// between threads.
pub struct Simulator {
    program: Program,
    outlines: OnceLock<Vec<Outline>>,
    plan: OnceLock<tiles::Plan>,
    native: OnceLock<Option<Native>>,
    /// The work of the runs that were interpreted in place of compiling.
    interpreted: AtomicU64,
}

/// One run, as an engine gets it.
struct Job<'a> {
    program: &'a Program,
    layout: Layout,
    input: &'a Input,
    options: &'a Options,
    max_steps: u64,
}

impl Simulator {
    pub fn new(program: Program) -> Self {
        Simulator {
            program,
            outlines: OnceLock::new(),
            plan: OnceLock::new(),
            native: OnceLock::new(),
            interpreted: AtomicU64::new(0),
        }
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Sizes that are left out equal the first, `n`.
    pub fn layout(&self, sizes: &[u64]) -> Result<Layout, String> {
        Layout::new(&self.program, sizes)
    }

    /// The layout, if a run of these sizes is within the limits. Ask before making a large input.
    pub fn admit(&self, sizes: &[u64], options: &Options) -> Result<Layout, String> {
        self.limits(sizes, options).map(|(layout, _)| layout)
    }

    /// The layout, and the most steps.
    fn limits(&self, sizes: &[u64], options: &Options) -> Result<(Layout, u64), String> {
        let layout = self.layout(sizes)?;
        limits::check_room(&self.program, &layout)?;
        let usual =
            || limits::steps(self.program.machine, &layout, counter::forecast(&self.program, self.outlines(), &layout));
        let max_steps = options.max_steps.map_or_else(usual, Ok)?;
        Ok((layout, max_steps))
    }

    fn job<'a>(&'a self, input: &'a Input, options: &'a Options) -> Result<Job<'a>, Stop> {
        let (layout, max_steps) = self.limits(&input.sizes, options).map_err(Stop::Refused)?;
        Ok(Job { program: &self.program, layout, input, options, max_steps })
    }

    pub fn run(&self, input: &Input, options: &Options) -> Result<Run, Stop> {
        let job = self.job(input, options)?;
        tracing::debug!(sizes = ?job.layout.sizes, processors = job.layout.processors, job.max_steps, "running");
        match options.engine {
            Engine::Reference => reference::run(&job, None),
            _ if self.program.machine.in_lock_step() => {
                tiles::run(&job, self.plan.get_or_init(|| tiles::Plan::new(&self.program)))
            }
            Engine::Auto if let Some(outcome) = self.run_if_short(&job) => outcome,
            _ => {
                let compile = || {
                    tracing::info!(instructions = self.program.instructions(), "compiling to native code");
                    Native::new(&self.program).inspect_err(|why| tracing::info!("no native code: {why}")).ok()
                };
                let native = self.native.get_or_init(compile).as_ref();
                native.map_or_else(|| reference::run(&job, None), |native| native::run(&job, native))
            }
        }
    }

    /// Interprets runs until that has taken as long as compiling would.
    fn run_if_short(&self, job: &Job<'_>) -> Option<Result<Run, Stop>> {
        let budget = STEPS_PER_COMPILED_INSTRUCTION * self.program.instructions() as u64;
        let steps = budget.saturating_sub(self.interpreted.load(Ordering::Relaxed)) / job.layout.processors;
        if self.native.get().is_some() || steps < job.layout.sizes[0] || steps >= job.max_steps {
            return None;
        }
        let outcome = reference::run(&Job { max_steps: steps, layout: job.layout.clone(), ..*job }, None);
        self.interpreted.fetch_add(outcome.as_ref().map_or(budget, |run| run.counts.work), Ordering::Relaxed);
        Some(outcome)
            .filter(|outcome| !matches!(outcome, Err(Stop::Fault(fault)) if fault.kind == FaultKind::StepLimit))
    }

    /// Runs on the reference interpreter, and tells `observer` of every instruction.
    pub fn observe(&self, input: &Input, options: &Options, observer: &mut dyn Observer) -> Result<Run, Stop> {
        reference::run(&self.job(input, options)?, Some(observer))
    }

    /// The counts of an oblivious program, without data.
    pub fn count(&self, sizes: &[u64]) -> Result<Count, Uncountable> {
        let layout = self.layout(sizes).map_err(|why| Uncountable::AtThisSize(format!("error: {why}")))?;
        counter::count(&self.program, self.outlines(), &layout)
    }

    fn outlines(&self) -> &[Outline] {
        self.outlines.get_or_init(|| self.program.functions.iter().map(Outline::new).collect())
    }
}
