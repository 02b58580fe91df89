//! Choosing for each program and size between a run, a count and a gap, and making the runs side by side.
//!
//! Short pilot runs come first. They check a program that is only counted at the sizes asked for, and they forecast what
//! a longer run would cost. A forecast decides only whether a run is tried. Effort is budgeted in steps, so the result
//! does not depend on the host.

use std::collections::BTreeMap;

use super::lineup::Entrant;
use super::measure::{Measured, Meter, NO_LAYOUT};
use super::{Case, Comparison, Curve, Failure, Gap, Lineup, NO_PROBLEM, OWN_INPUTS, Quantity, Setting, rounding_note};
use crate::base::{Error, ErrorKind, parallel};
use crate::driver::{Generation, Origin};
use crate::engine;
use crate::verify::experiments::setup_cost;

/// What one run may be expected to cost, in steps of a RAM: where the sizes are chosen here, and where they are given.
const BUDGET: f64 = 2.5e9;
const ASKED_BUDGET: f64 = 2e10;
const THOROUGH: f64 = 16.0;
/// A run is stopped at this many budgets, since a forecast may be too low.
const SLACK: f64 = 2.0;
/// A run whose figures a count gives too only checks the answer, and gets this share of the budget.
const CHECK_SHARE: f64 = 0.1;
const PILOT_BUDGET: f64 = 1e8;
/// Pilots are at powers of 4 from here, which suit every machine.
const FIRST_PILOT: u64 = 16;
/// A program that is right at those may be wrong at other powers of 2, or between them.
const ODD_POWER_PILOT: u64 = 32;
const NO_POWER_PILOT: u64 = 100;
/// The powers of 2 to choose from, if no sizes are given.
const DEFAULT_LOGS: std::ops::RangeInclusive<u32> = 2..=40;

/// How to compare.
#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// Ascending. If there are none, the powers of 2 are tried as far as they are quick.
    pub sizes: &'a [u64],
    pub quantity: &'a str,
    pub family: Option<&'a str>,
    pub seed: u64,
    pub target: Option<u64>,
    /// The numbers of processors to schedule each PRAM on.
    pub processors: &'a [u64],
    pub thorough: bool,
    pub progress: &'a (dyn Fn(Progress<'_>) + Sync),
}

/// News for a display.
pub enum Progress<'a> {
    /// So many more runs are to come.
    Planned(usize),
    /// A run of this program at this size.
    Started(&'a str, u64),
    Ended(&'a str, u64),
}

type Outcome = Result<Measured, Gap>;

enum Task {
    Done(Outcome),
    /// With the expected cost, and the count to use if the host has no room for the run.
    Run(f64, Option<Measured>),
}

/// One entrant's part of the work.
struct Plan<'a> {
    meter: Meter<'a>,
    pilots: BTreeMap<u64, Outcome>,
    tasks: BTreeMap<u64, Task>,
}

pub fn compare(lineup: &Lineup, options: &Options<'_>) -> Result<Comparison, Error> {
    let programs: Vec<_> =
        lineup.entrants().map(|own| (&*own.program, own.compiled.program().counters.clone())).collect();
    let quantity = Quantity::new(options.quantity, &programs)?;
    let meter = |entrant| Meter { entrant, options, quantity: &quantity };
    let meters: Vec<_> = lineup.entrants().map(meter).collect();
    if !options.processors.is_empty() && meters.iter().all(|meter| meter.schedules().is_empty()) {
        return Err(Error::usage("--processors schedules the steps of a PRAM, but none of the programs is for one"));
    }
    if meters.len() == lineup.cases.len() && options.processors.len() < 2 {
        return Err(Error::usage("name a program to compare with the baseline, or sweep one of its parameters"));
    }
    let input = describe_input(&meters[0])?;
    meters[1..].iter().try_for_each(|meter| describe_input(meter).map(drop))?;

    let rounding = lineup.entrants().find_map(|entrant| rounding_note(entrant.compiled.program().machine));
    let bases = lineup.entrants().filter_map(|entrant| entrant.compiled.program().model().arrangement.rounding());
    let default_sizes = default_sizes(bases.min());
    let sizes = if options.sizes.is_empty() { &default_sizes } else { options.sizes };
    let mut cases = parallel::map(&lineup.cases, |(_, entrants)| {
        let mut plans = parallel::map(entrants, |entrant: &Entrant| Plan::new(meter(entrant), sizes));
        if options.sizes.is_empty() {
            keep_common_sizes(&mut plans);
        }
        plans
    });
    let problem = meters[0].entrant.compiled.question().map(|question| question.problem);
    // The pilots show most mix-ups before the long runs are made.
    cases.iter().try_for_each(|plans| have_same_inputs(plans).map(drop))?;
    make_runs(cases.iter_mut().flatten().collect(), options);

    let mut notes = Vec::from_iter(problem.is_none().then(|| NO_PROBLEM.to_owned()));
    if cases.iter().map(|plans| have_same_inputs(plans)).collect::<Result<Vec<_>, _>>()?.contains(&false) {
        notes.push(OWN_INPUTS.to_owned());
    }
    notes.extend(rounding);
    for plan in cases.iter().flatten().filter(|plan| plan.is_only_counted()) {
        let label = plan.meter.entrant.label();
        notes.push(format!("No run of {label} was made, so neither the rules nor an answer were checked."));
    }
    let case = |((input, _), plans): (&(Setting, _), &Vec<Plan<'_>>)| {
        Case::new(input.clone(), plans.iter().flat_map(Plan::curves).collect())
    };
    let cases = lineup.cases.iter().zip(&cases).map(case).collect();
    Ok(Comparison { quantity: quantity.clone(), problem, input, cases, notes })
}

