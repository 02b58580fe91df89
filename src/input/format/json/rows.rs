//! JSON values as the rows of a sheet.
//!
//! An object puts each plain value in the column of its path: `{"id": 7, "at": {"x": 1}, "size": [2, 3]}` fills the
//! columns `id`, `at.x`, `size.0` and `size.1`.

use std::borrow::Cow;
use std::collections::HashMap;

use super::cursor::Cursor;
use super::{Lists, check_keys, geojson};
use crate::base::Error;
use crate::input::format::{AXES, table};
use crate::input::numeral::{is_missing, is_number};
use crate::input::sheet::{Sheet, check_line};

/// The longest key, with those that it lies under.
const MAX_KEY_BYTES: usize = 1000;

pub struct Builder<'a> {
    pub sheet: Sheet,
    pub lists: Lists,
    /// Whether the user says that the first list names the columns.
    header: Option<bool>,
    /// The file has a word of GeoJSON, so it is worth looking ahead in each object.
    may_have_geometry: bool,
    has_geometry: bool,
    /// The column of each path.
    columns: HashMap<String, usize>,
    /// The length of the rows, if they are lists.
    length: Option<usize>,
    /// The row that is being read, and the path to the value that is.
    cells: Vec<Cow<'a, str>>,
    path: String,
}

impl<'a> Builder<'a> {
    pub fn new(text: &str, header: Option<bool>, lists: Lists) -> Self {
        Builder {
            sheet: Sheet::default(),
            lists,
            header,
            may_have_geometry: ["\"coordinates\"", "\"Feature", "\"Topology\""].iter().any(|word| text.contains(word)),
            has_geometry: false,
            columns: HashMap::new(),
            length: None,
            cells: Vec::new(),
            path: String::new(),
        }
    }

    pub fn finish(mut self) -> Sheet {
        if self.has_geometry {
            self.sheet.coordinates = AXES.iter().map_while(|axis| self.columns.get(*axis).copied()).collect();
        }
        self.sheet
    }

    /// Reads the next value: one row, or for a geometry one for each vertex.
    pub fn add(&mut self, cursor: &mut Cursor<'a>) -> Result<(), Error> {
        let opening = cursor.peek();
        let line = cursor.line;
        if opening == Some('{') && self.length.is_none() {
            return self.add_object(cursor);
        }
        self.flatten(cursor)?;
        if opening == Some('n') {
            self.cells.clear();
            return self.end_row(line);
        }
        let length = *self.length.get_or_insert(self.cells.len());
        if opening == Some('{') || !self.columns.is_empty() || length != self.cells.len() {
            let row = self.sheet.len() + 1;
            return Err(Error::input(format!("row {row} has another shape than the rows before it")).at_line(line));
        }
        let is_first = self.sheet.is_empty() && self.sheet.names.is_empty();
        let has_names = || opening == Some('[') && self.cells.iter().all(|cell| is_name(cell));
        if !is_first || !self.header.unwrap_or_else(has_names) {
            return self.end_row(line);
        }
        if self.header.is_none() && table::may_be_values(self.cells.iter().map(AsRef::as_ref)) {
            self.sheet.warnings.push(format!("line {line}: the first row was taken for a header; {}", table::ADVICE));
        }
        self.sheet.names = self.cells.drain(..).map(Cow::into_owned).collect();
        Ok(())
    }

    fn add_object(&mut self, cursor: &mut Cursor<'a>) -> Result<(), Error> {
        let line = cursor.line;
        if self.may_have_geometry {
            let mut after = *cursor;
            let members = after.members()?;
            if geojson::recognises(&members) {
                *cursor = after;
                self.has_geometry = true;
                self.set_position(Vec::new(), line)?;
                return geojson::read(&members, line, self);
            }
        }
        self.place(cursor)?;
        self.end_row(line)
    }

    pub fn end_row(&mut self, line: u32) -> Result<(), Error> {
        self.sheet.push(line, &self.cells)?;
        self.cells.clear();
        Ok(())
    }

    /// The cells of nested lists, in order. An object stays one cell, since its keys have no order.
    fn flatten(&mut self, cursor: &mut Cursor<'a>) -> Result<(), Error> {
        if cursor.peek() == Some('[') {
            return cursor.each_item(|item| self.flatten(item));
        }
        self.cells.push(cursor.cell()?);
        check_line(cursor.line, self.cells.len())
    }

    /// Fills the columns x and y, and z if the position has one.
    pub fn set_position(&mut self, mut position: Vec<Cow<'a, str>>, line: u32) -> Result<(), Error> {
        position.resize(position.len().max(2), "".into());
        for (axis, cell) in AXES.into_iter().zip(position) {
            self.path.push_str(axis);
            self.set(cell, line)?;
            self.path.clear();
        }
        Ok(())
    }

    /// Places a value whose path goes on with `key`.
    pub fn place_under(&mut self, key: &str, cursor: &mut Cursor<'a>) -> Result<(), Error> {
        let outer = self.path.len();
        if outer + key.len() > MAX_KEY_BYTES {
            return Err(cursor.error(format!("a key is longer than {MAX_KEY_BYTES} bytes, the limit")));
        }
        if outer > 0 {
            self.path.push('.');
        }
        self.path.push_str(key);
        self.place(cursor)?;
        self.path.truncate(outer);
        Ok(())
    }

    fn place(&mut self, cursor: &mut Cursor<'a>) -> Result<(), Error> {
        match cursor.peek() {
            // The outlines in a COCO file have thousands of numbers each.
            Some('[' | '{') if self.path == "segmentation" => cursor.skip(),
            Some('{') => cursor.each_member(|key, value| self.place_under(&key, value)),
            Some('[') if self.lists == Lists::Spread => {
                let mut indices = 0_usize..;
                cursor.each_item(|item| self.place_under(&indices.next().unwrap_or_default().to_string(), item))
            }
            Some('[') if self.path == "exit_codes" => {
                let mut failure = None;
                cursor.each_item(|item| {
                    let code = item.cell()?;
                    failure = failure.take().or((code != "0").then_some(code));
                    Ok(())
                })?;
                // A command that a signal ended has `null` for its code.
                let code = failure.map_or("0".into(), |code| if code.is_empty() { "signal".into() } else { code });
                self.set(code, cursor.line)
            }
            Some('[') => cursor.skip(),
            _ => {
                let cell = cursor.cell()?;
                self.set(cell, cursor.line)
            }
        }
    }

    /// Puts a cell in the column of the path. Columns are in the order in which the file first names them.
    fn set(&mut self, cell: Cow<'a, str>, line: u32) -> Result<(), Error> {
        let next = self.columns.len();
        let column = self.columns.get(&self.path).copied().unwrap_or(next);
        if column == next {
            check_keys(next, line)?;
            self.columns.insert(self.path.clone(), next);
            self.sheet.names.truncate(next);
            self.sheet.names.push(self.path.clone());
        }
        self.cells.resize(self.cells.len().max(column + 1), "".into());
        self.cells[column] = cell;
        Ok(())
    }
}

fn is_name(cell: &str) -> bool {
    cell.starts_with(char::is_alphabetic) && !is_number(cell) && !is_missing(cell)
}
