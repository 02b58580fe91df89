//! JSON and JSON Lines. Rows are arrays, objects or GeoJSON points; an object may wrap them, or hold columns.
//!
//! The outer brackets are walked here and only the rows go to serde_json, so that each has its line.

use std::collections::HashMap;

use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::Value;

use super::AXES;
use crate::input::decimal::{is_missing, is_number};
use crate::input::sheet::Sheet;
use crate::input::text::{line_ends, printable, trim};

/// The most keys in all rows together. Each costs every later row a cell.
const MAX_KEYS: usize = 1000;

pub fn recognises(text: &str, ending: &str) -> bool {
    let mut cursor = Cursor::new(text);
    let opens = cursor.eat('[') || cursor.eat('{');
    // A title or a header may begin with a bracket too.
    let goes_on = cursor.peek().is_some_and(|next| "[]{}\"-".contains(next) || next.is_ascii_digit());
    opens && (goes_on || cursor.rest.starts_with("null") || ending.contains("json"))
}

pub fn read(text: &str) -> Result<Sheet, String> {
    let (mut cursor, mut rows) = (Cursor::new(text), Builder::default());
    let mut first = cursor;
    let single = first.value::<IgnoredAny>().is_err() || first.peek().is_none();
    match cursor.peek() {
        Some('[') if single => rows.array(&mut cursor)?,
        Some('{') if single => rows.object(&mut cursor)?,
        _ => {
            while cursor.peek().is_some() {
                rows.row(cursor.line, &cursor.value()?)?;
                cursor.eat(',');
            }
        }
    }
    match cursor.peek() {
        Some(_) => Err(format!("line {}: text follows the end of the JSON", cursor.line)),
        None => Ok(rows.sheet),
    }
}

/// A place in the text.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    rest: &'a str,
    line: u32,
}

impl<'a> Cursor<'a> {
    fn new(text: &'a str) -> Self {
        Cursor { rest: text, line: 1 }
    }

    fn advance(&mut self, bytes: usize) {
        self.line += line_ends(&self.rest[..bytes]);
        self.rest = &self.rest[bytes..];
    }

    /// Moves past blanks and comment lines, to the next character.
    fn peek(&mut self) -> Option<char> {
        loop {
            self.advance(self.rest.len() - self.rest.trim_start().len());
            if !["//", "#", "```"].iter().any(|mark| self.rest.starts_with(mark)) {
                return self.rest.chars().next();
            }
            self.advance(self.rest.find('\n').unwrap_or(self.rest.len()));
        }
    }

    fn eat(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        self.advance(usize::from(found));
        found
    }

    fn expect(&mut self, wanted: char) -> Result<(), String> {
        if self.eat(wanted) {
            return Ok(());
        }
        let cause =
            if self.rest.is_empty() { "the file ends too soon".to_owned() } else { format!("expected `{wanted}`") };
        Err(format!("line {}: not valid JSON: {cause}", self.line))
    }

    fn value<T: DeserializeOwned>(&mut self) -> Result<T, String> {
        self.peek();
        let mut stream = serde_json::Deserializer::from_str(self.rest).into_iter();
        match stream.next() {
            Some(Ok(value)) => {
                self.advance(stream.byte_offset());
                Ok(value)
            }
            Some(Err(error)) => {
                let message = error.to_string();
                let cause = message.split(" at line ").next().unwrap_or_default();
                Err(format!("line {}: not valid JSON: {cause}", self.line as usize + error.line().saturating_sub(1)))
            }
            None => Err(format!("line {}: not valid JSON: the file ends too soon", self.line)),
        }
    }

    /// Calls `item` at each item between the brackets. A last comma does no harm.
    fn list(
        &mut self,
        [open, close]: [char; 2],
        mut item: impl FnMut(&mut Self) -> Result<(), String>,
    ) -> Result<(), String> {
        self.expect(open)?;
        while !self.eat(close) {
            item(self)?;
            if self.peek() != Some(close) {
                self.expect(',')?;
            }
        }
        Ok(())
    }

    /// Whether an array of arrays or objects begins here.
    fn at_rows(mut self) -> bool {
        self.eat('[') && matches!(self.peek(), Some('[' | '{'))
    }
}

#[derive(Default)]
struct Builder {
    sheet: Sheet,
    /// The column of each key.
    keys: HashMap<String, usize>,
    /// The length of the rows, if they are arrays.
    length: Option<usize>,
}

impl Builder {
    fn array(&mut self, cursor: &mut Cursor<'_>) -> Result<(), String> {
        // One line of JSON Lines looks like a column. A program that reads a list turns it back.
        if !cursor.at_rows() && !cursor.rest.trim_end().contains('\n') {
            return self.row(cursor.line, &cursor.value()?);
        }
        cursor.list(['[', ']'], |cursor| self.row(cursor.line, &cursor.value()?))
    }

    /// An object that is the whole file: a wrapper of the rows, columns, or one row.
    fn object(&mut self, cursor: &mut Cursor<'_>) -> Result<(), String> {
        let mut start = *cursor;
        let mut arrays = Vec::new();
        cursor.list(['{', '}'], |cursor| {
            let key: String = cursor.value()?;
            cursor.expect(':')?;
            if cursor.peek() == Some('[') {
                arrays.push((key, *cursor));
                return cursor.list(['[', ']'], |cursor| cursor.value::<IgnoredAny>().map(drop));
            }
            cursor.value::<IgnoredAny>().map(drop)
        })?;
        match arrays.iter().filter(|(_, at)| at.at_rows()).collect::<Vec<_>>()[..] {
            [] if arrays.is_empty() => self.row(start.line, &start.value()?),
            [] => self.columns(arrays),
            [&(_, mut rows)] => {
                if let Some(&(_, mut names)) = arrays.iter().find(|(key, at)| key == "columns" && !at.at_rows()) {
                    flatten(&names.value()?, "", &mut |_, name| self.sheet.names.push(name.to_owned()));
                }
                self.array(&mut rows)
            }
            [(first, _), (second, at), ..] => {
                let (first, second) = (printable(first), printable(second));
                Err(format!("line {}: both `{first}` and `{second}` hold rows; keep one of them", at.line))
            }
        }
    }

    fn columns(&mut self, arrays: Vec<(String, Cursor<'_>)>) -> Result<(), String> {
        let mut columns: Vec<Vec<(u32, Value)>> = Vec::new();
        for (key, mut cursor) in arrays {
            let mut column = Vec::new();
            cursor.list(['[', ']'], |cursor| {
                column.push((cursor.line, cursor.value()?));
                Ok(())
            })?;
            if columns.first().is_some_and(|first| first.len() != column.len()) {
                let (key, first) = (printable(&key), self.sheet.label(0));
                return Err(format!("line {}: the columns `{first}` and `{key}` differ in length", cursor.line));
            }
            self.sheet.names.push(key);
            columns.push(column);
        }
        for row in 0..columns[0].len() {
            let cells: Vec<_> = columns.iter().map(|column| cell(&column[row].1)).collect();
            self.sheet.push(columns[0][row].0, &cells)?;
        }
        Ok(())
    }

    fn row(&mut self, line: u32, value: &Value) -> Result<(), String> {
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

fn cell(value: &Value) -> &str {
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
