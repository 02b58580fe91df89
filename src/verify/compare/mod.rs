//! Programs against a baseline, on the same inputs: speed-ups, and the size from which each stays ahead.
//!
//! The figures come from runs and counts that are made here (`lineup`, `plan`, `measure`), or from the output of earlier
//! ones (`recorded`). None is ever estimated. A program that fails at any size has no speed-up at any.

mod figures;
mod lineup;
mod measure;
mod plan;
mod recorded;

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

pub use figures::{Failure, Figures, Gap, Method, Quantity};
pub use lineup::Lineup;
pub use plan::{Options, Progress, compare};
pub use recorded::{RunsFile, compare_recorded};

use crate::base::Error;
use crate::driver::Question;
use crate::machine::Kind;

/// Names with their values, such as k and 4.
pub type Setting = Vec<(String, String)>;

pub struct Comparison {
    pub quantity: Quantity,
    pub problem: Option<String>,
    /// What all the inputs share, such as their family and seed.
    pub input: Setting,
    pub cases: Vec<Case>,
    /// What a reader must know to trust the figures.
    pub notes: Vec<String>,
}

/// The programs on one input for each size. A sweep of something that changes the input has a case for each value.
pub struct Case {
    /// What tells it from the other cases.
    pub input: Setting,
    pub baseline: Curve,
    pub others: Vec<Curve>,
}

/// One program with one choice of its parameters, at each size.
pub struct Curve {
    pub program: String,
    /// What tells it from the program's other curves in its case.
    pub setting: Setting,
    pub points: BTreeMap<u64, Result<Figures, Gap>>,
    /// At the least size that has one, which need not be among `points`.
    pub failure: Option<Failure>,
}

/// A curve at one size, against the baseline.
pub struct Row<'a> {
    pub n: u64,
    pub own: &'a Result<Figures, Gap>,
    pub baseline: Option<&'a Figures>,
    /// `None` if either lacks its figures here, or has failed anywhere.
    pub gain: Option<Gain>,
}

/// Each quotient is `None` where it would divide by 0.
pub struct Gain {
    /// The baseline's steps over the program's.
    pub speedup: Option<f64>,
    /// The same for steps times processors. Against one processor, that is the speed-up over the processors.
    pub efficiency: Option<f64>,
    /// The same for the quantity that is compared.
    pub ratio: Option<f64>,
    /// It has less of that quantity. A tie is not ahead.
    pub is_ahead: bool,
}

/// Where a program is ahead, as far as the sizes that were tried show.
#[derive(Debug, PartialEq, Eq)]
pub struct Crossover {
    /// From here to `to`, it is ahead at every size, and no size lacks a figure.
    pub from: Option<u64>,
    /// The largest size at which the two could be compared.
    pub to: Option<u64>,
}

impl Comparison {
    pub fn curves(&self) -> impl Iterator<Item = (&Case, &Curve)> {
        self.cases.iter().flat_map(|case| [&case.baseline].into_iter().chain(&case.others).map(move |own| (case, own)))
    }

    /// All curves but the baselines.
    pub fn contenders(&self) -> impl Iterator<Item = (&Case, &Curve)> {
        self.cases.iter().flat_map(|case| case.others.iter().map(move |curve| (case, curve)))
    }
}

impl Case {
    /// The first of `curves` is the baseline.
    fn new(input: Setting, mut curves: Vec<Curve>) -> Case {
        Case { input, baseline: curves.remove(0), others: curves }
    }

    /// As in `depth-cores (k = 4)`.
    pub fn label(&self, curve: &Curve) -> String {
        label(&curve.program, &[&curve.setting[..], &self.input[..]].concat())
    }

    /// The same for all of the program's curves in this case.
    pub fn label_of_program(&self, curve: &Curve) -> String {
        label(&curve.program, &self.input)
    }

    pub fn rows<'a>(&'a self, curve: &'a Curve) -> Vec<Row<'a>> {
        let is_sound = curve.failure.is_none() && self.baseline.failure.is_none();
        let row = |(&n, own): (&u64, &'a Result<Figures, Gap>)| {
            let baseline = self.baseline.points.get(&n).and_then(|point| point.as_ref().ok());
            let both = own.as_ref().ok().zip(baseline).filter(|_| is_sound);
            Row { n, own, baseline, gain: both.map(|(own, baseline)| Gain::of(own, baseline)) }
        };
        curve.points.iter().map(row).collect()
    }

    pub fn crossover(&self, curve: &Curve) -> Crossover {
        // Where the problem has no input, as for a square matrix of 8 entries, there is nothing to be behind on.
        let has_no_input = |curve: &Curve, n: u64| matches!(curve.points.get(&n), Some(Err(Gap::NoInput(_))));
        let mut rows = self.rows(curve);
        rows.retain(|row| !(has_no_input(curve, row.n) && has_no_input(&self.baseline, row.n)));
        let downwards = || rows.iter().rev().skip_while(|row| row.gain.is_none());
        let ahead = downwards().take_while(|row| row.gain.as_ref().is_some_and(|gain| gain.is_ahead));
        Crossover { from: ahead.last().map(|row| row.n), to: downwards().next().map(|row| row.n) }
    }
}

