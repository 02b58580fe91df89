//! What every format is read into: rows of cells that are still text.

use super::numeral::{Flaw, is_missing, scan_cell};
use crate::base::Error;
use crate::base::wording::{counted, printable};

/// Reading this many takes under 2 GiB.
const MAX_CELLS: usize = 1 << 25;
/// A line may be a whole list of integers.
pub const MAX_LINE_CELLS: usize = 1 << 22;

/// Rows of cells. A short row ends in empty cells.
#[derive(Debug, Default)]
pub struct Sheet {
    /// Empty if the file names no columns.
    pub names: Vec<String>,
    /// The columns that the format defines as a point's position, if it has such a thing.
    pub coordinates: Vec<usize>,
    /// What stands between a table's cells, unless blanks do.
    pub separator: Option<char>,
    /// The line that announces how many rows there are, and the number.
    pub count: Option<(u32, usize)>,
    pub warnings: Vec<String>,
    width: usize,
    /// All cells in one string, since a file may have millions.
    text: String,
    cell_ends: Vec<u32>,
    row_ends: Vec<u32>,
    lines: Vec<u32>,
}

impl Sheet {
    pub fn named(names: &[impl AsRef<str>]) -> Sheet {
        Sheet { names: names.iter().map(|name| name.as_ref().to_owned()).collect(), ..Sheet::default() }
    }

    /// A sheet for points with these coordinates and nothing else.
    pub fn of_points(axes: &[&str]) -> Sheet {
        Sheet { coordinates: (0..axes.len()).collect(), ..Sheet::named(axes) }
    }

    pub fn push(&mut self, line: u32, cells: &[impl AsRef<str>]) -> Result<(), Error> {
        check_line(line, cells.len())?;
        check_cells(line, self.cell_ends.len().max(self.len()) + cells.len().max(1))?;
        for cell in cells {
            self.text.push_str(cell.as_ref());
            self.cell_ends.push(self.text.len() as u32);
        }
        self.width = self.width.max(cells.len());
        self.row_ends.push(self.cell_ends.len() as u32);
        self.lines.push(line);
        Ok(())
    }

    /// Forgets the last row.
    pub fn pop(&mut self) {
        self.row_ends.pop();
        self.lines.pop();
        self.cell_ends.truncate(self.row_ends.last().map_or(0, |&end| end as usize));
        self.text.truncate(self.cell_ends.last().map_or(0, |&end| end as usize));
    }

    /// Makes a row of each cell.
    pub fn unroll(&mut self) {
        let lines =
            (0..self.len()).flat_map(|row| std::iter::repeat_n(self.lines[row], part(&self.row_ends, row).len()));
        self.lines = lines.collect();
        self.row_ends = (1..=self.cells() as u32).collect();
        self.names.clear();
        self.width = 1;
    }

    /// Checks the announced count, which is how a file shows that it was cut off.
    pub fn check_count(&self) -> Result<(), Error> {
        let Some((line, count)) = self.count.filter(|&(_, count)| count != self.len()) else { return Ok(()) };
        let surplus = self.lines.get(count).map(|first| format!("; the first too many is on line {first}"));
        let cause = format!("this line announces {}, but the file has {}", counted(count, "row"), self.len());
        Err(Error::input(cause + &surplus.unwrap_or_default()).at_line(line))
    }

    pub fn len(&self) -> usize {
        self.lines.len()
    }

    pub fn cells(&self) -> usize {
        self.cell_ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    pub fn width(&self) -> usize {
        self.width.max(self.names.len())
    }

    pub fn line(&self, row: usize) -> u32 {
        self.lines[row]
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = &str> {
        part(&self.row_ends, row).map(|cell| &self.text[part(&self.cell_ends, cell)])
    }

    pub fn cell(&self, row: usize, column: usize) -> &str {
        part(&self.row_ends, row).nth(column).map_or("", |cell| &self.text[part(&self.cell_ends, cell)])
    }

    pub fn name(&self, column: usize) -> Option<&str> {
        self.names.get(column).map(String::as_str).filter(|name| !name.is_empty())
    }

    /// What messages call a column: its name, or else its number from 1.
    pub fn label(&self, column: usize) -> String {
        self.name(column).map_or_else(|| (column + 1).to_string(), printable)
    }

    /// The columns that hold numbers.
    pub fn numeric_columns(&self) -> Vec<usize> {
        let is_number = |cell: &str| scan_cell(cell, self.separator) != Err(Flaw::Mistyped);
        let numeric = numeric_columns(self.width(), (0..self.len()).map(|row| self.row(row)), is_number);
        (0..self.width()).filter(|&column| numeric[column]).collect()
    }
}

/// `cells` counts all up to the end of `line`.
pub fn check_cells(line: u32, cells: usize) -> Result<(), Error> {
    if cells > MAX_CELLS {
        return Err(Error::input(format!("the file has more than {MAX_CELLS} cells, the limit")).at_line(line));
    }
    Ok(())
}

pub fn check_line(line: u32, cells: usize) -> Result<(), Error> {
    if cells > MAX_LINE_CELLS {
        return Err(Error::input(format!("the line has more than {MAX_LINE_CELLS} cells, the limit")).at_line(line));
    }
    Ok(())
}

/// `line 3`, or `lines 3, 5, ...` with only the first few.
pub fn lines_text(lines: impl IntoIterator<Item = u32>) -> String {
    const SHOWN: usize = 8;
    let mut shown: Vec<String> = Vec::new();
    for line in lines.into_iter().map(|line| line.to_string()) {
        if shown.len() == SHOWN {
            shown.push("...".to_owned());
            break;
        }
        if shown.last() != Some(&line) {
            shown.push(line);
        }
    }
    format!("{} {}", if shown.len() == 1 { "line" } else { "lines" }, shown.join(", "))
}

fn part(ends: &[u32], index: usize) -> std::ops::Range<usize> {
    index.checked_sub(1).map_or(0, |before| ends[before] as usize)..ends[index] as usize
}

/// For each column, whether at least half of its values are numbers. A slip of the finger must not
/// turn it into text, or other columns would be read in its place.
pub fn numeric_columns<'a>(
    width: usize,
    rows: impl Iterator<Item = impl Iterator<Item = &'a str>>,
    is_number: impl Fn(&str) -> bool,
) -> Vec<bool> {
    let mut tallies = vec![(0_usize, 0_usize); width];
    for row in rows {
        for ((numbers, others), cell) in tallies.iter_mut().zip(row) {
            if is_number(cell) {
                *numbers += 1;
            } else if !is_missing(cell) {
                *others += 1;
            }
        }
    }
    tallies.into_iter().map(|(numbers, others)| numbers > 0 && numbers >= others).collect()
}
