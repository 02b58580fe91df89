//! The paths along which a claim's variables are varied.
//!
//! Each variable grows on its own while the others stay small, and then together with n. Only a
//! size such as h, whose range depends on n, is varied at a large n.

use super::axis::{Axis, Shape, Sizes};
use super::claim::Claim;
use super::experiments::{Experiments, Valuation};
use super::order::Scale;
use super::trend::FEWEST_SIZES;
use crate::problem::Family;

const FIRST_LOG: u32 = 2;
const LAST_LOG: u32 = 60;
/// Each value of a parameter needs a compilation.
const LAST_PARAM_LOG: u32 = 14;
/// What variables are held at while another grows.
const HELD_N: u64 = 16;
const HELD_LENGTH: i64 = 4;
const HELD_STEERED: i64 = 8;
/// The least n at which a steered size has room for enough values.
const LEAST_STEERING_N: u64 = 256;
/// At one n, the largest values of a steered size are left out: there, a cost in h alone would look like growth.
const CROWDED_SIZES: usize = 3;

/// One direction in which the variables grow.
#[derive(Clone, Debug)]
pub struct Path {
    pub axis: Axis,
    pub setting: Option<String>,
    pub only_refutes: bool,
    pub families: Vec<Family>,
    pub valuations: Vec<Valuation>,
    /// Its inputs need no target, and its code is the same throughout, so any family and any n will do.
    pub is_free: bool,
}

impl Path {
    /// The same at other `sizes`, if it is a free path along n.
    pub fn shifted(&self, experiments: &Experiments<'_>, claim: &Claim, sizes: Sizes) -> Option<Path> {
        (self.is_free && self.axis.along == "n" && self.axis.scale == Scale::Doubling).then_some(())?;
        let shift = |valuation: &Valuation| {
            let mut shifted = Valuation { n: sizes.near(valuation.n), ..valuation.clone() };
            for (name, length) in shifted.others.iter_mut().filter(|(name, _)| experiments.is_length(name)) {
                let follows_n = self.valuations.iter().all(|at| at.others[name] == at.n as i64);
                if follows_n {
                    *length = shifted.n as i64;
                }
            }
            shifted
        };
        let valuations = self.valuations.iter().map(shift).filter(|valuation| applies(experiments, claim, valuation));
        let path = Path { axis: Axis { sizes, ..self.axis.clone() }, valuations: valuations.collect(), ..self.clone() };
        (path.valuations.len() >= FEWEST_SIZES).then_some(path)
    }

    /// The same at each n in turn, if it is a free path along n on which nothing else moves.
    pub fn consecutive(&self, experiments: &Experiments<'_>, claim: &Claim) -> Option<Path> {
        let first = self.valuations.first()?;
        let is_alone = self.valuations.iter().all(|valuation| valuation.others == first.others);
        (self.is_free && is_alone && self.axis.along == "n").then_some(())?;
        let valuations = (1..=LAST_LOG).map(|n| Valuation { n: n.into(), ..first.clone() });
        let valuations = valuations.filter(|valuation| applies(experiments, claim, valuation)).collect();
        Some(Path { axis: Axis { scale: Scale::Consecutive, ..self.axis.clone() }, valuations, ..self.clone() })
    }
}

/// Whether the claim's conditions allow these values, so far as they are known before the run.
pub fn applies(experiments: &Experiments<'_>, claim: &Claim, valuation: &Valuation) -> bool {
    claim.applies(&|name| experiments.planned(valuation, name).map(|value| value as f64))
}

/// What `where` sets, as in `d == 4`.
pub fn fixed(experiments: &Experiments<'_>, claim: &Claim) -> Valuation {
    let fixed = claim.fixed().filter(|(name, _)| experiments.param(name).is_some() || experiments.is_length(name));
    Valuation { n: HELD_N, others: fixed.map(|(name, value)| (name.to_owned(), value)).collect() }
}

struct Planner<'a> {
    experiments: &'a Experiments<'a>,
    claim: &'a Claim,
    families: Vec<Family>,
    /// What `where` sets, and the other lengths that the bound names, held small.
    base: Valuation,
}

