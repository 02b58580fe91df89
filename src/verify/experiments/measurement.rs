//! Everything that a claim can ask of a run or of a count.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::variant::Repetition;
use super::{Trial, Variant};
use crate::cost::Count;
use crate::driver::{ADVERSARY, Compiled};
use crate::engine::{Counts, RegionCost, Run};
use crate::lang::Role;
use crate::problem::{Instance, Problem};
use crate::verify::claim::Claim;
use crate::verify::point::Sample;

/// What making an input and checking an answer cost, in steps of a RAM: once, and for each row.
pub const SETUP_COST: f64 = 50_000.0;
const ROW_COST: f64 = 300.0;
/// The adversary interprets the program to make its input, which is this many times slower than the run.
const REHEARSAL_COST: f64 = 20.0;

#[derive(Default)]
pub struct Measurement {
    /// The program that was measured.
    compiled: Option<Arc<Compiled>>,
    /// Sizes, parameters and counters.
    variables: BTreeMap<String, BigInt>,
    /// What a run reports, in all and in each of `phases`.
    quantities: BTreeMap<&'static str, (BigInt, Vec<f64>)>,
    phases: Arc<[String]>,
    /// Each loop, and what it took.
    pub loops: Arc<[Repetition]>,
    pub loop_costs: Vec<RegionCost>,
    /// The steps of each loop, in a count.
    loop_counts: Vec<f64>,
    /// `None` for a count.
    pub trial: Option<Arc<Trial>>,
    /// The least limit under which the run ends.
    pub least_limit: f64,
    /// In the unit of [`super::cost`].
    pub cost: f64,
    /// Why the reference did not check the answer.
    pub unchecked: Option<String>,
}

pub fn setup_cost(rows: u64) -> f64 {
    SETUP_COST + ROW_COST * rows as f64
}

fn float(number: &impl ToPrimitive) -> f64 {
    number.to_f64().unwrap_or(f64::INFINITY)
}

impl Measurement {
    fn new(variant: &Variant, sizes: &[u64]) -> Measurement {
        let program = variant.compiled.program();
        let params = program.params.iter().map(|(name, value)| (name.clone(), (*value).into()));
        let sizes =
            (0..).zip(&program.sizes).map(|(at, name)| (name.clone(), (*sizes.get(at).unwrap_or(&sizes[0])).into()));
        let (phases, loops) = (variant.phases.clone(), variant.loops.clone());
        let compiled = Some(variant.compiled.clone());
        Measurement { compiled, variables: params.chain(sizes).collect(), phases, loops, ..Measurement::default() }
    }

    pub fn of_count(variant: &Variant, sizes: &[u64], count: &Count, by_loop: &[BigUint]) -> Measurement {
        let quantities = BTreeMap::from([
            ("steps", (count.steps.clone().into(), count.phases.iter().map(float).collect())),
            (
                "cost",
                (count.cost().into(), count.phases.iter().map(|steps| float(&(steps * count.processors))).collect()),
            ),
            ("space", (count.space.clone().into(), Vec::new())),
            ("processors", (count.processors.into(), Vec::new())),
            ("registers", (count.registers.into(), Vec::new())),
        ]);
        let cost =
            super::cost(variant.compiled.program().machine, variant.slowdown * float(&count.steps), count.processors);
        Measurement {
            quantities,
            cost,
            loop_counts: by_loop.iter().map(float).collect(),
            ..Measurement::new(variant, sizes)
        }
    }

