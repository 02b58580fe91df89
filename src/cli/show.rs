//! `lockstep show`: a built-in file's source, to read, copy and change.

use serde_json::json;

use super::console::say;
use super::disk::Disk;
use super::status::Status;
use crate::base::Error;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lockstep show depth-pram > mine.lks\n  lockstep show lib::sort")]
pub struct Args {
    /// A built-in program's name, or a library or problem such as lib::sort or problems::sum
    program: String,
}

pub fn execute(args: &Args, as_json: bool) -> Result<Status, Error> {
    let source = Disk::new()?.library_or_source(&args.program)?;
    match as_json {
        true => say(json!({ "program": args.program, "source": source.text })),
        false => say(source.text.trim_end()),
    }
    Ok(Status::Fine)
}
