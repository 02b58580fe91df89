//! The words of memory that a piece touches, now that its uniform values are known.
//!
//! The plan must cut between `a[id] = x` and `a[id ^ gap]`. But if `gap` turns out to be less than a tile, no word passes
//! between two tiles, and each tile may go on to the read at once.

use std::ops::Range;

use super::plan::piece::{Access, Affine, Pattern};
use super::plan::symbols::never_meet;
use super::stream::TILE;

/// One access by a run of tiles, whether their processors are active or not.
#[derive(Clone, PartialEq)]
pub struct Footprint {
    array: usize,
    field: Option<i64>,
    shape: Shape,
    tiles: Range<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Affine(Affine<i64>),
    /// Each tile keeps to the indices that are its own processors' numbers.
    OwnTile,
    Unknown,
}

const ID: Affine<i64> = Affine { stride: 1, offset: 0 };

impl Footprint {
    pub fn new(access: &Access, scalars: &[i64], tiles: Range<usize>) -> Self {
        let shape = match access.pattern {
            Pattern::Affine(form) => Shape::Affine(form.in_scalars(scalars)),
            Pattern::IdXor(bits) if (0..TILE as i64).contains(&scalars[bits as usize]) => Shape::OwnTile,
            Pattern::IdXor(_) | Pattern::Given => Shape::Unknown,
        };
        Footprint { array: access.array, field: access.field.map(|field| scalars[field as usize]), shape, tiles }
    }

    /// Whether a tile may make the `later` access before all tiles have made this one, where one of the two writes.
    /// If `in_order`, the tiles before it have made this one, and those after it have made neither.
    pub fn allows(&self, later: &Footprint, in_order: bool) -> bool {
        if self.array != later.array || self.field.zip(later.field).is_some_and(|(a, b)| a != b) {
            return true;
        }
        match (self.shape, later.shape) {
            (Shape::Affine(a), Shape::Affine(b)) => {
                let ([a_least, a_most], [b_least, b_most]) = (self.ends(a), later.ends(b));
                if a_most < b_least || b_most < a_least {
                    return true;
                }
                // The processor that names a word first has the lower number if the offset moves against the stride.
                let comes_first = (b.offset < a.offset) == (a.stride > 0);
                let meet_well = a.stride != 0 && (a.offset == b.offset || in_order && comes_first);
                a.stride == b.stride && (meet_well || never_meet(a.stride, [a.offset, b.offset]))
            }
            (Shape::OwnTile, Shape::Affine(ID)) | (Shape::Affine(ID), Shape::OwnTile) => true,
            _ => false,
        }
    }

    /// The least index and the greatest.
    fn ends(&self, form: Affine<i64>) -> [i128; 2] {
        let at = |id: usize| i128::from(form.stride) * id as i128 + i128::from(form.offset);
        let (first, last) = (at(self.tiles.start * TILE), at(self.tiles.end * TILE - 1));
        [first.min(last), first.max(last)]
    }
}
