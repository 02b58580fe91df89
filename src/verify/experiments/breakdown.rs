//! A run that leaves a program's counts meaningless.

use std::sync::Arc;

use num_bigint::BigUint;

use super::Valuation;
use crate::base::{Error, Source};
use crate::engine::{Fault, FaultKind};
use crate::problem::Family;

/// A run that broke a rule, did not end or gave a wrong answer.
#[derive(Clone, Debug)]
pub struct Breakdown {
    /// A fault's kind, or `wrong_answer`, `no_input` or `disagreement`.
    pub kind: &'static str,
    what: String,
    /// The cause in full, which for a fault shows the source.
    cause: Option<Error>,
    /// The arguments after `run PROGRAM` that give it again.
    pub repeat: Vec<String>,
}

impl Breakdown {
    fn new(kind: &'static str, what: impl Into<String>, cause: Option<Error>) -> Self {
        Breakdown { kind, what: what.into(), cause, repeat: Vec::new() }
    }

    pub(super) fn fault(fault: Fault, files: &Arc<[Source]>) -> Self {
        let (kind, what) = (fault.kind.name(), format!("the program faults: {}", fault.message));
        if fault.kind != FaultKind::StepLimit {
            return Breakdown::new(kind, what, Some(fault.error(files)));
        }
        let help = "if it does end, `--thorough` lets it run 16 times as long".to_owned();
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

    pub(super) fn at(self, valuation: &Valuation, family: &Family, seed: u64) -> Self {
        let other = |(name, value): (&String, &i64)| {
            if family.steers == Some(name) { format!(" --target {value}") } else { format!(" --set {name}={value}") }
        };
        let others: String = valuation.others.iter().map(other).collect();
        let flags = format!("--n {} --family {} --seed {seed}{others}", valuation.n, family.name);
        Breakdown { repeat: flags.split(' ').map(str::to_owned).collect(), ..self }
    }

    /// What follows the summary: the cause in full, if there is more to say.
    pub fn detail(&self) -> String {
        self.cause.as_ref().map(Error::in_full).unwrap_or_default()
    }

    /// One line that says what went wrong, and on which input.
    pub fn summary(&self) -> String {
        if self.repeat.is_empty() {
            self.what.clone()
        } else {
            format!("with {}, {}", self.repeat.join(" "), self.what)
        }
    }
}