    pub fn of_run(
        variant: &Variant,
        trial: &Trial,
        sizes: &[u64],
        run: &Run,
        loop_costs: Vec<RegionCost>,
    ) -> Measurement {
        let program = variant.compiled.program();
        let by_phase = |part: fn(&Counts) -> u128| {
            (part(&run.counts).into(), run.phases.iter().map(|phase| part(phase) as f64).collect())
        };
        let quantities = BTreeMap::from([
            ("steps", by_phase(|counts| counts.steps.into())),
            ("work", by_phase(|counts| counts.work.into())),
            ("space", by_phase(|counts| counts.space.into())),
            ("reads", by_phase(|counts| counts.reads.into())),
            ("writes", by_phase(|counts| counts.writes.into())),
            ("transfers", by_phase(|counts| counts.transfers.into())),
            ("cost", by_phase(Counts::cost)),
            ("processors", (run.counts.processors.into(), Vec::new())),
            ("registers", (run.counts.registers.into(), Vec::new())),
        ]);
        let running = match program.model().has_barriers() {
            true => run.counts.work as f64,
            false => super::cost(program.machine, run.counts.steps as f64, run.counts.processors),
        };
        let rehearsal = if trial.family.name == ADVERSARY { REHEARSAL_COST } else { 1.0 };
        let running = running * rehearsal.max(variant.slowdown);
        // A matrix has far more elements than its sizes add up to.
        let lengths = program.layout(sizes).map_or(Vec::new(), |layout| layout.lengths);
        let matrices =
            program.arrays.iter().zip(lengths).filter(|(array, _)| array.role == Role::Input && array.shape.is_some());
        let rows = matrices.map(|(_, length)| length).sum::<u64>().max(sizes.iter().sum());
        let cost = setup_cost(rows) + run.allocated_words as f64 + running;
        let mut measurement = Measurement {
            quantities,
            cost,
            loop_costs,
            trial: Some(Arc::new(trial.clone())),
            ..Measurement::new(variant, sizes)
        };
        // A program must not choose its own n by counting under that name.
        for (name, total) in program.counters.iter().zip(&run.counters) {
            measurement.variables.entry(name.clone()).or_insert((*total).into());
        }
        measurement
    }

    /// The reference's sizes replace any counters of the same names, even where it cannot find them.
    pub fn add_sizes(&mut self, problem: &dyn Problem, instance: &Instance) {
        self.variables.retain(|name, _| !problem.size_names().contains(&name.as_str()));
        self.variables.extend(problem.sizes(instance).into_iter().map(|(name, size)| (name.to_owned(), size.into())));
    }

    /// Adds quantities that the problem supplies, which have no share for each phase.
    pub fn add_quantities(&mut self, quantities: Vec<(&'static str, u64)>) {
        self.quantities.extend(quantities.into_iter().map(|(name, value)| (name, (value.into(), Vec::new()))));
    }

    /// That of the run. A count has 0.
    pub fn n(&self) -> u64 {
        self.trial.as_ref().map_or(0, |trial| trial.valuation.n)
    }

    pub fn steps(&self) -> u64 {
        self.quantities["steps"].0.to_u64().unwrap_or(u64::MAX)
    }

    /// One of the quantities that no program declares, for the whole run.
    pub fn total(&self, name: &str) -> Option<&BigInt> {
        self.quantities.get(name).map(|(total, _)| total)
    }

    /// Empty if the quantity has no share for each loop.
    fn by_loop(&self, quantity: &str) -> Vec<f64> {
        let each = |part: fn(&RegionCost) -> u64| self.loop_costs.iter().map(|cost| part(cost) as f64).collect();
        match quantity {
            "steps" if self.trial.is_none() => self.loop_counts.clone(),
            "steps" => each(|cost| cost.steps),
            "work" => each(|cost| cost.work),
            "reads" => each(|cost| cost.traffic.reads),
            "writes" => each(|cost| cost.traffic.writes),
            "transfers" => each(|cost| cost.traffic.transfers),
            "cost" => {
                self.by_loop("steps").iter().map(|steps| steps * float(&self.quantities["processors"].0)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// `None` if this lacks the claim's quantity or one of its variables.
    pub fn sample(&self, claim: &Claim, along: &str) -> Option<Sample> {
        let is_namesake = self.compiled.as_ref().is_some_and(|compiled| claim.means_namesake(compiled));
        let (exact, by_phase) = match self.quantities.get(claim.quantity.as_str()).filter(|_| !is_namesake) {
            Some((total, by_phase)) => (total, &by_phase[..]),
            None => (self.variables.get(&claim.quantity)?, &[][..]),
        };
        let names = claim.variables().into_iter().chain(["n", along]);
        let variables = names.map(|name| Some((name.to_owned(), float(self.variables.get(name)?))));
        // A phase that is expanded in several places is one phase to its reader.
        let mut phases: Vec<(String, f64)> = Vec::new();
        for (name, &value) in self.phases.iter().zip(by_phase).skip(1) {
            match phases.iter_mut().find(|(own, _)| own == name) {
                Some((_, total)) if claim.quantity == "space" => *total = total.max(value),
                Some((_, total)) => *total += value,
                None => phases.push((name.clone(), value)),
            }
        }
        let by_loop = if is_namesake { Vec::new() } else { self.by_loop(&claim.quantity) };
        Some(Sample {
            loops: self.loops.iter().map(|repetition| repetition.name.clone()).zip(by_loop).collect(),
            trial: self.trial.clone(),
            variables: variables.collect::<Option<_>>()?,
            value: float(exact),
            exact: Some(exact.clone()),
            phases,
        })
    }
}
