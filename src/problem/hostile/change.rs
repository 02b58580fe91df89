//! Changes to a generated input: other values in the same order, the same rows in another order, or nearly no values.

use crate::problem::family::Draw;
use crate::problem::{Instance, Request, Table};

/// What `large` reaches for plain integers: the first of these that the problem's rules allow.
pub const LARGE_VALUES: [i64; 3] = [1 << 40, 1_000_000_000, 1_000_000];

/// All the values of a `large` input of plain integers add up to less, which leaves room for small factors.
const LARGEST_SUM: i64 = 1 << 56;

/// A column that holds numbers, and so no `bool` and no kind of command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Column {
    pub table: usize,
    pub place: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Negative,
    Signed,
    Large,
    Sparse,
    Zeros,
    Sorted,
    Reversed,
    Equal,
}

impl Change {
    pub const ALL: [Change; 8] = [
        Change::Negative,
        Change::Signed,
        Change::Large,
        Change::Sparse,
        Change::Zeros,
        Change::Sorted,
        Change::Reversed,
        Change::Equal,
    ];

    pub fn name(self) -> &'static str {
        self.words().0
    }

    pub fn about(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Change::Negative => ("negative", "moved below zero"),
            Change::Signed => ("signed", "moved to both sides of zero"),
            Change::Large => ("large", "stretched to large values"),
            Change::Sparse => ("sparse", "all zero but for one, two or a few rows"),
            Change::Zeros => ("zeros", "all zero"),
            Change::Sorted => ("sorted", "the rows in ascending order"),
            Change::Reversed => ("reversed", "the rows in descending order"),
            Change::Equal => ("equal", "copies of the largest row"),
        }
    }

    /// Whether it maps the numbers by one rising line, which keeps their order and every geometric predicate.
    pub fn maps_values(self) -> bool {
        matches!(self, Change::Negative | Change::Signed | Change::Large)
    }

    /// For a change that maps values. The box and the lengths go along with `columns`. `large` gives the `range`
    /// to stretch to. It is `None` if a result does not fit a word.
    pub fn map(self, instance: &Instance, columns: &[Column], range: (i64, i64)) -> Option<Instance> {
        let mut mapped = instance.clone();
        let mut values: Vec<&mut i64> = mapped.bounds.iter_mut().flatten().collect();
        for (at, table) in mapped.tables.iter_mut().enumerate() {
            let is_chosen: Vec<bool> =
                (0..table.width).map(|place| columns.contains(&Column { table: at, place })).collect();
            let cells = table.cells.iter_mut().zip(is_chosen.iter().cycle());
            values.extend(cells.filter(|(_, is_chosen)| **is_chosen).map(|(cell, _)| cell));
        }
        let low = values.iter().map(|value| i128::from(**value)).min().unwrap_or(0);
        let spread = values.iter().map(|value| i128::from(**value) - low).max().unwrap_or(0);
        let (start, factor) = match self {
            Change::Negative => (-spread - 1, 1),
            Change::Signed => (-(spread + 1) / 2, 1),
            _ => {
                let (from, to) = (i128::from(range.0), i128::from(range.1));
                let longest = instance.lengths.iter().map(|length| i128::from(*length)).max().unwrap_or(0);
                let factor =
                    ((to - from) / spread.max(1)).min(if longest > 0 { to / longest } else { i128::MAX }).max(1);
                (to - spread * factor, factor)
            }
        };
        for value in values {
            *value = (start + (i128::from(*value) - low) * factor).try_into().ok()?;
        }
        for length in &mut mapped.lengths {
            *length = (i128::from(*length) * factor).try_into().ok()?;
        }
        Some(mapped)
    }

    /// The range of `large` for plain integers, which ends at `top` unless that would make their sum too large.
    pub fn summable_range(instance: &Instance, top: i64) -> (i64, i64) {
        let cells: usize = instance.tables.iter().map(|table| table.cells.len()).sum();
        let top = top.min(LARGEST_SUM / cells.max(1) as i64);
        (top / 2, top)
    }

    /// For any other change.
    pub fn rearrange(self, instance: &mut Instance, request: Request<'_>) {
        // Each size draws anew, so that a sweep over the sizes meets every kind of sparse input.
        let mut draw = Draw::new(Request { seed: request.seed ^ request.n.rotate_left(32), ..request }, 1);
        for table in instance.tables.iter_mut().filter(|table| !table.cells.is_empty()) {
            let mut rows: Vec<&[i64]> = table.each_row().collect();
            table.cells = match self {
                Change::Sparse => sparse(table, &mut draw),
                Change::Sorted => {
                    rows.sort_unstable();
                    rows.concat()
                }
                Change::Reversed => {
                    rows.sort_unstable_by(|a, b| b.cmp(a));
                    rows.concat()
                }
                Change::Equal => rows.iter().max().map_or_else(Vec::new, |largest| largest.repeat(rows.len())),
                _ => vec![0; table.cells.len()],
            };
        }
    }
}

/// A few rows keep their values, but for a 1 in place of any 0.
fn sparse(table: &Table, draw: &mut Draw) -> Vec<i64> {
    let mut cells = vec![0; table.cells.len()];
    for row in sparse_rows(table.row_count(), draw) {
        let places = row * table.width..(row + 1) * table.width;
        for (cell, &own) in cells[places.clone()].iter_mut().zip(&table.cells[places]) {
            *cell = if own == 0 { 1 } else { own };
        }
    }
    cells
}

fn sparse_rows(rows: usize, draw: &mut Draw) -> Vec<usize> {
    // Every order of magnitude is as likely, so near neighbours occur as well as far ones.
    let distance = |draw: &mut Draw| {
        let below = 2 << draw.index(rows.ilog2() as usize + 1);
        draw.index(rows.min(below))
    };
    match draw.index(6) {
        0 => vec![draw.index(rows)],
        1 => vec![rows - 1 - distance(draw)],
        2 => {
            let apart = distance(draw).max(1).min(rows - 1);
            let first = draw.index(rows - apart);
            vec![first, first + apart]
        }
        3 | 4 => vec![distance(draw) / 4, rows - 1 - distance(draw) / 4],
        _ => (0..3 + draw.index(4)).map(|_| draw.index(rows)).collect(),
    }
}
