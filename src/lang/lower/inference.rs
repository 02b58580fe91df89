//! What one pass over the program finds out for the next.
//!
//! ```text
//! var x = 0;              node 0     pass 1 puts x in a uniform register
//! for i in 0..4 {         node 1
//!     let y = x;                     ... and so y too
//!     x = id;                        here it adds Varying to node 0
//! }
//! ```
//!
//! Pass 2 starts with a varying `x`, and finds nothing to add, so its code is kept. Properties are never taken back,
//! which is why the passes end.

use rustc_hash::FxHashSet;

use crate::lang::names::ItemId;

/// A variable, loop or call, numbered in the order of the pass. Every pass meets the same ones.
#[derive(Clone, Copy, Debug)]
pub struct NodeId(usize);

#[derive(Clone, Copy, Debug)]
pub enum Property {
    /// A word of a variable, or a loop's test, differs between processors.
    Varying,
    /// A word is read over a link.
    Linked,
    /// A word is uniform in a loop that processors leave at different times, and varying after it.
    SavedOnExit,
    MaskedBreak,
    MaskedContinue,
    /// Some processors return early from this call, or from inside this loop.
    MaskedReturn,
}

#[derive(Default)]
pub struct Inferred {
    /// For each node and each of its words, one bit per property.
    properties: Vec<Vec<u8>>,
    recursive: FxHashSet<ItemId>,
    next: usize,
    changed: bool,
}

impl Inferred {
    pub fn begin_pass(&mut self) {
        (self.next, self.changed) = (0, false);
    }

    /// Whether this pass has added anything, so that its code rests on a guess that was wrong.
    pub fn has_changed(&self) -> bool {
        self.changed
    }

    pub fn next_node(&mut self) -> NodeId {
        self.next += 1;
        self.properties.resize(self.properties.len().max(self.next), Vec::new());
        NodeId(self.next - 1)
    }

    pub fn has(&self, node: NodeId, word: usize, property: Property) -> bool {
        self.properties[node.0].get(word).is_some_and(|bits| bits >> property as u8 & 1 == 1)
    }

    pub fn add(&mut self, node: NodeId, word: usize, property: Property) {
        self.changed |= !self.has(node, word, property);
        let words = &mut self.properties[node.0];
        words.resize(words.len().max(word + 1), 0);
        words[word] |= 1 << property as u8;
    }

    pub fn is_recursive(&self, function: ItemId) -> bool {
        self.recursive.contains(&function)
    }

    /// This renumbers the nodes, but on the machines that allow recursion no node has a property.
    pub fn add_recursive(&mut self, function: ItemId) {
        self.changed |= self.recursive.insert(function);
    }
}
