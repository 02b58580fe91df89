//! Sets of tiles, as runs of neighbours. All tiles are one run, and so are those of `id < k`.

use std::ops::Range;

use smallvec::SmallVec;

/// The runs ascend, and no two touch.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TileSet(SmallVec<[Range<usize>; 1]>);

impl From<Range<usize>> for TileSet {
    #[inline]
    fn from(run: Range<usize>) -> Self {
        let mut set = TileSet::default();
        set.push(run);
        set
    }
}

impl TileSet {
    /// Adds a run that starts no earlier than any so far.
    #[inline]
    pub fn push(&mut self, run: Range<usize>) {
        match self.0.last_mut() {
            _ if run.is_empty() => {}
            Some(last) if run.start <= last.end => last.end = last.end.max(run.end),
            _ => self.0.push(run),
        }
    }

    #[inline]
    pub fn runs(&self) -> &[Range<usize>] {
        &self.0
    }

    #[inline]
    pub fn tiles(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.0.iter().cloned().flatten()
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.0.iter().map(ExactSizeIterator::len).sum()
    }

    /// From its first tile to its last.
    #[inline]
    pub fn hull(&self) -> Range<usize> {
        self.0.first().zip(self.0.last()).map_or(0..0, |(first, last)| first.start..last.end)
    }

    pub fn union(&self, other: &TileSet) -> TileSet {
        let (mut union, mut others) = (TileSet::default(), other.0.iter().peekable());
        for run in &self.0 {
            while let Some(earlier) = others.next_if(|other| other.start < run.start) {
                union.push(earlier.clone());
            }
            union.push(run.clone());
        }
        others.for_each(|run| union.push(run.clone()));
        union
    }

    pub fn intersection(&self, other: &TileSet) -> TileSet {
        let (mut common, mut ours, mut theirs) = (TileSet::default(), self.runs(), other.runs());
        while let (Some(a), Some(b)) = (ours.first(), theirs.first()) {
            common.push(a.start.max(b.start)..a.end.min(b.end));
            if a.end < b.end { ours = &ours[1..] } else { theirs = &theirs[1..] }
        }
        common
    }

    pub fn difference(&self, other: &TileSet) -> TileSet {
        let (mut gaps, mut start) = (TileSet::default(), 0);
        for run in &other.0 {
            gaps.push(start..run.start);
            start = run.end;
        }
        gaps.push(start..usize::MAX);
        self.intersection(&gaps)
    }

    /// The `nth` of so many `parts`, which differ in size by one at most.
    pub fn part(&self, nth: usize, parts: usize) -> TileSet {
        let wanted = nth * self.len() / parts..(nth + 1) * self.len() / parts;
        let (mut part, mut before) = (TileSet::default(), 0);
        for run in &self.0 {
            let [start, end] =
                [wanted.start, wanted.end].map(|place| run.start + place.saturating_sub(before).min(run.len()));
            part.push(start..end);
            before += run.len();
        }
        part
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of_bits(bits: u32) -> TileSet {
        let mut set = TileSet::default();
        (0..32).filter(|tile| bits >> tile & 1 == 1).for_each(|tile| set.push(tile..tile + 1));
        set
    }

    #[test]
    fn runs_do_what_bits_do() {
        let mut chance = fastrand::Rng::with_seed(1);
        for _ in 0..2_000 {
            let (a, b) = (chance.u32(..) | chance.u32(..) << 9, chance.u32(..) >> chance.u32(..32));
            assert_eq!(of_bits(a).union(&of_bits(b)), of_bits(a | b));
            assert_eq!(of_bits(a).intersection(&of_bits(b)), of_bits(a & b));
            assert_eq!(of_bits(a).difference(&of_bits(b)), of_bits(a & !b));
            let parts: Vec<TileSet> = (0..3).map(|nth| of_bits(a).part(nth, 3)).collect();
            assert!(parts.iter().flat_map(TileSet::tiles).eq(of_bits(a).tiles()));
            assert!(parts.iter().all(|part| part.len().abs_diff(a.count_ones() as usize / 3) <= 1));
        }
    }
}
