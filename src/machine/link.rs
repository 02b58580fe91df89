//! Links: whose word each processor gets.

use super::grid::{Grid, Side};

/// The way from each processor to the neighbour that it hears from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    /// The built-in function that uses it.
    pub name: &'static str,
    pub wiring: Wiring,
}

/// The shape of a link. An engine may choose a fast path by it.
///
/// ```text
/// 0 1 2 3     `north` is one row up. Processor 6 gets the word of processor 2, at distance −4.
/// 4 5 6 7     Processors 0 to 3 are its edge.
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wiring {
    /// From the next processor towards that side. Those at the edge have none, and get the `edge` value.
    Shift(Side),
    /// The same, but those at the edge hear from the other end of their row or column.
    Rotation(Side),
    /// From `id ^ (1 << bit)`, where the instruction gives the bit.
    Exchange,
}

impl Link {
    /// The processor whose word `id` gets. This defines the link; the rest follows from it. Only an exchange looks at `bit`.
    pub fn neighbour(self, grid: Grid, id: u64, bit: i64) -> Option<u64> {
        let Some(side) = self.side() else {
            return (0..63).contains(&bit).then(|| id ^ 1 << bit).filter(|other| *other < grid.processors());
        };
        let moved = |place: u64, by: i64, length: u64| match self.wiring {
            Wiring::Rotation(_) => Some((place + length).wrapping_add_signed(by) % length),
            _ => place.checked_add_signed(by).filter(|place| *place < length),
        };
        let (down, right) = side.step();
        Some(moved(id / grid.columns, down, grid.rows)? * grid.columns + moved(id % grid.columns, right, grid.columns)?)
    }

    /// Where the word comes from, unless this is an exchange.
    pub fn side(self) -> Option<Side> {
        match self.wiring {
            Wiring::Shift(side) | Wiring::Rotation(side) => Some(side),
            Wiring::Exchange => None,
        }
    }

    /// The neighbour's number less the processor's own, for all that are not at the edge. An exchange has none, and gives 0.
    #[inline]
    pub fn distance(self, grid: Grid) -> i64 {
        let (down, right) = self.side().map_or((0, 0), Side::step);
        down * grid.columns as i64 + right
    }

    /// The processors that have no neighbour at that distance.
    #[inline]
    pub fn edge(self, grid: Grid) -> impl Iterator<Item = usize> {
        self.side().map_or((0..0).step_by(1), |side| side.processors(grid))
    }
}
