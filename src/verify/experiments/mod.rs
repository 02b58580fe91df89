//! Runs and counts of one program, each checked and each made once.

mod breakdown;
mod measurement;
mod memo;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use breakdown::Breakdown;
pub use measurement::Measurement;
pub use memo::Memo;

use super::Request;
use super::claim::Claim;
use crate::base::Error;
use crate::cost::Count;
use crate::driver::{Compiled, Data, Generation};
use crate::engine::{FaultKind, Options, Run, Stop};
use crate::lang::Program;
use crate::machine::Kind;
use crate::problem::{Family, Judgement, Problem};

/// In the unit of [`cost`].
const BUDGET: f64 = 3e9;
const THOROUGH: f64 = 16.0;

/// The values to try: n, and any parameters, other lengths and steered sizes, as in n = 64, k = 4, h = 8.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Valuation {
    pub n: u64,
    pub others: BTreeMap<String, i64>,
}

/// `None` if the run cannot be made: it is too large, or the parameters do not compile.
pub type Outcome = Result<Option<Arc<Measurement>>, Breakdown>;

/// The parameters whose values differ from the request's own.
type Params = BTreeMap<String, i64>;

/// Makes the runs and counts that the claims of one program ask for, and keeps their measurements.
pub struct Experiments<'a> {
    /// The program under the request's own settings.
    pub compiled: &'a Compiled,
    pub problem: &'a dyn Problem,
    pub request: Request<'a>,
    /// The reference's sizes take time to find, so they are left out unless a claim names one.
    needs_sizes: bool,
    variants: Memo<Params, Option<Arc<Compiled>>>,
    counts: Memo<(Params, Vec<u64>), Option<Arc<Count>>>,
    runs: Memo<(Valuation, String, u64), Outcome>,
    pub proofs: super::proof::Proofs,
}

/// What a run costs the host, in steps of a RAM. Budgets are in this unit.
pub fn cost(machine: Kind, steps: f64, processors: u64) -> f64 {
    match machine.model().in_lock_step() {
        false => steps * processors as f64,
        true => steps * (processors as f64 + 60.0) / 3.0,
    }
}

impl<'a> Experiments<'a> {
    pub fn new(compiled: &'a Arc<Compiled>, request: Request<'a>, all: &[Claim]) -> Self {
        let problem = &*compiled.problem;
        let is_named =
            |size: &&str| all.iter().any(|claim| claim.quantity == *size || claim.variables().contains(size));
        let needs_sizes = problem.size_names().iter().any(is_named);
        let (variants, counts, runs) = (Memo::new(), Memo::new(), Memo::new());
        variants.get(Params::new(), || Some(compiled.clone()));
        Experiments { compiled, problem, request, needs_sizes, variants, counts, runs, proofs: Memo::new() }
    }

    /// What all the series of a claim may cost together.
    pub fn budget(&self) -> f64 {
        if self.request.thorough { BUDGET * THOROUGH } else { BUDGET }
    }

    /// The cost at which a run is stopped, if `expected` is what smaller ones suggest.
    pub fn limit(&self, expected: f64) -> f64 {
        self.budget().max(32.0 * expected)
    }

    pub fn program(&self) -> &Program {
        self.compiled.program()
    }

    pub fn param(&self, name: &str) -> Option<i64> {
        self.program().param(name)
    }

    /// Whether `name` is an input's length other than n.
    pub fn is_length(&self, name: &str) -> bool {
        self.compiled.size_names().iter().skip(1).any(|size| size == name)
    }

    /// The value that `name` is to have at `valuation`, if that is known before the run.
    pub fn planned(&self, valuation: &Valuation, name: &str) -> Option<i64> {
        let follows_n = name == "n" || self.is_length(name);
        valuation.others.get(name).copied().or(follows_n.then_some(valuation.n as i64)).or(self.param(name))
    }

    fn params(&self, valuation: &Valuation) -> Params {
        let changed =
            valuation.others.iter().filter(|(name, value)| self.param(name).is_some_and(|own| own != **value));
        changed.map(|(name, value)| (name.clone(), *value)).collect()
    }

    /// The program with the parameters of `valuation`, if it compiles with them.
    pub fn variant(&self, valuation: &Valuation) -> Option<Arc<Compiled>> {
        self.variants
            .get(self.params(valuation), || self.compiled.with_params(self.params(valuation)).ok().map(Arc::new))
    }

    fn sizes(&self, valuation: &Valuation) -> Vec<u64> {
        self.compiled
            .size_names()
            .iter()
            .map(|name| valuation.others.get(name).map_or(valuation.n, |size| *size as u64))
            .collect()
    }

    /// `None` unless the program is oblivious and can be counted there.
    pub fn count(&self, valuation: &Valuation) -> Option<Arc<Count>> {
        self.count_at(valuation, self.sizes(valuation))
    }

    fn count_at(&self, valuation: &Valuation, sizes: Vec<u64>) -> Option<Arc<Count>> {
        let count = || self.variant(valuation)?.count(&sizes).ok().map(Arc::new);
        self.counts.get((self.params(valuation), sizes.clone()), count)
    }

