//! The systolic array: a line of cells, with the port at cell 0.

use super::Topology;
use crate::lang::ir::Direction;

pub fn diameter(cells: u64) -> u64 {
    cells.saturating_sub(1)
}

pub fn topology(cells: u32) -> Topology {
    Topology::from_edges((1..cells).flat_map(|id| [(id, id - 1, Direction::West), (id - 1, id, Direction::East)]))
}
