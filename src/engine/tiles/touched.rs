//! The addresses that one step has touched so far, on one thread.

use std::collections::HashMap;

use super::stream::CHUNK;

#[derive(Default)]
pub struct Touched {
    bits: Vec<u64>,
    /// The words of `bits` that may be set, while listing them is cheaper than scanning them all.
    listed: Vec<usize>,
    /// How many addresses there may be.
    most: usize,
    /// On `crcw_arbitrary`, the best lot so far at each address.
    pub lots: HashMap<i64, u64>,
}

impl Touched {
    /// Makes ready for `count` more addresses below `size`. Tells whether they should be listed.
    #[inline]
    pub fn expect(&mut self, size: usize, count: usize) -> bool {
        let (words, was_listed) = (size / CHUNK + 2, self.most == 0 || self.is_sparse());
        if self.bits.len() < words {
            self.bits.resize(words, 0);
        }
        // A list that was given up stays so, even if the set grows.
        self.most += if was_listed { count } else { self.bits.len() };
        self.is_sparse()
    }

    fn is_sparse(&self) -> bool {
        self.most < self.bits.len() / 8
    }

    /// Tells whether the address is new. It is below the size that was expected.
    #[inline(always)]
    pub fn insert(&mut self, address: usize, list: bool) -> bool {
        self.insert_bits(address / CHUNK, 1 << (address % CHUNK), list)
    }

    /// The same for `first + i`, for each bit i of `active`.
    #[inline(always)]
    pub fn insert_run(&mut self, first: usize, active: u64, list: bool) -> bool {
        let bits = u128::from(active) << (first % CHUNK);
        self.insert_bits(first / CHUNK, bits as u64, list)
            & self.insert_bits(first / CHUNK + 1, (bits >> CHUNK) as u64, list)
    }

    #[inline(always)]
    fn insert_bits(&mut self, word: usize, bits: u64, list: bool) -> bool {
        if list {
            self.listed.push(word);
        }
        let old = self.bits[word];
        self.bits[word] = old | bits;
        old & bits == 0
    }

    /// Moves the addresses of another thread in here. Tells whether they are all new.
    pub fn absorb(&mut self, other: &mut Touched) -> bool {
        let list = self.expect((other.bits.len().max(2) - 2) * CHUNK, other.most);
        let mut all_new = true;
        if other.is_sparse() {
            for &word in &other.listed {
                all_new &= self.insert_bits(word, std::mem::take(&mut other.bits[word]), list);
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
