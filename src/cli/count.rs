//! `lockstep count`: the exact steps of an oblivious program, at any size and without data.

use super::compiled::Compiled;
use super::console::say;
use super::failure::{Failure, Status};
use super::overrides::{Overrides, size};
use super::subject::Disk;
use crate::engine::Uncountable;
use crate::report::answer::{count_json, count_text};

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

pub fn execute(args: &Args, as_json: bool) -> Result<Status, Failure> {
    let disk = Disk::new()?;
    let Compiled { simulator, .. } = Compiled::new(disk.unit(&args.program)?, &args.overrides, &disk)?;
    let count = simulator.count(&[args.n]).map_err(|(Uncountable::Steered(why) | Uncountable::AtThisSize(why))| why)?;
    match as_json {
        true => say(count_json(simulator.program(), args.n, &count)),
        false => say(count_text(simulator.program(), args.n, &count)),
    }
    Ok(Status::Fine)
}
