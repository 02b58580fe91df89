//! The way back from the integer grid to a file's own numbers and rows.

use serde::{Deserialize, Serialize};

/// How a file was put on the grid. Traces store it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Units {
    /// A file's number times 10^decimals is its value on the grid. Negative if the grid is coarser than 1.
    pub decimals: i32,
    /// The columns whose sign `--minimize` changed.
    pub negated: Vec<usize>,
    /// The first table's rows that were skipped, from 0, ascending.
    pub skipped: Vec<usize>,
    /// The names of the first table's columns, if the file has any.
    pub columns: Vec<String>,
}