/// A machine that is rounded up to a power of `base` is at its worst just above one, and may fall behind again there.
fn default_sizes(base: Option<u64>) -> Vec<u64> {
    let just_above =
        DEFAULT_LOGS.filter(|log| base.is_some_and(|base| log % base.ilog2() == 0)).map(|log| (1 << log) + 1);
    let mut sizes: Vec<u64> = DEFAULT_LOGS.map(|log| 1 << log).chain(just_above).collect();
    sizes.sort_unstable();
    sizes
}

/// The family and the seed. It fails if the call is wrong at any size, as with a family that the problem lacks.
fn describe_input(meter: &Meter<'_>) -> Result<Setting, Error> {
    let Options { family, seed, target, .. } = *meter.options;
    let (compiled, sizes) = meter.at(FIRST_PILOT)?;
    let options = engine::Options { seed, max_steps: Some(u64::MAX), ..Default::default() };
    let made = compiled.generate(Generation { family, sizes: &sizes, target, exact: false }, &options, &mut drop);
    let family = match made.map(|data| data.origin) {
        Ok(Origin::Generated { family, .. }) => family,
        Ok(_) => return Ok(Setting::new()),
        Err(error) if error.kind() == ErrorKind::Usage => return Err(error),
        Err(_) => family.map_or_else(|| compiled.problem.families()[0].name.clone(), str::to_owned),
    };
    let mut input = vec![("family".to_owned(), family), ("seed".to_owned(), seed.to_string())];
    input.extend(target.map(|target| ("target".to_owned(), target.to_string())));
    Ok(input)
}

impl Options<'_> {
    fn budget(&self) -> f64 {
        self.scaled(if self.sizes.is_empty() { BUDGET } else { ASKED_BUDGET })
    }

    fn scaled(&self, budget: f64) -> f64 {
        if self.thorough { THOROUGH * budget } else { budget }
    }
}

