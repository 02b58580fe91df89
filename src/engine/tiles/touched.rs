//! The addresses that one step has touched so far, on one thread.

use rustc_hash::FxHashMap;

use super::kernels::for_lanes;
use super::stream::{CHUNK, Chunk};

#[derive(Default)]
pub struct Touched {
    bits: Vec<u64>,
    /// The words of `bits` that may be set, while listing them is cheaper than scanning them all.
    listed: Vec<usize>,
    /// How many addresses there may be.
    most: usize,
    pub lots: Lots,
}

impl Touched {
    /// Makes ready for `count` more addresses below `size`.
    #[inline]
    pub fn expect(&mut self, size: usize, count: usize) {
        let (words, was_listed) = (size / CHUNK + 2, self.most == 0 || self.is_sparse());
        if self.bits.len() < words {
            self.bits.resize(words, 0);
        }
        // A list that was given up stays so, even if the set grows.
        self.most += if was_listed { count } else { self.bits.len() };
    }

    #[inline(always)]
    fn is_sparse(&self) -> bool {
        self.most < self.bits.len() / 8
    }

    /// A bit for each address, of which the caller is about to set those that are `given` for the `active` processors.
    #[inline(always)]
    pub fn bits(&mut self, given: Chunk, active: u64) -> &mut [u64] {
        if self.is_sparse() {
            self.list(given, active);
        }
        &mut self.bits
    }

    #[inline(never)]
    fn list(&mut self, given: Chunk, active: u64) {
        for_lanes!(active, |lane| { self.listed.push((given.get(lane) as usize / CHUNK).min(self.bits.len() - 1)) });
    }

    /// Adds `first + i`, for each bit i of `active`. They are below the size that was expected. Tells whether all are new.
    #[inline(always)]
    pub fn insert_run(&mut self, first: usize, active: u64) -> bool {
        let bits = u128::from(active) << (first % CHUNK);
        self.insert_bits(first / CHUNK, bits as u64) & self.insert_bits(first / CHUNK + 1, (bits >> CHUNK) as u64)
    }

    #[inline(always)]
    fn insert_bits(&mut self, word: usize, bits: u64) -> bool {
        if self.is_sparse() {
            self.listed.push(word);
        }
        let old = self.bits[word];
        self.bits[word] = old | bits;
        old & bits == 0
    }

    /// Moves the addresses of another thread in here. Tells whether they are all new.
    pub fn absorb(&mut self, other: &mut Touched) -> bool {
        self.expect((other.bits.len().max(2) - 2) * CHUNK, other.most);
        let mut all_new = true;
        if other.is_sparse() {
            for &word in &other.listed {
                all_new &= self.insert_bits(word, std::mem::take(&mut other.bits[word]));
            }
        } else {
            self.most = self.most.max(self.bits.len());
            for (own, theirs) in self.bits.iter_mut().zip(&other.bits) {
                all_new &= *own & theirs == 0;
                *own |= theirs;
            }
        }
        other.clear();
        all_new
    }

    pub fn clear(&mut self) {
        if self.is_sparse() {
            self.listed.iter().for_each(|word| self.bits[*word] = 0);
        } else {
            self.bits.fill(0);
        }
        self.listed.clear();
        self.lots.clear();
        self.most = 0;
    }
}

/// On `crcw_arbitrary`, the best lot so far at each address. Each is kept with its bits turned over, so that none beats 0.
#[derive(Default)]
pub struct Lots {
    /// For the first addresses.
    near: Vec<u64>,
    /// Those of them that were entered, until they are too many.
    listed: Vec<usize>,
    far: FxHashMap<usize, u64>,
}

impl Lots {
    /// Makes ready for addresses below `size`, on a machine of so many `processors`.
    pub fn expect(&mut self, size: usize, processors: usize) {
        // Most of a much longer array is never written in one step.
        let length = size.min(2 * processors);
        if self.near.len() < length {
            (self.near, self.listed) = (vec![0; length], Vec::new());
        }
    }

    fn is_listing(&self) -> bool {
        self.listed.len() <= self.near.len() / 16
    }

    /// Tells whether `lot` is the least so far.
    #[inline(always)]
    pub fn enter(&mut self, address: usize, lot: u64) -> bool {
        if self.is_listing() && address < self.near.len() {
            self.listed.push(address);
        }
        let best = self.near.get_mut(address).unwrap_or_else(|| self.far.entry(address).or_default());
        *best = (*best).max(!lot);
        *best == !lot
    }

    fn clear(&mut self) {
        if self.is_listing() {
            self.listed.iter().for_each(|address| self.near[*address] = 0);
        } else {
            self.near.fill(0);
        }
        self.listed.clear();
        self.far.clear();
    }
}
