//! The program at one choice of its parameters, with what can be read from its code.

use std::collections::{BTreeSet, HashMap};
use std::ops::RangeBounds;
use std::sync::{Arc, OnceLock};

use crate::base::Span;
use crate::cost::{Threshold, compared_constants, thresholds};
use crate::driver::Compiled;
use crate::lang::{Program, Region};
use crate::verify::Budget;

/// A loop or a recursive function, in one expansion.
#[derive(Debug)]
pub struct Repetition {
    pub region: Region,
    pub span: Span,
    /// How many with this span come before it. The two tell a loop under other parameters.
    pub expansion: usize,
    /// As in `the loop at sort.lks:12`.
    pub name: Arc<str>,
}

pub struct Variant {
    pub compiled: Arc<Compiled>,
    /// One for each of `Program::regions`.
    pub loops: Arc<[Repetition]>,
    pub phases: Arc<[String]>,
    /// The factor on the cost of each step.
    pub slowdown: f64,
    thresholds: OnceLock<Vec<Threshold>>,
}

/// As in `sort.lks:12`.
pub fn place(program: &Program, span: Span) -> String {
    format!("{}:{}", program.files[span.file as usize].name, span.line)
}

impl Variant {
    pub fn new(compiled: Arc<Compiled>, budget: Budget) -> Variant {
        let program = compiled.program();
        let mut expansions = HashMap::new();
        let repetition = |region: Region| {
            let span = program.span_of(region);
            let name = match region.of_loop {
                Some(_) => format!("the loop at {}", place(program, span)),
                None => format!("`{}` at {}", program.functions[region.function].name, place(program, span)),
            };
            let expansion = *expansions.entry(span).and_modify(|count| *count += 1).or_insert(0);
            Repetition { region, span, expansion, name: name.into() }
        };
        let (loops, phases) = (program.regions().into_iter().map(repetition).collect(), program.phase_paths().into());
        Variant { compiled, loops, phases, slowdown: budget.slowdown(), thresholds: OnceLock::new() }
    }

    /// Both sides of each threshold, and of each number that the program compares anything with, if it lies in `range`.
    pub fn near_constants(&self, range: impl RangeBounds<u64>) -> BTreeSet<u64> {
        let compared = compared_constants(self.compiled.program()).into_iter().map(i64::unsigned_abs);
        let constants = self.thresholds().iter().map(|threshold| threshold.n).chain(compared);
        constants.filter(|constant| range.contains(constant)).flat_map(|constant| constant - 1..=constant + 1).collect()
    }

    /// Ascending.
    pub fn thresholds(&self) -> &[Threshold] {
        self.thresholds.get_or_init(|| thresholds(self.compiled.program()))
    }
}
