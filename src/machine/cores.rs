//! k cores: they run at their own pace between barriers, and must not race.

use super::grid::Arrangement;
use super::model::{Control, MemoryRule, Model, Ports};
use super::price::{Price, Prices};

pub const CORES: Model = Model {
    name: "cores",
    processor: "core",
    control: Control::OwnPace,
    memory: MemoryRule::RaceFree,
    arrangement: Arrangement::Row,
    links: &[],
    ports: Ports::None,
    prices: Prices { barrier: Some(Price::Tree), ..Prices::NONE },
};

/// Who has touched one word since the last barrier.
#[derive(Clone, Copy, Debug, Default)]
pub struct Touches {
    writer: Option<u32>,
    /// Of two readers, at least one is not the next writer.
    readers: [Option<u32>; 2],
}

impl Touches {
    /// Notes an access. If it is a race, gives the other core and whether that one wrote.
    pub fn add(&mut self, core: u32, writes: bool) -> Option<(u32, bool)> {
        let other = |earlier: &Option<u32>| earlier.filter(|earlier| *earlier != core);
        if let Some(writer) = other(&self.writer) {
            return Some((writer, true));
        }
        if writes {
            self.writer = Some(core);
            return self.readers.iter().find_map(other).map(|reader| (reader, false));
        }
        if let Some(place) = self.readers.iter_mut().find(|reader| other(reader).is_none()) {
            *place = Some(core);
        }
        None
    }
}
