//! A run that leaves a program's counts meaningless.

use std::sync::Arc;

use num_bigint::BigUint;

use super::{Experiments, Trial};
use crate::base::{Error, Source};
use crate::driver::{Compiled, Data};
use crate::engine::{Fault, FaultKind};
use crate::problem::BOUNDS;
use crate::verify::Budget;

/// An input of more numbers than this is not printed.
const MOST_SHOWN: usize = 72;

/// A run that broke a rule, did not end or gave a wrong answer.
#[derive(Clone, Debug)]
pub struct Breakdown {
    /// A fault's kind, or `wrong_answer`, `below_floor`, `no_input` or `disagreement`.
    pub kind: &'static str,
    what: String,
    /// The cause in full, which for a fault shows the source.
    cause: Option<Error>,
    input: Option<String>,
    /// `None` if no one run shows it.
    pub(in crate::verify) trial: Option<Box<Trial>>,
    /// The arguments after `run PROGRAM` that give it again.
    pub repeat: Vec<String>,
}

impl Breakdown {
    fn new(kind: &'static str, what: impl Into<String>, cause: Option<Error>) -> Self {
        Breakdown { kind, what: what.into(), cause, input: None, trial: None, repeat: Vec::new() }
    }

    pub(super) fn fault(fault: Fault, files: &Arc<[Source]>, budget: Budget) -> Self {
        let (kind, what) = (fault.kind.name(), format!("the program faults: {}", fault.message));
        if fault.kind != FaultKind::StepLimit {
            return Breakdown::new(kind, what, Some(fault.error(files)));
        }
        let (larger, times) = budget.larger();
        let help = format!("if it does end, {larger} lets it run {times} times as long");
        let what = format!("the program had not ended by step {}, and was stopped", fault.step);
        Breakdown::new(kind, what, Some(Fault { help, ..fault }.error(files)))
    }

    pub(super) fn wrong_answer(why: String) -> Self {
        Breakdown::new("wrong_answer", format!("the answer is wrong: {why}"), None)
    }

    pub(super) fn no_input(why: Error) -> Self {
        Breakdown::new("no_input", "no input can be made", Some(why))
    }

    pub(super) fn disagreement(quantity: &str, simulated: u64, counted: &BigUint) -> Self {
        let what =
            format!("the run has {simulated} {quantity}, but counting gives {counted}; this is a bug in Lockstep");
        Breakdown::new("disagreement", what, None)
    }

    pub(in crate::verify) fn unsound(formula: &str, sizes: &str, amount: f64) -> Self {
        let what = format!("at {sizes}, {amount} lies beyond the proved bound {formula}; this is a bug in Lockstep");
        Breakdown::new("disagreement", what, None)
    }

    /// The program is faster than any right one can be.
    pub(in crate::verify) fn below_floor(why: String) -> Self {
        Breakdown::new("below_floor", why, None)
    }

    /// Keeps the input, if it is short.
    pub(super) fn on(self, compiled: &Compiled, data: &Data) -> Self {
        let (format, instance) = (&compiled.format, &data.instance);
        let list = |numbers: &[i64]| numbers.iter().map(i64::to_string).collect::<Vec<_>>().join(", ");
        let mut parts = Vec::new();
        if instance.tables.iter().map(|table| table.cells.len()).sum::<usize>() > MOST_SHOWN {
            return self;
        }
        for ((name, _), table) in format.tables.iter().zip(&instance.tables) {
            let row = |row: &[i64]| if table.width > 1 { format!("({})", list(row)) } else { list(row) };
            parts.push(format!("{name} = [{}]", table.each_row().map(row).collect::<Vec<_>>().join(", ")));
        }
        parts.extend(instance.bounds.iter().map(|corners| format!("{BOUNDS} = ({})", list(corners))));
        parts.extend(format.lengths.iter().zip(&instance.lengths).map(|(name, length)| format!("{name} = {length}")));
        Breakdown { input: (!parts.is_empty()).then(|| parts.join(", ")), ..self }
    }

    pub(super) fn at(self, trial: &Trial, experiments: &Experiments<'_>) -> Self {
        let what = format!("with {}, {}", experiments.flags(trial).join(" "), self.what);
        Breakdown { what, trial: Some(Box::new(trial.clone())), repeat: experiments.repeat(trial), ..self }
    }

    /// What follows the summary: the input if it is short, and the cause in full.
    pub fn detail(&self) -> String {
        let input = self.input.iter().map(|input| format!("the input is {input}"));
        input.chain(self.cause.as_ref().map(Error::in_full)).collect::<Vec<_>>().join("\n")
    }

    /// One line that says what went wrong, and on which input.
    pub fn summary(&self) -> String {
        self.what.clone()
    }
}
