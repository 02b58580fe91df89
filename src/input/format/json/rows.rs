//! JSON values as the rows of a sheet: arrays, objects or GeoJSON points.

use std::collections::HashMap;
use std::fmt::Display;

use serde_json::Value;

use crate::input::decimal::{is_missing, is_number};
use crate::input::format::AXES;
use crate::input::sheet::Sheet;
use crate::input::text::trim;

/// The most keys in all rows together. Each costs every later row a cell.
pub const MAX_KEYS: usize = 1000;
/// The longest key, with those that it lies under.
const MAX_KEY_BYTES: usize = 1000;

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
        let mut cells = Vec::new();
        match value {
            Value::Null => {}
            Value::Object(_) if self.length.is_none() => {
                self.object(value, &mut cells).map_err(|cause| format!("line {line}: {cause}"))?;
            }
            _ => {
                flatten(value, &mut cells);
                let length = *self.length.get_or_insert(cells.len());
                if value.is_object() || !self.keys.is_empty() || length != cells.len() {
                    let row = self.sheet.len() + 1;
                    return Err(format!("line {line}: row {row} has another shape than the rows before it"));
                }
                let is_first = self.sheet.is_empty() && self.sheet.names.is_empty();
                if is_first && value.is_array() && cells.iter().copied().all(is_name) {
                    self.sheet = Sheet::named(&cells);
                    return Ok(());
                }
            }
        }
        self.sheet.push(line, &cells)
    }

    fn object<'v>(&mut self, object: &'v Value, cells: &mut Vec<&'v str>) -> Result<(), String> {
        if object["type"] != "Feature" {
            return self.place("", object, cells);
        }
        let geometry = &object["geometry"];
        if !geometry.is_null() && geometry["type"] != "Point" {
            return Err("of GeoJSON's geometries, only a Point is read".to_owned());
        }
        let position = AXES.into_iter().zip(geometry["coordinates"].as_array().into_iter().flatten());
        let properties =
            object["properties"].as_object().into_iter().flatten().map(|(key, value)| (key.as_str(), value));
        let others = properties.filter(|(key, _)| !AXES.contains(&key.to_lowercase().as_str()));
        position.chain(others).try_for_each(|(key, value)| self.place(key, value, cells))
    }

    /// Puts each plain value in the column of its path, such as `position.x`.
    fn place<'v>(&mut self, path: &str, value: &'v Value, cells: &mut Vec<&'v str>) -> Result<(), String> {
        if path.len() > MAX_KEY_BYTES {
            return Err(format!("a key is longer than {MAX_KEY_BYTES} bytes, the limit"));
        }
        let under = |key: &dyn Display| if path.is_empty() { key.to_string() } else { format!("{path}.{key}") };
        match value {
            Value::Array(items) => {
                (0..).zip(items).try_for_each(|(index, item)| self.place(&under(&index), item, cells))
            }
            Value::Object(members) => {
                members.iter().try_for_each(|(key, member)| self.place(&under(key), member, cells))
            }
            _ => {
                let column = self.column(path)?;
                cells.resize(cells.len().max(column + 1), "");
                cells[column] = cell(value);
                Ok(())
            }
        }
    }

    /// Columns are in the order in which the file first names them.
    fn column(&mut self, path: &str) -> Result<usize, String> {
        let next = self.keys.len();
        match self.keys.get(path) {
            Some(&column) => Ok(column),
            None if next == MAX_KEYS => Err(format!("the rows have more than {MAX_KEYS} keys, the limit")),
            None => {
                self.keys.insert(path.to_owned(), next);
                self.sheet.names.truncate(next);
                self.sheet.names.push(path.to_owned());
                Ok(next)
            }
        }
    }
}

fn is_name(cell: &str) -> bool {
    cell.starts_with(char::is_alphabetic) && !is_number(cell) && !is_missing(cell)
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

/// The cells of nested arrays, in order. An object stays one cell, since its keys have no order.
fn flatten<'v>(value: &'v Value, cells: &mut Vec<&'v str>) {
    match value {
        Value::Array(items) => items.iter().for_each(|item| flatten(item, cells)),
        _ => cells.push(cell(value)),
    }
}
