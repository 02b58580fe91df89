//! `lockstep list`: the built-in programs by topic, or the libraries and problems.

use comfy_table::{ColumnConstraint, ContentArrangement, Table, Width, presets};
use serde_json::{Value, json};

use super::console::say;
use super::disk::Disk;
use super::status::Status;
use crate::base::Error;
use crate::driver::{find_problem, problem_names};
use crate::lang::catalog::Loader;
use crate::lang::{ProblemName, summary};
use crate::report::catalog::programs_json;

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

/// The blanks between two columns.
const GAP: u16 = 2;

pub fn execute(args: &Args, as_json: bool) -> Result<Status, Error> {
    let disk = Disk::new()?;
    let (key, columns, rows) = match (args.libraries, args.problems) {
        (true, _) => ("libraries", &["name", "summary"][..], libraries(&disk)),
        (_, true) => ("problems", &["name", "families"][..], problems(&disk)?),
        _ => ("programs", &["name", "machine", "summary"][..], programs_json(&disk)?),
    };
    say(if as_json { json!({ key: rows }).to_string() } else { tables(columns, &rows) });
    Ok(Status::Fine)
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

/// A table for each topic, under its title. All have the same widths, so that they read as one.
fn tables(columns: &[&str], rows: &[Value]) -> String {
    let cell = |value: &Value| match value {
        Value::Array(items) => items.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(", "),
        other => other.as_str().unwrap_or_default().to_owned(),
    };
    let widest = |column: &str| rows.iter().map(|row| cell(&row[column]).len()).max().unwrap_or(0) as u16;
    let section = |rows: &[Value]| {
        let title = rows[0]["topic"].as_str();
        let mut table = Table::new();
        table.load_style(presets::NOTHING).set_content_arrangement(ContentArrangement::Dynamic);
        if title.is_none() {
            table.set_header(columns);
        }
        table.add_rows(rows.iter().map(|row| columns.iter().map(|column| cell(&row[column]))));
        for (at, column) in table.column_iter_mut().enumerate() {
            let indent = if at == 0 && title.is_some() { GAP } else { 0 };
            column.set_padding((indent, GAP));
            if at + 1 < columns.len() {
                column.set_constraint(ColumnConstraint::Absolute(Width::Fixed(indent + widest(columns[at]) + GAP)));
            }
        }
        title.map(|title| format!("{title}\n")).unwrap_or_default() + &table.trim_fmt()
    };
    rows.chunk_by(|a, b| a["topic"] == b["topic"]).map(section).collect::<Vec<_>>().join("\n\n")
}
