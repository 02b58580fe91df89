//! The steps of one input on more and more processors.

use super::experiments::{Experiments, Valuation};
use crate::engine::Options;

const LARGEST_N: u64 = 1 << 12;
const MOST_CORES_LOG: u32 = 8;

#[derive(Clone, Debug)]
pub struct Scaling {
    pub n: u64,
    /// Numbers of processors, from 1, each with its steps.
    pub steps: Vec<(u64, u64)>,
}

impl Scaling {
    /// `None` unless the machine is a PRAM, or cores whose number is a parameter.
    pub(super) fn measure(experiments: &Experiments<'_>, simulated_to: u64) -> Option<Scaling> {
        let valuation = Valuation { n: simulated_to.min(LARGEST_N), ..Valuation::default() };
        let steps = match experiments.program().model() {
            model if model.has_barriers() => on_cores(experiments, &valuation)?,
            model if model.can_be_scheduled() => scheduled(experiments, &valuation)?,
            _ => return None,
        };
        (steps.len() > 1).then_some(Scaling { n: valuation.n, steps })
    }
}

fn processors(experiments: &Experiments<'_>, valuation: &Valuation) -> Option<u64> {
    Some(experiments.variant(valuation)?.program().layout(&[valuation.n]).ok()?.processors)
}

/// By Brent's rule, up to the program's own number of processors.
fn scheduled(experiments: &Experiments<'_>, valuation: &Valuation) -> Option<Vec<(u64, u64)>> {
    let (compiled, seed) = (experiments.variant(valuation)?, experiments.request.seed);
    let schedules: Vec<u64> = (0..=processors(experiments, valuation)?.ilog2()).map(|log| 1 << log).collect();
    let data = experiments.input(&compiled, &experiments.trial(valuation, &experiments.own_families[0], 0)).ok()?;
    let options = Options { seed, threads: 1, schedules, ..Options::default() };
    let run = compiled.run(&data, &options).ok()?;
    Some(options.schedules.into_iter().zip(run.scheduled).collect())
}

fn on_cores(experiments: &Experiments<'_>, valuation: &Valuation) -> Option<Vec<(u64, u64)>> {
    let sets_cores = |name: &str| {
        [1, 2].iter().all(|&k| processors(experiments, &valuation.clone().with(name, k)) == Some(k as u64))
    };
    let (param, _) = experiments.program().params.iter().find(|(name, _)| sets_cores(name))?;
    let steps_on = |log: u32| {
        let trial = experiments.trial(&valuation.clone().with(param, 1 << log), &experiments.own_families[0], 0);
        let measurement = experiments.run(&trial, experiments.limit(0.0)).ok()??;
        Some((1 << log, measurement.steps()))
    };
    Some((0..=MOST_CORES_LOG).map_while(steps_on).collect())
}
