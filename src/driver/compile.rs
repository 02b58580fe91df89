//! A program, compiled as its caller asks, with its problem.

use std::sync::Arc;

use super::problems::find_problem;
use crate::base::Error;
use crate::base::wording::{closest, printable};
use crate::engine::Simulator;
use crate::input::Decimal;
use crate::lang::catalog::Loader;
use crate::lang::{ProblemName, Program, Settings, Unit};
use crate::problem::{Format, Problem};

/// What replaces a program's own choices, so that a grader need not trust them.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    pub settings: Settings,
    /// A file is sought from the caller's folder, and not from the program's.
    pub problem: Option<ProblemName>,
    /// Values for parameters or for the problem's lengths, whichever the name is. Of two for one name, the later counts.
    pub values: Vec<(String, Decimal)>,
}

/// A program that fits its problem, ready to be run or counted by several threads at once.
pub struct Compiled {
    pub unit: Arc<Unit>,
    pub settings: Settings,
    pub problem: Arc<dyn Problem>,
    /// False if neither the program nor its caller names a problem, so that no answer is checked.
    pub names_problem: bool,
    pub format: Format,
    /// What the caller gives for each of the format's lengths.
    pub lengths: Vec<Option<Decimal>>,
    pub(super) simulator: Simulator,
}

impl Compiled {
    pub fn new(unit: Unit, overrides: &Overrides, loader: &dyn Loader) -> Result<Self, Error> {
        let own_problem = unit.problem.as_ref().map(|(name, _)| name);
        let problem = match &overrides.problem {
            // A name without a folder, so that the caller's path is not sought beside the program.
            Some(name) => find_problem(Some(name), "the program", loader)?,
            None => find_problem(own_problem, &unit.files[0].name, loader)?,
        };
        let names_problem = overrides.problem.is_some() || own_problem.is_some();

        let params = unit.params();
        let (for_params, for_lengths): (Vec<_>, Vec<_>) =
            overrides.values.iter().partition(|(name, _)| params.contains(&name.as_str()));
        let mut settings = overrides.settings.clone();
        for (name, value) in for_params {
            let not_whole = || format!("--set {name}={value}: a parameter is a whole number of at most 64 bits");
            settings.params.insert(name.clone(), value.integer().ok_or_else(|| Error::usage(not_whole()))?);
        }
        let program = unit.compile(&settings)?;
        let format = problem.format(&program)?;

        if let Some((name, _)) = for_lengths.iter().find(|(name, _)| !format.lengths.contains(&name.as_str())) {
            return Err(unknown(name, &[params, format.lengths].concat()));
        }
        let given = |length: &&str| for_lengths.iter().rfind(|(name, _)| name == length).map(|(_, value)| *value);
        let lengths = format.lengths.iter().map(given).collect();
        let (unit, simulator) = (Arc::new(unit), Simulator::new(program));
        Ok(Compiled { unit, settings, problem, names_problem, format, lengths, simulator })
    }

    /// The same program and problem, compiled again with other values for some parameters.
    pub fn with_params(&self, params: impl IntoIterator<Item = (String, i64)>) -> Result<Self, Error> {
        let mut settings = self.settings.clone();
        settings.params.extend(params);
        let program = self.unit.compile(&settings)?;
        Ok(Compiled {
            unit: self.unit.clone(),
            settings,
            problem: self.problem.clone(),
            names_problem: self.names_problem,
            format: self.problem.format(&program)?,
            lengths: self.lengths.clone(),
            simulator: Simulator::new(program),
        })
    }

    pub fn program(&self) -> &Program {
        self.simulator.program()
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
