//! `lockstep run`.

mod args;
mod data;
mod files;
mod origin;
mod outcome;
mod progress;
mod results;

use serde_json::json;

use super::compiled::Compiled;
pub use args::Args;
use data::Data;

use super::console::say;
use super::failure::{Failure, Status};
use super::subject::Disk;
use super::watch::{self, Job};
use crate::engine::Options;

pub fn execute(args: Args, json: bool) -> Result<Status, Failure> {
    let disk = Disk::new()?;
    let mut compiled = Compiled::new(disk.unit(&args.program)?, &args.overrides, &disk)?;
    let options = options(&args, &compiled)?;
    results::check(&args)?;
    let data = Data::prepare(&args, &mut compiled, &options)?;
    let input = compiled.problem.place(&compiled.simulator, &data.instance)?;
    if !json {
        say(data.origin.text());
    }

    let job = Job {
        simulator: &compiled.simulator,
        problem: compiled.problem.as_ref(),
        instance: &data.instance,
        units: &data.units,
        input: &input,
        options: &options,
    };
    let watched = progress::showing(options.progress.as_deref(), || watch::run(&args.watch, &job))?;
    let mut printout = outcome::describe(&job, &data.origin, watched)?;
    printout.json.insert("program".into(), json!(args.program));

    // A file that cannot be written is the one error, and so the one JSON object.
    results::write(&args.results, &job, &printout)?;
    Ok(printout.print(json, &data.units))
}

fn options(args: &Args, compiled: &Compiled) -> Result<Options, Failure> {
    let machine = compiled.simulator.program().machine;
    if !args.results.processors.is_empty() && !machine.is_pram() {
        return Err(format!("--processors schedules the steps of a PRAM, but the machine is `{machine}`").into());
    }
    Ok(Options {
        seed: args.generating.seed,
        max_steps: args.simulating.max_steps,
        threads: args.simulating.threads.unwrap_or(0).into(),
        engine: args.simulating.engine,
        vectors: args.simulating.vectors,
        schedules: args.results.processors.clone(),
        progress: progress::counter(),
    })
}
