//! Claims that are too good. A program may be right at every size that can be run, and still be faster than a theorem allows.

use super::claim::{Claim, Relation, Side};
use super::experiments::{Breakdown, Experiments, Valuation};
use super::order::{Leading, Order};
use super::verdict::{Judged, Verdict};
use super::{plan, proof, survey};

/// The problem's lower bounds for this machine. A floor's note is its source.
pub struct Floors<'a> {
    experiments: &'a Experiments<'a>,
    claims: Vec<Claim>,
}

impl<'a> Floors<'a> {
    pub fn new(experiments: &'a Experiments<'a>) -> Self {
        let (program, mut floors) = (experiments.program(), experiments.problem.floors());
        floors.retain(|floor| floor.machines.contains(&program.machine));
        let claims = floors.into_iter().map(|floor| Claim::of_form(floor.form, Some(floor.source), &program.files));
        // A program that is judged by its own claims may have other names for the sizes.
        let is_known = |claim: &Claim| claim.check_names(experiments.compiled).is_ok();
        Floors { experiments, claims: claims.filter(is_known).collect() }
    }

    fn statement(&self, floor: &Claim) -> String {
        let (problem, machine) = (self.experiments.problem.name(), self.experiments.program().machine);
        let source = floor.note.as_deref().unwrap_or_default().trim_end_matches('.');
        let source = if source.is_empty() { String::new() } else { format!(". {source}") };
        format!("`{problem}` on {machine} needs {} = Omega({}){source}", floor.quantity, floor.bound_text)
    }

    /// Fails if a proof or a formula shows that the program is below a floor, at sizes that some claim is about.
    pub fn check_program(&self, claims: &[Claim]) -> Result<(), Breakdown> {
        for floor in self.claims.iter().filter(|_| claims.iter().any(|claim| self.is_unlimited(claim))) {
            let attempt = proof::attempt(self.experiments, floor)?;
            let proved =
                (attempt.settles(Side::Lower) == Some(Verdict::Refuted)).then(|| attempt.statement()).flatten();
            if let Some(cost) =
                proved.or_else(|| Some(format!("= {}", survey::refutes_exactly(self.experiments, floor)?)))
            {
                let (quantity, statement) = (&floor.quantity, self.statement(floor));
                return Err(Breakdown::below_floor(format!(
                    "the program must be wrong at some n: it has {quantity} {cost}, but {statement}"
                )));
            }
        }
        Ok(())
    }

    /// Refutes a claim that no right program can meet, whatever the runs suggest.
    pub fn check_claim(&self, judged: Judged) -> Judged {
        let claim = &judged.claim;
        let is_below = |floor: &&Claim| {
            let orders = self.order(claim).zip(self.order(floor));
            floor.quantity == claim.quantity && orders.is_some_and(|(own, floor)| own.compare(floor).is_lt())
        };
        let applies = claim.is_worst_case() && claim.relation != Relation::Omega && self.is_unlimited(claim);
        match self.claims.iter().find(is_below).filter(|_| applies && judged.verdict != Verdict::Refuted) {
            Some(floor) => Judged { verdict: Verdict::Refuted, ..judged.in_doubt(self.statement(floor)) },
            None => judged,
        }
    }

    /// Whether its conditions let all lengths grow together without end.
    fn is_unlimited(&self, claim: &Claim) -> bool {
        let base = plan::fixed(self.experiments, claim);
        let holds_a_length = base.others.keys().any(|name| self.experiments.is_length(name));
        !holds_a_length && plan::applies(self.experiments, claim, &Valuation { n: 1 << 60, ..base })
    }

    /// The order of a bound with all lengths equal to n. `None` if it names what only a run can tell.
    fn order(&self, claim: &Claim) -> Option<Order> {
        let base = plan::fixed(self.experiments, claim);
        let growth = |name: &str| match name == "n" || self.experiments.is_length(name) {
            true => Some(Leading::power(1.0, 1.0)),
            false => Some(Leading::power(self.experiments.planned(&base, name)? as f64, 0.0)),
        };
        Leading::of(&claim.bound, &growth).map(|leading| leading.order)
    }
}
