//! A program, compiled as the flags ask, with its problem.

use std::sync::Arc;

use crate::base::wording::{closest, printable};
use crate::cli::failure::Failure;
use crate::cli::overrides::Overrides;
use crate::cli::subject::Disk;
use crate::engine::Simulator;
use crate::input::Decimal;
use crate::lang::{Settings, Unit};
use crate::problem::{Format, Problem};
use crate::verify::check_claims;

pub struct Compiled {
    pub unit: Unit,
    pub settings: Settings,
    pub simulator: Simulator,
    pub problem: Arc<dyn Problem>,
    pub format: Format,
    /// What `--set` gives for each of the format's lengths.
    pub lengths: Vec<Option<Decimal>>,
}

impl Compiled {
    pub fn new(unit: Unit, overrides: &Overrides, disk: &Disk) -> Result<Self, Failure> {
        let problem = overrides.problem(&unit, disk)?;
        let (set, others): (Vec<_>, Vec<_>) =
            overrides.set.iter().cloned().partition(|(name, _)| unit.params().contains(&name.as_str()));
        let settings = Overrides { set, ..overrides.clone() }.settings()?;
        let simulator = Simulator::new(unit.compile(&settings)?);
        check_claims(&unit, simulator.program(), problem.size_names())?;
        let format = problem.format(&simulator)?;

        if let Some((name, _)) = others.iter().find(|(name, _)| !format.lengths.contains(&name.as_str())) {
            return Err(unknown(name, &[unit.params(), format.lengths.clone()].concat()).into());
        }
        let given = |length: &&str| others.iter().rfind(|(name, _)| name == length).map(|(_, value)| *value);
        let lengths = format.lengths.iter().map(given).collect();
        Ok(Compiled { unit, settings, simulator, problem, format, lengths })
    }

    /// Compiles again, if a parameter is to have another value.
    pub fn set(&mut self, name: &str, value: i64) -> Result<(), Failure> {
        if !self.simulator.program().params.contains(&(name.to_owned(), value)) {
            self.settings.params.insert(name.to_owned(), value);
            self.simulator = Simulator::new(self.unit.compile(&self.settings)?);
            self.format = self.problem.format(&self.simulator)?;
        }
        Ok(())
    }
}

fn unknown(name: &str, known: &[&str]) -> String {
    let hint = match closest(name, known.iter().copied()) {
        _ if name == "n" => "the size of a generated input is given by --n".to_owned(),
        _ if known.is_empty() => "it has none".to_owned(),
        Some(near) if name.len() > 2 => format!("did you mean `{near}`?"),
        _ => format!("it has {}", known.join(", ")),
    };
    format!("--set: the program has no parameter `{}`; {hint}", printable(name))
}
