//! `lockstep list`: the built-in programs by topic, or the libraries and problems.

use comfy_table::{ColumnConstraint, ContentArrangement, Table, Width, presets};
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

/// The blanks between two columns.
const GAP: u16 = 2;

/// The topics in the order of a course, each with its folders of `programs/`. Any other folder is a topic after these.
const TOPICS: [(&str, &[&str]); 10] = [
    ("Sums, prefixes and maxima", &["basics"]),
    ("Lists and trees", &["lists"]),
    ("Merging and sorting", &["sort"]),
    ("Graphs", &["graphs"]),
    ("Meshes and systolic arrays", &["arrays"]),
    ("Rings, tori and hypercubes", &["networks"]),
    ("Geometry: hulls and envelopes", &["hull", "hull3", "envelope"]),
    ("Geometry: dominance", &["maxima", "ecdf", "kth_maxima", "layers"]),
    ("Geometry: depth and its uses", &["depth", "depth3", "cluster", "hausdorff"]),
    ("Geometry: empty rectangles and boxes", &["rectangle", "cube", "box"]),
];

pub fn execute(args: &Args, as_json: bool) -> Result<Status, Error> {
    let disk = Disk::new()?;
    let (key, columns, rows) = match (args.libraries, args.problems) {
        (true, _) => ("libraries", &["name", "summary"][..], libraries(&disk)),
        (_, true) => ("problems", &["name", "families"][..], problems(&disk)?),
        _ => ("programs", &["name", "machine", "summary"][..], programs(&disk)?),
    };
    say(if as_json { json!({ key: rows }).to_string() } else { tables(columns, &rows) });
    Ok(Status::Fine)
}

/// A program's topic, after its place among the topics.
fn topic(source: &Source) -> (usize, &str) {
    let folder = source.name.split_once('/').map_or("", |(folder, _)| folder);
    match TOPICS.iter().position(|(_, folders)| folders.contains(&folder)) {
        Some(place) => (place, TOPICS[place].0),
        None => (TOPICS.len(), folder),
    }
}

fn programs(disk: &Disk) -> Result<Vec<Value>, Error> {
    let describe = |(name, source): (&str, &Source)| {
        let unit = Unit::parse(source.clone(), disk).well_formed()?;
        let problem = unit.problem.as_ref().map(|(ProblemName::BuiltIn(name) | ProblemName::File(name), _)| name);
        Ok(json!({
            "name": name,
            "machine": unit.machine().map(|machine| machine.name()),
            "problem": problem,
            "summary": summary(source),
            "claims": unit.claim_texts(),
            "topic": topic(source).1,
        }))
    };
    let mut programs = disk.programs();
    programs.sort_by_key(|&(name, source)| (topic(source), name));
    programs.into_iter().map(describe).collect()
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
