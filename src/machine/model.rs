//! What a kind of machine allows, and what that costs.

use super::grid::{Arrangement, Grid};
use super::link::Link;
use super::pram::{Readers, Writers};
use super::price::{Global, Prices};

/// The rules of one kind of machine. `mesh.rs` is a short example.
#[derive(Debug)]
pub struct Model {
    /// What follows `machine` in a program.
    pub name: &'static str,
    /// What messages call one processor.
    pub processor: &'static str,
    pub control: Control,
    pub memory: MemoryRule,
    pub arrangement: Arrangement,
    /// The instruction `Link` names one of these by its index.
    pub links: &'static [Link],
    pub ports: Ports,
    pub prices: Prices,
}

/// Who decides which instruction comes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    /// There is one processor.
    Sequential,
    /// All processors share one program counter, and a mask says which are active.
    LockStep,
    /// Each processor has a program counter of its own, and they meet at barriers.
    OwnPace,
}

/// Which words of memory a processor may touch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MemoryRule {
    /// Any: nobody else could.
    Private,
    /// Any, under these rules for processors that meet at a word in one step.
    Shared(Readers, Writers),
    /// Any, but between two barriers no other processor may touch a word that one writes.
    RaceFree,
    /// Only element `id` of an input or output.
    OwnElement,
    /// None: all data passes a port.
    PortOnly,
}

/// Who can `take` and `emit`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ports {
    None,
    /// Processor 0.
    First,
    /// Those on the side that an input or output names.
    Sides,
}

impl Model {
    pub fn in_lock_step(&self) -> bool {
        self.control == Control::LockStep
    }

    pub fn has_barriers(&self) -> bool {
        self.control == Control::OwnPace
    }

    /// Whether a program may declare `shared` memory.
    pub fn has_shared_memory(&self) -> bool {
        !matches!(self.memory, MemoryRule::OwnElement | MemoryRule::PortOnly)
    }

    /// Whether Brent's rule can deal out a step among fewer processors, which needs a PRAM.
    pub fn can_be_scheduled(&self) -> bool {
        matches!(self.memory, MemoryRule::Shared(..))
    }

    pub fn readers(&self) -> Readers {
        if let MemoryRule::Shared(readers, _) = self.memory { readers } else { Readers::Concurrent }
    }

    pub fn writers(&self) -> Writers {
        if let MemoryRule::Shared(_, writers) = self.memory { writers } else { Writers::Exclusive }
    }

    /// The index of the link that a program calls `name`.
    pub fn link(&self, name: &str) -> Option<usize> {
        self.links.iter().position(|link| link.name == name)
    }

    /// Whether the machine has the built-in operation or value of this name, of those that not all machines have.
    pub fn offers(&self, operation: &str) -> bool {
        match operation {
            "take" | "emit" => self.ports != Ports::None,
            "row" | "col" => self.arrangement.has_rows(),
            "side" => self.arrangement == Arrangement::Square,
            "broadcast" => self.prices.broadcast.is_some(),
            // One processor agrees with itself.
            "any" | "all" => self.prices.agreement.is_some() || self.control == Control::Sequential,
            "within" => self.prices.within.is_some(),
            "barrier" => self.prices.barrier.is_some(),
            link => self.link(link).is_some(),
        }
    }

    /// The machine that a program gets for the one that it asks for, unless the number of its processors is no `int`.
    pub fn grid(&self, asked: Grid) -> Option<Grid> {
        if self.control == Control::Sequential { Some(Grid::row(1)) } else { self.arrangement.grid(asked) }
    }

    /// The steps of something that involves `processors` of the `grid`. The compiler emits only what the machine has.
    pub fn price(&self, what: Global, grid: Grid, processors: u64) -> u64 {
        let price = match what {
            Global::Agree => self.prices.agreement,
            Global::Broadcast => self.prices.broadcast,
            Global::Enter => self.prices.within,
        };
        price.map_or(0, |price| price.steps(grid, processors))
    }

    /// Whether it sends one word over a link to each of its processors but the first.
    pub fn sends_words(&self, what: Global) -> bool {
        !self.links.is_empty() && what != Global::Enter
    }

    pub fn barrier_price(&self, processors: u64) -> u64 {
        self.prices.barrier.map_or(0, |price| price.steps(Grid::row(processors), processors))
    }
}
