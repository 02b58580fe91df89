//! What a file's rows are.

// The kinds of command in a script.
pub const INSERT: i64 = 0;
pub const DELETE: i64 = 1;
pub const REPORT: i64 = 2;

/// What the rows of one file are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rows {
    /// Points with this many coordinates.
    Points(usize),
    /// Points with as many coordinates as the file has, within these limits. The program's
    /// parameter `d` is set to the number.
    AnyPoints { least: usize, most: usize },
    /// x0, y0, x1, y1, with x0 ≤ x1 and y0 ≤ y1.
    Rectangles,
    /// x0, y0, x1, y1, as given.
    Segments,
    /// kind, x, y; kind 0 is `insert`, 1 is `delete`, and 2 is `report`, whose x and y are 0.
    Commands,
    /// This many plain integers: nothing is scaled. A file with any other number is refused.
    Integers(usize),
}
