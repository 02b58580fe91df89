//! Collecting mistakes, and going on after them.
//!
//! A part that cannot be lowered gives a [`Failure`]. That unwinds to the nearest [`attempt`](Lowerer::attempt), which
//! is a statement at the farthest, and is reported there. Whatever depends on the part is then unknown, and silent:
//!
//! ```text
//! let x = 1 + true;       a mistake; `x` is bound as unknown
//! let y = x.field;        unknown too, and nothing is said
//! a[y] = false;           the index is unknown, but the element's type is not: a second mistake
//! ```

use rustc_hash::FxHashSet;

use super::value::Value;
use super::{Lowered, Lowerer, Observations, Position};
use crate::base::stack::recurse;
use crate::base::{Diagnostic, Span};
use crate::lang::limits;
use crate::lang::names::ItemId;
use crate::lang::types::Type;

/// How many of the calls that led to a mistake it shows.
const CALLS_SHOWN: usize = 3;

/// Why a part of the program has no code.
pub enum Failure {
    /// It is wrong wherever it stands.
    Mistake(Box<Diagnostic>),
    /// It is wrong because of who calls it, as `par` is under a varying test.
    InContext(Box<Diagnostic>),
    /// It is wrong only if it runs, with these constants on this machine, as `pair[k]` is for k = 2.
    IfReached(Box<Diagnostic>),
    /// It depends on something whose type is not known. Any mistake behind that has been reported.
    Unknown,
}

impl Failure {
    pub fn in_context(diagnostic: Diagnostic) -> Self {
        Failure::InContext(Box::new(diagnostic))
    }

    pub fn if_reached(diagnostic: Diagnostic) -> Self {
        Failure::IfReached(Box::new(diagnostic))
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Failure::Mistake(Box::new(diagnostic))
    }
}

#[derive(Clone)]
pub struct Mistake {
    pub diagnostic: Diagnostic,
    /// The call from another file whose arguments may be to blame. Each gets one mistake, however many it causes.
    pub call: Option<Span>,
}

#[derive(Clone, Default)]
pub struct Findings {
    pub mistakes: Vec<Mistake>,
    /// Where those are, and whether a call is to blame. A function that is expanded often adds nothing new.
    places: FxHashSet<(Option<Span>, bool)>,
    /// The functions that have been told that they cannot call themselves.
    pub recursive: FxHashSet<ItemId>,
    /// Something has failed that the program cannot run without.
    pub fatal: bool,
    /// Mistakes found from here on are reported, but do not stop the program.
    ///
    /// Code that never runs must be right up to the first thing in it that does not suit this machine or these
    /// constants. The rest of it is advisory, and so are the checks of [`uncalled`](super::uncalled). Advisory code
    /// leaves no trace in the program.
    pub advisory: bool,
    /// The failures so far, apart from those in code that was dropped.
    pub failures: usize,
    /// None, unless an editor asks.
    pub observations: Observations,
}

