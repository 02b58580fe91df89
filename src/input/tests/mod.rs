//! Whole files, from bytes to the grid.

mod formats;
mod fuzz;
mod tables;

use super::{Grid, Numbers, Rows, Units, decode, read};

const POINTS: Rows = Rows::Points(2);

fn numbers(text: &str, rows: Rows) -> Result<Numbers, String> {
    read(&decode(text)?, "", rows, &[])
}

/// The rows as text, such as `1 2.5; 3 4`.
fn shown(numbers: &Numbers) -> String {
    let grid = Grid::fit(numbers.coordinates(), 61);
    let units = Units { decimals: grid.decimals, ..Units::default() };
    let cell = |&cell: &i64| units.measure(&num_bigint::BigInt::from(cell).into(), 1);
    let row = |row: &[i64]| row.iter().map(cell).collect::<Vec<_>>().join(" ");
    numbers.cells(&grid).chunks(numbers.width()).map(row).collect::<Vec<_>>().join("; ")
}

/// Each file must give these rows, and no warning.
#[track_caller]
fn assert_read(rows: Rows, wanted: &str, files: &[&str]) {
    for file in files {
        let numbers = numbers(file, rows).unwrap_or_else(|error| panic!("{file:?}: {error}"));
        assert_eq!((shown(&numbers).as_str(), &numbers.warnings[..]), (wanted, &[][..]), "{file:?}");
    }
}

/// Each file must be refused with a message that has the given text.
#[track_caller]
fn assert_refused(rows: Rows, cases: &[(&str, &str)]) {
    for (file, wanted) in cases {
        let error = numbers(file, rows).expect_err(file);
        assert!(error.contains(wanted), "{:?}: {error}", crate::base::wording::printable(file));
    }
}
