//! The flags of `lockstep run` that watch the run: `--trace` and `--profile`.

use std::path::{Path, PathBuf};

use crate::base::Error;
use crate::cli::traces::{Part, Target};
use crate::driver::{Compiled, Data};
use crate::engine::Options;
use crate::report::answer::RunReport;
use crate::report::json::Object;
use crate::report::profile::{profile_json, profile_text};
use crate::trace::{Profile, Recording};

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

/// Makes the run, watched if a flag asks for it, and writes any trace.
pub fn run<'a>(args: &Args, compiled: &Compiled, data: &'a Data, options: &Options) -> Result<RunReport<'a>, Error> {
    let (program, selection) = (compiled.program(), args.part.selection());
    let assess = |run| compiled.assess(data, run);
    let (mut outcome, mut additions) = (None, Vec::new());
    if let Some(path) = &args.trace {
        let (target, source) = (Target::new(path)?, Path::new(&program.files[0].name));
        let (recording, limit) = (Recording::new(compiled, data, options, &selection)?, target.format.limit);
        recording.check_size(limit).map_err(|error| target.explain(error, source))?;
        let (recorded, written) = target.write(&recording.header, source, |sink| recording.write(sink, limit))?;
        outcome = Some(recorded);
        additions.push(target.report(&selection, written));
    } else if !selection.is_whole() {
        return Err(Error::usage("there is no trace to keep a part of; add --trace OUT"));
    }
    if args.profile {
        let mut profile = Profile::new(program.machine);
        let profiled = compiled.observe(data, options, &mut profile);
        outcome.get_or_insert_with(|| profiled.map(assess));
        let lines = profile.lines();
        let keys = Object::default().with("profile", profile_json(&program.files, &lines));
        additions.insert(0, (profile_text(&program.files, &lines), keys));
    }
    let outcome = outcome.unwrap_or_else(|| compiled.run(data, options).map(assess));
    let mut report = RunReport::new(compiled, data, options, outcome)?;
    additions.into_iter().for_each(|(paragraph, keys)| report.add(paragraph, keys));
    Ok(report)
}
