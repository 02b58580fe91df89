//! The RAM: one processor. It has a port too, so that it can be set against a systolic array.

use super::grid::Arrangement;
use super::model::{Control, MemoryRule, Model, Ports};
use super::price::Prices;

pub const RAM: Model = Model {
    name: "ram",
    processor: "processor",
    control: Control::Sequential,
    memory: MemoryRule::Private,
    arrangement: Arrangement::Row,
    links: &[],
    ports: Ports::First,
    prices: Prices::NONE,
};
