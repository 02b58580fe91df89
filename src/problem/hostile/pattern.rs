//! Inputs that follow a short rule. There are few enough to try them all.
//!
//! A pattern gives the chosen cells one sequence of values, and the others another. At n = 6,
//! `pattern-odd-high_rising-else-rising` is 0, 7, 2, 9, 4, 11.

use super::Column;
use crate::problem::Instance;

/// Cell `i` of `count`, in table `table` of `tables`. `n` is `count`, but for a single value.
#[derive(Clone, Copy)]
struct Place {
    i: i64,
    n: i64,
    count: i64,
    table: usize,
    tables: usize,
}

type Cells = (&'static str, fn(Place) -> bool);
type Values = (&'static str, fn(Place) -> i64);

const CELLS: [Cells; 10] = [
    ("odd", |at| at.i % 2 == 1),
    ("thirds", |at| at.i % 3 == 0),
    ("first_half", |at| at.i < at.count / 2),
    ("first", |at| at.i == 0),
    ("middle", |at| at.i == at.count / 2),
    ("last", |at| at.i == at.count - 1),
    ("roots", |at| at.i % at.count.isqrt() == 0),
    ("first_input", |at| at.table == 0),
    // These two make a text and a word to seek in it that differ only in the word's last letter.
    ("end_of_first_input", |at| at.table == 0 && at.i == at.count - 1),
    ("end_of_last_input", |at| at.table == at.tables - 1 && at.i == at.count - 1),
];
/// The first of `CELLS` that tells inputs apart, and the first that is tried only with zeros and ones.
const ACROSS_INPUTS: usize = 7;
const ONLY_BITS: usize = 8;

const VALUES: [Values; 13] = [
    ("zero", |_| 0),
    ("one", |_| 1),
    ("minus_one", |_| -1),
    ("rising", |at| at.i),
    ("falling", |at| at.n - 1 - at.i),
    ("high_rising", |at| at.n + at.i),
    ("high_falling", |at| 2 * at.n - 1 - at.i),
    ("multiples", |at| at.i.saturating_mul(at.n)),
    ("half", |at| at.i / 2),
    ("half_plus_one", |at| at.i / 2 + 1),
    ("half_bit_cleared", |at| (at.i / 2) & (at.i / 2 - 1)),
    ("half_bit_set", |at| (at.i / 2) | (at.i / 2 + 1)),
    ("hash", |at| (scrambled(at.i as u64 + ((at.table as u64) << 40)) % at.n as u64) as i64),
];

fn scrambled(x: u64) -> u64 {
    let x = (x + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (x ^ x >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 16
}

/// Indices into `CELLS` and `VALUES`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pattern {
    cells: usize,
    chosen: usize,
    others: usize,
}

impl Pattern {
    /// Those for a program with this many inputs, in a fixed order.
    pub fn all(inputs: usize) -> Vec<Pattern> {
        let mut all: Vec<_> =
            (0..VALUES.len()).map(|values| Pattern { cells: 0, chosen: values, others: values }).collect();
        for cells in 0..if inputs > 1 { CELLS.len() } else { ACROSS_INPUTS } {
            let values = if cells < ONLY_BITS { VALUES.len() } else { 2 };
            for chosen in 0..values {
                all.extend((0..values).filter(|others| *others != chosen).map(|others| Pattern {
                    cells,
                    chosen,
                    others,
                }));
            }
        }
        all
    }

    pub fn name(self) -> String {
        let (cells, chosen, others) = (CELLS[self.cells].0, VALUES[self.chosen].0, VALUES[self.others].0);
        if chosen == others { format!("pattern-{chosen}") } else { format!("pattern-{cells}-{chosen}-else-{others}") }
    }

    pub fn named(name: &str) -> Option<Pattern> {
        let values = |name: &str| VALUES.iter().position(|(own, _)| *own == name);
        match name.split('-').collect::<Vec<_>>()[..] {
            ["pattern", all] => Some(Pattern { cells: 0, chosen: values(all)?, others: values(all)? }),
            ["pattern", cells, chosen, "else", others] => {
                let cells = CELLS.iter().position(|(own, _)| *own == cells)?;
                Some(Pattern { cells, chosen: values(chosen)?, others: values(others)? })
            }
            _ => None,
        }
    }

    /// Replaces every cell. Outside `columns` a cell is a `bool`, and takes its value's lowest bit.
    pub fn fill(self, instance: &mut Instance, columns: &[Column], n: u64) {
        let tables = instance.tables.len();
        for (at, table) in instance.tables.iter_mut().enumerate() {
            let count = table.cells.len() as i64;
            let n = if table.row_count() == 1 { count.max(n as i64) } else { count };
            let mask = |place| if columns.contains(&Column { table: at, place }) { -1 } else { 1 };
            let masks: Vec<i64> = (0..table.width).map(mask).collect();
            for ((i, cell), mask) in (0..).zip(&mut table.cells).zip(masks.iter().cycle()) {
                let place = Place { i, n, count, table: at, tables };
                let values = if CELLS[self.cells].1(place) { self.chosen } else { self.others };
                *cell = VALUES[values].1(place) & mask;
            }
        }
    }
}
