//! The systolic arrays: a line of cells with the port at cell 0, and a grid with ports on all its sides.

use super::grid::{Arrangement, Side};
use super::link::{Link, Wiring};
use super::mesh::MESH;
use super::model::{Control, MemoryRule, Model, Ports};
use super::price::{Price, Prices};

pub const LINE: Model = Model {
    name: "systolic",
    processor: "cell",
    control: Control::LockStep,
    memory: MemoryRule::PortOnly,
    arrangement: Arrangement::Row,
    links: &[
        Link { name: "left", wiring: Wiring::Shift(Side::West) },
        Link { name: "right", wiring: Wiring::Shift(Side::East) },
    ],
    ports: Ports::First,
    prices: Prices { within: Some(Price::EveryProcessor), ..Prices::of_diameter(Price::AlongRow) },
};

pub const GRID: Model = Model {
    name: "systolic_grid",
    arrangement: Arrangement::Rectangle,
    links: MESH.links,
    ports: Ports::Sides,
    prices: MESH.prices,
    ..LINE
};
