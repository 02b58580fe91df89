//! Bytes to exact numbers.
//!
//! A file is decoded to text, its format turns the text into a sheet of cells, the chosen columns
//! become decimals, and all the decimals of a run go onto one integer grid. No float is involved.
//! Errors and warnings name the line; the caller adds the file.

mod columns;
mod decimal;
mod format;
mod grid;
mod marks;
mod measures;
mod names;
mod numbers;
mod rows;
mod sheet;
#[cfg(test)]
mod tests;
mod text;
mod units;

pub use decimal::Decimal;
pub use grid::Grid;
pub use measures::{Measured, read_measures};
pub use numbers::{Numbers, order_corners};
pub use rows::{DELETE, INSERT, REPORT, Rows};
pub use text::{MAX_FILE_BYTES, decode};
pub use units::Units;

const MAX_COLUMNS: usize = 20_000;

/// Reads the rows of a file. `ending` is that of its name, and `columns` are the user's choice, if any.
pub fn read(text: &str, ending: &str, rows: Rows, columns: &[&str]) -> Result<Numbers, String> {
    if text.trim().is_empty() {
        return Err("the file is empty".to_owned());
    }
    if rows == Rows::Commands {
        return format::script::read(text);
    }
    let mut sheet = format::read(text, &ending.to_lowercase())?;
    if rows == Rows::Integers(1) && columns.is_empty() {
        sheet.make_list();
    }
    sheet.check_count()?;
    if sheet.width() > MAX_COLUMNS {
        return Err(format!("the file has {} columns, and the limit is {MAX_COLUMNS}", sheet.width()));
    }
    if sheet.is_empty() {
        return Err("the file has no rows of numbers".to_owned());
    }
    let choice = columns::choose(&sheet, rows, columns)?;
    Numbers::gather(sheet, &choice, rows)
}
