//! One run or count for a comparison, made just as `run` and `count` would make it.

use std::sync::Arc;

use super::figures::{FAULT, WRONG_ANSWER};
use super::lineup::Entrant;
use super::{Failure, Figures, Gap, Method, Options, Quantity};
use crate::base::{Error, ErrorKind};
use crate::driver::{Compiled, Generation};
use crate::engine::{self, FaultKind, Stop};
use crate::problem::{Family, Judgement};
use crate::verify::Budget;
use crate::verify::experiments::{Measurement, Trial, Valuation, Variant, agree, cost, setup_cost};

/// The figures of a run or a count: one for each schedule, or else one.
#[derive(Clone)]
pub struct Measured {
    pub figures: Vec<Figures>,
    /// What the run costs the host, in the unit of [`cost`].
    pub cost: f64,
    /// The digest of the input. A count has none.
    pub input: Option<String>,
    /// The input has the sizes that were asked for, which a count takes for granted.
    pub has_asked_sizes: bool,
}

/// Runs and counts one entrant.
pub struct Meter<'a> {
    pub entrant: &'a Entrant,
    pub options: &'a Options<'a>,
    pub quantity: &'a Quantity,
}

pub const NO_LAYOUT: &str = "its machine or an array has no valid size";

fn too_large() -> Gap {
    Gap::Missing("too large to run".to_owned())
}

impl Meter<'_> {
    /// Empty if the program keeps its own number of processors.
    pub fn schedules(&self) -> &[u64] {
        if self.entrant.compiled.program().model().can_be_scheduled() { self.options.processors } else { &[] }
    }

    /// The program as it is compiled for `--n`, and all its sizes there.
    pub fn at(&self, n: u64) -> Result<(Arc<Compiled>, Vec<u64>), Error> {
        let compiled = &self.entrant.compiled;
        if compiled.size_names().len() == 1 && compiled.has_size_of_problem(n) {
            return Ok((compiled.clone(), vec![n]));
        }
        let mut compiled = compiled.with_params([])?;
        let sizes = compiled.asked_sizes(n)?;
        Ok((Arc::new(compiled), sizes))
    }

    pub fn has_layout(&self, n: u64) -> bool {
        self.at(n).is_ok_and(|(compiled, sizes)| compiled.program().layout(&sizes).is_ok())
    }

    /// What a run would cost, if the program can be counted here, and its figures, if the count has them.
    pub fn count(&self, n: u64) -> Option<(f64, Option<Measured>)> {
        let (compiled, sizes) = self.at(n).ok()?;
        let count = compiled.count(&sizes).ok()?;
        let measurement = Measurement::of_count(&Variant::new(compiled, Budget::Usual), &sizes, &count, &[]);
        let cost = measurement.cost + setup_cost(n);
        let figures = self.figures(&measurement, &[], Method::Counted).filter(|_| self.schedules().is_empty());
        Some((
            cost,
            figures.map(|figures| Measured { figures: vec![figures], cost, input: None, has_asked_sizes: true }),
        ))
    }

    /// The run is stopped when it has cost `limit`. `threads` is as for the engine.
    pub fn run(&self, n: u64, limit: f64, threads: usize) -> Result<Measured, Gap> {
        let Options { family, seed, target, .. } = *self.options;
        let no_input = |why: Error| Gap::NoInput(format!("no input: {}", why.message().lines().next().unwrap_or("")));
        let (compiled, sizes) = self.at(n).map_err(no_input)?;
        let (program, schedules) = (compiled.program(), self.schedules().to_vec());
        let unlimited = engine::Options { seed, threads, schedules, max_steps: Some(u64::MAX), ..Default::default() };
        program.layout(&sizes).map_err(|why| Gap::NoInput(why.message().to_owned()))?;
        let layout = compiled.admit(&sizes, &unlimited).map_err(|_| too_large())?;
        let generation = Generation { family, sizes: &sizes, target, exact: false };
        let data = compiled.generate(generation, &unlimited, &mut drop);
        let data = data.map_err(|why| if why.kind() == ErrorKind::Refused { too_large() } else { no_input(why) })?;

        let max_steps = Some((limit / cost(program.machine, 1.0, layout.processors)) as u64);
        let run = compiled.run(&data, &engine::Options { max_steps, ..unlimited }).map_err(|stop| match stop {
            Stop::Fault(fault) if fault.kind == FaultKind::StepLimit => Gap::stopped(fault.step),
            Stop::Fault(fault) => self.failed(n, FAULT, fault.error(&program.files)),
            Stop::Refused(_) | Stop::Cancelled => too_large(),
        })?;
        if let Ok(count) = compiled.count(&data.input.sizes) {
            agree(&run, &count).map_err(|bug| self.failed(n, FAULT, Error::new(ErrorKind::Run, bug.summary())))?;
        }
        let method = match compiled.judge(&data, &run) {
            Judgement::Agrees => Method::Checked,
            Judgement::Unchecked(_) => Method::Unchecked,
            Judgement::Wrong(why) => return Err(self.failed(n, WRONG_ANSWER, Error::new(ErrorKind::Run, why))),
        };

        let name = family.unwrap_or_default().to_owned();
        let family = Family { name, about: String::new(), steers: None, random: true };
        let trial = Trial { valuation: Valuation { n, ..Valuation::default() }, family, seed };
        let variant = Variant::new(compiled.clone(), Budget::Usual);
        let mut measurement = Measurement::of_run(&variant, &trial, &data.input.sizes, &run, Vec::new());
        measurement.add_quantities(compiled.problem.time_port(program, &data.instance, &run.outputs));
        let own = self.figures(&measurement, &run.counters, method).ok_or_else(|| Gap::lacks(self.quantity))?;
        let scheduled = self.schedules().iter().zip(&run.scheduled);
        let mut figures: Vec<_> = scheduled.map(|(&p, &steps)| own.scheduled(self.quantity, p, steps)).collect();
        if figures.is_empty() {
            figures.push(own);
        }
        let has_asked_sizes = data.input.sizes == sizes;
        Ok(Measured { figures, cost: measurement.cost, input: Some(data.digest()), has_asked_sizes })
    }

    fn figures(&self, measurement: &Measurement, counters: &[i128], method: Method) -> Option<Figures> {
        let mut counters = self.entrant.compiled.program().counters.iter().zip(counters);
        let value = match self.quantity.is_counter {
            true => (*counters.find(|(name, _)| **name == self.quantity.name)?.1).into(),
            false => measurement.total(&self.quantity.name)?.clone(),
        };
        Some(Figures {
            processors: measurement.total("processors")?.try_into().ok()?,
            steps: measurement.total("steps")?.clone(),
            value,
            method,
        })
    }

    fn failed(&self, n: u64, what: &'static str, cause: Error) -> Gap {
        let (Options { family, seed, target, .. }, Entrant { program, compiled, values, .. }) =
            (self.options, self.entrant);
        let mut command = vec![format!("lockstep run {program} --n {n} --seed {seed}")];
        command.extend(family.map(|family| format!("--family {family}")));
        command.extend(target.map(|target| format!("--target {target}")));
        command.extend(compiled.given_flags());
        let lengths = values.iter().filter(|(name, _)| !compiled.settings.params.contains_key(name));
        command.extend(lengths.map(|(name, value)| format!("--set {name}={value}")));
        Gap::Failed(Failure { n, what, error: cause.because_of(format!("{what} in `{}`", command.join(" "))) })
    }
}
