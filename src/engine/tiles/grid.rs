//! Neighbours on a mesh or a line, by arithmetic on the processors' numbers. A line is one row.

use super::stream::CHUNK;
use crate::engine::Layout;
use crate::lang::ir::Direction;

#[derive(Clone, Copy)]
pub struct Grid {
    pub processors: usize,
    width: usize,
}

impl Grid {
    pub fn new(layout: &Layout) -> Self {
        let processors = layout.processors as usize;
        let width = if layout.side > 0 { layout.side as usize } else { processors };
        Grid { processors, width }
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
        let Grid { processors, width } = self;
        match from {
            Direction::North => (0..width).step_by(1),
            Direction::South => (processors - width..processors).step_by(1),
            Direction::West => (0..processors).step_by(width),
            Direction::East => (width - 1..processors).step_by(width),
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
