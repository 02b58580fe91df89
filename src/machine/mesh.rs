//! The mesh, which is a square grid, and the torus, whose rows and columns close to rings.

use super::grid::{Arrangement, Side};
use super::link::{Link, Wiring};
use super::model::{Control, MemoryRule, Model, Ports};
use super::price::{Price, Prices};

pub const MESH: Model = Model {
    name: "mesh",
    processor: "processor",
    control: Control::LockStep,
    memory: MemoryRule::OwnElement,
    arrangement: Arrangement::Square,
    links: &[
        Link { name: "north", wiring: Wiring::Shift(Side::North) },
        Link { name: "south", wiring: Wiring::Shift(Side::South) },
        Link { name: "west", wiring: Wiring::Shift(Side::West) },
        Link { name: "east", wiring: Wiring::Shift(Side::East) },
    ],
    ports: Ports::None,
    prices: Prices::of_diameter(Price::AcrossGrid),
};

pub const TORUS: Model = Model {
    name: "torus",
    links: &[
        Link { name: "north", wiring: Wiring::Rotation(Side::North) },
        Link { name: "south", wiring: Wiring::Rotation(Side::South) },
        Link { name: "west", wiring: Wiring::Rotation(Side::West) },
        Link { name: "east", wiring: Wiring::Rotation(Side::East) },
    ],
    prices: Prices::of_diameter(Price::AroundGrid),
    ..MESH
};
