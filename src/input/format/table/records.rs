//! Text to records of cells, given the separator. Unlike a CSV reader, this one allows blanks before
//! a quote, splits at runs of blanks, and reports a quote that is never closed.

use std::borrow::Cow;

use crate::input::decimal::{is_missing, is_number};
use crate::input::sheet::{MAX_LINE_CELLS, check_line};
use crate::input::text::{line_ends, trim};

/// What stands between cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Mark(char),
    Blanks,
}

/// A line's cells. Quotes may carry it over further lines.
#[derive(Clone, Debug)]
pub struct Record<'a> {
    pub line: u32,
    pub cells: Vec<Cow<'a, str>>,
    /// Its first line, as written.
    pub text: &'a str,
}

impl Record<'_> {
    pub fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(AsRef::as_ref)
    }

    pub fn numbers(&self) -> usize {
        self.cells().filter(|cell| is_number(cell)).count()
    }

    /// Its width without the empty cells at its end.
    pub fn filled(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }
}

const SPREADSHEET_ERRORS: [&str; 6] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"];

/// What a comment line says.
pub fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let said = ["#", "//", "%", "```"].iter().find_map(|mark| line.strip_prefix(mark));
    said.filter(|_| !SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error)))
}

/// A line such as `|---|---|`.
fn is_rule(line: &str) -> bool {
    line.chars().all(|c| "-=+|: ".contains(c)) && (line.contains("---") || line.contains("==="))
}

/// Whether a cell is plainly text, and not a number with a slip in it.
pub fn is_word(cell: &str) -> bool {
    let unsigned = cell.trim_start_matches(['+', '-', '\u{2212}', '.', '(', '$', '€', '£']);
    !unsigned.starts_with(char::is_numeric)
        && !is_missing(cell)
        && !is_number(cell)
        && !SPREADSHEET_ERRORS.contains(&cell)
}

/// The records of a text, without its blank lines, comments and rules.
#[derive(Clone)]
pub struct Records<'a> {
    rest: &'a str,
    line: u32,
    separator: Separator,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, separator: Separator) -> Self {
        Records { rest: text, line: 1, separator }
    }

    /// The first records, which decide the separator and the heading.
    pub fn opening(self) -> impl Iterator<Item = Result<Record<'a>, String>> {
        const RECORDS: usize = 500;
        let mut cells = 0;
        self.take(RECORDS).take_while(move |record| {
            let has_room = cells <= MAX_LINE_CELLS;
            cells += record.as_ref().map_or(0, |record| record.cells.len());
            has_room
        })
    }

    fn ends_cell(&self, c: char) -> bool {
        match self.separator {
            Separator::Mark(mark) => c == mark || c == '\n',
            Separator::Blanks => c.is_whitespace(),
        }
    }

    fn skip_blanks(&mut self) {
        let separator = self.separator;
        self.rest =
            self.rest.trim_start_matches(|c: char| c.is_whitespace() && c != '\n' && Separator::Mark(c) != separator);
    }

    fn until(&mut self, end: Option<usize>) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        taken
    }

    fn cell(&mut self) -> Result<Cow<'a, str>, String> {
        if !self.rest.starts_with('"') {
            return Ok(trim(self.until(self.rest.find(|c| self.ends_cell(c)))).into());
        }
        let (opened, mut cell) = (self.line, String::new());
        while let Some(inside) = self.rest.strip_prefix('"') {
            let unclosed = || format!("line {opened}: a quote is opened and never closed");
            let (part, rest) = inside.split_once('"').ok_or_else(unclosed)?;
            cell.push_str(part);
            cell.extend(rest.starts_with('"').then_some('"'));
            self.line += line_ends(part);
            self.rest = rest;
        }
        let after = trim(self.until(self.rest.find(|c| self.ends_cell(c))));
        // Two stray quotes would otherwise swallow the rows between them.
        if self.line > opened && !after.is_empty() {
            return Err(format!(
                "line {opened}: a quote is opened, and the next one, on line {}, ends no cell",
                self.line
            ));
        }
        Ok((trim(&cell).to_owned() + after).into())
    }

    fn record(&mut self, text: &'a str) -> Result<Record<'a>, String> {
        let mut record = Record { line: self.line, cells: Vec::new(), text };
        loop {
            self.skip_blanks();
            let at_comment = self.rest.starts_with('#') && comment(self.rest).is_some();
            if self.separator == Separator::Blanks
                && (at_comment || self.rest.is_empty() || self.rest.starts_with('\n'))
            {
                join_words(&mut record);
                break;
            }
            let cell = self.cell()?;
            if let Some((number, _)) = cell.split_once(" #").filter(|(before, _)| is_number(trim(before))) {
                record.cells.push(trim(number).to_owned().into());
                break;
            }
            record.cells.push(cell);
            check_line(record.line, record.cells.len())?;
            if let Separator::Mark(mark) = self.separator {
                let Some(rest) = self.rest.strip_prefix(mark) else { break };
                self.rest = rest;
            }
        }
        Ok(record)
    }
}

/// Between blanks, `New York` beside numbers is one cell, and so is `x (m)` in a header.
fn join_words(record: &mut Record<'_>) {
    if !record.cells().any(is_word) {
        return;
    }
    let beside_numbers = record.numbers() > 0;
    record.cells.dedup_by(|next, kept| {
        let joins = is_word(kept) && is_word(next) && (beside_numbers || next.starts_with(['(', '[']));
        if joins {
            kept.to_mut().extend([" ", next]);
        }
        joins
    });
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<Record<'a>, String>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            let text = &self.rest[..self.rest.find('\n').unwrap_or(self.rest.len())];
            let blank =
                trim(text).is_empty() && !matches!(self.separator, Separator::Mark(mark) if text.contains(mark));
            let record = (!blank && comment(text).is_none() && !is_rule(text)).then(|| self.record(text));
            let failed = matches!(record, Some(Err(_)));
            self.rest = self.rest.split_once('\n').filter(|_| !failed).map_or("", |(_, rest)| rest);
            self.line += 1;
            if record.is_some() {
                return record;
            }
        }
        None
    }
}
