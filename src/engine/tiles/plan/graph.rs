//! A piece's tasks while it is drafted: operations on values, each of which is assigned once.

use smallvec::SmallVec;

use super::piece::{Home, Kernel, Scalar};
use super::region::Region;

/// A tile's words or flags, numbered within the piece.
pub type Value = u32;

/// The flags of the processors that exist.
pub const EVERYONE: Value = 0;

pub struct Graph {
    /// For each value.
    pub about: Vec<About>,
    pub sources: Vec<(Value, Source)>,
    pub operations: Vec<Operation>,
}

impl Default for Graph {
    fn default() -> Self {
        let everyone = About { is_flag: true, region: Region::everyone(), ..About::default() };
        Graph { about: vec![everyone], sources: Vec::new(), operations: Vec::new() }
    }
}

#[derive(Clone, Default)]
pub struct About {
    pub is_flag: bool,
    /// The home that it is found in at the start.
    pub entry: Option<Home>,
    /// The home that it had best be put in.
    pub wish: Option<Home>,
    /// No two active processors have the same.
    pub distinct: bool,
    /// Of words: it lies from 0 to this.
    pub most: Option<i64>,
    /// Of flags: where they may be on.
    pub region: Region,
}

/// A value that is there before the tasks.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    Home(Home),
    /// A place in `Slots::constants`.
    Constant(usize),
    Scalar(Scalar),
}

pub struct Operation {
    pub kernel: Kernel,
    pub mask: Value,
    pub inputs: SmallVec<[Value; 4]>,
    pub outputs: SmallVec<[Value; 1]>,
}
