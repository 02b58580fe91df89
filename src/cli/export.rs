//! `lockstep export`.

use std::path::PathBuf;

use super::console::say;
use super::status::Status;
use super::traces::{self, Part, Target};
use crate::base::Error;
use crate::trace::Pipe;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  lockstep export run.ron run.html
  lockstep export run.ron start.vcd --trace-steps 1-500 --trace-processors 0-7")]
pub struct Args {
    /// A trace from `lockstep run --trace`
    #[arg(value_name = "TRACE.ron")]
    trace: PathBuf,
    /// The file to write: .html (the viewer), .json (Perfetto), .vcd, .dot, .csv or .ron
    out: PathBuf,
    #[command(flatten)]
    part: Part,
}

pub fn execute(args: Args, json: bool) -> Result<Status, Error> {
    let target = Target::new(&args.out)?;
    let (mut header, mut reader) = traces::open(&args.trace)?;
    let selection = args.part.selection();
    selection.note_in(&mut header)?;
    let written = target.write(&header, &args.trace, |sink| {
        let mut pipe = Pipe::new(&header, &selection, target.format.limit, Some(sink));
        while let Some(event) = reader.event(&header)? {
            pipe.event(event)?;
        }
        pipe.end(&reader.end(&header)?)
    })?;
    let (text, keys) = target.report(&selection, written);
    say(if json { keys.to_string() } else { text });
    Ok(Status::Fine)
}
