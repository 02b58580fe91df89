//! Compiling a program only once its runs are long enough to repay it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use super::compile::{Native, Watched};
use crate::engine::{Engine, FaultKind, Run, Simulation, Stop, reference};

/// The steps that the reference interpreter takes in the time that compiling one instruction does.
const STEPS_PER_COMPILED_INSTRUCTION: u64 = 200;

/// One program's machine code, if it has been asked for.
#[derive(Default)]
pub struct OnDemand {
    /// Holds `None` if the program or the host does not suit.
    code: OnceLock<Option<Native>>,
    /// The work of the runs that were interpreted in place of compiling.
    interpreted: AtomicU64,
}

impl OnDemand {
    pub(in crate::engine) fn run(&self, simulation: &Simulation<'_>) -> Result<Run, Stop> {
        if simulation.options.engine == Engine::Auto
            && let Some(outcome) = self.interpret_if_short(simulation)
        {
            return outcome;
        }
        let compile = || {
            tracing::info!(instructions = simulation.program.instructions(), "compiling to native code");
            let watched = Watched {
                lines: simulation.profile().is_some(),
                changes: simulation.watch.is_some_and(|watch| watch.changes.is_some()),
            };
            let code =
                Native::new(simulation.program, watched).inspect_err(|why| tracing::info!("no native code: {why}"));
            // Falling back would hide from the tests what Cranelift's verifier has found.
            if let Err(why) = &code {
                assert!(!cfg!(test) || !why.is::<cranelift_module::ModuleError>(), "{why:?}");
            }
            code.ok()
        };
        match self.code.get_or_init(compile) {
            Some(native) => super::run(simulation, native),
            None => reference::run(simulation, None),
        }
    }

    /// Interprets runs until that has taken as long as compiling would.
    fn interpret_if_short(&self, simulation: &Simulation<'_>) -> Option<Result<Run, Stop>> {
        let budget = STEPS_PER_COMPILED_INSTRUCTION * simulation.program.instructions() as u64;
        let steps = budget.saturating_sub(self.interpreted.load(Ordering::Relaxed)) / simulation.layout.processors;
        if self.code.get().is_some() || steps < simulation.layout.sizes[0] || steps >= simulation.max_steps {
            return None;
        }
        let outcome =
            reference::run(&Simulation { max_steps: steps, layout: simulation.layout.clone(), ..*simulation }, None);
        self.interpreted.fetch_add(outcome.as_ref().map_or(budget, |run| run.counts.work), Ordering::Relaxed);
        let was_cut_short = matches!(&outcome, Err(Stop::Fault(fault)) if fault.kind == FaultKind::StepLimit);
        (!was_cut_short).then_some(outcome)
    }
}
