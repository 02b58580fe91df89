//! The prices that depend on the size of the machine. Every other instruction costs one step or none.

use super::grid::Grid;

/// Something that involves the whole machine, at the machine's price.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Global {
    /// Learning whether a flag is set on any processor: for `any`, for `all`, and to leave a varying loop.
    Agree,
    Broadcast,
    /// Waking the cells of a `within`.
    Enter,
}

/// A machine that lacks a price lacks the operation.
#[derive(Debug)]
pub struct Prices {
    pub agreement: Option<Price>,
    pub broadcast: Option<Price>,
    pub within: Option<Price>,
    pub barrier: Option<Price>,
}

impl Prices {
    pub(super) const NONE: Prices = Prices { agreement: None, broadcast: None, within: None, barrier: None };

    /// On a network, agreement and a broadcast must reach the farthest processor.
    pub(super) const fn of_diameter(diameter: Price) -> Prices {
        Prices { agreement: Some(diameter), broadcast: Some(diameter), ..Prices::NONE }
    }
}

/// Steps, as a formula in the number of processors p that take part, or in the rows and columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Price {
    /// 1: a concurrent read or write.
    Step,
    /// ⌈log₂ p⌉: up or down a binary tree, or across every bit of a hypercube.
    Tree,
    /// (rows − 1) + (columns − 1): from one corner to the opposite one.
    AcrossGrid,
    /// ⌊rows / 2⌋ + ⌊columns / 2⌋: half way round, in both directions.
    AroundGrid,
    /// p − 1: from one end of a row to the other.
    AlongRow,
    /// p: through the port, and on to the far end.
    EveryProcessor,
}

impl Price {
    pub fn steps(self, grid: Grid, processors: u64) -> u64 {
        match self {
            Price::Step => 1,
            Price::Tree => tree_height(processors),
            Price::AcrossGrid => (grid.rows - 1) + (grid.columns - 1),
            Price::AroundGrid => grid.rows / 2 + grid.columns / 2,
            Price::AlongRow => processors.saturating_sub(1),
            Price::EveryProcessor => processors,
        }
    }
}

/// ⌈log₂ p⌉: the height of a binary tree over `processors`.
pub(super) fn tree_height(processors: u64) -> u64 {
    u64::from(processors.next_power_of_two().ilog2())
}
