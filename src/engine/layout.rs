//! A program's machine and memory at given sizes.

use num_bigint::BigUint;

use crate::lang::ir::Fact;
use crate::lang::{Extent, Program};
use crate::machine;

/// A program's machine and memory at given sizes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    /// One for each of `Program::sizes`.
    pub sizes: Vec<u64>,
    pub processors: u64,
    /// A mesh's side; otherwise 0.
    pub side: u64,
    /// Elements in each of `Program::arrays`.
    pub lengths: Vec<u64>,
}

impl Layout {
    pub(super) fn new(program: &Program, given: &[u64]) -> Result<Layout, String> {
        let n = given.first().copied().unwrap_or(1);
        let sizes = (0..program.sizes.len()).map(|i| given.get(i).copied().unwrap_or(n)).collect();
        let mut layout = Layout { sizes, processors: 1, side: 0, lengths: Vec::new() };
        let too_large = |what: &str| format!("at n = {n}, {what} cannot be worked out in 64 bits");
        if layout.sizes.iter().any(|size| i64::try_from(*size).is_err()) {
            return Err(too_large("the input's length"));
        }
        let asked = layout.evaluate(&program.processors).ok_or_else(|| too_large("the number of processors"))?;
        if asked < 1 {
            return Err(format!("at n = {n} the machine would have {asked} processors, and it needs at least one"));
        }
        let size = machine::size(program.machine, asked as u64);
        (layout.processors, layout.side) = size.ok_or_else(|| too_large("the size of the mesh"))?;
        for array in &program.arrays {
            let name = &array.name;
            let length = layout.evaluate(&array.length).ok_or_else(|| too_large(&format!("the length of `{name}`")))?;
            let length =
                u64::try_from(length).map_err(|_| format!("at n = {n}, `{name}` would have {length} elements"));
            layout.lengths.push(length?);
        }
        Ok(layout)
    }

    pub(super) fn fact(&self, fact: Fact, seed: u64) -> i64 {
        (match fact {
            Fact::Size(index) => self.sizes[index],
            Fact::Processors => self.processors,
            Fact::Side => self.side,
            Fact::Length(array) => self.lengths[array],
            Fact::Seed => seed,
        }) as i64
    }

    fn evaluate(&self, extent: &Extent) -> Option<i64> {
        match extent {
            Extent::Const(value) => Some(*value),
            Extent::Fact(fact) => Some(self.fact(*fact, 0)),
            Extent::Unary(op, a) => op.apply(self.evaluate(a)?).ok(),
            Extent::Binary(op, a, b) => op.apply(self.evaluate(a)?, self.evaluate(b)?).ok(),
        }
    }

    /// The words of the arrays that a phase names.
    pub(super) fn space(&self, program: &Program, phase: usize) -> BigUint {
        let words = |array: &usize| BigUint::from(self.lengths[*array]) * program.arrays[*array].element.words();
        program.phases[phase].arrays.iter().map(words).sum()
    }
}
