//! What to run, in a form that can be kept and repeated.

use std::collections::BTreeMap;

use crate::problem::Family;

/// The values to try: n, and any parameters, other lengths and steered sizes, as in n = 64, k = 4, h = 8.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Valuation {
    pub n: u64,
    pub others: BTreeMap<String, i64>,
}

impl Valuation {
    pub fn with(mut self, name: &str, value: i64) -> Valuation {
        self.others.insert(name.to_owned(), value);
        self
    }
}

/// One run.
#[derive(Clone, Debug)]
pub struct Trial {
    pub valuation: Valuation,
    pub family: Family,
    pub seed: u64,
}
