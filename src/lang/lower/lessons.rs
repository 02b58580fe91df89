//! What one walk over the program finds out for the next.

use std::collections::HashSet;

use crate::lang::names::ItemId;

/// A variable, loop or call, numbered in the order of the walk. Every walk meets the same ones.
#[derive(Clone, Copy, Debug)]
pub struct Site(usize);

/// Something about a site that is true for good once it is learnt.
#[derive(Clone, Copy, Debug)]
pub enum Lesson {
    /// A word of a variable, or a loop's test, differs between processors.
    Varying,
    /// A word is read over a link.
    Linked,
    /// A word is uniform in a loop that processors leave at different times, and varying after it.
    Shadowed,
    MaskedBreak,
    MaskedContinue,
    /// Some processors return early from this call, or from inside this loop.
    MaskedReturn,
}

#[derive(Default)]
pub struct Lessons {
    /// For each site and each of its words, one bit per lesson.
    known: Vec<Vec<u8>>,
    recursive: HashSet<ItemId>,
    next: usize,
    news: bool,
}

impl Lessons {
    pub fn rewind(&mut self) {
        (self.next, self.news) = (0, false);
    }

    pub fn has_news(&self) -> bool {
        self.news
    }

    /// Makes this walk the last.
    pub fn give_up(&mut self) {
        self.news = false;
    }

    pub fn site(&mut self) -> Site {
        self.next += 1;
        self.known.resize(self.known.len().max(self.next), Vec::new());
        Site(self.next - 1)
    }

    pub fn knows(&self, site: Site, word: usize, lesson: Lesson) -> bool {
        self.known[site.0].get(word).is_some_and(|bits| bits >> lesson as u8 & 1 == 1)
    }

    pub fn learn(&mut self, site: Site, word: usize, lesson: Lesson) {
        self.news |= !self.knows(site, word, lesson);
        let words = &mut self.known[site.0];
        words.resize(words.len().max(word + 1), 0);
        words[word] |= 1 << lesson as u8;
    }

    pub fn is_recursive(&self, function: ItemId) -> bool {
        self.recursive.contains(&function)
    }

    /// This renumbers the sites, but machines that allow recursion have no other lessons.
    pub fn learn_recursive(&mut self, function: ItemId) {
        self.news |= self.recursive.insert(function);
    }
}
