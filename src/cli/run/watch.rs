//! The flags of `lockstep run` that watch the run: `--trace` and `--profile`, and the counting for `--activity`.

use std::path::{Path, PathBuf};

use crate::base::Error;
use crate::cli::traces::{Part, Target};
use crate::driver::{Compiled, Data};
use crate::engine::{Activity, Options, Wanted};
use crate::report::answer::RunReport;
use crate::report::json::Object;
use crate::report::profile::{profile_json, profile_text};
use crate::trace::Recording;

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

/// Makes the run, watched if a flag asks for it, and writes any trace. Gives each processor's `activity` too, if that is
/// asked for and the run ends well.
pub fn run<'a>(
    args: &Args,
    activity: bool,
    compiled: &Compiled,
    data: &'a Data,
    options: &Options,
) -> Result<(RunReport<'a>, Vec<Activity>), Error> {
    let (program, selection) = (compiled.program(), args.part.selection());
    let wanted = Wanted { lines: args.profile, activity, changes: None };
    let (outcome, found, on_trace) = match &args.trace {
        Some(path) => {
            let (target, source) = (Target::new(path)?, Path::new(&program.files[0].name));
            let (recording, limit) = (Recording::new(compiled, data, options, &selection)?, target.format.limit);
            recording.check_size(limit).map_err(|error| target.explain(error, source))?;
            let recorded = target.write(&recording.header, source, |sink| recording.write(sink, limit, wanted))?;
            (recorded.outcome, recorded.found, Some(target.report(&selection, recorded.written)))
        }
        None if selection.is_whole() => {
            let (outcome, found) = compiled.watch(data, options, wanted);
            (outcome.map(|run| compiled.assess(data, run)), found, None)
        }
        None => return Err(Error::usage("there is no trace to keep a part of; add --trace OUT")),
    };
    let mut report = RunReport::new(compiled, data, options, outcome)?;
    if args.profile {
        let keys = Object::default().with("profile", profile_json(&program.files, &found.lines));
        report.add(profile_text(&program.files, &found.lines), keys);
    }
    if let Some((paragraph, keys)) = on_trace {
        report.add(paragraph, keys);
    }
    Ok((report, found.activity))
}
