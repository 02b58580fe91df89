//! The mesh: a square grid without wrap-around.

use super::link::Link;
use super::model::{Arrangement, Control, MemoryRule, Model};
use super::price::{Price, Prices};

pub const MESH: Model = Model {
    name: "mesh",
    processor: "processor",
    control: Control::LockStep,
    memory: MemoryRule::OwnElement,
    arrangement: Arrangement::Square,
    links: &[
        Link { name: "north", down: -1, right: 0 },
        Link { name: "south", down: 1, right: 0 },
        Link { name: "west", down: 0, right: -1 },
        Link { name: "east", down: 0, right: 1 },
    ],
    has_port: false,
    prices: Prices { agreement: Some(Price::AcrossSquare), broadcast: Some(Price::AcrossSquare), ..Prices::NONE },
};
