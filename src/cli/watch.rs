//! The flags of `lockstep run` that watch the run: `--trace` and `--profile`.

use std::path::{Path, PathBuf};

use super::failure::Failure;
use super::traces::{Part, Target};
use crate::engine::{Input, Options, Run, Simulator, Stop};
use crate::input::Units;
use crate::problem::{Instance, Problem};
use crate::report::profile::{profile_json, profile_text};
use crate::trace::{Error, Pipe, Profile, Recorder, Selection, describe, describe_end};

#[derive(clap::Args)]
#[command(next_help_heading = "Tracing")]
pub struct Args {
    /// Print steps and work by source line
    #[arg(long)]
    profile: bool,
    /// Record the run: .ron (the trace), .html (the viewer), .json (Perfetto), .vcd, .dot or .csv
    #[arg(long, value_name = "OUT")]
    pub trace: Option<PathBuf>,
    #[command(flatten)]
    part: Part,
}

/// Everything that a run is made from.
pub struct Job<'a> {
    pub simulator: &'a Simulator,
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

impl Watched {
    fn plain(outcome: Result<Run, Stop>) -> Self {
        Watched { outcome, text: String::new(), json: Default::default() }
    }
}

/// Runs the job, watched if a flag asks for it, and writes any trace.
pub fn run(args: &Args, job: &Job<'_>) -> Result<Watched, Failure> {
    let selection = args.part.selection();
    let mut watched = match &args.trace {
        Some(path) => Some(record(&Target::new(path)?, &selection, job)?),
        None if selection.is_whole() => None,
        None => return Err("there is no trace to keep a part of; add --trace OUT".into()),
    };
    if args.profile {
        let program = job.simulator.program();
        let mut profile = Profile::new(program.machine);
        let outcome = job.simulator.observe(job.input, job.options, &mut profile);
        let lines = profile.lines();
        let watched = watched.get_or_insert_with(|| Watched::plain(outcome));
        watched.text = format!("{}\n\n{}", profile_text(&program.files, &lines), watched.text);
        watched.json.insert("profile".to_owned(), profile_json(&program.files, &lines));
    }
    Ok(watched.unwrap_or_else(|| Watched::plain(job.simulator.run(job.input, job.options))))
}

fn record(target: &Target<'_>, selection: &Selection, job: &Job<'_>) -> Result<Watched, Failure> {
    let Job { simulator, input, options, .. } = *job;
    let (program, layout) = (simulator.program(), simulator.admit(&input.sizes, options)?);
    let mut header = describe(program, &layout, input, job.units, job.problem.name(), job.instance);
    selection.note_in(&mut header)?;
    let source = Path::new(&program.files[0].name);
    let feed = |pipe: &mut Pipe<'_>| {
        let mut recorder = Recorder::new(program, pipe);
        let outcome = simulator.observe(input, options, &mut recorder);
        recorder.finish().map(|()| outcome)
    };
    if selection.is_whole() {
        // Measuring is much quicker than writing, so a refusal comes at once and fills no disk.
        let measured = feed(&mut Pipe::new(&header, selection, target.limit, None));
        drop(measured.map_err(|error| target.explain(error, source))?);
    }
    let (outcome, written) = target.write(&header, source, |sink| {
        let mut pipe = Pipe::new(&header, selection, target.limit, Some(sink));
        let outcome = match feed(&mut pipe)? {
            // The chosen steps are over, and the rest needs no watching.
            Err(Stop::Cancelled) => simulator.run(input, options),
            outcome => outcome,
        };
        let end = match &outcome {
            Ok(run) => describe_end(Ok(run)),
            Err(Stop::Fault(fault)) => describe_end(Err(fault)),
            Err(Stop::Refused(why)) => return Err(Error::Bad(why.clone())),
            Err(Stop::Cancelled) => return Err(Error::Bad("the run was stopped before its end".into())),
        };
        Ok((outcome, pipe.end(&end)?))
    })?;
    let (text, json) = target.report(selection, written);
    Ok(Watched { outcome, text, json })
}
