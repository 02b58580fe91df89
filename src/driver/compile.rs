//! A program, compiled as its caller asks, with its problem.

use std::sync::Arc;

use super::claims::{unknown_families, unknown_measures};
use super::problems::find_problem;
use super::sizes::substitution;
use crate::base::wording::{closest, printable};
use crate::base::{Diagnostic, Diagnostics, Error};
use crate::engine::Simulator;
use crate::input::Decimal;
use crate::lang::catalog::Loader;
use crate::lang::{Checked, ProblemName, Program, Settings, Unit};
use crate::problem::{Format, Problem};

/// What replaces a program's own choices, so that a grader need not trust them.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    pub settings: Settings,
    /// A file is sought from the caller's folder, and not from the program's.
    pub problem: Option<ProblemName>,
    /// Values for parameters, sizes or the problem's lengths, whichever the name is. Of two for one name, the later counts.
    pub values: Vec<(String, Decimal)>,
    /// The caller brings claims of its own, so a mistake in one of the program's does not stop it.
    pub claims: bool,
}

impl Overrides {
    /// The settings, with those of `values` that are for parameters.
    fn settings_for(&self, unit: &Unit) -> Result<Settings, Error> {
        let (params, mut settings) = (unit.params(), self.settings.clone());
        for (name, value) in self.values.iter().filter(|(name, _)| params.contains(&name.as_str())) {
            let not_whole = || format!("--set {name}={value}: a parameter is a whole number of at most 64 bits");
            settings.params.insert(name.clone(), value.integer().ok_or_else(|| Error::usage(not_whole()))?);
        }
        Ok(settings)
    }
}

/// The mistakes and warnings of a file that is meant for `use`.
pub fn check_library(unit: &Unit, overrides: &Overrides) -> Result<Diagnostics, Error> {
    let settings = overrides.settings_for(unit)?;
    if let Some((name, _)) = overrides.values.iter().find(|(name, _)| !settings.params.contains_key(name)) {
        return Err(unknown(name, &unit.params()));
    }
    Ok(Diagnostics::new(&unit.files, unit.check_library(&settings)))
}

/// A program that fits its problem, ready to be run or counted by several threads at once.
pub struct Compiled {
    pub unit: Arc<Unit>,
    pub settings: Settings,
    pub problem: Arc<dyn Problem>,
    /// False if neither the program nor its caller names a problem, so that no answer is checked.
    pub names_problem: bool,
    /// The problem that the caller has named, in place of any that the program names.
    pub(super) callers_problem: Option<ProblemName>,
    pub format: Format,
    /// What the caller gives for each of the format's lengths.
    pub lengths: Vec<Option<Decimal>>,
    /// What the caller gives for sizes other than n.
    pub given_sizes: Vec<(String, u64)>,
    /// The program's sizes are the problem's, whatever it calls them.
    pub(super) has_problems_sizes: bool,
    pub(super) simulator: Simulator,
}

impl Compiled {
    /// Checks only what a run needs, unless that fails. The error then has every mistake.
    pub fn new(unit: Unit, overrides: &Overrides, loader: &dyn Loader) -> Result<Self, Error> {
        Ok(Self::build(unit, overrides, loader, Unit::check_if_stopped)?.0)
    }

    /// Checks everything. What comes with the program are warnings, and mistakes that do not stop it.
    pub fn checked(unit: Unit, overrides: &Overrides, loader: &dyn Loader) -> Result<(Self, Diagnostics), Error> {
        Self::build(unit, overrides, loader, Unit::check)
    }