/// The first path is along n. A steered size is varied at an n whose runs cost about `run_cost`.
pub fn paths(experiments: &Experiments<'_>, claim: &Claim, run_cost: f64) -> Vec<Path> {
    let mut base = fixed(experiments, claim);
    let is_free =
        |name: &&str| !base.others.contains_key(*name) && !experiments.compiled.settings.params.contains_key(*name);
    let named: Vec<_> = claim.bound.variables().into_iter().filter(is_free).collect();
    let hidden = experiments
        .problem
        .hidden_param(&claim.quantity)
        .filter(|name| experiments.param(name).is_some() && is_free(name));
    let lengths: Vec<_> = named.iter().copied().filter(|name| experiments.is_length(name)).collect();
    base.others.extend(lengths.iter().map(|name| (name.to_string(), HELD_LENGTH)));

    let planner = Planner { experiments, claim, families: families(experiments, claim), base };
    let is_steered = |name: &&str| planner.families.iter().any(|family| family.steers == Some(name));
    let mut paths = match named.iter().copied().find(is_steered) {
        Some(size) => planner.steering(size, run_cost),
        None if let Some(param) = hidden => planner.with_hidden(param),
        None => vec![planner.along_n()],
    };
    for &length in &lengths {
        paths.push(planner.alone(length, HELD_LENGTH as u64, planner.logs()));
        paths.push(planner.along_n_with(length));
        paths.push(planner.at_half_of_n(length));
    }
    for param in named.into_iter().filter(|name| experiments.param(name).is_some() && hidden != Some(name)) {
        paths.push(planner.alone(param, HELD_N, 1..=LAST_PARAM_LOG));
        paths.push(planner.at_root_of_n(param));
    }
    for path in &mut paths {
        path.valuations.retain(|valuation| planner.applies(valuation));
        path.is_free = planner.is_free(path);
        if claim.bound.is_exponential_in("n")
            && let Some(consecutive) = path.consecutive(experiments, claim)
        {
            *path = consecutive;
        }
        path.axis.from = planner.last_threshold(path);
    }
    // A direction that the conditions cut short is no part of the claim.
    let is_open = |path: &Path| path.valuations.len() >= FEWEST_SIZES;
    if paths.iter().any(|path| is_open(path) && !path.only_refutes) {
        paths.retain(|path| is_open(path) || path.only_refutes && !path.valuations.is_empty());
    }
    paths
}

/// Those of the problem's families that the claim is about.
pub fn families(experiments: &Experiments<'_>, claim: &Claim) -> Vec<Family> {
    let all = experiments.own_families.clone();
    match (claim.families.is_empty(), claim.mean) {
        (true, false) => all,
        (true, true) => all.into_iter().take(1).collect(),
        (false, _) => all.into_iter().filter(|family| claim.families.contains(&family.name)).collect(),
    }
}

