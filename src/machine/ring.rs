//! The ring: a row whose two ends are neighbours.

use super::grid::{Arrangement, Side};
use super::link::{Link, Wiring};
use super::mesh::MESH;
use super::model::Model;
use super::price::{Price, Prices};

pub const RING: Model = Model {
    name: "ring",
    arrangement: Arrangement::Row,
    links: &[
        Link { name: "left", wiring: Wiring::Rotation(Side::West) },
        Link { name: "right", wiring: Wiring::Rotation(Side::East) },
    ],
    prices: Prices::of_diameter(Price::AroundGrid),
    ..MESH
};
