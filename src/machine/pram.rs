//! The PRAMs: who may share a word in one step, and what that makes cheap.

use super::tree_height;
use crate::machine::Kind;

/// What happens when two processors write one word in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Writers {
    Exclusive,
    MustAgree,
    /// The one of least [`lot`] wins.
    Arbitrary,
    LowestWins,
}

pub fn reads_are_exclusive(kind: Kind) -> bool {
    kind == Kind::Erew
}

pub fn writers(kind: Kind) -> Writers {
    match kind {
        Kind::CrcwCommon => Writers::MustAgree,
        Kind::CrcwArbitrary => Writers::Arbitrary,
        Kind::CrcwPriority => Writers::LowestWins,
        _ => Writers::Exclusive,
    }
}

/// A processor's draw in one step. No two draw the same, since the mixing is one to one.
pub fn lot(seed: u64, step: u64, processor: u64) -> u64 {
    let mix = |x: u64| {
        let x = (x ^ x >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (x ^ x >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
    };
    mix(mix(mix(seed).wrapping_add(step)).wrapping_add(processor))
}

/// An OR of all processors: one concurrent write, or else a tree.
pub fn agreement_price(kind: Kind, processors: u64) -> u64 {
    if writers(kind) == Writers::Exclusive { tree_height(processors) } else { 1 }
}

/// One concurrent read, or else doubling.
pub fn broadcast_price(kind: Kind, processors: u64) -> u64 {
    if reads_are_exclusive(kind) { tree_height(processors) } else { 1 }
}