impl Planner<'_> {
    /// The logarithms of n.
    fn logs(&self) -> impl Iterator<Item = u32> + use<> {
        (FIRST_LOG..=LAST_LOG).step_by(self.experiments.doublings() as usize)
    }

    fn at(&self, n: u64) -> Valuation {
        Valuation { n, ..self.base.clone() }
    }

    fn applies(&self, valuation: &Valuation) -> bool {
        applies(self.experiments, self.claim, valuation)
    }

    fn is_free(&self, path: &Path) -> bool {
        let is_kept = |(name, value): (&String, &i64)| {
            self.experiments.is_length(name) || self.base.others.get(name) == Some(value)
        };
        path.valuations.iter().all(|valuation| valuation.others.iter().all(is_kept))
    }

    /// Thresholds that lie beyond the claim's conditions are no part of it.
    fn last_threshold(&self, path: &Path) -> u64 {
        let along = &path.axis.along;
        let Some(last) = path.valuations.last().filter(|_| along == "n" || self.experiments.is_length(along)) else {
            return 0;
        };
        let Some(variant) = self.experiments.variant_with_loops(&path.valuations[0]) else { return 0 };
        let sizes = variant.thresholds().iter().map(|threshold| threshold.n);
        sizes.filter(|n| self.applies(&Valuation { n: *n, ..last.clone() }) && *n <= 1 << LAST_LOG).max().unwrap_or(0)
    }

    fn path(&self, along: &str, setting: Option<String>, valuations: impl Iterator<Item = Valuation>) -> Path {
        let (axis, families) = (Axis { along: along.to_owned(), ..Axis::default() }, self.families.clone());
        Path { axis, setting, only_refutes: false, families, valuations: valuations.collect(), is_free: false }
    }

    fn along_n(&self) -> Path {
        let held =
            |name| Some(format!("{name} = {}", self.experiments.planned(&self.base, name).filter(|_| name != "n")?));
        let setting: Vec<_> = self.claim.bound.variables().into_iter().filter_map(held).collect();
        let setting = Some(setting.join(", ")).filter(|setting| !setting.is_empty());
        self.path("n", setting, self.logs().map(|log| self.at(1 << log)))
    }

    fn along_n_with(&self, name: &str) -> Path {
        self.path("n", Some(format!("{name} = n")), self.logs().map(|log| self.at(1 << log).with(name, 1 << log)))
    }

    /// A text has room for a pattern only if that is shorter.
    fn at_half_of_n(&self, name: &str) -> Path {
        let valuations = self.logs().map(|log| self.at(1 << log).with(name, 1 << (log - 1)));
        self.path("n", Some(format!("{name} = n / 2")), valuations)
    }

    /// n stays as small as the conditions allow.
    fn alone(&self, name: &str, least_n: u64, logs: impl Iterator<Item = u32>) -> Path {
        let least = |log: u32| {
            let sizes = self.logs().map(|log| 1 << log).filter(|n| *n >= least_n);
            sizes.map(|n| self.at(n).with(name, 1 << log)).find(|valuation| self.applies(valuation))
        };
        let valuations: Vec<_> = logs.filter_map(least).collect();
        let setting = match valuations.as_slice() {
            [first, .., last] if first.n == last.n => format!("n = {}", first.n),
            _ => "the least n that the claim allows".to_owned(),
        };
        self.path(name, Some(setting), valuations.into_iter())
    }

    fn at_root_of_n(&self, param: &str) -> Path {
        let valuations = (1..=LAST_PARAM_LOG).map(|log| self.at(1 << (2 * log)).with(param, 1 << log));
        self.path(param, Some(format!("n = {param}^2")), valuations)
    }

    /// The parameter is never below n, since it may be the room that the input needs.
    fn with_hidden(&self, param: &str) -> Vec<Path> {
        vec![self.along_n_with(param), self.alone(param, HELD_N, HELD_N.ilog2()..=LAST_PARAM_LOG)]
    }

    /// n with `size` held, from n = size² on; n with `size` at its largest; `size` with n held; and both
    /// as each family has them.
    fn steering(&self, size: &str, run_cost: f64) -> Vec<Path> {
        let families: Vec<_> = self.families.iter().filter(|family| family.steers == Some(size)).cloned().collect();
        let sizes = self.logs().map(|log| 1 << log).filter(|n| *n >= (HELD_STEERED * HELD_STEERED) as u64);
        let held: Vec<_> = sizes.map(|n| self.at(n).with(size, HELD_STEERED)).collect();
        // A run that fails here fails again, and is reported, when `held` is measured.
        let is_cheap = |valuation: &&Valuation| {
            let run = self
                .experiments
                .run(&self.experiments.trial(valuation, &families[0], 0), self.experiments.limit(run_cost));
            run.is_ok_and(|measurement| measurement.is_some_and(|measurement| 2.0 * measurement.cost <= run_cost))
        };
        let n = held.iter().take_while(is_cheap).map(|valuation| 2 * valuation.n).fold(LEAST_STEERING_N, u64::max);
        let mut steered = self.distinct_targets(size, &families[0], n);
        let can_be_held = steered.first().is_some_and(|(_, reached)| *reached <= 2 * HELD_STEERED as u64);
        let holding = if can_be_held { format!("{size} = {HELD_STEERED}") } else { format!("{size} at its least") };
        steered.truncate(steered.len().saturating_sub(CROWDED_SIZES));
        let steered = self.path(size, Some(format!("n = {n}")), steered.into_iter().map(|(valuation, _)| valuation));
        let largest = self.logs().map(|log| self.at(1 << log).with(size, 1 << (2 * log).min(LAST_LOG)));
        let largest = self.path("n", Some(format!("{size} at its largest")), largest);
        let free = Some(format!("{size} as each family has it"));
        let shaped = |shape, path: Path| Path { axis: Axis { shape, ..path.axis }, ..path };
        vec![
            Path { families: families.clone(), ..self.path("n", Some(holding), held.into_iter()) },
            Path { families: families.clone(), ..shaped(Shape::Sawtooth, largest) },
            Path { families, only_refutes: true, ..shaped(Shape::Ramps, steered) },
            Path { setting: free, only_refutes: true, ..shaped(Shape::Ramps, self.along_n()) },
        ]
    }

    /// Targets, with the sizes that they give. A size has its own range: h goes to n, but s from n to n².
    fn distinct_targets(&self, size: &str, family: &Family, n: u64) -> Vec<(Valuation, u64)> {
        let mut kept: Vec<(Valuation, u64)> = Vec::new();
        for log in FIRST_LOG..=LAST_LOG {
            let valuation = self.at(n).with(size, 1 << log);
            let Some(reached) =
                self.experiments.size(&valuation, family, size).filter(|reached| 4 * reached > 1 << log)
            else {
                break;
            };
            if kept.last().is_none_or(|(_, last)| 2 * reached >= 3 * last) {
                kept.push((valuation, reached));
            }
        }
        kept
    }
}
