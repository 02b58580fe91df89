//! Which cell takes or emits which elements of an array.
//!
//! ```text
//! input a: [[int; 3]; 2] from west;     cell (0, 0) has the elements 0, 1, 2, and cell (1, 0) has 3, 4, 5
//! input b: [[int; 3]; 2] from north;    cell (0, 0) has 0, 3, cell (0, 1) has 1, 4, and cell (0, 2) has 2, 5
//! input x: [int; 3] from east;          the last cell of row 0 has 0, 1, 2
//! input y: [[int; m]; n];               cell 0 has all, row after row
//! ```

use super::{Layout, Signature};
use crate::machine::Side;

/// The streams of one array. They are numbered along their side.
#[derive(Clone, Copy, Debug)]
pub struct Streams {
    /// Those that have a cell.
    pub count: usize,
    /// The elements in each.
    pub length: usize,
    first_cell: usize,
    between_cells: usize,
    between_streams: usize,
    between_elements: usize,
}

impl Streams {
    pub fn new(signature: &Signature, layout: &Layout, array: usize) -> Streams {
        let declared = &signature.arrays[array];
        let side = declared.side.unwrap_or(Side::North);
        let (count, length, between_streams, between_elements) = match &declared.shape {
            Some(shape) if declared.has_several_streams() => {
                // The layout has worked these out before.
                let [rows, columns] = shape.each_ref().map(|extent| layout.evaluate(extent).unwrap_or(0) as usize);
                if side.is_row() { (columns, rows, 1, columns) } else { (rows, columns, columns, 1) }
            }
            _ => (1, layout.lengths[array] as usize, 0, 1),
        };
        let mut cells = side.processors(layout.grid);
        Streams {
            count: count.min(cells.len()),
            length,
            first_cell: cells.next().unwrap_or(0),
            between_cells: if side.is_row() { 1 } else { layout.grid.columns as usize },
            between_streams,
            between_elements,
        }
    }

    /// The stream of a cell, if it has one.
    pub fn of_cell(self, cell: usize) -> Option<usize> {
        let distance = cell.checked_sub(self.first_cell)?;
        let stream = distance / self.between_cells;
        (distance.is_multiple_of(self.between_cells) && stream < self.count).then_some(stream)
    }

    /// The index in the array of a stream's `nth` element, unless the stream is shorter.
    pub fn element(self, stream: usize, nth: usize) -> Option<usize> {
        (nth < self.length).then(|| stream * self.between_streams + nth * self.between_elements)
    }
}
