//! Values that depend on `id` in a simple way. They need no storage, and the control can reason about them.
//!
//! ```text
//! let last = 2 * half * (id + 1) - 1;        Affine, with the stride 2 * half and the offset 2 * half - 1
//! if last < n { ... }                        Ids, from 0 to n / (2 * half)
//! ```

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::graph::Value;
use super::piece::{Affine, Home, Ids, Slot};
use crate::lang::ir::Binary;

/// What a register holds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Symbol {
    Uniform(Slot),
    Affine(Affine),
    /// `(id + offset) op by`, where `op` is `%`, or else the offset is 0 and `op` is `&` or `^`. It cannot fail.
    OfId {
        op: Binary,
        offset: Slot,
        by: Slot,
    },
    Ids(Ids),
    Words(Value),
    Flags(Value),
}

impl Symbol {
    /// Whether it is a function of `id`, and so means the same in later pieces.
    pub fn follows_id(self) -> bool {
        matches!(self, Symbol::Affine(_) | Symbol::OfId { .. } | Symbol::Ids(_))
    }

    /// Its value on one processor, if it follows `id`.
    pub fn at(self, id: i64, slots: &[i64]) -> Option<i64> {
        match self {
            Symbol::Affine(form) => Some(slots[form.stride] * id + slots[form.offset]),
            Symbol::OfId { op, offset, by } => op.apply(id + slots[offset], slots[by]).ok(),
            Symbol::Ids(ids) => Some((slots[ids.start]..slots[ids.end]).contains(&id).into()),
            Symbol::Uniform(_) | Symbol::Words(_) | Symbol::Flags(_) => None,
        }
    }
}

/// Whether `stride * i + a` differs from `stride * j + b` for all i and j.
#[inline]
pub fn never_meet(stride: i64, [a, b]: [i64; 2]) -> bool {
    a.abs_diff(b).checked_rem(stride.unsigned_abs()).map_or(a != b, |rest| rest != 0)
}

/// The symbols that registers hold at some place in the code.
pub type Symbols = BTreeMap<Home, Symbol>;

/// Numbers the uniform values that the control works out for the tiles.
#[derive(Default)]
pub struct Slots {
    /// Each slot's place in `constants`, if it holds one.
    places: Vec<Option<usize>>,
    pub constants: Vec<i64>,
    by_value: FxHashMap<i64, Slot>,
}

impl Slots {
    /// The slots at the start of a run.
    pub fn start(&self) -> Vec<i64> {
        (0..self.places.len()).map(|slot| self.value(slot).unwrap_or(0)).collect()
    }

    pub fn fresh(&mut self) -> Slot {
        self.places.push(None);
        self.places.len() - 1
    }

    pub fn constant(&mut self, value: i64) -> Slot {
        *self.by_value.entry(value).or_insert_with(|| {
            self.places.push(Some(self.constants.len()));
            self.constants.push(value);
            self.places.len() - 1
        })
    }

    pub fn place(&self, slot: Slot) -> Option<usize> {
        self.places[slot]
    }

    pub fn value(&self, slot: Slot) -> Option<i64> {
        self.places[slot].map(|place| self.constants[place])
    }
}
