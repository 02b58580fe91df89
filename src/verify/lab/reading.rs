//! Everything that a claim can ask of a run or of a count.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::engine::{Count, Counts, Run, Simulator};
use crate::lang::{Program, Role};
use crate::machine::Kind;
use crate::problem::{Answer, Instance, Problem, Rows};
use crate::verify::claim::Claim;
use crate::verify::series::Sample;

/// The kinds of command in a script.
const INSERT: i64 = 0;
const REPORT: i64 = 2;

/// What making an input and checking an answer cost, in steps of a RAM: once, and for each row.
const SETUP_COST: f64 = 50_000.0;
const ROW_COST: f64 = 300.0;

#[derive(Debug, Default)]
pub struct Reading {
    /// Sizes, parameters and counters.
    variables: BTreeMap<String, BigInt>,
    /// What a run reports, in all and in each of `phases`.
    quantities: BTreeMap<&'static str, (BigInt, Vec<f64>)>,
    phases: Vec<String>,
    /// In the unit of [`super::cost`].
    pub cost: f64,
    /// Why the reference did not check the answer.
    pub unchecked: Option<String>,
}

fn float(number: &impl ToPrimitive) -> f64 {
    number.to_f64().unwrap_or(f64::INFINITY)
}

impl Reading {
    fn new(program: &Program, sizes: &[u64]) -> Reading {
        let params = program.params.iter().map(|(name, value)| (name.clone(), (*value).into()));
        let sizes =
            (0..).zip(&program.sizes).map(|(at, name)| (name.clone(), (*sizes.get(at).unwrap_or(&sizes[0])).into()));
        let phases = program.phase_paths();
        Reading { variables: params.chain(sizes).collect(), phases, ..Reading::default() }
    }

    pub fn of_count(program: &Program, sizes: &[u64], count: &Count) -> Reading {
        let quantities = BTreeMap::from([
            ("steps", (count.steps.clone().into(), count.phases.iter().map(float).collect())),
            ("space", (count.space.clone().into(), Vec::new())),
            ("processors", (count.processors.into(), Vec::new())),
            ("registers", (count.registers.into(), Vec::new())),
        ]);
        let cost = super::cost(program.machine, float(&count.steps), count.processors);
        Reading { quantities, cost, ..Reading::new(program, sizes) }
    }

    pub fn of_run(program: &Program, sizes: &[u64], run: &Run) -> Reading {
        let by_phase = |part: fn(&Counts) -> u64| {
            (part(&run.counts).into(), run.phases.iter().map(|phase| part(phase) as f64).collect())
        };
        let quantities = BTreeMap::from([
            ("steps", by_phase(|counts| counts.steps)),
            ("work", by_phase(|counts| counts.work)),
            ("space", by_phase(|counts| counts.space)),
            ("processors", (run.counts.processors.into(), Vec::new())),
            ("registers", (run.counts.registers.into(), Vec::new())),
        ]);
        let running = match program.machine {
            Kind::Cores => run.counts.work as f64,
            machine => super::cost(machine, run.counts.steps as f64, run.counts.processors),
        };
        let cost = SETUP_COST + ROW_COST * sizes.iter().sum::<u64>() as f64 + run.counts.space as f64 + running;
        let mut reading = Reading { quantities, cost, ..Reading::new(program, sizes) };
        // A program must not choose its own n by counting under that name.
        for (name, total) in program.counters.iter().zip(&run.counters) {
            reading.variables.entry(name.clone()).or_insert((*total).into());
        }
        reading
    }

    /// The reference's sizes replace any counters of the same names, even where it cannot find them.
    pub fn add_sizes(&mut self, problem: &dyn Problem, instance: &Instance) {
        self.variables.retain(|name, _| !problem.size_names().contains(&name.as_str()));
        self.variables.extend(problem.sizes(instance).into_iter().map(|(name, size)| (name.to_owned(), size.into())));
    }

    /// Adds `period` and `report_steps`, where the run has them.
    pub fn time_port(&mut self, problem: &dyn Problem, simulator: &Simulator, instance: &Instance, run: &Run) {
        if run.port.is_empty() {
            return;
        }
        let is_script =
            problem.format(simulator).is_ok_and(|own| own.tables.iter().any(|(_, rows)| *rows == Rows::Commands));
        let kinds: Vec<_> = instance
            .tables
            .iter()
            .filter(|_| is_script)
            .flat_map(|script| script.each_row())
            .map(|row| row[0])
            .collect();
        let taken = run.port.iter().filter(|(name, _)| simulator.program().array(name, Role::Input).is_some());
        let waits = taken.flat_map(|(_, steps)| steps.windows(2).enumerate());
        let period = waits.filter(|(at, _)| kinds.get(*at) != Some(&REPORT)).map(|(_, pair)| pair[1] - pair[0]).max();
        self.quantities.extend(period.map(|period| ("period", (period.into(), Vec::new()))));
        if is_script {
            let outputs = problem.read(simulator, instance, run).map(|solution| solution.outputs).unwrap_or_default();
            let steps = fullest_report(&kinds, &outputs);
            self.quantities.extend(steps.map(|steps| ("report_steps", (steps, Vec::new()))));
        }
    }

    pub fn steps(&self) -> u64 {
        self.quantities["steps"].0.to_u64().unwrap_or(u64::MAX)
    }

    /// `None` if this lacks the claim's quantity or one of its variables.
    pub fn sample(&self, claim: &Claim, along: &str) -> Option<Sample> {
        let (exact, by_phase) = match self.quantities.get(claim.quantity.as_str()) {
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
        Some(Sample {
            variables: variables.collect::<Option<_>>()?,
            value: float(exact),
            exact: Some(exact.clone()),
            phases,
        })
    }
}

fn field<'a>(fields: &'a [(String, Answer)], name: &str) -> Option<&'a Answer> {
    fields.iter().find(|(own, _)| own == name).map(|(_, answer)| answer)
}

/// The steps of the report with the most points stored, and of several such the slowest.
fn fullest_report(kinds: &[i64], outputs: &[(String, Answer)]) -> Option<BigInt> {
    let Answer::List(reports) = field(outputs, "reports")? else { return None };
    let steps = reports.iter().map(|report| match report {
        Answer::Object(fields) => field(fields, "steps"),
        _ => None,
    });
    let held = kinds.iter().scan(0_i64, |held, &kind| {
        *held += if kind == INSERT { 1 } else { -i64::from(kind != REPORT) };
        Some((kind, *held))
    });
    let timed = held.filter(|(kind, _)| *kind == REPORT).zip(steps).filter_map(|((_, held), steps)| match steps? {
        Answer::Plain(steps) => Some((held, steps)),
        _ => None,
    });
    timed.max().map(|(_, steps)| steps.clone())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_report_that_is_timed_has_the_most_points() {
        let report = |steps: u32| Answer::Object(vec![("steps".to_owned(), Answer::Plain(steps.into()))]);
        let outputs = [("reports".to_owned(), Answer::List(vec![report(90), report(40), report(70)]))];
        assert_eq!(fullest_report(&[0, 2, 0, 2, 1, 2], &outputs), Some(40.into()));
    }
}
