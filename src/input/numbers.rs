//! The chosen columns as exact numbers, and from there onto the grid.

use super::columns::Choice;
use super::decimal::{Decimal, Mark, is_missing};
use super::grid::Grid;
use super::marks::Marks;
use super::names;
use super::rows::INSERT;
use super::rows::Rows;
use super::sheet::Sheet;
use crate::base::wording::{counted, printable};

/// A column that was read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    /// Its place in the file, from 1.
    pub number: usize,
    pub name: Option<String>,
}

/// The rows of one file, still in its own units.
#[derive(Debug)]
pub struct Numbers {
    pub rows: Rows,
    pub columns: Vec<Column>,
    /// The line of each row. Empty for generated rows.
    pub lines: Vec<u32>,
    /// The file's rows that were left out, from 0.
    pub skipped: Vec<usize>,
    pub warnings: Vec<String>,
    /// Row after row.
    pub(super) values: Vec<Decimal>,
}

impl Numbers {
    pub(super) fn new(rows: Rows, width: usize) -> Numbers {
        let columns = (1..=width).map(|number| Column { number, name: None }).collect();
        Numbers { rows, columns, lines: Vec::new(), skipped: Vec::new(), warnings: Vec::new(), values: Vec::new() }
    }

    /// Generated rows, so that they can share a grid with numbers from the command line.
    pub fn generated(rows: Rows, width: usize, cells: &[i64]) -> Numbers {
        Numbers { values: cells.iter().map(|&cell| cell.into()).collect(), ..Numbers::new(rows, width) }
    }

