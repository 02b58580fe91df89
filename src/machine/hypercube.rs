//! The hypercube: two processors are neighbours if their numbers differ in one bit.

use super::grid::Arrangement;
use super::link::{Link, Wiring};
use super::mesh::MESH;
use super::model::Model;
use super::price::{Price, Prices};

pub const HYPERCUBE: Model = Model {
    name: "hypercube",
    arrangement: Arrangement::Cube,
    links: &[Link { name: "across", wiring: Wiring::Exchange }],
    prices: Prices::of_diameter(Price::Tree),
    ..MESH
};
