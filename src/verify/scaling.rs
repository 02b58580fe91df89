//! The steps of one input on more and more processors.

use super::lab::{Lab, Spot};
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
    pub(super) fn measure(lab: &Lab<'_>, simulated_to: u64) -> Option<Scaling> {
        let spot = Spot { n: simulated_to.min(LARGEST_N), ..Spot::default() };
        let steps = match lab.program().model() {
            model if model.has_barriers() => on_cores(lab, &spot)?,
            model if model.can_be_scheduled() => scheduled(lab, &spot)?,
            _ => return None,
        };
        (steps.len() > 1).then_some(Scaling { n: spot.n, steps })
    }
}

fn processors(lab: &Lab<'_>, spot: &Spot) -> Option<u64> {
    Some(lab.variant(spot)?.program().layout(&[spot.n]).ok()?.processors)
}

/// By Brent's rule, up to the program's own number of processors.
fn scheduled(lab: &Lab<'_>, spot: &Spot) -> Option<Vec<(u64, u64)>> {
    let (compiled, seed) = (lab.variant(spot)?, lab.request.seed);
    let schedules: Vec<u64> = (0..=processors(lab, spot)?.ilog2()).map(|log| 1 << log).collect();
    let data = lab.input(&compiled, spot, lab.problem.families().first()?, seed).ok()?;
    let options = Options { seed, threads: 1, schedules, ..Options::default() };
    let run = compiled.run(&data, &options).ok()?;
    Some(options.schedules.into_iter().zip(run.scheduled).collect())
}

fn on_cores(lab: &Lab<'_>, spot: &Spot) -> Option<Vec<(u64, u64)>> {
    let sets_cores =
        |name: &str| [1, 2].iter().all(|&k| processors(lab, &spot.clone().with(name, k)) == Some(k as u64));
    let (param, _) = lab.program().params.iter().find(|(name, _)| sets_cores(name))?;
    let family = lab.problem.families().into_iter().next()?;
    let steps_on = |log: u32| {
        let reading = lab.run(&spot.clone().with(param, 1 << log), &family, 0, lab.limit(0.0)).ok()??;
        Some((1 << log, reading.steps()))
    };
    Some((0..=MOST_CORES_LOG).map_while(steps_on).collect())
}
