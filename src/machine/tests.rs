//! Each network as a graph: its degree and its diameter, held against the textbook and against the prices.

use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Global, Grid, Kind, Model, Wiring};

/// Every network at small sizes: even and odd, and with more rows or more columns.
fn networks() -> impl Iterator<Item = (Kind, Grid)> {
    let kinds = Kind::ALL.into_iter().filter(|kind| !kind.model().links.is_empty());
    let asked = [(1, 1), (1, 2), (3, 1), (2, 2), (1, 13), (7, 3), (4, 9), (8, 8)];
    kinds.flat_map(move |kind| asked.map(|(rows, columns)| (kind, kind.model().grid(Grid { rows, columns }).unwrap())))
}

fn topology(model: &Model, grid: Grid) -> DiGraph<(), ()> {
    let mut graph = DiGraph::new();
    let nodes: Vec<NodeIndex> = (0..grid.processors()).map(|_| graph.add_node(())).collect();
    for id in 0..grid.processors() {
        let heard = model.links.iter().flat_map(|link| (-1..65).filter_map(move |bit| link.neighbour(grid, id, bit)));
        for from in heard.filter(|from| *from != id) {
            graph.update_edge(nodes[from as usize], nodes[id as usize], ());
        }
    }
    graph
}

#[test]
fn agreement_and_a_broadcast_cost_the_diameter() {
    for (kind, grid) in networks() {
        let graph = topology(kind.model(), grid);
        let mut diameter = 0;
        for from in graph.node_indices() {
            let distances = dijkstra(&graph, from, None, |_| 1u64);
            assert_eq!(distances.len() as u64, grid.processors(), "{kind} on {grid:?} is connected");
            diameter = distances.into_values().fold(diameter, u64::max);
        }
        for what in [Global::Agree, Global::Broadcast] {
            assert_eq!(kind.model().price(what, grid, grid.processors()), diameter, "{kind} on {grid:?}");
        }
    }
}

#[test]
fn links_go_both_ways_and_give_the_textbooks_degree() {
    for (kind, grid) in networks() {
        let graph = topology(kind.model(), grid);
        assert!(
            graph.raw_edges().iter().all(|edge| graph.contains_edge(edge.target(), edge.source())),
            "{kind} on {grid:?}"
        );
        let degrees: Vec<u64> = graph.node_indices().map(|id| graph.neighbors(id).count() as u64).collect();
        let (least, most) = (*degrees.iter().min().unwrap(), *degrees.iter().max().unwrap());
        // A row or a column gives a processor two neighbours if it is long enough, and one at an end that is open.
        let up_to = |neighbours: u64| (grid.rows - 1).min(neighbours) + (grid.columns - 1).min(neighbours);
        let dimensions = u64::from(grid.processors().ilog2());
        let wanted = match kind {
            Kind::Hypercube => (dimensions, dimensions),
            Kind::Ring | Kind::Torus => (up_to(2), up_to(2)),
            _ => (up_to(1), up_to(2)),
        };
        assert_eq!((least, most), wanted, "{kind} on {grid:?}");
    }
}

#[test]
fn distance_and_edge_agree_with_the_neighbours() {
    for (kind, grid) in networks() {
        for link in kind.model().links.iter().filter(|link| link.wiring != Wiring::Exchange) {
            let edge: Vec<_> = link.edge(grid).collect();
            for id in 0..grid.processors() {
                let neighbour = link.neighbour(grid, id, 0);
                if edge.contains(&(id as usize)) {
                    assert_eq!(neighbour.is_some(), matches!(link.wiring, Wiring::Rotation(_)));
                } else {
                    assert_eq!(neighbour, id.checked_add_signed(link.distance(grid)), "{} of {id}", link.name);
                }
            }
        }
    }
}