    pub(super) fn gather(sheet: Sheet, choice: &Choice, rows: Rows) -> Result<Numbers, String> {
        let column = |&index: &usize| Column { number: index + 1, name: sheet.name(index).map(str::to_owned) };
        let mut numbers = Numbers { columns: choice.columns.iter().map(column).collect(), ..Numbers::new(rows, 0) };
        numbers.values.reserve_exact(sheet.cells().min(sheet.len() * choice.columns.len()));
        let mut marks = Marks::default();
        for row in 0..sheet.len() {
            let start = numbers.values.len();
            for &column in &choice.columns {
                let cell = sheet.cell(row, column);
                if !is_missing(cell) {
                    let placed = |cause| format!("line {}, column {}: {cause}", sheet.line(row), sheet.label(column));
                    let (value, mark) = number(cell, rows).map_err(placed)?;
                    marks.note(mark, sheet.line(row), cell);
                    numbers.values.push(value);
                }
            }
            let values = &mut numbers.values[start..];
            if values.len() < choice.columns.len() {
                numbers.values.truncate(start);
                numbers.skipped.push(row);
                continue;
            }
            if choice.sized {
                (values[2], values[3]) = (values[0].plus(values[2]), values[1].plus(values[3]));
            }
            numbers.lines.push(sheet.line(row));
        }
        let doubt = marks.check(sheet.semicolons)?;
        if numbers.lines.is_empty() {
            let labels: Vec<_> = choice.columns.iter().map(|&column| sheet.label(column)).collect();
            return Err(format!("every row has an empty or NA cell in the columns {}", labels.join(", ")));
        }
        let skipped = skipped_warning(&sheet, &numbers.skipped);
        numbers.warnings = sheet.warnings.into_iter().chain(doubt).chain(skipped).collect();
        Ok(numbers)
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    /// How many coordinates a point has.
    pub fn dimension(&self) -> usize {
        self.width() - usize::from(self.rows == Rows::Commands)
    }

    /// The columns by name, or else by number, for a message.
    pub fn labels(&self) -> String {
        let label = |column: &Column| column.name.as_deref().map_or_else(|| column.number.to_string(), printable);
        self.columns.iter().map(label).collect::<Vec<_>>().join(", ")
    }

    /// The columns' names, if all have one.
    pub fn names(&self) -> Option<Vec<String>> {
        self.columns.iter().map(|column| column.name.clone()).collect()
    }

    /// Frees the numbers, once they are on the grid.
    pub fn forget_values(&mut self) {
        self.values = Vec::new();
    }

    /// The place in a row of the column that the user names, or numbers as in the file.
    pub fn position(&self, asked: &str) -> Option<usize> {
        let find = |matches: &dyn Fn(&Column) -> bool| self.columns.iter().position(matches);
        let axis = ["x", "y", "z"].iter().position(|axis| axis.eq_ignore_ascii_case(asked));
        find(&|column| column.name.as_deref() == Some(asked))
            .or_else(|| find(&|column| column.number.to_string() == asked))
            .or_else(|| {
                find(&|column| column.name.as_deref().is_some_and(|name| names::plain(name) == names::plain(asked)))
            })
            .or(axis.filter(|&axis| self.columns.get(axis).is_some_and(|column| column.name.is_none())))
    }

    fn is_scaled(&self, index: usize) -> bool {
        match self.rows {
            Rows::Integers(_) => false,
            Rows::Commands => !index.is_multiple_of(self.width()),
            _ => true,
        }
    }

    /// The numbers that the grid must hold.
    pub fn coordinates(&self) -> impl Iterator<Item = Decimal> + Clone {
        self.values.iter().enumerate().filter(|(index, _)| self.is_scaled(*index)).map(|(_, value)| *value)
    }

    /// Row after row, on a grid that was fitted to their coordinates.
    pub fn cells(&self, grid: &Grid) -> Vec<i64> {
        let place = |(index, value): (usize, &Decimal)| {
            if self.is_scaled(index) { grid.place(*value) } else { value.integer().expect("checked when it was read") }
        };
        let mut cells: Vec<_> = self.values.iter().enumerate().map(place).collect();
        if self.rows == Rows::Rectangles {
            cells.chunks_mut(4).for_each(order_corners);
        }
        cells
    }

    /// The rows of [`Numbers::cells`] that a box must hold, each with its point.
    pub fn points<'a>(&self, cells: &'a [i64]) -> impl Iterator<Item = (usize, &'a [i64])> + Clone + use<'a> {
        let commands = self.rows == Rows::Commands;
        let rows = cells.chunks(self.width()).enumerate();
        rows.filter(move |(_, row)| !commands || row[0] == INSERT)
            .map(move |(index, row)| (index, &row[usize::from(commands)..]))
    }
}

/// Turns two opposite corners into the lower one and the upper one.
pub fn order_corners(corners: &mut [i64]) {
    let (lower, upper) = corners.split_at_mut(corners.len() / 2);
    for (low, high) in lower.iter_mut().zip(upper) {
        (*low, *high) = ((*low).min(*high), (*low).max(*high));
    }
}

fn number(cell: &str, rows: Rows) -> Result<(Decimal, Mark), String> {
    let (value, mark) = Decimal::scan(cell).map_err(|flaw| flaw.explain(cell))?;
    if matches!(rows, Rows::Integers(_)) && value.integer().is_none() {
        let cause = if value.is_whole_at(0) { "does not fit an `int` of 64 bits" } else { "is not a whole number" };
        return Err(format!("`{}` {cause}, and this program reads integers", printable(cell)));
    }
    Ok((value, mark))
}

fn skipped_warning(sheet: &Sheet, skipped: &[usize]) -> Option<String> {
    const SHOWN: usize = 8;
    let lines: Vec<_> = skipped.iter().take(SHOWN).map(|&row| sheet.line(row).to_string()).collect();
    let noun = if lines.len() == 1 { "line" } else { "lines" };
    let more = if skipped.len() > SHOWN { ", ..." } else { "" };
    let rows = counted(skipped.len(), "row");
    (!skipped.is_empty())
        .then(|| format!("skipped {rows} with an empty or NA cell ({noun} {}{more})", lines.join(", ")))
}
