//! `lockstep count`: the exact steps of an oblivious program, at any size and without data.

use super::console::say;
use super::disk::Disk;
use super::overrides::{Overrides, size};
use super::status::Status;
use crate::base::Error;
use crate::report::answer::{count_json, count_text, subject_json};

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lockstep count depth-pram --n 2^40\n  lockstep count ecdf-nd-mesh --n 4^20 --set d=4 --json"
)]
pub struct Args {
    /// A built-in program's name, or a .lks file
    program: String,
    /// The input's length, such as 4096, 1e9 or 2^40
    #[arg(long, value_parser = size)]
    n: u64,
    #[command(flatten)]
    overrides: Overrides,
}

pub fn execute(args: &Args, as_json: bool) -> Result<Status, Error> {
    let mut compiled = Disk::new()?.compile(&args.program, &args.overrides)?;
    let count = compiled.count_as_asked(args.n)?;
    match as_json {
        true => {
            let mut keys = count_json(compiled.program(), args.n, &count);
            keys.append(subject_json(&args.program, &compiled, args.n));
            say(keys);
        }
        false => say(count_text(compiled.program(), args.n, &count)),
    }
    Ok(Status::Fine)
}
