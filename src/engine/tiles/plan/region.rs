//! Sets of processors, in terms of those that are known before a piece runs.

use smallvec::{SmallVec, smallvec};

use crate::engine::tiles::stream::set_bits;

/// A union with more terms is replaced by one that holds it.
const MOST_TERMS: usize = 6;

/// A union of intersections of `Piece::bounds`. It may be larger than the set that it stands for, but never smaller.
///
/// Each term has a bit for each bound in it. So `[0b011, 0b100]` is (bound 0 ∩ bound 1) ∪ bound 2, `[0]` is everyone,
/// and `[]` is nobody.
#[derive(Clone, Default, Debug, PartialEq)]
pub struct Region(SmallVec<[u64; 2]>);

impl Region {
    pub fn everyone() -> Region {
        Region(smallvec![0])
    }

    pub fn of_bound(nth: usize) -> Region {
        Region(smallvec![1u64.unbounded_shl(nth as u32)])
    }

    #[inline]
    pub fn is_everyone(&self) -> bool {
        self.0[..] == [0]
    }

    /// The bound that it is, if it is just one.
    #[inline]
    pub fn only_bound(&self) -> Option<usize> {
        if let [term] = self.0[..] { term.is_power_of_two().then_some(term.trailing_zeros() as usize) } else { None }
    }

    /// For each term, its bounds.
    pub fn terms(&self) -> impl Iterator<Item = impl Iterator<Item = usize>> {
        self.0.iter().copied().map(set_bits)
    }

    pub fn union(&self, other: &Region) -> Region {
        Region::of_terms(self.0.iter().chain(&other.0).copied())
    }

    pub fn intersection(&self, other: &Region) -> Region {
        Region::of_terms(self.0.iter().flat_map(|a| other.0.iter().map(move |b| a | b)))
    }

    fn of_terms(all: impl Iterator<Item = u64>) -> Region {
        let lies_in = |inner: u64, outer: u64| inner & outer == outer;
        let mut terms: SmallVec<[u64; 2]> = SmallVec::new();
        for term in all {
            if !terms.iter().any(|known| lies_in(term, *known)) {
                terms.retain(|known| !lies_in(*known, term));
                terms.push(term);
            }
        }
        if terms.len() > MOST_TERMS {
            terms = smallvec![terms.iter().fold(u64::MAX, |common, term| common & term)];
        }
        Region(terms)
    }
}