impl Gain {
    fn of(own: &Figures, baseline: &Figures) -> Gain {
        let quotient = |part: fn(&Figures) -> BigInt| {
            let below = Some(part(own)).filter(|below| !below.is_zero())?;
            BigRational::new(part(baseline), below).to_f64().filter(|quotient| quotient.is_finite())
        };
        Gain {
            speedup: quotient(|figures| figures.steps.clone()),
            efficiency: quotient(|figures| &figures.steps * figures.processors),
            ratio: quotient(|figures| figures.value.clone()),
            is_ahead: own.value < baseline.value,
        }
    }
}

/// As in `family = uniform, seed = 0`.
pub fn setting_text(setting: &[(String, String)]) -> String {
    setting.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

fn label(program: &str, setting: &[(String, String)]) -> String {
    if setting.is_empty() { program.to_owned() } else { format!("{program} ({})", setting_text(setting)) }
}

/// Fails unless two programs, each given with its name, solve one problem or both name none.
fn require_one_problem(first: (&str, Option<&Question>), second: (&str, Option<&Question>)) -> Result<(), Error> {
    let why = match (first, second) {
        ((_, None), (_, None)) => return Ok(()),
        ((with, Some(question)), (without, None)) | ((without, None), (with, Some(question))) => {
            let problem = &question.problem;
            format!("{with} solves `{problem}`, but {without} names no problem; `--solves` holds both to one")
        }
        ((one, Some(a)), (other, Some(b))) => match (&a.digest, &b.digest) {
            (Some(own), Some(others)) if own == others => return Ok(()),
            (None, None) if a.problem == b.problem => return Ok(()),
            _ if a.problem == b.problem => format!("{one} and {other} solve two different files `{}`", a.problem),
            _ => format!("{one} solves `{}`, but {other} solves `{}`", a.problem, b.problem),
        },
    };
    Err(Error::usage(format!("programs for different problems cannot be compared: {why}")))
}

/// Fails if two programs for one problem give different values to one of its parameters.
fn require_same_params(first: (&str, Option<&Question>), second: (&str, Option<&Question>)) -> Result<(), Error> {
    let ((one, Some(a)), (other, Some(b))) = (first, second) else { return Ok(()) };
    for (name, value) in &a.params {
        if let Some((_, differing)) = b.params.iter().find(|(own, differing)| own == name && differing != value) {
            return Err(Error::usage(format!(
                "{one} solves `{}` for {name} = {value}, but {other} for {name} = {differing}; choose one with `--set`",
                a.problem
            )));
        }
    }
    Ok(())
}

/// A warning for a machine that is rounded up, which the usual sizes flatter.
fn rounding_note(machine: Kind) -> Option<String> {
    let base = machine.model().arrangement.rounding()?;
    Some(format!("A {machine} has a power of {base} processors, so its speed-up drops just above each of those."))
}

const NO_PROBLEM: &str = "The programs name no problem, so no answer was checked.";
const OWN_INPUTS: &str = "They declare different inputs, so each had its own.";

#[cfg(test)]
mod tests {
    use super::*;

    /// The steps at n = 1, 2 and so on: a digit, `?` for a gap, or `-` for no input.
    fn curve(steps: &str) -> Curve {
        let point = |sign: char| match sign.to_digit(10) {
            Some(steps) => {
                Ok(Figures { processors: 1, steps: steps.into(), value: steps.into(), method: Method::Counted })
            }
            None if sign == '-' => Err(Gap::NoInput(String::new())),
            None => Err(Gap::Missing(String::new())),
        };
        let points = (1..).zip(steps.chars().map(point)).collect();
        Curve { program: String::new(), setting: Vec::new(), points, failure: None }
    }

    #[test]
    fn a_crossover_is_the_start_of_the_last_unbroken_lead() {
        let cases = [
            ("5555", "4444", Some(1), Some(4)),
            ("5555", "4644", Some(3), Some(4)),
            ("5555", "4454", Some(4), Some(4)),
            ("5555", "4446", None, Some(4)),
            ("5555", "4?44", Some(3), Some(4)),
            ("55?5", "4444", Some(4), Some(4)),
            ("55??", "6444", Some(2), Some(2)),
            ("55??", "6644", None, Some(2)),
            ("5-5-", "4-4-", Some(1), Some(3)),
            ("5555", "4-44", Some(3), Some(4)),
            ("55??", "??44", None, None),
        ];
        for (baseline, own, from, to) in cases {
            let case = Case::new(Vec::new(), vec![curve(baseline), curve(own)]);
            assert_eq!(case.crossover(&case.others[0]), Crossover { from, to }, "{own} against {baseline}");
        }
    }
}
