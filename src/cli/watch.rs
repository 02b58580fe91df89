//! The flags of `lockstep run` that watch the run: `--trace` and `--profile`.

use super::failure::Failure;
use crate::engine::{Input, Options, Run, Simulator, Stop};
use crate::input::Units;
use crate::lang::{ProblemName, Settings};
use crate::problem::{Instance, Problem};

#[derive(clap::Args)]
pub struct Args {}

/// Everything that a run is made from.
pub struct Job<'a> {
    pub simulator: &'a Simulator,
    pub settings: &'a Settings,
    pub problem_name: Option<&'a ProblemName>,
    pub problem: &'a dyn Problem,
    pub instance: &'a Instance,
    pub units: &'a Units,
    pub input: &'a Input,
    pub options: &'a Options,
}

/// A run, and what watching it adds to the printed result.
pub struct Watched {
    pub outcome: Result<Run, Stop>,
    /// Goes after the run's own text.
    pub text: String,
    /// Goes among the run's own JSON keys.
    pub json: serde_json::Map<String, serde_json::Value>,
}

/// Runs the job, watched if a flag asks for it, and writes any trace.
pub fn run(_args: &Args, job: &Job<'_>) -> Result<Watched, Failure> {
    Ok(Watched { outcome: job.simulator.run(job.input, job.options), text: String::new(), json: Default::default() })
}
