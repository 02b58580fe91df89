//! What each task does on one tile. Chunks in which nobody is active are skipped. `None` means that there may be a fault.

pub mod access;
pub mod arithmetic;
mod concurrent;
pub mod dense;
mod division;
pub mod flags;
pub mod links;
pub mod tables;

use super::lanes::{LANES, Lanes};

/// Runs the body for the number of each bit that is set.
macro_rules! for_bits {
    ($bits:expr, |$bit:ident| $body:block) => {{
        let mut rest = $bits;
        while rest != 0 {
            let $bit = rest.trailing_zeros() as usize;
            rest &= rest - 1;
            $body
        }
    }};
}

/// Runs the body for each chunk in which someone is active. `L` are the lanes.
macro_rules! for_chunks {
    ($mask:expr, |$chunk:ident, $active:pat_param| $body:block) => {
        $crate::engine::tiles::kernels::for_bits!($mask.all_flags::<L>().nonzero(), |$chunk| {
            let $active = $mask.flags($chunk);
            $body
        })
    };
}

/// Runs the body for each active processor of a chunk, with its number there.
macro_rules! for_lanes {
    ($active:expr, |$lane:ident| $body:block) => {{
        let active: u64 = $active;
        if active == u64::MAX {
            for $lane in 0..$crate::engine::tiles::stream::CHUNK $body
        } else {
            $crate::engine::tiles::kernels::for_bits!(active, |$lane| $body)
        }
    }};
}

pub(super) use {for_bits, for_chunks, for_lanes};

/// One vector's share of a chunk's flags.
#[inline(always)]
fn byte(flags: u64, vector: usize) -> u8 {
    (flags >> (LANES * vector)) as u8
}

#[inline(always)]
fn ascending<L: Lanes>(first: i64) -> L {
    L::splat(first).add(L::new([0, 1, 2, 3, 4, 5, 6, 7]))
}
