//! What verifying gives.

use crate::verify::{self, Verdict};

/// A claim with its verdict.
#[derive(Clone, Debug)]
pub struct Judged {
    judged: verify::Judged,
    formula: Option<String>,
}

impl Judged {
    pub(super) fn new(judged: verify::Judged) -> Self {
        Judged { formula: judged.formula.as_ref().map(ToString::to_string), judged }
    }

    /// The claim, such as `steps = O(log(n))`.
    pub fn claim(&self) -> &str {
        &self.judged.claim.text
    }

    /// What the evidence says of the bound, whether or not the claim is marked `refuted`.
    pub fn verdict(&self) -> Verdict {
        self.judged.verdict
    }

    /// [`Verdict::Refuted`] if the claim is marked `refuted`, and otherwise [`Verdict::Holds`].
    pub fn expected(&self) -> Verdict {
        if self.judged.claim.expects_refutation { Verdict::Refuted } else { Verdict::Holds }
    }

    /// The quantity in the syntax of claims, such as `11*log(n) + 6`, if one formula gives it on every family.
    pub fn formula(&self) -> Option<&str> {
        self.formula.as_deref()
    }

    /// Why the claim is refuted or inconclusive, or that its bound is loose.
    pub fn reason(&self) -> Option<&str> {
        self.judged.reason.as_deref()
    }

    /// The largest `n` that was run, with the machine's rules checked.
    pub fn simulated_to(&self) -> Option<u64> {
        self.judged.simulated_to
    }

    /// The largest `n` that was counted without data.
    pub fn counted_to(&self) -> Option<u64> {
        self.judged.counted_to
    }
}
