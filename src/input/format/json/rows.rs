//! JSON values as the rows of a sheet: arrays, objects or GeoJSON points.

use std::collections::HashMap;

use serde_json::Value;

use crate::input::decimal::{is_missing, is_number};
use crate::input::format::AXES;
use crate::input::sheet::Sheet;
use crate::input::text::trim;

/// The most keys in all rows together. Each costs every later row a cell.
pub const MAX_KEYS: usize = 1000;

#[derive(Default)]
pub struct Builder {
    pub sheet: Sheet,
    /// The column of each key.
    keys: HashMap<String, usize>,
    /// The length of the rows, if they are arrays.
    length: Option<usize>,
}

impl Builder {
    pub fn row(&mut self, line: u32, value: &Value) -> Result<(), String> {
        let cells = match value {
            Value::Null => Vec::new(),
            Value::Object(_) if self.length.is_none() => {
                self.keyed(value).map_err(|cause| format!("line {line}: {cause}"))?
            }
            _ => {
                let mut cells = Vec::new();
                flatten(value, "", &mut |_, cell| cells.push(cell));
                if value.is_object() || !self.keys.is_empty() || *self.length.get_or_insert(cells.len()) != cells.len()
                {
                    return Err(format!(
                        "line {line}: row {} has another shape than the rows before it",
                        self.sheet.len() + 1
                    ));
                }
                let is_name =
                    |cell: &&str| cell.starts_with(char::is_alphabetic) && !is_number(cell) && !is_missing(cell);
                if self.sheet.is_empty() && self.sheet.names.is_empty() && value.is_array() && cells.iter().all(is_name)
                {
                    self.sheet = Sheet::named(&cells);
                    return Ok(());
                }
                cells
            }
        };
        self.sheet.push(line, &cells)
    }

    /// An object's cells, in the order in which the file first names its keys.
    fn keyed<'v>(&mut self, object: &'v Value) -> Result<Vec<&'v str>, String> {
        let mut entries = Vec::new();
        let geometry = &object["geometry"];
        if object["type"] != "Feature" {
            flatten(object, "", &mut |path, cell| entries.push((path.to_owned(), cell)));
        } else if geometry.is_null() || geometry["type"] == "Point" {
            let position = geometry["coordinates"].as_array().into_iter().flatten();
            entries.extend(AXES.iter().zip(position).map(|(axis, value)| ((*axis).to_owned(), cell(value))));
            for (key, value) in object["properties"].as_object().into_iter().flatten() {
                entries.extend((!AXES.contains(&key.to_lowercase().as_str())).then(|| (key.clone(), cell(value))));
            }
        } else {
            return Err("of GeoJSON's geometries, only a Point is read".to_owned());
        }
        let mut cells = Vec::new();
        for (path, cell) in entries {
            let next = self.keys.len();
            let column = *self.keys.entry(path.clone()).or_insert(next);
            if column == MAX_KEYS {
                return Err(format!("the rows have more than {MAX_KEYS} keys, the limit"));
            } else if column == next {
                self.sheet.names.truncate(next);
                self.sheet.names.push(path);
            }
            cells.resize(cells.len().max(column + 1), "");
            cells[column] = cell;
        }
        Ok(cells)
    }
}

pub fn cell(value: &Value) -> &str {
    match value {
        Value::Null => "",
        Value::Bool(true) => "true",
        Value::Bool(false) => "false",
        Value::Number(number) => number.as_str(),
        Value::String(text) => trim(text),
        Value::Array(_) => "[...]",
        Value::Object(_) => "{...}",
    }
}

/// Visits each plain value with its path, such as `position.x`.
fn flatten<'v>(value: &'v Value, path: &str, visit: &mut impl FnMut(&str, &'v str)) {
    let under = |key: &dyn std::fmt::Display| if path.is_empty() { key.to_string() } else { format!("{path}.{key}") };
    match value {
        Value::Array(items) => items.iter().enumerate().for_each(|(index, item)| flatten(item, &under(&index), visit)),
        Value::Object(members) => members.iter().for_each(|(key, member)| flatten(member, &under(key), visit)),
        _ => visit(path, cell(value)),
    }
}
