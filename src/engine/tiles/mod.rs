//! The fast engine for machines in lock step. It runs each piece of a program over tiles of
//! processors, with vector instructions and on several threads.
//!
//! It only notices that a piece may have a fault. The run is then repeated up to that piece, and
//! the reference interpreter takes over there, so the two cannot report different faults.

mod batch;
mod control;
mod footprint;
mod kernels;
mod lanes;
mod plan;
mod registers;
mod stream;
mod threading;
mod tile;
mod tile_set;
mod touched;
mod wires;
mod worker;

pub(super) use plan::Plan;
pub use threading::Threading;

use super::{Run, Simulation, Stop, reference};
use control::{Controller, Halt};

#[cfg(feature = "threads")]
pub(super) fn run(simulation: &Simulation<'_>, plan: &Plan) -> Result<Run, Stop> {
    let (threads, threading) = (simulation.options.threads, &simulation.options.threading);
    if threads == 1 || simulation.layout.processors < threading.least_processors {
        return run_on(simulation, plan, 1);
    }
    let threads = if threads == 0 { std::thread::available_parallelism().map_or(1, usize::from) } else { threads };
    let threads = threads.min((simulation.layout.processors as usize).div_ceil(threading.least_tiles * stream::TILE));
    match crate::base::parallel::pool(threads) {
        Some(pool) => pool.install(|| run_on(simulation, plan, pool.current_num_threads())),
        None => run_on(simulation, plan, 1),
    }
}

#[cfg(not(feature = "threads"))]
pub(super) fn run(simulation: &Simulation<'_>, plan: &Plan) -> Result<Run, Stop> {
    run_on(simulation, plan, 1)
}

fn run_on(simulation: &Simulation<'_>, plan: &Plan, threads: usize) -> Result<Run, Stop> {
    let mut controller = Controller::new(simulation, plan, threads)?;
    let stages_run = match controller.run(u64::MAX) {
        Ok(()) => return Ok(controller.close()),
        Err(Halt::Stop(stop)) => return Err(stop),
        Err(Halt::Doubt { stages_run }) => stages_run,
        Err(Halt::Assumption) => {
            tracing::info!("an assumption has failed: starting again with a more cautious plan");
            drop(controller);
            return run_on(simulation, plan.cautious(simulation.program), threads);
        }
    };
    tracing::info!("a piece may have a fault: running up to it again, for the reference interpreter");
    drop(controller);
    let mut controller = Controller::new(simulation, plan, threads)?;
    assert!(controller.run(stages_run).is_ok(), "the stages before a doubt have run well once");
    let outcome = controller.hand_over(|state| reference::resume(simulation, state));
    // A false alarm costs only time, but it would hide this engine from its tests.
    assert!(!cfg!(test) || outcome.is_err(), "a false alarm");
    outcome
}
