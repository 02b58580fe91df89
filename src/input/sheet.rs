//! What every format is read into: rows of cells that are still text.

use super::decimal::{is_missing, is_number};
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
    /// Semicolons separate the cells, so a comma in a number is a decimal comma.
    pub semicolons: bool,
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

    pub fn push(&mut self, line: u32, cells: &[impl AsRef<str>]) -> Result<(), String> {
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

    /// Makes one column of a list written on one line, such as `3 1 2`, or of a square matrix.
    pub fn make_list(&mut self) {
        let (length, width) = (self.len(), self.width);
        let is_matrix = length == width && self.cells() == width * width && self.numeric_columns().len() == width;
        if !self.names.is_empty() || width < 2 || (length != 1 && !is_matrix) {
            return;
        }
        if is_matrix {
            self.warnings.push(format!("read the {width} x {width} table as one list, row after row"));
            self.count = self.count.filter(|&(_, count)| count != width);
        }
        self.row_ends = (1..=self.cells() as u32).collect();
        self.lines = self.lines.iter().flat_map(|&line| std::iter::repeat_n(line, width)).collect();
        self.width = 1;
    }

    /// Checks the announced count, which is how a file shows that it was cut off.
    pub fn check_count(&self) -> Result<(), String> {
        match self.count {
            Some((line, count)) if count != self.len() => {
                Err(format!("line {line} announces {}, but the file has {}", counted(count, "row"), self.len()))
            }
            _ => Ok(()),
        }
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
        let numeric = numeric_columns(self.width(), (0..self.len()).map(|row| self.row(row)));
        (0..self.width()).filter(|&column| numeric[column]).collect()
    }
}

/// `cells` counts all up to the end of `line`.
pub fn check_cells(line: u32, cells: usize) -> Result<(), String> {
    if cells > MAX_CELLS {
        Err(format!("line {line}: the file has more than {MAX_CELLS} cells, the limit"))
    } else {
        Ok(())
    }
}

pub fn check_line(line: u32, cells: usize) -> Result<(), String> {
    if cells > MAX_LINE_CELLS {
        Err(format!("line {line} has more than {MAX_LINE_CELLS} cells, the limit"))
    } else {
        Ok(())
    }
}

fn part(ends: &[u32], index: usize) -> std::ops::Range<usize> {
    index.checked_sub(1).map_or(0, |before| ends[before] as usize)..ends[index] as usize
}

/// For each column, whether at least half of its values are numbers. A slip of the finger must not
/// turn it into text, or other columns would be read in its place.
pub fn numeric_columns<'a>(width: usize, rows: impl Iterator<Item = impl Iterator<Item = &'a str>>) -> Vec<bool> {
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