    pub fn counted(&self, valuation: &Valuation) -> Option<Measurement> {
        Some(Measurement::of_count(
            self.variant(valuation)?.program(),
            &self.sizes(valuation),
            &*self.count(valuation)?,
        ))
    }

    /// The `repeat`-th run at `valuation`. One that costs more than `limit` is taken never to end.
    pub fn run(&self, valuation: &Valuation, family: &Family, repeat: u64, limit: f64) -> Outcome {
        self.runs.get((valuation.clone(), family.name.clone(), repeat), || {
            let seed = self.request.seed.wrapping_add(repeat);
            let place = |cause: Breakdown| cause.at(valuation, family, seed);
            self.checked_run(valuation, family, seed, limit).map(|measurement| measurement.map(Arc::new)).map_err(place)
        })
    }

    fn checked_run(
        &self,
        valuation: &Valuation,
        family: &Family,
        seed: u64,
        limit: f64,
    ) -> Result<Option<Measurement>, Breakdown> {
        let Some(compiled) = self.variant(valuation) else { return Ok(None) };
        let Ok(layout) = compiled.admit(&self.sizes(valuation), &Options::default()) else { return Ok(None) };
        (self.request.progress)(valuation.n);
        let data = self.input(&compiled, valuation, family, seed).map_err(Breakdown::no_input)?;
        let max_steps = (limit / cost(self.program().machine, 1.0, layout.processors)) as u64;
        let options = Options { seed, max_steps: Some(max_steps), threads: 1, ..Options::default() };
        let count = self.count_at(valuation, data.input.sizes.clone());
        let run = match compiled.run(&data, &options) {
            Ok(run) => run,
            Err(Stop::Fault(fault)) if fault.kind == FaultKind::StepLimit && count.is_some() => return Ok(None),
            Err(Stop::Fault(fault)) => return Err(Breakdown::fault(*fault, &self.program().files)),
            Err(Stop::Refused(_) | Stop::Cancelled) => return Ok(None),
        };
        if let Some(count) = count {
            agree(&run, &count)?;
        }
        let unchecked = match compiled.judge(&data, &run) {
            Judgement::Agrees => None,
            Judgement::Unchecked(why) => Some(why),
            Judgement::Wrong(why) => return Err(Breakdown::wrong_answer(why)),
        };
        let mut measurement = Measurement::of_run(compiled.program(), &data.input.sizes, &run);
        measurement.add_quantities(self.problem.time_port(compiled.program(), &data.instance, &run.outputs));
        if self.needs_sizes {
            measurement.add_sizes(self.problem, &data.instance);
        }
        measurement.unchecked = unchecked;
        Ok(Some(measurement))
    }

    /// The caller has asked whether a run is within the limits on steps.
    pub fn input(&self, compiled: &Compiled, valuation: &Valuation, family: &Family, seed: u64) -> Result<Data, Error> {
        let target = family.steers.and_then(|size| valuation.others.get(size)).map(|target| *target as u64);
        let generation = Generation { family: Some(&family.name), sizes: &self.sizes(valuation), target, exact: false };
        compiled.generate(generation, &Options { seed, max_steps: Some(u64::MAX), ..Options::default() }, &mut drop)
    }

    /// A size such as h, found by the reference without a run.
    pub fn size(&self, valuation: &Valuation, family: &Family, name: &str) -> Option<u64> {
        let data = self.input(&*self.variant(valuation)?, valuation, family, self.request.seed).ok()?;
        self.problem.sizes(&data.instance).get(name).copied()
    }

    /// The least n whose answer the reference did not check, and why.
    pub fn unchecked(&self) -> Option<(u64, String)> {
        let runs = self.runs.known();
        runs.iter()
            .filter_map(|((valuation, ..), run)| Some((valuation.n, run.as_ref().ok()?.as_ref()?.unchecked.clone()?)))
            .min()
    }
}

/// An exact verdict rests on the counter, so every run that can be counted tests it.
fn agree(run: &Run, count: &Count) -> Result<(), Breakdown> {
    let both = [
        ("steps", run.counts.steps, count.steps.clone()),
        ("space", run.counts.space, count.space.clone()),
        ("processors", run.counts.processors, count.processors.into()),
        ("registers", run.counts.registers, count.registers.into()),
    ];
    match both.into_iter().find(|(_, simulated, counted)| *counted != (*simulated).into()) {
        Some((quantity, simulated, counted)) => Err(Breakdown::disagreement(quantity, simulated, &counted)),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Counts;

    #[test]
    fn a_count_that_is_one_step_off_is_caught() {
        let run = Run { counts: Counts { steps: 10, processors: 2, ..Counts::default() }, ..Run::default() };
        let count = |steps: u32| Count {
            processors: 2,
            steps: steps.into(),
            phases: vec![],
            space: 0_u32.into(),
            registers: 0,
        };
        assert!(agree(&run, &count(10)).is_ok());
        assert!(agree(&run, &count(11)).unwrap_err().summary().contains("10 steps, but counting gives 11"));
    }
}
