//! Neighbours on a mesh or a line, by arithmetic on the processors' numbers. A line is one row.

use super::stream::CHUNK;
use crate::engine::Layout;
use crate::lang::ir::Direction;

#[derive(Clone, Copy)]
pub struct Grid {
    pub processors: usize,
    /// A power of two, unless there is only one row.
    width: usize,
    /// The flags of the first column, in a chunk that starts a row.
    first_column: u64,
}

impl Grid {
    pub fn new(layout: &Layout) -> Self {
        let processors = layout.processors as usize;
        let width = if layout.side > 0 { layout.side as usize } else { processors };
        Grid { processors, width, first_column: (0..CHUNK).step_by(width).fold(0, |flags, lane| flags | 1 << lane) }
    }

    /// The neighbour's number less the processor's own.
    pub fn distance(self, from: Direction) -> isize {
        match from {
            Direction::North => -(self.width as isize),
            Direction::South => self.width as isize,
            Direction::West => -1,
            Direction::East => 1,
        }
    }

    /// The processors that have no neighbour in that direction.
    pub fn edge(self, from: Direction) -> impl Iterator<Item = usize> {
        let Grid { processors, width, .. } = self;
        match from {
            Direction::North => (0..width).step_by(1),
            Direction::South => (processors - width..processors).step_by(1),
            Direction::West => (0..processors).step_by(width),
            Direction::East => (width - 1..processors).step_by(width),
        }
    }

    /// The same as flags, for the chunk that starts at processor `first`.
    #[inline(always)]
    pub fn edge_flags(self, from: Direction, first: usize) -> u64 {
        let below = |end: usize| u64::MAX.unbounded_shr((CHUNK - end.saturating_sub(first).min(CHUNK)) as u32);
        let column = if self.width == self.processors { first } else { first & (self.width - 1) };
        match from {
            Direction::North => below(self.width),
            Direction::South => !below(self.processors - self.width),
            Direction::West if column == 0 => self.first_column,
            Direction::East if column < self.width && self.width - column <= CHUNK => {
                self.first_column << (self.width - column - 1)
            }
            Direction::West | Direction::East => 0,
        }
    }

    /// The neighbours' flags for the chunk that starts at `first`. `word` gives a chunk's own.
    #[inline(always)]
    pub fn neighbour_flags(self, from: Direction, first: usize, word: impl Fn(i64) -> u64) -> u64 {
        let start = first as i64 + self.distance(from) as i64;
        let (chunk, bit) = (start.div_euclid(CHUNK as i64), start.rem_euclid(CHUNK as i64));
        ((u128::from(word(chunk + 1)) << CHUNK | u128::from(word(chunk))) >> bit) as u64
    }
}
