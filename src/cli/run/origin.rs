//! Where a run's input came from.

use serde_json::{Map, Value, json};

use super::files::DataFile;
use crate::base::wording::counted;
use crate::input::Rows;

pub enum Origin {
    /// The program has no input.
    Nothing,
    Generated {
        family: String,
        seed: u64,
    },
    Files(Vec<DataFile>),
}

impl Origin {
    pub fn files(mut files: Vec<DataFile>) -> Origin {
        files.iter_mut().for_each(|file| file.numbers.forget_values());
        Origin::Files(files)
    }

    /// A line for each file, with the columns that were read.
    pub fn text(&self) -> String {
        let line = |DataFile { input, name, numbers }: &DataFile| match (numbers.rows, numbers.width()) {
            (Rows::Commands, _) => format!("Read {} from {name}.", counted(numbers.lines.len(), "command")),
            (_, width) => {
                let (rows, columns) =
                    (counted(numbers.lines.len(), "row"), if width == 1 { "column" } else { "columns" });
                format!("Read `{input}` from {name}: {rows}, {columns} {}.", numbers.labels())
            }
        };
        match self {
            Origin::Nothing => "The program has no input.".to_owned(),
            Origin::Generated { family, seed } => format!("Generated the input: family {family}, seed {seed}."),
            Origin::Files(files) => files.iter().map(line).collect::<Vec<_>>().join("\n"),
        }
    }

    pub fn json(&self) -> Map<String, Value> {
        let entry = |DataFile { input, name, numbers }: &DataFile| {
            let columns = numbers
                .columns
                .iter()
                .map(|column| column.name.as_ref().map_or(json!(column.number), |name| json!(name)));
            let (rows, skipped) = (numbers.lines.len(), numbers.skipped.len());
            (
                input.clone(),
                json!({ "file": name, "rows": rows, "skipped": skipped, "columns": Value::from_iter(columns) }),
            )
        };
        match self {
            Origin::Nothing => Map::new(),
            Origin::Generated { family, seed } => {
                Map::from_iter([("family".into(), json!(family)), ("seed".into(), json!(seed))])
            }
            Origin::Files(files) => Map::from_iter([("inputs".into(), files.iter().map(entry).collect())]),
        }
    }

    /// The file and the line of a row of the first table.
    pub fn place(&self, row: usize) -> Option<(&str, u32)> {
        let Origin::Files(files) = self else { return None };
        Some((&files[0].name, *files[0].numbers.lines.get(row)?))
    }
}
