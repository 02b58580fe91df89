//! What a table's usual row looks like, and how another line compares with it.
//!
//! The rows show which columns hold numbers, and a header has words there. A line that might be a row with a slip in
//! it counts as a row, so that it is reported and not dropped.

use std::collections::BTreeMap;

use super::records::{Record, Separator, is_value, is_word};
use crate::input::names::{is_one_of, is_usual};
use crate::input::numeral::is_missing;
use crate::input::sheet::numeric_columns;

/// The usual row.
#[derive(Debug)]
pub struct Shape {
    /// For each column, whether it holds numbers.
    pub numeric: Vec<bool>,
    pub separator: Separator,
}

pub fn usual_names(record: &Record<'_>) -> usize {
    record.cells().take(1000).filter(|cell| is_usual(cell)).count()
}

/// A line such as `(m), (kg)`. One of nothing but dashes may be a row without values.
pub fn is_units(record: &Record<'_>) -> bool {
    const UNITS: &str = "mm cm m km in ft mi px pt deg ° rad s ms min g kg % - unit units";
    let is_unit =
        |cell: &str| cell.is_empty() || cell.starts_with(['(', '[']) || UNITS.split(' ').any(|unit| unit == cell);
    record.cells().all(is_unit) && record.cells().any(|cell| cell != "-")
}

impl Shape {
    /// `opening` is the first records of a file.
    pub fn of(opening: &[Record<'_>], separator: Separator) -> Shape {
        let has_digits = |record: &&Record<'_>| record.cells().any(|cell| !is_word(cell) && !is_missing(cell));
        let mut rows_by_width = BTreeMap::new();
        for record in opening.iter().filter(has_digits) {
            *rows_by_width.entry(record.cells.len()).or_insert(0) += 1;
        }
        let width = rows_by_width.into_iter().max_by_key(|&(_, rows)| rows).map_or(0, |(width, _)| width);
        let rows = opening.iter().filter(has_digits).filter(|record| record.cells.len() == width);
        let mut numeric = numeric_columns(width, rows.map(Record::cells), |cell| separator.encloses_value(cell));
        // A column of nothing but slips, such as `12 kg`, is still meant to hold numbers.
        if !numeric.contains(&true) {
            numeric.fill(true);
        }
        Shape { numeric, separator }
    }

    pub fn width(&self) -> usize {
        self.numeric.len()
    }

    fn numeric_width(&self) -> usize {
        self.numeric.iter().filter(|&&numeric| numeric).count()
    }

    pub fn has_labels(&self) -> bool {
        self.numeric.contains(&false)
    }

    /// The record's cells in the columns that hold numbers.
    pub fn over_numbers<'r>(&self, record: &'r Record<'_>) -> impl Iterator<Item = &'r str> + Clone {
        record.cells().zip(&self.numeric).filter(|(_, numeric)| **numeric).map(|(cell, _)| cell)
    }

    /// Whether a record has the table's width, but for empty cells and text at the end.
    pub fn fits(&self, record: &Record<'_>) -> bool {
        record.filled() <= self.width() && !self.numeric.iter().skip(record.cells.len()).any(|&numeric| numeric)
    }

    /// Whether a record is surely a row: no word stands where a number should.
    pub fn is_row(&self, record: &Record<'_>) -> bool {
        let cells = self.over_numbers(record);
        let numbers = cells.clone().filter(|cell| is_value(cell)).count();
        let is_usual = self.fits(record) && !cells.clone().any(is_word) && numbers >= self.numeric_width().clamp(1, 2);
        // Numbers without a word are no title, but for one that a spreadsheet has padded with empty cells.
        let is_padded = record.cells.len() > 1 && record.filled() == 1;
        let is_bare = record.numbers() > 0 && !is_padded && !record.cells().any(is_word);
        is_usual || (is_bare && self.count_in(record).is_none())
    }

    /// Whether a record is more like a row with a slip in it than like a title.
    pub fn may_be_row(&self, record: &Record<'_>) -> bool {
        let has_letters = |cell: &str| cell.chars().filter(|c| c.is_alphabetic()).count() > 2 && is_word(cell);
        let has_blanks = self.separator == Separator::Blanks;
        if self.count_in(record).is_some() || record.filled() == 0 {
            false
        } else if !record.cells().any(has_letters) && record.has_digit() {
            true
        } else if self.fits(record) {
            !self.over_numbers(record).any(has_letters) || (!has_blanks && record.numbers() > 0)
        } else {
            record.numbers() > 1 && !has_blanks
        }
    }

    pub fn may_be_header(&self, record: &Record<'_>) -> bool {
        if self.fits(record) {
            let words = self.over_numbers(record).filter(|cell| is_word(cell)).count();
            let filled = self.over_numbers(record).filter(|cell| !cell.is_empty()).count();
            let is_named = if record.numbers() == 0 { words > 0 } else { words > 1 };
            // A spreadsheet pads a title with empty cells.
            let is_padded = filled <= 1 && filled != self.numeric_width() && !record.cells[0].is_empty();
            return is_named && !is_padded;
        }
        let has_bare_names = self.separator != Separator::Blanks && !record.text.contains(' ');
        let has_quoted_names = record.text.matches('"').count() == 2 * record.cells.len();
        let has_names = has_bare_names || has_quoted_names || 2 * usual_names(record) > record.filled();
        record.numbers() == 0 && record.filled() > 1 && has_names
    }

    /// The count in a line such as `12`, `n = 12`, or `12 3` above three columns.
    pub fn count_in(&self, record: &Record<'_>) -> Option<usize> {
        let width = self.width();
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
}
