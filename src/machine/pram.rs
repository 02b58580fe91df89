//! The PRAMs: who may share a word in one step, and what that makes cheap.

use super::grid::Arrangement;
use super::model::{Control, MemoryRule, Model, Ports};
use super::price::{Price, Prices};

pub const EREW: Model = pram("erew", Readers::Exclusive, Writers::Exclusive);
pub const CREW: Model = pram("crew", Readers::Concurrent, Writers::Exclusive);
pub const CRCW_COMMON: Model = pram("crcw_common", Readers::Concurrent, Writers::MustAgree);
pub const CRCW_ARBITRARY: Model = pram("crcw_arbitrary", Readers::Concurrent, Writers::Arbitrary);
pub const CRCW_PRIORITY: Model = pram("crcw_priority", Readers::Concurrent, Writers::LowestWins);

const fn pram(name: &'static str, readers: Readers, writers: Writers) -> Model {
    // Agreement is an OR of all processors: one concurrent write, or else a tree.
    let agreement = if matches!(writers, Writers::Exclusive) { Price::Tree } else { Price::Step };
    // A broadcast is one concurrent read, or else doubling.
    let broadcast = if matches!(readers, Readers::Exclusive) { Price::Tree } else { Price::Step };
    Model {
        name,
        processor: "processor",
        control: Control::LockStep,
        memory: MemoryRule::Shared(readers, writers),
        arrangement: Arrangement::Row,
        links: &[],
        ports: Ports::None,
        prices: Prices { agreement: Some(agreement), broadcast: Some(broadcast), ..Prices::NONE },
    }
}

/// Whether two processors may read one word in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Readers {
    Exclusive,
    Concurrent,
}

/// What happens when two processors write one word in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Writers {
    Exclusive,
    MustAgree,
    /// The one of least [`Winners::lot`] wins.
    Arbitrary,
    LowestWins,
}

/// Which of the concurrent writers wins where the machine leaves that open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Winners {
    /// Any, by the seed.
    #[default]
    ByLot,
    Lowest,
    Highest,
    /// The lowest or the highest, as the seed decides for each step.
    EitherEnd,
}

impl Winners {
    /// A processor's draw in one step. No two draw the same, since the mixing is one to one.
    pub fn lot(self, seed: u64, step: u64, processor: u64) -> u64 {
        let mix = |x: u64| {
            let x = (x ^ x >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            (x ^ x >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
        };
        let of_step = mix(mix(seed).wrapping_add(step));
        match self {
            Winners::ByLot => mix(of_step.wrapping_add(processor)),
            Winners::Lowest => processor,
            Winners::EitherEnd if of_step >> 63 == 0 => processor,
            Winners::Highest | Winners::EitherEnd => !processor,
        }
    }
}
