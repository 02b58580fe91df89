//! The fast engine for machines in lock step. It runs each piece of a program over tiles of
//! processors, with vector instructions and on several threads.
//!
//! It only notices that a piece may have a fault. The run is then repeated up to that piece, and
//! the reference interpreter takes over there, so the two cannot report different faults.

mod access;
mod arithmetic;
mod control;
mod lanes;
mod plan;
mod registers;
mod shift;
mod stream;
mod threading;
mod touched;
mod worker;

pub(super) use plan::Plan;
pub use threading::Threading;

use super::{Run, Simulation, Stop, reference};
use control::{Controller, End};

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
    let End::Doubt { stages_run } = controller.run(u64::MAX)? else { return Ok(controller.close()) };
    tracing::info!("a piece may have a fault: running up to it again, for the reference interpreter");
    drop(controller);
    let mut controller = Controller::new(simulation, plan, threads)?;
    controller.run(stages_run)?;
    let outcome = controller.hand_over(|state| reference::resume(simulation, state));
    // A false alarm costs only time, but it would hide this engine from its tests.
    assert!(!cfg!(test) || outcome.is_err(), "a false alarm");
    outcome
}