    fn build(
        unit: Unit,
        overrides: &Overrides,
        loader: &dyn Loader,
        compile: fn(&Unit, &Settings) -> Checked,
    ) -> Result<(Self, Diagnostics), Error> {
        let own_problem = unit.problem.as_ref().map(|(name, _)| name);
        let problem = match &overrides.problem {
            // A name without a folder, so that the caller's path is not sought beside the program.
            Some(name) => Ok(find_problem(Some(name), "the program", loader)?),
            None => find_problem(own_problem, &unit.files[0].name, loader),
        };
        let names_problem = overrides.problem.is_some() || own_problem.is_some();
        let settings = overrides.settings_for(&unit)?;
        let Checked { program, mut diagnostics } = compile(&unit, &settings);
        let known_problem = problem.as_deref().ok().filter(|_| names_problem || !unit.may_have_lost("solves"));
        let claims_stop = check_claims(&unit, known_problem, overrides.claims, &mut diagnostics);

        let fitted = problem.and_then(|problem| {
            let format = program.as_ref().map(|program| problem.format(program)).transpose()?;
            Ok((problem, format))
        });
        let (program, problem, format) = match (program, fitted) {
            (Some(program), Ok((problem, Some(format)))) if !claims_stop => (program, problem, format),
            // The problem's own file is wrong, and the program need not be.
            (Some(_), Err(error)) if error.diagnostics().is_some() && !claims_stop => return Err(error),
            (_, fitted) => {
                let span = unit.problem.as_ref().map(|(_, span)| *span).filter(|_| overrides.problem.is_none());
                let of_problem = fitted.err().map(|error| Diagnostic { span, ..Diagnostic::unplaced(cause(&error)) });
                diagnostics.extend(of_problem);
                return Err(Diagnostics::new(&unit.files, diagnostics).into());
            }
        };

        let mut sizes: Vec<&str> = format.sizes[1..].iter().map(String::as_str).collect();
        sizes.extend(unit.sizes()[1..].iter().filter(|size| !format.sizes.iter().any(|own| own == **size)));
        sizes.retain(|size| !unit.params().contains(size) && !format.lengths.contains(size));
        let known = [unit.params(), format.lengths.clone(), sizes.clone()].concat();
        if let Some((name, _)) = overrides.values.iter().find(|(name, _)| !known.contains(&name.as_str())) {
            return Err(unknown(name, &known));
        }
        let given = |length: &&str| {
            let value =
                overrides.values.iter().rfind(|(name, _)| name == length && !settings.params.contains_key(name));
            value.map(|(_, value)| *value)
        };
        let lengths = format.lengths.iter().map(given).collect();
        let mut given_sizes = Vec::new();
        for (name, value) in overrides.values.iter().filter(|(name, _)| sizes.contains(&name.as_str())) {
            let not_a_size =
                || Error::usage(format!("--set {name}={value}: a size is a whole number from 1 to 2^63 - 1"));
            given_sizes.push((name.clone(), value.integer().filter(|size| *size > 0).ok_or_else(not_a_size)? as u64));
        }
        let diagnostics = Diagnostics::new(&unit.files, diagnostics);
        let (unit, simulator) = (Arc::new(unit), Simulator::new(program));
        Ok((
            Compiled {
                unit,
                settings,
                problem,
                names_problem,
                callers_problem: overrides.problem.clone(),
                format,
                lengths,
                given_sizes,
                has_problems_sizes: false,
                simulator,
            },
            diagnostics,
        ))
    }

    /// The same program and problem, compiled again with other values for some parameters.
    pub fn with_params(&self, params: impl IntoIterator<Item = (String, i64)>) -> Result<Self, Error> {
        let mut settings = self.settings.clone();
        settings.params.extend(params);
        self.compile_again(settings, self.has_problems_sizes)
    }

    pub(super) fn compile_again(&self, settings: Settings, has_problems_sizes: bool) -> Result<Self, Error> {
        let mut program = self.unit.compile(&settings)?;
        let format = self.problem.format(&program)?;
        if has_problems_sizes && let Some(sizes) = substitution(&program, &format) {
            program = self.unit.compile(&Settings { sizes: Some(sizes), ..settings.clone() })?;
        }
        Ok(Compiled {
            unit: self.unit.clone(),
            settings,
            problem: self.problem.clone(),
            names_problem: self.names_problem,
            callers_problem: self.callers_problem.clone(),
            format,
            lengths: self.lengths.clone(),
            given_sizes: self.given_sizes.clone(),
            has_problems_sizes,
            simulator: Simulator::new(program),
        })
    }

    /// The flags that make a command compile it in the same way.
    pub fn given_flags(&self) -> Vec<String> {
        let machine = self.settings.machine.map(|machine| ("--machine", machine.name().to_owned()));
        let problem = self
            .callers_problem
            .clone()
            .map(|(ProblemName::BuiltIn(name) | ProblemName::File(name))| ("--solves", name));
        let params = self.settings.params.iter().map(|(name, value)| ("--set", format!("{name}={value}")));
        machine.into_iter().chain(problem).chain(params).flat_map(|(flag, value)| [flag.to_owned(), value]).collect()
    }

    pub fn program(&self) -> &Program {
        self.simulator.program()
    }
}

/// Adds the mistakes in the program's claims, and says whether one of them stops it. An unknown family stops only `verify`.
fn check_claims(unit: &Unit, problem: Option<&dyn Problem>, replaced: bool, mistakes: &mut Vec<Diagnostic>) -> bool {
    let mut stops = false;
    for claim in unit.claims() {
        match (&claim.form, problem) {
            (Err(mistake), _) => {
                stops |= !replaced;
                mistakes.push(mistake.clone());
            }
            (Ok(form), Some(problem)) if !replaced => {
                let unknown = unknown_measures(form, unit, &unit.sizes(), problem);
                stops |= !unknown.is_empty();
                mistakes.extend(unknown.into_iter().chain(unknown_families(form, unit, problem)));
            }
            (Ok(_), _) => {}
        }
    }
    stops
}

/// An error in one line, without the source that it may point into.
fn cause(error: &Error) -> String {
    match error.diagnostics().and_then(Diagnostics::first_error) {
        Some(first) => format!("the problem's file has a mistake: {}", first.message),
        None => error.to_string(),
    }
}

fn unknown(name: &str, known: &[&str]) -> Error {
    let hint = match closest(name, known.iter().copied()) {
        _ if name == "n" => "the size of a generated input is given by --n".to_owned(),
        _ if known.is_empty() => "it has none".to_owned(),
        Some(near) if name.len() > 2 => format!("did you mean `{near}`?"),
        _ => format!("it has {}", known.join(", ")),
    };
    Error::usage(format!("--set: the program has no parameter `{}`; {hint}", printable(name)))
}
