//! Where a machine's processors stand.

use std::iter::StepBy;
use std::ops::Range;

use super::price::tree_height;

/// A machine's processors, numbered row after row. A machine that has no `row` and `col` is one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    pub rows: u64,
    pub columns: u64,
}

impl Grid {
    pub fn row(processors: u64) -> Grid {
        Grid { rows: 1, columns: processors }
    }

    pub fn processors(self) -> u64 {
        self.rows * self.columns
    }
}

/// How the processors are laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrangement {
    /// As many as were asked for, in one row.
    Row,
    /// The least square that holds them and whose side is a power of two.
    Square,
    /// The least power of two that holds them.
    Cube,
    /// The rows and the columns that were asked for.
    Rectangle,
}

impl Arrangement {
    /// The machine that a program gets, unless the number of its processors is no `int`.
    pub fn grid(self, asked: Grid) -> Option<Grid> {
        let bits = tree_height(asked.processors());
        match self {
            Arrangement::Row => Some(Grid::row(asked.processors())),
            Arrangement::Square => {
                let bits = bits.div_ceil(2);
                (bits < 32).then(|| Grid { rows: 1 << bits, columns: 1 << bits })
            }
            Arrangement::Cube => (bits < 63).then(|| Grid::row(1 << bits)),
            Arrangement::Rectangle => Some(asked),
        }
    }

    /// Whether a program may speak of `row` and `col`.
    pub fn has_rows(self) -> bool {
        matches!(self, Arrangement::Square | Arrangement::Rectangle)
    }

    /// The number to a power of which the processors are rounded up, if they are.
    pub fn rounding(self) -> Option<u64> {
        match self {
            Arrangement::Square => Some(4),
            Arrangement::Cube => Some(2),
            Arrangement::Row | Arrangement::Rectangle => None,
        }
    }
}

/// One side of a grid, or the direction towards it. Row 0 is the northern side, and column 0 the western.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    North,
    South,
    West,
    East,
}

impl Side {
    pub const ALL: [Side; 4] = [Side::North, Side::South, Side::West, Side::East];

    pub fn name(self) -> &'static str {
        match self {
            Side::North => "north",
            Side::South => "south",
            Side::West => "west",
            Side::East => "east",
        }
    }

    /// Whether the side is a row, and not a column.
    pub fn is_row(self) -> bool {
        matches!(self, Side::North | Side::South)
    }

    /// The rows down and the columns to the right of one step in this direction.
    pub fn step(self) -> (i64, i64) {
        match self {
            Side::North => (-1, 0),
            Side::South => (1, 0),
            Side::West => (0, -1),
            Side::East => (0, 1),
        }
    }

    /// The processors on this side, in order.
    #[inline]
    pub fn processors(self, grid: Grid) -> StepBy<Range<usize>> {
        let (processors, columns) = (grid.processors() as usize, grid.columns as usize);
        match self {
            Side::North => (0..columns).step_by(1),
            Side::South => (processors - columns..processors).step_by(1),
            Side::West => (0..processors).step_by(columns),
            Side::East => (columns - 1..processors).step_by(columns),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_square_and_a_cube_are_the_least_that_hold_their_processors() {
        let columns = |arrangement: Arrangement, asked| Some(arrangement.grid(Grid::row(asked))?.columns);
        let sizes = [1, 2, 4, 5, 16, 17];
        assert_eq!(sizes.map(|asked| columns(Arrangement::Square, asked).unwrap()), [1, 2, 2, 4, 4, 8]);
        assert_eq!(sizes.map(|asked| columns(Arrangement::Cube, asked).unwrap()), [1, 2, 4, 8, 16, 32]);
        for arrangement in [Arrangement::Square, Arrangement::Cube] {
            assert!(columns(arrangement, 1 << 62).is_some() && columns(arrangement, (1 << 62) + 1).is_none());
        }
    }
}
