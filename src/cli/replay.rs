//! `lockstep replay`.

use std::path::PathBuf;

use super::console::{say, tell};
use super::failure::{Failure, Status};
use super::traces::{self, RON_LIMIT};
use crate::report::answer::{WithOutputs, fault_json, run_json, run_text};
use crate::trace::{self, End, Error, Header, Restored};

#[derive(clap::Args)]
#[command(after_help = "Example:
  lockstep run maxima-mesh --n 16 --trace run.ron
  lockstep replay run.ron")]
pub struct Args {
    /// A trace from `lockstep run --trace`
    #[arg(value_name = "TRACE.ron")]
    trace: PathBuf,
}

pub fn execute(args: Args, json: bool) -> Result<Status, Failure> {
    let (header, mut reader) = traces::open(&args.trace)?;
    let outcome = trace::replay(&header, &mut reader, RON_LIMIT).and_then(|end| print(&header, &end, json));
    outcome.map_err(|error| traces::unreadable(&args.trace, error))
}

fn print(header: &Header, end: &End, json: bool) -> Result<Status, Error> {
    let restored = Restored::new(header)?;
    let program = restored.program();
    match end {
        End::Finished(totals) => {
            let run = restored.run(totals);
            let solution = restored.outputs(&run)?;
            if json {
                let keys = &run_json(program, header.n(), &run);
                say(WithOutputs { keys, solution: &solution, units: &header.units });
            } else {
                say(run_text(program, header.n(), &run, &solution, &header.units));
                say("\nEvery value follows from the events before it, and no step breaks the machine's rules.");
            }
            Ok(Status::Fine)
        }
        End::Faulted(fault) => {
            let fault = restored.fault(fault)?;
            if json {
                say(fault_json(program, &fault));
            }
            tell(fault.render(&program.files));
            Ok(Status::Wrong)
        }
    }
}
