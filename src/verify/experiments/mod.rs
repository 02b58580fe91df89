//! Runs and counts of one program, each checked and each made once.

mod breakdown;
mod measurement;
mod memo;
mod running;
mod trial;
mod variant;

use std::collections::BTreeMap;
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

pub use breakdown::Breakdown;
pub use measurement::{Measurement, SETUP_COST, setup_cost};
pub use memo::Memo;
pub use running::{Outcome, agree};
pub use trial::{Trial, Valuation};
pub use variant::{Repetition, Variant, place};

use super::Request;
use super::claim::Claim;
use crate::cost::Count;
use crate::driver::Compiled;
use crate::lang::Program;
use crate::machine::Kind;
use crate::problem::{Family, Problem};

/// The parameters whose values differ from the request's own.
type Params = BTreeMap<String, i64>;

/// A count, and the steps of each of `Program::regions`.
type Counted = (Count, Vec<BigUint>);

/// Makes the runs and counts that the claims of one program ask for, and keeps their measurements.
pub struct Experiments<'a> {
    /// The program under the request's own settings.
    pub compiled: &'a Compiled,
    pub problem: &'a dyn Problem,
    pub request: Request<'a>,
    /// The reference's sizes take time to find, so they are left out unless a claim names one.
    needs_sizes: bool,
    pub own_families: Vec<Family>,
    /// The program draws with `random`, so each seed gives another run, even on one input.
    pub has_coins: bool,
    hostile_families: OnceLock<Vec<Family>>,
    patterns: OnceLock<Vec<Family>>,
    /// The caller's `--machine`, `--solves` and `--set`.
    given_flags: Vec<String>,
    variants: Memo<Params, Option<Arc<Variant>>>,
    counts: Memo<(Params, Vec<u64>), Option<Arc<Counted>>>,
    runs: Memo<(Valuation, String, u64), Arc<Measurement>>,
    least_faulty: AtomicU64,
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
        variants.get(Params::new(), || Some(Arc::new(Variant::new(compiled.clone(), request.budget))));
        Experiments {
            compiled,
            problem,
            request,
            needs_sizes,
            own_families: problem.families(),
            has_coins: compiled.program().has_coins(),
            hostile_families: OnceLock::new(),
            patterns: OnceLock::new(),
            given_flags: compiled.given_flags(),
            variants,
            counts,
            runs,
            least_faulty: u64::MAX.into(),
            proofs: Memo::new(),
        }
    }

    /// What all the series of a claim may cost together.
    pub fn budget(&self) -> f64 {
        self.request.budget.total()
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
        self.variant_with_loops(valuation).map(|variant| variant.compiled.clone())
    }

    pub fn variant_with_loops(&self, valuation: &Valuation) -> Option<Arc<Variant>> {
        let compile = || self.compiled.with_params(self.params(valuation)).ok();
        self.variants
            .get(self.params(valuation), || Some(Arc::new(Variant::new(Arc::new(compile()?), self.request.budget))))
    }

    fn sizes(&self, valuation: &Valuation) -> Vec<u64> {
        self.compiled
            .size_names()
            .iter()
            .map(|name| valuation.others.get(name).map_or(valuation.n, |size| *size as u64))
            .collect()
    }

    fn count_at(&self, valuation: &Valuation, sizes: Vec<u64>) -> Option<Arc<Counted>> {
        let count = || self.variant(valuation)?.count_by_region(&sizes).ok().map(Arc::new);
        self.counts.get((self.params(valuation), sizes.clone()), count)
    }

    /// `None` unless the program is oblivious and can be counted there.
    pub fn count(&self, valuation: &Valuation) -> Option<Count> {
        Some(self.count_at(valuation, self.sizes(valuation))?.0.clone())
    }

    /// The same, as a measurement.
    pub fn counted(&self, valuation: &Valuation) -> Option<Measurement> {
        let sizes = self.sizes(valuation);
        let counted = self.count_at(valuation, sizes.clone())?;
        Some(Measurement::of_count(&*self.variant_with_loops(valuation)?, &sizes, &counted.0, &counted.1))
    }

    /// Whether another seed gives another run on this family.
    pub fn depends_on_seed(&self, family: &Family) -> bool {
        family.random || self.has_coins
    }

    /// The families that are chosen to hurt, but for the patterns.
    pub fn hostile_families(&self) -> &[Family] {
        self.hostile_families.get_or_init(|| self.compiled.hostile_families())
    }

    pub fn patterns(&self) -> &[Family] {
        self.patterns.get_or_init(|| self.compiled.patterns())
    }

    /// Whether the program's declarations make no sense at this n, as with a negative length.
    pub fn lacks_layout(&self, valuation: &Valuation) -> bool {
        self.variant(valuation).is_some_and(|variant| variant.program().layout(&self.sizes(valuation)).is_err())
    }

    /// The arguments after `run PROGRAM` that give a trial again.
    pub fn repeat(&self, trial: &Trial) -> Vec<String> {
        [self.given_flags.clone(), self.flags(trial)].concat()
    }

    /// Those of them that choose the input.
    fn flags(&self, Trial { valuation, family, seed }: &Trial) -> Vec<String> {
        let mut flags = self.compiled.size_flags(&self.sizes(valuation));
        flags.extend(["--family", &family.name, "--seed", &seed.to_string()].map(str::to_owned));
        for (name, value) in valuation.others.iter().filter(|(name, _)| !self.is_length(name)) {
            flags.extend(match family.steers == Some(name) {
                true => ["--target".to_owned(), value.to_string()],
                false => ["--set".to_owned(), format!("{name}={value}")],
            });
        }
        flags
    }

    /// Every run so far that has ended.
    pub fn runs(&self) -> Vec<Arc<Measurement>> {
        self.runs.known().values().cloned().collect()
    }

    /// The least n whose answer the reference did not check, and why.
    pub fn unchecked(&self) -> Option<(u64, String)> {
        self.runs().iter().filter_map(|run| Some((run.n(), run.unchecked.clone()?))).min()
    }
}
