//! Traces, replay, exports and profiles. `.ci/outside` reads the exports back with other people's programs.

mod exports;
mod parts;
mod replay;
mod rounds;
mod samples;

use std::path::{Path, PathBuf};

use crate::Scratch;

/// One for each machine, and one that breaks a rule.
const SAMPLES: [&str; 6] = ["ram", "pram", "cores", "mesh", "systolic", "fault"];

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A folder with a copy of `traces/`. Its `numbers.txt` holds 7, -2, 5 and 3.
fn with_samples() -> Scratch {
    let scratch = Scratch::new();
    for entry in std::fs::read_dir(project("traces")).unwrap().map(Result::unwrap) {
        std::fs::copy(entry.path(), scratch.path().join(entry.file_name())).unwrap();
    }
    scratch
}

/// The rows of an exported table whose `event` is `kind`, as the chosen columns joined by spaces.
fn rows(table: &str, kind: &str, columns: &[&str]) -> Vec<String> {
    let rows =
        csv::Reader::from_reader(table.as_bytes()).into_deserialize::<std::collections::HashMap<String, String>>();
    let rows = rows.map(Result::unwrap).filter(|row| row["event"] == kind);
    rows.map(|row| columns.iter().map(|column| row[*column].as_str()).collect::<Vec<_>>().join(" ")).collect()
}
