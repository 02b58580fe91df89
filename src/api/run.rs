//! What a run gives.

use std::collections::BTreeMap;

use crate::driver::{Compiled, Data};
use crate::engine::{self, Counts};
use crate::problem::Judgement;

/// A run that broke no rule.
#[derive(Clone, Debug)]
pub struct Run {
    inputs: BTreeMap<String, Vec<i64>>,
    outputs: BTreeMap<String, Vec<i64>>,
    counts: Counts,
    phases: Vec<(String, Counts)>,
    counters: BTreeMap<String, i128>,
    reference: Reference,
}

/// What the problem's reference answer makes of a run's outputs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reference {
    /// The answer is right.
    Agrees,
    /// The answer is wrong, for this reason.
    Wrong(String),
    /// The answer was not checked, for this reason: there is no problem, say, or the input is too large for it.
    Unchecked(String),
}

impl Run {
    pub(super) fn new(compiled: &Compiled, data: Data, run: engine::Run) -> Self {
        let reference = match compiled.judge(&data, &run) {
            Judgement::Agrees => Reference::Agrees,
            Judgement::Wrong(why) => Reference::Wrong(why),
            Judgement::Unchecked(why) => Reference::Unchecked(why),
        };
        let code = compiled.program();
        Run {
            inputs: data.input.arrays,
            outputs: run.outputs.arrays,
            counts: run.counts,
            phases: code.phase_paths().into_iter().zip(run.phases).skip(1).collect(),
            counters: code.counters.iter().cloned().zip(run.counters).collect(),
            reference,
        }
    }

    /// The words of the `output` of this name, element after element and field after field. A `bool` is 0 or 1, and a
    /// `wide` is five words of two's complement, the least significant first.
    pub fn output(&self, name: &str) -> Option<&[i64]> {
        self.outputs.get(name).map(Vec::as_slice)
    }

    /// The words that the `input` of this name held at the start, laid out as those of an [output](Self::output).
    pub fn input(&self, name: &str) -> Option<&[i64]> {
        self.inputs.get(name).map(Vec::as_slice)
    }

    /// Whether the answer is right.
    pub fn reference(&self) -> &Reference {
        &self.reference
    }

    /// The counts of the whole run.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// Each `phase` with its counts, which include those of the phases inside it. An inner phase comes after the
    /// outer one, and is named as in `sort / merge`.
    pub fn phases(&self) -> impl Iterator<Item = (&str, Counts)> {
        self.phases.iter().map(|(name, counts)| (name.as_str(), *counts))
    }

    /// The total of the `counter` of this name.
    pub fn counter(&self, name: &str) -> Option<i128> {
        self.counters.get(name).copied()
    }
}
