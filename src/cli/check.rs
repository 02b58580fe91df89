//! `lockstep check`: compile a program, and run nothing.

use serde_json::{Map, Value, json};

use super::compiled::Compiled;
use super::console::say;
use super::failure::{Failure, Status};
use super::overrides::Overrides;
use super::subject::Disk;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lockstep check mine.lks\n  lockstep check mine.lks --machine erew --solves sum --json"
)]
pub struct Args {
    /// A built-in program's name, or a .lks file
    program: String,
    #[command(flatten)]
    overrides: Overrides,
}

pub fn execute(args: &Args, as_json: bool) -> Result<Status, Failure> {
    let disk = Disk::new()?;
    let Compiled { unit, simulator, .. } = Compiled::new(disk.unit(&args.program)?, &args.overrides, &disk)?;
    let program = simulator.program();
    let (machine, registers) = (program.machine.name(), program.registers());
    let claims: Vec<&str> = unit.claims.iter().map(|claim| claim.text(&unit.files)).collect();
    if as_json {
        let params: Map<String, Value> =
            program.params.iter().map(|(name, value)| (name.clone(), json!(value))).collect();
        let name = &args.program;
        say(json!({ "program": name, "machine": machine, "registers": registers, "params": params, "claims": claims }));
    } else {
        say(format_args!("{} compiles for the machine `{machine}`.", args.program));
    }
    Ok(Status::Fine)
}
