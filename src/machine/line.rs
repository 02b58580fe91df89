//! The systolic array: a line of cells, with the port at cell 0.

use super::link::Link;
use super::model::{Arrangement, Control, MemoryRule, Model};
use super::price::{Price, Prices};

pub const SYSTOLIC: Model = Model {
    name: "systolic",
    processor: "cell",
    control: Control::LockStep,
    memory: MemoryRule::PortOnly,
    arrangement: Arrangement::Row,
    links: &[Link { name: "left", down: 0, right: -1 }, Link { name: "right", down: 0, right: 1 }],
    has_port: true,
    prices: Prices {
        agreement: Some(Price::AlongRow),
        broadcast: Some(Price::AlongRow),
        within: Some(Price::EveryProcessor),
        barrier: None,
    },
};
