//! `lockstep check`: report every mistake and warning of a program or a library, and run nothing.

use serde_json::{Map, Value, json};

use super::console::{say, tell};
use super::disk::Disk;
use super::overrides::Overrides;
use super::status::Status;
use crate::base::wording::counted;
use crate::base::{Diagnostics, Error, Severity};
use crate::driver::{Compiled, check_library};
use crate::lang::Unit;
use crate::lang::catalog::is_path;

const EXAMPLES: &str = "\
Examples:
  lockstep check mine.lks
  lockstep check mine.lks --machine erew --solves sum --json
  lockstep check lib::sort --library";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A built-in program's name, or a .lks file
    program: String,
    /// Check a file for `use`, which has no machine and no main
    #[arg(long, conflicts_with = "solves")]
    library: bool,
    #[command(flatten)]
    overrides: Overrides,
}

/// A file that has compiled, though it may still have mistakes.
struct Checked {
    sentence: String,
    json: Value,
    diagnostics: Diagnostics,
}

pub fn execute(args: &Args, as_json: bool) -> Status {
    let checked = check(args).and_then(|checked| match checked.diagnostics.first_error() {
        Some(_) => Err(checked.diagnostics.into()),
        None => Ok(checked),
    });
    let (json, diagnostics, status) = match checked {
        Ok(Checked { sentence, json, diagnostics }) => {
            if !diagnostics.list.is_empty() {
                tell(format_args!("{}\n", diagnostics.render()));
            }
            if !as_json {
                say(sentence);
            }
            (json, diagnostics, Status::Fine)
        }
        Err(error) => {
            let diagnostics = error.diagnostics().cloned().unwrap_or_default();
            match diagnostics.count(Severity::Error) {
                0 => tell(format_args!("error: {error}")),
                1 => tell(diagnostics.render()),
                _ if diagnostics.omitted > 0 => tell(diagnostics.render()),
                errors => tell(format_args!("{}\n\nThere are {}.", diagnostics.render(), counted(errors, "mistake"))),
            }
            (json!({ "error": { "message": error.to_string() } }), diagnostics, Status::Bad)
        }
    };
    if as_json {
        say(with_diagnostics(json, &diagnostics));
    }
    status
}

fn check(args: &Args) -> Result<Checked, Error> {
    let (disk, name, overrides) = (Disk::new()?, &args.program, args.overrides.for_driver());
    if args.library {
        // A path means the user's own file, even if a built-in one has that path too.
        let source = if is_path(name) { disk.source(name)? } else { disk.library_or_source(name)? };
        let diagnostics = check_library(&Unit::parse(source, &disk), &overrides)?;
        return Ok(Checked {
            sentence: format!("{name} is ready for `use`."),
            json: json!({ "program": name }),
            diagnostics,
        });
    }
    let (compiled, diagnostics) = Compiled::checked(disk.unit(name)?, &overrides, &disk)?;
    let (claims, program) = (compiled.unit.claim_texts(), compiled.program());
    let (machine, registers) = (program.machine.name(), program.registers());
    let params: Map<String, Value> = program.params.iter().map(|(name, value)| (name.clone(), json!(value))).collect();
    Ok(Checked {
        sentence: format!("{name} compiles for the machine `{machine}`."),
        json: json!({ "program": name, "machine": machine, "registers": registers, "params": params, "claims": claims }),
        diagnostics,
    })
}

/// One that has no place, as for a file that is too long, stands at the start of the top file.
fn with_diagnostics(mut json: Value, diagnostics: &Diagnostics) -> Value {
    let mut list = Vec::new();
    for diagnostic in &diagnostics.list {
        let span = diagnostic.span.unwrap_or_default();
        list.push(json!({
            "severity": diagnostic.severity.name(),
            "file": diagnostics.files[span.file as usize].name,
            "line": span.line.max(1),
            "column": span.column(&diagnostics.files),
            "message": diagnostic.message,
            "help": diagnostic.help,
        }));
    }
    json["diagnostics"] = list.into();
    if diagnostics.omitted > 0 {
        json["omitted"] = diagnostics.omitted.into();
    }
    json
}
