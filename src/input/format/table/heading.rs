//! What stands above a table's rows: titles, a count, the columns' names and their units.
//!
//! The rows show which columns hold numbers, and a header has words there. A line that might be a
//! row with a slip in it counts as a row, so that it is reported and not dropped.

use std::collections::BTreeMap;

use super::records::{Record, Records, Separator, comment, is_word};
use crate::base::wording::printable;
use crate::input::decimal::{is_missing, is_number};
use crate::input::names::{is_one_of, is_usual};
use crate::input::sheet::numeric_columns;

/// A table's shape, and where its rows begin.
#[derive(Debug, Default)]
pub struct Heading {
    pub names: Vec<String>,
    /// For each column, whether it holds numbers.
    pub numeric: Vec<bool>,
    /// The records before the first row.
    pub length: usize,
    /// The line of a count of the rows, and the count.
    pub count: Option<(u32, usize)>,
    pub warnings: Vec<String>,
}

/// `opening` is the first records of `text`.
pub fn find(text: &str, opening: &[Record<'_>], separator: Separator) -> Result<Heading, String> {
    let mut heading = Heading { numeric: shape(opening), ..Heading::default() };
    if let [header, rows @ ..] = opening
        && numbers_its_columns(header)
        && rows.first().is_some_and(|row| row.cells[0] == "0")
    {
        heading.name_columns(header, rows)?;
        return Ok(Heading { length: 1, ..heading });
    }
    let first_row = opening.iter().position(|record| heading.is_plain_row(record) || heading.is_bare_row(record));
    let above = &opening[..first_row.unwrap_or(opening.len())];
    if let Some(header) = heading.header_among(above, separator) {
        let below = &above[header + 1..];
        let units = below.first().is_some_and(|record| heading.is_header(record, separator) && is_units(record));
        let counts = below.iter().take_while(|record| heading.count_in(record).is_some()).count();
        heading.length = header + 1 + usize::from(units) + counts;
        heading.name_columns(&above[header], &opening[heading.length..])?;
    } else {
        heading.length = above.iter().position(|record| heading.may_be_row(record, separator)).unwrap_or(above.len());
        heading.names = heading.commented_names(text, opening.get(heading.length), separator).unwrap_or_default();
        heading.warnings = above[..heading.length].iter().filter_map(|title| heading.doubt_about(title)).collect();
    }
    let count = |record: &Record<'_>| Some((record.line, heading.count_in(record)?));
    heading.count = above[..heading.length].iter().rev().find_map(count);
    Ok(heading)
}

/// For each column of the usual row, whether it holds numbers.
fn shape(opening: &[Record<'_>]) -> Vec<bool> {
    let with_digits = |record: &&Record<'_>| record.cells().any(|cell| !is_word(cell) && !is_missing(cell));
    let mut tally = BTreeMap::new();
    for record in opening.iter().filter(with_digits) {
        *tally.entry(record.cells.len()).or_insert(0) += 1;
    }
    let usual = tally.into_iter().max_by_key(|&(_, rows)| rows).map_or(0, |(width, _)| width);
    let rows = || opening.iter().filter(with_digits).filter(|record| record.cells.len() == usual);
    let mut numeric = numeric_columns(usual, rows().map(Record::cells));
    // A column of nothing but slips, such as `12 kg`, is still meant to hold numbers.
    if !numeric.contains(&true) {
        numeric.fill(true);
    }
    numeric
}

fn usual_names(record: &Record<'_>) -> usize {
    record.cells().take(1000).filter(|cell| is_usual(cell)).count()
}

/// A header such as `,0,1`, which pandas writes for columns without names.
fn numbers_its_columns(record: &Record<'_>) -> bool {
    let mut cells = record.cells();
    record.cells.len() > 2
        && cells.next() == Some("")
        && cells.enumerate().all(|(index, cell)| cell == index.to_string())
}

fn is_units(record: &Record<'_>) -> bool {
    const UNITS: &str = "mm cm m km in ft mi px pt deg ° rad s ms min g kg % - unit units";
    let is_unit =
        |cell: &str| cell.is_empty() || cell.starts_with(['(', '[']) || UNITS.split(' ').any(|unit| unit == cell);
    record.cells().all(is_unit)
}

impl Heading {
    /// The record's cells in the columns that hold numbers.
    fn over_numbers<'r>(&self, record: &'r Record<'_>) -> impl Iterator<Item = &'r str> + Clone {
        record.cells().zip(&self.numeric).filter(|(_, numeric)| **numeric).map(|(cell, _)| cell)
    }

    /// Whether a record has the table's width, but for empty cells and text at the end.
    pub fn fits(&self, record: &Record<'_>) -> bool {
        record.filled() <= self.numeric.len() && !self.numeric.iter().skip(record.cells.len()).any(|&numeric| numeric)
    }

    pub fn is_plain_row(&self, record: &Record<'_>) -> bool {
        let enough = self.numeric.iter().filter(|&&numeric| numeric).take(2).count().max(1);
        let cells = self.over_numbers(record);
        self.fits(record) && !cells.clone().any(is_word) && cells.filter(|cell| is_number(cell)).count() >= enough
    }

    /// Numbers without a word are no title, but for one that a spreadsheet has padded with empty cells.
    fn is_bare_row(&self, record: &Record<'_>) -> bool {
        let padded = record.cells.len() > 1 && record.filled() == 1;
        record.numbers() > 0 && !padded && !record.cells().any(is_word) && self.count_in(record).is_none()
    }

    fn may_be_row(&self, record: &Record<'_>, separator: Separator) -> bool {
        let has_letters = |cell: &str| cell.chars().filter(|c| c.is_alphabetic()).count() > 2 && is_word(cell);
        if self.count_in(record).is_some() || record.filled() == 0 {
            return false;
        }
        if !record.cells().any(has_letters) && record.text.contains(|c: char| c.is_ascii_digit()) {
            return true;
        }
        let cells = self.over_numbers(record);
        let titled = cells.clone().any(has_letters) && (separator == Separator::Blanks || record.numbers() == 0);
        if self.fits(record) { !titled } else { record.numbers() > 1 && separator != Separator::Blanks }
    }

    fn is_header(&self, record: &Record<'_>, separator: Separator) -> bool {
        let words = self.over_numbers(record).filter(|cell| is_word(cell)).count();
        let filled = self.over_numbers(record).filter(|cell| !cell.is_empty()).count();
        let columns = self.numeric.iter().filter(|&&numeric| numeric).count();
        if self.fits(record) {
            // A spreadsheet pads a title with empty cells.
            let named = if record.numbers() == 0 { words > 0 } else { words > 1 };
            return named && (filled > 1 || filled == columns || record.cells[0].is_empty());
        }
        let bare_names = separator != Separator::Blanks && record.cells.len() > 1 && !record.text.contains(' ');
        let quoted_names = record.text.matches('"').count() == 2 * record.cells.len();
        record.numbers() == 0
            && record.filled() > 1
            && (bare_names || quoted_names || 2 * usual_names(record) > record.filled())
    }

    /// The last header with the usual names, or else the last that is more than units.
    fn header_among(&self, records: &[Record<'_>], separator: Separator) -> Option<usize> {
        let headers = (0..records.len()).filter(|&index| self.is_header(&records[index], separator));
        headers.max_by_key(|&index| (usual_names(&records[index]) > 1, !is_units(&records[index])))
    }

    /// A warning, if a title is much like a row.
    fn doubt_about(&self, title: &Record<'_>) -> Option<String> {
        let like_a_row = title.cells.len() == self.numeric.len() && title.numbers() > 0;
        let warning = || format!("line {} was taken for a title: `{}`", title.line, printable(title.text));
        (like_a_row && self.count_in(title).is_none()).then(warning)
    }

    /// The count in a line such as `12`, `n = 12`, or `12 3` above three columns.
    fn count_in(&self, record: &Record<'_>) -> Option<usize> {
        let width = self.numeric.len();
        let named = record.text.split_once(['=', ':']).filter(|(name, _)| is_one_of("n count rows points", name));
        if let Some((_, count)) = named {
            return count.trim().parse().ok();
        }
        let words = record.text.split_whitespace().take(3);
        let numbers: Vec<usize> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
        match numbers[..] {
            [count] if width > 1 && record.cells.len() == 1 => Some(count),
            [count, columns] | [columns, count] if width > 2 && columns == width => Some(count),
            _ => None,
        }
    }

    fn name_columns(&mut self, header: &Record<'_>, rows: &[Record<'_>]) -> Result<(), String> {
        self.names = header.cells().map(str::to_owned).collect();
        if !self.fits(header) && self.names.len() < self.numeric.len() {
            // R and pandas write no name above their row names.
            let counts_from = |first: usize| (first..).zip(rows).all(|(index, row)| row.cells[0] == index.to_string());
            let numbered = header.text.starts_with(' ') && (counts_from(0) || counts_from(1));
            let row_names = !self.numeric[0] || numbered || rows.iter().all(|row| row.text.starts_with('"'));
            if self.names.len() + 1 == self.numeric.len() && row_names {
                self.names.insert(0, String::new());
            } else if let Some(row) = rows.iter().find(|row| row.filled() > self.names.len()) {
                return Err(super::misfit(row, self.names.len(), "the header"));
            }
        }
        self.numeric.resize(self.numeric.len().max(self.names.len()), false);
        Ok(())
    }

    /// The names in a comment just above the first row, where NumPy and gnuplot put them.
    fn commented_names(&self, text: &str, row: Option<&Record<'_>>, separator: Separator) -> Option<Vec<String>> {
        let line = text.lines().nth((row?.line as usize).checked_sub(2)?)?;
        let record = Records::new(comment(line)?, separator).next()?.ok()?;
        let is_header = record.cells.len() == self.numeric.len() && self.is_header(&record, separator);
        is_header.then(|| record.cells().map(str::to_owned).collect())
    }
}
