//! The mesh: a square grid in row-major order, without wrap-around.

use super::{Topology, tree_height};
use crate::lang::ir::Direction;

/// The least power of two whose square is at least `processors`, if that square is an `int`.
pub fn side_for(processors: u64) -> Option<u64> {
    Some(tree_height(processors).div_ceil(2)).filter(|bits| *bits < 32).map(|bits| 1 << bits)
}

pub fn diameter(processors: u64) -> u64 {
    2 * (processors.isqrt() - 1)
}

pub fn topology(processors: u32) -> Topology {
    let side = processors.isqrt();
    let across = (0..processors).filter(|id| (id + 1) % side != 0);
    let across = across.flat_map(|id| [(id, id + 1, Direction::East), (id + 1, id, Direction::West)]);
    let down = (side..processors).flat_map(|id| [(id, id - side, Direction::North), (id - side, id, Direction::South)]);
    Topology::from_edges(across.chain(down))
}
