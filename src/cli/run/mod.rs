//! `lockstep run`.

mod args;
mod data;
mod progress;
mod results;
mod watch;

use serde_json::json;

pub use args::{Args, DECIMAL_MARKS, one_of};

use super::console::{complain, say, tell};
use super::disk::Disk;
use super::status::Status;
use crate::base::Error;
use crate::driver::Compiled;
use crate::engine::{Options, Printout};
use crate::report::answer::{origin_text, printed_text, subject_json};

pub fn execute(args: Args, json: bool) -> Result<Status, Error> {
    let mut compiled = Disk::new()?.compile(&args.program, &args.overrides)?;
    let options = options(&args, &compiled)?;
    results::check(&args)?;
    let data = data::bind(&args, &mut compiled, &options)?;
    if !json {
        say(origin_text(&data.origin));
    }
    let run = || watch::run(&args.watch, args.results.activity.is_some(), &compiled, &data, &options);
    let report = progress::showing(options.progress.as_deref(), run);
    if let Some(lines) = options.printout.as_ref().map(Printout::take).filter(|lines| !lines.kept.is_empty()) {
        tell(printed_text(compiled.program(), &lines));
    }
    let (mut report, activity) = report?;
    if json {
        let subject = subject_json(&args.program, &compiled, data.n());
        report.add(String::new(), subject.with("input_digest", json!(data.digest())));
    }

    // A file that cannot be written is the one error, and so the one JSON object.
    results::write(&args.results, compiled.problem.name(), &data, report.answer())?;
    if let Some(path) = &args.results.activity {
        results::write_activity(path, &args.program, &compiled, &data, &activity)?;
    }
    match json {
        true => say(report.json()),
        false => report.paragraphs().for_each(|paragraph| say(format_args!("\n{paragraph}"))),
    }
    report.errors.iter().for_each(complain);
    Ok(report.errors.last().map_or(Status::Fine, Status::of))
}

fn options(args: &Args, compiled: &Compiled) -> Result<Options, Error> {
    let machine = compiled.program().machine;
    if !args.results.processors.is_empty() && !machine.model().can_be_scheduled() {
        return Err(Error::usage(format!(
            "--processors schedules the steps of a PRAM, but the machine is `{machine}`"
        )));
    }
    Ok(Options {
        seed: args.generating.seed,
        max_steps: args.simulating.max_steps,
        threads: args.simulating.threads.unwrap_or(0).into(),
        engine: args.simulating.engine,
        vectors: args.simulating.vectors,
        schedules: args.results.processors.clone(),
        progress: progress::counter(),
        printout: Some(Printout::default()),
        ..Options::default()
    })
}
