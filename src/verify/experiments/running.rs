//! Making one run, and checking it against the machine's rules, the reference answer and the counter.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::{Breakdown, Experiments, Measurement, Trial, Valuation, cost, setup_cost};
use crate::base::Error;
use crate::cost::Count;
use crate::driver::{Compiled, Data, Generation};
use crate::engine::{FaultKind, Options, Run, Stop};
use crate::problem::{Family, Judgement};

/// A run on values that the program was never promised gets this share of the budget to end in.
const UNPROMISED_SHARE: f64 = 1.0 / 16.0;

/// What came of a run that did not break down.
#[derive(Clone)]
pub enum Outcome {
    Ended(Arc<Measurement>),
    /// The family has no input here, or none that the program has to take.
    NoInput,
    /// It is too large to run, it would end but too late, or the parameters do not compile.
    OutOfReach,
    /// It had not ended at the limit. This is the breakdown, if that limit was generous.
    Stopped(Box<Breakdown>),
}

impl Experiments<'_> {
    /// The `repeat`-th trial of a family at `valuation`.
    pub fn trial(&self, valuation: &Valuation, family: &Family, repeat: u64) -> Trial {
        Trial { valuation: valuation.clone(), family: family.clone(), seed: self.request.seed.wrapping_add(repeat) }
    }

    /// A run that costs more than `limit` is taken never to end.
    pub fn run(&self, trial: &Trial, limit: f64) -> Result<Option<Arc<Measurement>>, Breakdown> {
        match self.attempt(trial, limit)? {
            Outcome::Ended(measurement) => Ok(Some(measurement)),
            Outcome::NoInput | Outcome::OutOfReach => Ok(None),
            Outcome::Stopped(endless) => Err(*endless),
        }
    }

    /// The outcome depends on `limit` alone, and not on what was run before.
    pub fn attempt(&self, trial: &Trial, limit: f64) -> Result<Outcome, Breakdown> {
        let key = (trial.valuation.clone(), trial.family.name.clone(), trial.seed);
        if let Some(known) = self.runs.known().get(&key).filter(|known| known.least_limit <= limit) {
            return Ok(Outcome::Ended(known.clone()));
        }
        let outcome = self.checked_run(trial, limit)?;
        if let Outcome::Ended(measurement) = &outcome {
            self.runs.known().insert(key, measurement.clone());
        }
        Ok(outcome)
    }

    fn checked_run(&self, trial: &Trial, limit: f64) -> Result<Outcome, Breakdown> {
        let Some(variant) = self.variant_with_loops(&trial.valuation) else { return Ok(Outcome::OutOfReach) };
        let (compiled, program) = (&*variant.compiled, variant.compiled.program());
        let unlimited = Options { seed: trial.seed, max_steps: Some(u64::MAX), threads: 1, ..Options::default() };
        let Ok(layout) = compiled.admit(&self.sizes(&trial.valuation), &unlimited) else {
            return Ok(Outcome::OutOfReach);
        };
        let setup = setup_cost(trial.valuation.n);
        if setup > limit || self.counted(&trial.valuation).is_some_and(|count| count.cost > limit) {
            return Ok(Outcome::OutOfReach);
        }
        (self.request.progress)(trial.valuation.n);
        let data = match self.input(compiled, trial) {
            Ok(data) => data,
            Err(_) if self.is_searched(trial) => return Ok(Outcome::NoInput),
            Err(why) => return Err(Breakdown::no_input(why).at(trial, self)),
        };
        let placed = |breakdown: Breakdown| breakdown.on(compiled, &data).at(trial, self);

        let limit = if data.is_promised { limit } else { limit.min(UNPROMISED_SHARE * self.budget()) };
        let step_cost = cost(program.machine, variant.slowdown, layout.processors);
        let options = Options { max_steps: Some((limit / step_cost) as u64), ..unlimited };
        let (run, regions) = match compiled.run_by_region(&data, &options) {
            Ok(run) => run,
            Err(Stop::Refused(_) | Stop::Cancelled) => return Ok(Outcome::OutOfReach),
            Err(Stop::Fault(fault)) if fault.kind == FaultKind::StepLimit => {
                let endless = Box::new(placed(Breakdown::fault(*fault, &program.files, self.request.budget)));
                return Ok(if data.is_promised { Outcome::Stopped(endless) } else { Outcome::OutOfReach });
            }
            Err(Stop::Fault(_)) if !data.is_promised => return Ok(Outcome::NoInput),
            // A program with no problem sets its own terms, and many a textbook's is for powers of 2 alone.
            Err(Stop::Fault(_)) if !compiled.names_problem && !data.input.sizes.iter().all(|n| self.is_usual(*n)) => {
                self.least_faulty.fetch_min(trial.valuation.n, Ordering::Relaxed);
                return Ok(Outcome::NoInput);
            }
            Err(Stop::Fault(fault)) => {
                return Err(placed(Breakdown::fault(*fault, &program.files, self.request.budget)));
            }
        };
        if let Some(counted) = self.count_at(&trial.valuation, data.input.sizes.clone()) {
            agree(&run, &counted.0).map_err(placed)?;
        }
        let mut measurement = Measurement::of_run(&variant, trial, &data.input.sizes, &run, regions);
        match compiled.judge(&data, &run) {
            Judgement::Agrees => {}
            Judgement::Unchecked(why) => measurement.unchecked = Some(why),
            Judgement::Wrong(why) => return Err(placed(Breakdown::wrong_answer(why))),
        }
        let checking = self.problem.reference_steps(program, &data.instance).unwrap_or(0.0) * variant.slowdown;
        measurement.cost = measurement.cost.max(checking);
        measurement.least_limit = setup.max((run.counts.steps + 1) as f64 * step_cost);
        measurement.add_quantities(self.problem.time_port(program, &data.instance, &run.outputs));
        if self.needs_sizes {
            measurement.add_sizes(self.problem, &data.instance);
        }
        Ok(Outcome::Ended(Arc::new(measurement)))
    }

    /// Whether it lies off the problem's own families or off the powers of 2, where a generator need not have an input.
    fn is_searched(&self, trial: &Trial) -> bool {
        !self.is_usual(trial.valuation.n) || self.own_families.iter().all(|own| own.name != trial.family.name)
    }

    /// A power of 2 from 4 on, or of 4 on a square machine.
    fn is_usual(&self, n: u64) -> bool {
        n >= 4 && n.is_power_of_two() && n.ilog2().is_multiple_of(self.doublings())
    }

    /// From one usual size to the next. They are sizes that the machine need not round up.
    pub fn doublings(&self) -> u32 {
        self.program().model().arrangement.rounding().map_or(1, u64::ilog2)
    }

    /// The least n at which a program with no problem faulted, off the usual sizes.
    pub fn faulty_size(&self) -> Option<u64> {
        Some(self.least_faulty.load(Ordering::Relaxed)).filter(|n| *n < u64::MAX)
    }

    /// The caller has asked whether a run is within the limits on steps.
    pub fn input(&self, compiled: &Compiled, trial: &Trial) -> Result<Data, Error> {
        let Trial { valuation, family, seed } = trial;
        let target = family.steers.and_then(|size| valuation.others.get(size)).map(|target| *target as u64);
        let generation = Generation { family: Some(&family.name), sizes: &self.sizes(valuation), target, exact: false };
        let options = Options { seed: *seed, max_steps: Some(u64::MAX), ..Options::default() };
        compiled.generate(generation, &options, &mut drop)
    }

    /// A size such as h, found by the reference without a run.
    pub fn size(&self, valuation: &Valuation, family: &Family, name: &str) -> Option<u64> {
        let data = self.input(&*self.variant(valuation)?, &self.trial(valuation, family, 0)).ok()?;
        self.problem.sizes(&data.instance).get(name).copied()
    }
}

/// An exact verdict rests on the counter, so every run that can be counted tests it.
pub fn agree(run: &Run, count: &Count) -> Result<(), Breakdown> {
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
            rows: 1,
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
