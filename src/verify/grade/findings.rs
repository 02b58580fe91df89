//! From what `verify` found to the checks of a submission.

use super::commands::Commands;
use super::{Assignment, Check, Outcome};
use crate::verify::{Breakdown, Judged, Verdict, Verified, size_text};

/// A submission that compiles, verified.
pub struct Findings<'a> {
    pub assignment: &'a Assignment,
    pub commands: &'a Commands<'a>,
    pub verified: Verified,
}

impl Findings<'_> {
    /// All the checks, of which `compiles` is the first.
    pub fn checks(&self, compiles: Check) -> Vec<Check> {
        if let Some(broken) = &self.verified.breakdown {
            return self.after(broken, compiles);
        }
        let Some(largest) = self.verified.claims.iter().filter_map(|judged| judged.simulated_to).max() else {
            let why = "the program needs too many steps or too much memory to be run";
            return self.assignment.cut_short(vec![compiles], why);
        };
        let reach = format!("in runs up to n = {}", size_text(largest as f64));
        let mut checks = vec![compiles, Check::new(Outcome::Passed, &reach), self.answers(reach)];
        checks.extend(self.verified.claims[..self.assignment.bounds.len()].iter().map(|judged| self.bound(judged)));
        checks
    }

    /// The search ends at the first run that fails, so it vouches for nothing else.
    fn after(&self, broken: &Breakdown, compiles: Check) -> Vec<Check> {
        let failed = || Check {
            outcome: Outcome::Failed,
            reason: broken.summary(),
            detail: broken.detail(),
            repeat: self.commands.run(&broken.repeat).into_iter().collect(),
        };
        match broken.kind {
            "wrong_answer" | "below_floor" => {
                let why = "the answers must be right first";
                // A floor is looked at only after every run has been made.
                let rules = match broken.kind {
                    "below_floor" => Check::new(Outcome::Passed, ""),
                    _ => Check::new(Outcome::NotChecked, why),
                };
                self.assignment.cut_short(vec![compiles, rules, failed()], why)
            }
            // The detail is left out, since it may show the problem's source.
            "no_input" | "disagreement" => {
                let why = format!("{}; tell your lecturer, since the fault need not be yours", broken.summary());
                self.assignment.cut_short(vec![compiles], &why)
            }
            _ => self.assignment.cut_short(vec![compiles, failed()], "the program must keep the rules first"),
        }
    }

    fn answers(&self, reach: String) -> Check {
        let Some((from, why)) = &self.verified.unchecked else {
            // Honest programs have such loops too, so the lecturer is told and the student does not lose.
            let caution =
                self.verified.unreached.as_ref().map(|unreached| format!("; {unreached}")).unwrap_or_default();
            return Check::new(Outcome::Passed, reach + &caution);
        };
        // Further lines would show the problem's source.
        let why = why.lines().next().unwrap_or_default();
        let series = self.verified.claims.iter().flat_map(|judged| &judged.sweeps).flat_map(|sweep| &sweep.series);
        let mut points = series.flat_map(|series| &series.points);
        if points.any(|point| point.simulated && point.n() < *from as f64) {
            Check::new(Outcome::Passed, format!("answers were not checked from n = {from} on: {why}"))
        } else {
            Check::new(Outcome::Inconclusive, format!("answers were not checked: {why}"))
        }
    }

    fn bound(&self, judged: &Judged) -> Check {
        let formula = judged.formula.as_ref().map(|formula| format!("{} = {formula}", judged.claim.quantity));
        let outcome = match judged.verdict {
            Verdict::Holds => {
                return Check::new(Outcome::Passed, formula.or(judged.reason.clone()).unwrap_or_default());
            }
            Verdict::Inconclusive => Outcome::Inconclusive,
            Verdict::Refuted => Outcome::Failed,
        };
        let reason = judged.reason.clone().unwrap_or_else(|| format!("the bound is {}", judged.verdict.name()));
        let repeat =
            self.commands.run(&judged.repeat).into_iter().chain([self.commands.verify(&judged.claim)]).collect();
        Check { outcome, reason, detail: formula.unwrap_or_default(), repeat }
    }
}
