//! A signature at given sizes, and the words that go into a run and come out of it.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::arithmetic::NoValue;
use super::ir::Fact;
use super::signature::{Extent, Signature};
use crate::base::Error;
use crate::machine::{Grid, Winners};

/// A program's machine and memory at given sizes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    /// One for each of `Signature::sizes`.
    pub sizes: Vec<u64>,
    pub processors: u64,
    pub grid: Grid,
    /// Elements in each of `Signature::arrays`.
    pub lengths: Vec<u64>,
    /// For each that is a matrix, the elements in a row.
    pub columns: Vec<Option<u64>>,
}

/// A run's data. The points (1, 2) and (3, 4) are the sizes `[2]` and the words `[1, 2, 3, 4]`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Input {
    /// The values of `Signature::sizes`. Those left out equal `n`, the first.
    pub sizes: Vec<u64>,
    /// Each input's words, element after element. An input that is left out is zero.
    pub arrays: BTreeMap<String, Vec<i64>>,
    /// On `crcw_arbitrary`, an opponent chooses these as well as the words.
    pub winners: Winners,
}

/// What a run leaves behind.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outputs {
    /// Each output's words, element after element.
    pub arrays: BTreeMap<String, Vec<i64>>,
    /// For each array that passed the port, each element's step: that of its first word if it was
    /// taken, of its last if it was emitted. Steps count from 1. Those of several streams stand in the order of time.
    pub port: BTreeMap<String, Vec<u64>>,
    /// For each of `arrays` that is a matrix, the elements in a row.
    pub columns: BTreeMap<String, u64>,
}

impl Outputs {
    pub fn words(&self, array: &str) -> &[i64] {
        self.arrays.get(array).map_or(&[], Vec::as_slice)
    }
}

impl Signature {
    /// Sizes that are left out equal the first, `n`.
    pub fn layout(&self, given: &[u64]) -> Result<Layout, Error> {
        let n = given.first().copied().unwrap_or(1);
        let sizes = (0..self.sizes.len()).map(|i| given.get(i).copied().unwrap_or(n)).collect();
        let mut layout = Layout { sizes, processors: 1, grid: Grid::row(1), lengths: Vec::new(), columns: Vec::new() };
        let too_large = |what: &str| Error::refused(format!("at n = {n}, {what} cannot be worked out in 64 bits"));
        let no_value = |what: &str, why: NoValue| {
            let cause = match why {
                NoValue::TooLarge => return too_large(what),
                NoValue::DivisionByZero => "divides by zero",
                NoValue::NegativeShift => "shifts by a negative number of places",
                NoValue::NegativeLog => "takes `log2` of a negative number",
                NoValue::NegativeRoot => "takes `isqrt` of a negative number",
            };
            Error::refused(format!("at n = {n}, {what} {cause}"))
        };
        if layout.sizes.iter().any(|size| i64::try_from(*size).is_err()) {
            return Err(too_large("the input's length"));
        }
        let asked = layout.evaluate(&self.processors).map_err(|why| no_value("the number of processors", why))?;
        let mut wanted = Grid::row(asked as u64);
        if let Some(shape) = &self.shape {
            // Their product has a value, so they have.
            let [rows, columns] = shape.each_ref().map(|extent| layout.evaluate(extent).unwrap_or(0));
            if rows < 1 || columns < 1 {
                let would = format!("at n = {n} the machine would have {rows} rows and {columns} columns");
                return Err(Error::refused(format!("{would}, and it needs at least one of each")));
            }
            wanted = Grid { rows: rows as u64, columns: columns as u64 };
        }
        if asked < 1 {
            let message = format!("at n = {n} the machine would have {asked} processors, and it needs at least one");
            return Err(Error::refused(message));
        }
        let grid = self.model().grid(wanted);
        layout.grid = grid.ok_or_else(|| too_large(&format!("the size of the {}", self.machine)))?;
        layout.processors = layout.grid.processors();
        for array in &self.arrays {
            let name = &array.name;
            let count = |extent: &Extent, of: &str| {
                let count = layout.evaluate(extent).map_err(|why| no_value(&format!("the length of `{name}`"), why))?;
                u64::try_from(count)
                    .map_err(|_| Error::refused(format!("at n = {n}, `{name}` would have {count} {of}")))
            };
            let mut columns = None;
            if let Some(shape) = &array.shape {
                count(&shape[0], "rows")?;
                columns = Some(count(&shape[1], "columns")?);
            }
            let length = count(&array.length, "elements")?;
            layout.lengths.push(length);
            layout.columns.push(columns);
        }
        Ok(layout)
    }
}

impl Layout {
    pub fn fact(&self, fact: Fact, seed: u64) -> i64 {
        (match fact {
            Fact::Size(index) => self.sizes[index],
            Fact::Processors => self.processors,
            Fact::Side => self.grid.columns,
            Fact::Length(array) => self.lengths[array],
            Fact::Seed => seed,
        }) as i64
    }

    pub fn evaluate(&self, extent: &Extent) -> Result<i64, NoValue> {
        match extent {
            Extent::Const(value) => Ok(*value),
            Extent::Fact(fact) => Ok(self.fact(*fact, 0)),
            Extent::Unary(op, a) => op.apply(self.evaluate(a)?).map_err(|_| op.why_no_value()),
            Extent::Binary(op, a, b) => {
                let (a, b) = (self.evaluate(a)?, self.evaluate(b)?);
                op.apply(a, b).map_err(|_| op.why_no_value(b))
            }
        }
    }

    /// The words of the arrays that a phase names.
    pub fn space(&self, signature: &Signature, phase: usize) -> BigUint {
        let words = |array: &usize| BigUint::from(self.lengths[*array]) * signature.arrays[*array].element.words();
        signature.phases[phase].arrays.iter().map(words).sum()
    }
}
