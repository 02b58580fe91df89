//! How much a verdict may cost.

/// In the unit of `experiments::cost`.
const USUAL: f64 = 3e9;
const THOROUGH: f64 = 16.0;
/// About how many times as long the interpreter takes for a step as native code does.
const INTERPRETED: f64 = 64.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Budget {
    /// For a host without the native engine. Each step costs what it costs the interpreter, so series end sooner,
    /// while the search at small sizes, whose cost is mostly that of making inputs, loses little. It gives no
    /// verdict that rests on the trend of runs.
    Small,
    Usual,
    Thorough,
}

impl Budget {
    pub fn new(is_thorough: bool) -> Budget {
        if is_thorough { Budget::Thorough } else { Budget::Usual }
    }

    /// What all the series of a claim may cost together.
    pub(super) fn total(self) -> f64 {
        if self == Budget::Thorough { USUAL * THOROUGH } else { USUAL }
    }

    /// The factor on the cost of each step.
    pub(super) fn slowdown(self) -> f64 {
        if self == Budget::Small { INTERPRETED } else { 1.0 }
    }

    /// What a message calls the next larger budget, and how many times the steps that one has.
    pub(super) fn larger(self) -> (&'static str, f64) {
        if self == Budget::Small { ("the full budget", INTERPRETED) } else { ("`--thorough`", THOROUGH) }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::base::Source;
    use crate::driver::{Compiled, Overrides};
    use crate::lang::Unit;
    use crate::lang::catalog::Embedded;
    use crate::verify::{Request, Verdict, verify};

    #[test]
    fn a_small_budget_keeps_what_a_proof_or_one_run_shows_and_leaves_trends_open() {
        // It is quadratic, but looks linear at every size that the small budget reaches.
        let text = "
            machine ram;
            input a: [int; n];
            output o: int;
            claim steps = O(n);
            claim steps = Omega(n);
            claim steps <= 20 * n;
            fn main() {
                for i in 0..n {
                    var rounds = 2 + abs(a[i] % n) / 400000;
                    while rounds > 0 { rounds -= 1; o += 1; }
                }
            }";
        let unit = Unit::parse(Source { name: "late.lks".to_owned(), text: text.to_owned() }, &Embedded);
        let compiled = Arc::new(Compiled::new(unit, &Overrides::default(), &Embedded).unwrap());
        let request = Request { claims: &[], seed: 0, budget: Budget::Small, scaling: false, progress: &|_| () };
        let claims = verify(&compiled, request).unwrap().claims;
        let verdicts: Vec<_> = claims.iter().map(|judged| judged.verdict).collect();
        assert_eq!(verdicts, [Verdict::Inconclusive, Verdict::Holds, Verdict::Refuted]);
        assert!(claims[0].reason.as_ref().unwrap().starts_with("the short runs agree"));
    }
}