impl Lowerer<'_> {
    /// Runs `work`. If it fails, that is reported, and the pass stands where it stood before.
    pub(super) fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Lowered<T>) -> Option<T> {
        let (at, mask, constructs) = (self.at, self.body.code.mask, self.body.constructs.len());
        match work(self) {
            Ok(result) => Some(result),
            Err(failure) => {
                (self.at, self.body.code.mask) = (at, mask);
                self.body.constructs.truncate(constructs);
                self.report(failure);
                None
            }
        }
    }

    pub(super) fn report(&mut self, failure: impl Into<Failure>) {
        let (failure, findings) = (failure.into(), &mut self.pass.findings);
        findings.failures += 1;
        if self.at.dead && matches!(failure, Failure::IfReached(_)) {
            findings.advisory = true;
            return;
        }
        findings.fatal |= !findings.advisory;
        let mistake = match failure {
            Failure::Mistake(diagnostic) if self.in_plain_function() => Mistake { diagnostic: *diagnostic, call: None },
            Failure::Mistake(diagnostic) | Failure::InContext(diagnostic) | Failure::IfReached(diagnostic) => {
                self.with_calls(*diagnostic)
            }
            Failure::Unknown => return,
        };
        if self.pass.findings.places.insert((mistake.diagnostic.span, mistake.call.is_some())) {
            self.pass.findings.mistakes.push(mistake);
        }
    }

    /// Whether the code here means the same at every call.
    fn in_plain_function(&self) -> bool {
        self.pass.expansions.last().is_none_or(|expansion| expansion.function.is_plain())
    }

    fn with_calls(&self, mut diagnostic: Diagnostic) -> Mistake {
        let calls = self.pass.expansions.iter().rev().filter_map(|expansion| expansion.call);
        let place = diagnostic.span.unwrap_or_default();
        let call = calls.clone().min_by_key(|call| call.file).filter(|call| call.file != place.file);
        let room = CALLS_SHOWN.saturating_sub(diagnostic.notes.len());
        // A mistake in an argument stands in the call itself, and those further in add nothing.
        let holds_place = |call: &Span| call.file == place.file && call.start <= place.start && place.end <= call.end;
        if calls.clone().any(|call| holds_place(&call) && call != place) {
            return Mistake { diagnostic, call: None };
        }
        let mut shown: Vec<Span> = calls.take(room).collect();
        // The call in the user's own file must be among them.
        if let Some(call) = call.filter(|call| !shown.contains(call)) {
            shown.pop();
            shown.push(call);
        }
        diagnostic.notes.extend(shown.into_iter().map(|call| (call, "in this call".to_owned())));
        Mistake { diagnostic, call }
    }

    /// Whether the code made here will be thrown away, so that it may be guessed at.
    pub(super) fn is_only_checking(&self) -> bool {
        self.pass.findings.fatal || self.pass.findings.advisory
    }

    /// Some value of the type, about which nothing more is assumed: it is neither constant nor varying.
    pub(super) fn placeholder(&mut self, ty: Type) -> Value {
        let words = (0..ty.words()).map(|_| self.body.code.fresh(false, false).into()).collect();
        Value::new(ty, words)
    }

    /// Checks code that never runs, and drops its instructions. It has a result unless a part of it was advisory.
    pub(super) fn check_dead<T>(&mut self, work: impl FnOnce(&mut Self) -> Lowered<T>) -> Option<T> {
        let (at, mark) = (self.at, self.body.code.mark());
        let (advisory, failures) = (self.pass.findings.advisory, self.pass.findings.failures);
        self.at = Position { dead: true, exited: false, ..at };
        let result = self.attempt(work).filter(|_| self.pass.findings.advisory == advisory);
        self.at = at;
        self.body.code.cut(mark);
        (self.pass.findings.advisory, self.pass.findings.failures) = (advisory, failures);
        result
    }

    /// The same for code whose mistakes do not stop the program.
    pub(super) fn check_advisory<T>(&mut self, work: impl FnOnce(&mut Self) -> Lowered<T>) {
        self.check_dead(|this| {
            this.pass.findings.advisory = true;
            work(this)
        });
    }

    pub(super) fn most_effort(&self) -> usize {
        if self.observes { limits::EFFORT_OF_A_QUESTION } else { limits::EFFORT }
    }

    /// Runs one level of the recursion, within the limits on a program's size.
    pub(super) fn nested<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<T> {
        self.effort += 1 + self.body.code.take_effort();
        if self.past_limit {
            return Err(Failure::Unknown);
        }
        if self.at.nesting >= limits::EXPANDED_NESTING {
            let message = format!("calls and expressions nest more than {} deep", limits::EXPANDED_NESTING);
            let help = "a function that calls itself with new `const` arguments needs an `if` that ends it";
            // Where calls are expanded, going on could reach this depth along exponentially many paths.
            self.past_limit = !self.at.dead;
            return Err(Failure::in_context(Diagnostic::new(span, message).help(help)));
        }
        if self.effort > self.most_effort() || self.body.code.len() > limits::INSTRUCTIONS {
            let message = format!("with its calls expanded, the program passes {} instructions", limits::INSTRUCTIONS);
            let help = "call a large function from one place, in a loop";
            return Err(self.limit_passed(Diagnostic::new(span, message).help(help)));
        }
        self.at.nesting += 1;
        let result = recurse(|| work(self));
        self.at.nesting -= 1;
        result
    }

    /// Nothing is lowered or checked after this mistake.
    pub(super) fn limit_passed(&mut self, mistake: Diagnostic) -> Failure {
        self.past_limit = true;
        Failure::in_context(mistake)
    }
}
