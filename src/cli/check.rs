//! `lockstep check`: compile a program, and run nothing.

use serde_json::{Map, Value, json};

use super::console::say;
use super::disk::Disk;
use super::overrides::Overrides;
use super::status::Status;
use crate::base::Error;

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

pub fn execute(args: &Args, as_json: bool) -> Result<Status, Error> {
    let compiled = Disk::new()?.compile(&args.program, &args.overrides)?;
    let (unit, program) = (&compiled.unit, compiled.program());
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
