//! `lockstep list`: the built-in programs, libraries and problems.

use comfy_table::{ContentArrangement, Table, presets};
use serde_json::{Value, json};

use super::console::say;
use super::disk::Disk;
use super::status::Status;
use crate::base::Error;
use crate::base::Source;
use crate::driver::{find_problem, problem_names};
use crate::lang::catalog::Loader;
use crate::lang::{ProblemName, Unit, summary};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lockstep list\n  lockstep list --libraries\n  lockstep list --problems --json")]
pub struct Args {
    /// List the files that `use` can name instead
    #[arg(long)]
    libraries: bool,
    /// List the problems that `solves` can name instead, with their input families
    #[arg(long, conflicts_with = "libraries")]
    problems: bool,
}

pub fn execute(args: &Args, as_json: bool) -> Result<Status, Error> {
    let disk = Disk::new()?;
    let (key, columns, rows) = match (args.libraries, args.problems) {
        (true, _) => ("libraries", &["name", "summary"][..], libraries(&disk)),
        (_, true) => ("problems", &["name", "families"][..], problems(&disk)?),
        _ => ("programs", &["name", "machine", "summary"][..], programs(&disk)?),
    };
    say(if as_json { json!({ key: rows }).to_string() } else { table(columns, &rows) });
    Ok(Status::Fine)
}

fn programs(disk: &Disk) -> Result<Vec<Value>, Error> {
    let describe = |(name, source): (&str, &Source)| {
        let unit = Unit::parse(source.clone(), disk).well_formed()?;
        let problem = unit.problem.as_ref().map(|(ProblemName::BuiltIn(name) | ProblemName::File(name), _)| name);
        let claims = unit.claim_texts();
        let machine = unit.machine().map(|machine| machine.name());
        Ok(
            json!({ "name": name, "machine": machine, "problem": problem, "summary": summary(source), "claims": claims }),
        )
    };
    disk.programs().into_iter().map(describe).collect()
}

fn libraries(disk: &Disk) -> Vec<Value> {
    let files = disk.built_in().iter().filter(|file| file.name.starts_with("lib/"));
    files.map(|file| json!({ "name": file.use_path(), "summary": summary(file) })).collect()
}

fn problems(disk: &Disk) -> Result<Vec<Value>, Error> {
    let describe = |name: &str| {
        let problem = find_problem(Some(&ProblemName::BuiltIn(name.to_owned())), "", disk)?;
        let families: Vec<_> = problem.families().into_iter().map(|family| family.name).collect();
        Ok(json!({ "name": name, "families": families }))
    };
    problem_names(disk).into_iter().map(describe).collect()
}

fn table(columns: &[&str], rows: &[Value]) -> String {
    let cell = |value: &Value| match value {
        Value::Array(items) => items.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(", "),
        other => other.as_str().unwrap_or_default().to_owned(),
    };
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_content_arrangement(ContentArrangement::Dynamic).set_header(columns);
    table.add_rows(rows.iter().map(|row| columns.iter().map(|column| cell(&row[column]))));
    table.column_iter_mut().for_each(|column| _ = column.set_padding((0, 2)));
    table.trim_fmt()
}
