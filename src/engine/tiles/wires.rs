//! A link along a row or a column, as this engine runs it: all words move by one distance, and the edge is then filled in.

use super::registers::Buffer;
use super::stream::{CHUNK, CHUNKS, Stream, TILE};
use crate::engine::Stop;
use crate::machine::{Grid, Link};

/// One of the model's links, on a machine of a given size.
pub struct Wires {
    pub link: Link,
    /// The neighbour's number less the processor's own.
    pub distance: i64,
    /// The same for those at the edge, if the link wraps.
    pub around: Option<i64>,
    /// The flags of the processors at the edge.
    edge: Buffer,
    /// How many have a neighbour.
    pub receivers: u64,
}

impl Wires {
    pub fn new(link: Link, grid: Grid) -> Result<Wires, Stop> {
        let edge = Buffer::new((grid.processors() as usize).div_ceil(TILE) * CHUNKS)?;
        let (mut around, mut receivers) = (None, grid.processors());
        for id in link.edge(grid) {
            let (flags, chunk) = (edge.all(), (id / CHUNK) as i64);
            flags.set(chunk, flags.get(chunk).unwrap_or(0) | 1 << (id % CHUNK));
            around = link.neighbour(grid, id as u64, 0).map(|from| from as i64 - id as i64);
            receivers -= u64::from(around.is_none());
        }
        Ok(Wires { link, distance: link.distance(grid), around, edge, receivers })
    }

    /// The flags of those at the edge, in the tile that starts at processor `first`.
    #[inline(always)]
    pub fn edge(&self, first: i64) -> Stream<'_> {
        // So few are read that the host would not see the pattern.
        self.edge.all().prefetch((first + 2 * TILE as i64) / CHUNK as i64);
        self.edge.all().short(first / CHUNK as i64).expect("every tile has flags")
    }
}
