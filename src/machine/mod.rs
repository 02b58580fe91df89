//! The machines: their sizes, links, rules and prices.

mod cores;
mod kind;
mod line;
mod mesh;
pub mod pram;

use petgraph::graph::DiGraph;

use crate::lang::ir::{Direction, Global};

pub use cores::{Touches, barrier_price};
pub use kind::Kind;

/// An edge leads from a processor to the neighbour that it finds in that direction.
pub type Topology = DiGraph<(), Direction>;

/// ⌈log₂ p⌉: the height of a binary tree over `processors`.
fn tree_height(processors: u64) -> u64 {
    u64::from(processors.next_power_of_two().ilog2())
}

/// The processors of the machine that a program gets when it asks for `asked`, and a mesh's side.
pub fn size(kind: Kind, asked: u64) -> Option<(u64, u64)> {
    match kind {
        Kind::Mesh => mesh::side_for(asked).map(|side| (side * side, side)),
        _ => Some((asked, 0)),
    }
}

/// The steps that something takes which involves all of `processors`.
pub fn price(kind: Kind, what: Global, processors: u64) -> u64 {
    match (kind, what) {
        (Kind::Systolic, Global::Enter) => processors,
        (Kind::Systolic, _) => line::diameter(processors),
        (Kind::Mesh, _) => mesh::diameter(processors),
        (_, Global::Broadcast) => pram::broadcast_price(kind, processors),
        _ => pram::agreement_price(kind, processors),
    }
}

/// The links of a mesh or a line. Other machines have none.
pub fn topology(kind: Kind, processors: u32) -> Topology {
    match kind {
        Kind::Mesh => mesh::topology(processors),
        Kind::Systolic => line::topology(processors),
        _ => Topology::new(),
    }
}

#[cfg(test)]
mod tests {
    use petgraph::algo::dijkstra;

    use super::*;

    #[test]
    fn agreement_on_a_network_costs_the_diameter_of_its_graph() {
        for (kind, processors) in [(Kind::Mesh, 4), (Kind::Mesh, 64), (Kind::Systolic, 2), (Kind::Systolic, 13)] {
            let links = topology(kind, processors);
            let farthest = |from| dijkstra(&links, from, None, |_| 1u64).into_values().max().unwrap();
            let diameter = links.node_indices().map(farthest).max().unwrap();
            assert_eq!(price(kind, Global::Agree, processors.into()), diameter);
        }
    }

    #[test]
    fn a_mesh_is_the_least_square_of_a_power_of_two() {
        let sizes = [1, 2, 4, 5, 16, 17].map(|asked| size(Kind::Mesh, asked).unwrap());
        assert_eq!(sizes, [(1, 1), (4, 2), (4, 2), (16, 4), (16, 4), (64, 8)]);
        assert_eq!(size(Kind::Mesh, i64::MAX as u64), None);
    }
}
