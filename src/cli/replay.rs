//! `lockstep replay`.

use std::path::PathBuf;

use super::console::{complain, say};
use super::status::Status;
use super::traces;
use crate::base::Error;
use crate::report::answer::{WithOutputs, fault_json, run_json, run_text};
use crate::report::formats::RON_LIMIT;
use crate::trace::{self, End, Header, Restored};

#[derive(clap::Args)]
#[command(after_help = "Example:
  lockstep run maxima-mesh --n 16 --trace run.ron
  lockstep replay run.ron")]
pub struct Args {
    /// A trace from `lockstep run --trace`
    #[arg(value_name = "TRACE.ron")]
    trace: PathBuf,
}

pub fn execute(args: Args, json: bool) -> Result<Status, Error> {
    let (header, mut reader) = traces::open(&args.trace)?;
    let outcome = trace::replay(&header, &mut reader, RON_LIMIT).and_then(|end| print(&header, &end, json));
    outcome.map_err(|error| traces::unreadable(&args.trace, error))
}

fn print(header: &Header, end: &End, json: bool) -> Result<Status, trace::Error> {
    let restored = Restored::new(header)?;
    let program = &restored.signature;
    match end {
        End::Finished(totals) => {
            let run = restored.run(totals);
            let solution = restored.outputs(&run);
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
            complain(&fault.error(&program.files));
            Ok(Status::Wrong)
        }
    }
}