impl<'a> Plan<'a> {
    fn new(meter: Meter<'a>, sizes: &[u64]) -> Plan<'a> {
        let mut plan = Plan { meter, pilots: BTreeMap::new(), tasks: BTreeMap::new() };
        plan.make_pilots(sizes);
        plan.tasks = sizes.iter().copied().zip(parallel::map(sizes, |&n| plan.task(n))).collect();
        plan
    }

    fn run(&self, n: u64, budget: f64, threads: usize) -> Outcome {
        let (label, options) = (self.meter.entrant.label(), self.meter.options);
        (options.progress)(Progress::Started(&label, n));
        let outcome = self.meter.run(n, SLACK * budget, threads);
        (options.progress)(Progress::Ended(&label, n));
        outcome
    }

    fn make_pilots(&mut self, asked: &[u64]) {
        let mut sizes: Vec<u64> = std::iter::successors(Some(FIRST_PILOT), |n| n.checked_mul(4)).collect();
        sizes.extend(asked.iter().any(|n| n.is_power_of_two() && n.ilog2() % 2 == 1).then_some(ODD_POWER_PILOT));
        sizes.extend(asked.iter().any(|n| !n.is_power_of_two()).then_some(NO_POWER_PILOT));
        sizes.sort_unstable();
        for n in sizes.into_iter().take_while(|n| Some(n) <= asked.last()) {
            let cost = self.meter.count(n).map_or_else(|| self.forecast(n), |(cost, _)| cost);
            if cost > if self.ended_pilots().next().is_some() { PILOT_BUDGET } else { BUDGET } {
                return;
            }
            (self.meter.options.progress)(Progress::Planned(1));
            let outcome = self.run(n, self.meter.options.scaled(BUDGET), 1);
            let is_last = matches!(outcome, Err(Gap::Missing(_) | Gap::Failed(_)));
            self.pilots.insert(n, outcome);
            if is_last {
                return;
            }
        }
    }

    fn ended_pilots(&self) -> impl DoubleEndedIterator<Item = (u64, &Measured)> {
        self.pilots.iter().filter_map(|(n, outcome)| Some((*n, outcome.as_ref().ok()?)))
    }

    /// The cost at `n` if it grows as between the last two pilots, and no less than making the input costs.
    fn forecast(&self, n: u64) -> f64 {
        let last: Vec<_> = self.ended_pilots().rev().take(2).map(|(n, pilot)| (n as f64, pilot.cost)).collect();
        let grown = match last[..] {
            [(size, cost), (before, less)] => cost * (n as f64 / size).powf((cost / less).log(size / before).max(0.0)),
            [(size, cost)] => cost * n as f64 / size,
            _ => 0.0,
        };
        grown.max(setup_cost(n))
    }

    fn task(&self, n: u64) -> Task {
        if let Some(outcome) = self.pilots.get(&n) {
            return Task::Done(outcome.clone());
        }
        let budget = self.meter.options.budget();
        let counted = self.meter.count(n).filter(|_| self.ended_pilots().all(|(_, pilot)| pilot.has_asked_sizes));
        let too_long = |why: &str| Task::Done(Err(Gap::Missing(format!("too long to run, and {why}"))));
        match counted {
            Some((cost, Some(count))) if cost > CHECK_SHARE * budget => Task::Done(Ok(count)),
            Some((cost, count)) if cost <= budget => Task::Run(cost, count),
            Some(_) if self.meter.schedules().is_empty() => {
                too_long(&format!("a count does not give `{}`", self.meter.quantity.name))
            }
            Some(_) => too_long("a count does not give a schedule"),
            None => match self.pilots.range(..n).next_back() {
                Some((size, Err(Gap::Missing(why)))) => Task::Done(Err(Gap::Missing(format!("at n = {size}, {why}")))),
                Some((size, Err(Gap::Failed(failure)))) if self.meter.entrant.compiled.names_problem => {
                    Task::Done(Err(Gap::Missing(format!("not run, after a {} at n = {size}", failure.what))))
                }
                _ if !self.meter.has_layout(n) => Task::Done(Err(Gap::Missing(NO_LAYOUT.to_owned()))),
                _ if self.forecast(n) > budget => too_long("cannot be counted"),
                _ => Task::Run(self.forecast(n), None),
            },
        }
    }

    fn outcomes(&self) -> impl Iterator<Item = (u64, &Outcome)> {
        self.tasks
            .iter()
            .filter_map(|(n, task)| if let Task::Done(outcome) = task { Some((*n, outcome)) } else { None })
    }

    /// The digest of each input that it was run on.
    fn inputs(&self) -> BTreeMap<u64, &str> {
        let all = self.pilots.iter().map(|(n, outcome)| (*n, outcome)).chain(self.outcomes());
        all.filter_map(|(n, outcome)| Some((n, outcome.as_ref().ok()?.input.as_deref()?))).collect()
    }

    fn has_counts(&self) -> bool {
        self.outcomes().any(|(_, outcome)| outcome.as_ref().is_ok_and(|measured| measured.input.is_none()))
    }

    fn is_only_counted(&self) -> bool {
        self.has_counts() && self.inputs().is_empty() && self.failure().is_none()
    }

    fn failure(&self) -> Option<&Failure> {
        // A program with no problem need work only at the sizes that it is asked for, unless a pilot is its only check.
        let pilots = self.pilots.values().filter(|_| self.meter.entrant.compiled.names_problem || self.has_counts());
        let outcomes = self.outcomes().map(|(_, outcome)| outcome).chain(pilots);
        outcomes.filter_map(|outcome| outcome.as_ref().err()?.failure()).min_by_key(|failure| failure.n)
    }

    /// One for each schedule, or else one.
    fn curves(&self) -> Vec<Curve> {
        let (entrant, schedules) = (self.meter.entrant, self.meter.schedules());
        let curve = |at: usize| {
            let figures = |outcome: &Outcome| outcome.as_ref().map(|own| own.figures[at].clone()).map_err(Gap::clone);
            let mut setting = entrant.setting.clone();
            setting.extend(schedules.get(at).map(|processors| ("processors".to_owned(), processors.to_string())));
            let points = self.outcomes().map(|(n, outcome)| (n, figures(outcome))).collect();
            Curve { program: entrant.program.clone(), setting, points, failure: self.failure().cloned() }
        };
        (0..schedules.len().max(1)).map(curve).collect()
    }
}

/// Ends each program's sizes where it or the baseline, which is the first, is out of reach.
fn keep_common_sizes(plans: &mut [Plan<'_>]) {
    let reach = |plan: &Plan<'_>| {
        let within = plan.tasks.iter().filter(|(_, task)| !matches!(task, Task::Done(Err(Gap::Missing(_)))));
        within.map(|(n, _)| *n).max().unwrap_or(FIRST_PILOT)
    };
    let mut reaches: Vec<u64> = plans.iter().map(reach).collect();
    reaches[0] = reaches[0].min(reaches[1..].iter().copied().max().unwrap_or(u64::MAX));
    for (plan, reach) in plans.iter_mut().zip(&reaches) {
        plan.tasks.retain(|n, _| *n <= reaches[0].min(*reach));
    }
}

/// Whether all programs had the same input at each size. For programs with a problem, it fails if they had not.
fn have_same_inputs(plans: &[Plan<'_>]) -> Result<bool, Error> {
    let (baseline, inputs) = (plans[0].meter.entrant, plans[0].inputs());
    for plan in &plans[1..] {
        let differs = |(n, own): &(u64, &str)| inputs.get(n).is_some_and(|input| input != own);
        let Some((n, _)) = plan.inputs().into_iter().find(differs) else { continue };
        if !baseline.compiled.names_problem {
            return Ok(false);
        }
        return Err(Error::usage(format!(
            "{} and {} get different inputs at n = {n}, so they cannot be compared; \
             either the family is made to fit each program, or a parameter such as d needs `--set`",
            baseline.label(),
            plan.meter.entrant.label()
        )));
    }
    Ok(true)
}

/// The longest come first. One in lock step that is long enough has all threads to itself.
fn make_runs(mut plans: Vec<&mut Plan<'_>>, options: &Options<'_>) {
    let mut runs: Vec<(f64, usize, u64)> = Vec::new();
    for (at, plan) in plans.iter().enumerate() {
        let expected =
            |(n, task): (&u64, &Task)| if let Task::Run(cost, _) = task { Some((*cost, at, *n)) } else { None };
        runs.extend(plan.tasks.iter().filter_map(expected));
    }
    runs.sort_by(|a, b| b.0.total_cmp(&a.0));
    (options.progress)(Progress::Planned(runs.len()));
    let in_lock_step = |at: usize| plans[at].meter.entrant.compiled.program().model().in_lock_step();
    let (alone, together): (Vec<_>, Vec<_>) = runs.into_iter().partition(|run| run.0 > BUDGET && in_lock_step(run.1));
    let mut outcomes = parallel::map_in_order(&together, |&(_, at, n)| plans[at].run(n, options.budget(), 1));
    outcomes.extend(alone.iter().map(|&(_, at, n)| plans[at].run(n, options.budget(), 0)));
    for ((_, at, n), outcome) in together.into_iter().chain(alone).zip(outcomes) {
        let outcome = match (outcome, plans[at].tasks.remove(&n)) {
            (Err(Gap::Missing(_)), Some(Task::Run(_, Some(count)))) => Ok(count),
            (outcome, _) => outcome,
        };
        plans[at].tasks.insert(n, Task::Done(outcome));
    }
}
