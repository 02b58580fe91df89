//! Compiling and judging one submission, with nothing believed that it says of itself.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::commands::Commands;
use super::findings::Findings;
use super::{Assignment, Check, Outcome};
use crate::base::wording::counted;
use crate::base::{Error, Source};
use crate::driver::{Compiled, Overrides};
use crate::lang::catalog::Loader;
use crate::lang::{Role, Settings, Unit};
use crate::verify::{Budget, Request, verify};

/// Which inputs are tried, and how many.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Effort {
    pub seed: u64,
    pub thorough: bool,
}

impl Assignment {
    /// The checks of `unit`. `loader` reads the problem's file only. `compiled` is told the first check if it is passed.
    pub fn grade(&self, unit: Unit, loader: &dyn Loader, effort: Effort, compiled: &dyn Fn(&Check)) -> Vec<Check> {
        let (top, commands) = (unit.files[0].clone(), Commands::new(self, &unit, effort));
        let graded = self.compile(unit, loader).and_then(|(program, compiles)| {
            compiled(&compiles);
            let (program, Effort { seed, thorough }) = (Arc::new(program), effort);
            let request = Request {
                claims: &self.judged,
                seed,
                budget: Budget::new(thorough),
                scaling: false,
                progress: &|_| (),
            };
            let verified = verify(&program, request)?;
            Ok(Findings { assignment: self, commands: &commands, verified }.checks(compiles))
        });
        graded.unwrap_or_else(|error| self.not_compiled(mistake(&error, &top, &commands)))
    }

    /// The checks of a submission that fails the first.
    pub fn not_compiled(&self, first: Check) -> Vec<Check> {
        self.cut_short(vec![first], "the program must compile first")
    }

    fn compile(&self, unit: Unit, loader: &dyn Loader) -> Result<(Compiled, Check), Error> {
        let own_machine = unit.machine().filter(|own| *own != self.machine);
        // As defaults, the values are still varied where a bound names them.
        let settings = Settings { machine: Some(self.machine), defaults: self.params.clone(), ..Settings::default() };
        let overrides =
            Overrides { settings, problem: Some(self.problem.clone()), claims: true, ..Overrides::default() };
        let (compiled, warnings) = Compiled::checked(unit, &overrides, loader)?;
        self.check_declarations(&compiled)?;
        let remark = own_machine.map(|own| format!("it names `{own}`, and is held to `{}`", self.machine));
        let compiles = Check::new(Outcome::Passed, remark.unwrap_or_default());
        Ok((compiled, Check { detail: warnings.into_warnings().render(), ..compiles }))
    }

    /// A problem adapts to what a program declares, so a submission could otherwise pick an easier one.
    fn check_declarations(&self, compiled: &Compiled) -> Result<(), Error> {
        let program = compiled.program();
        if let Some(name) = self.required.iter().find(|name| program.param(name).is_none()) {
            let value = self.params[name];
            return Err(Error::compile(format!("the assignment has a parameter: declare `param {name} = {value};`")));
        }
        for (name, wanted) in &self.inputs {
            let words = program.array(name, Role::Input).map(|array| array.element.words());
            if words.is_some_and(|words| words != *wanted) {
                let wanted = counted(*wanted, "word");
                return Err(Error::compile(format!(
                    "in this assignment, an element of the input `{name}` has {wanted}"
                )));
            }
        }
        Ok(())
    }
}

/// The source is shown only if it is the submission's, and never if it is the problem's.
fn mistake(error: &Error, submission: &Source, commands: &Commands<'_>) -> Check {
    let cause = error.message().lines().next().unwrap_or_default();
    let Some(found) = error.diagnostics().filter(|found| found.files.first() == Some(submission)) else {
        return Check::new(Outcome::Failed, cause);
    };
    let place = match found.first_error().and_then(|first| first.span) {
        None => String::new(),
        Some(span) if span.file == 0 => format!("in line {}, ", span.line),
        Some(span) => format!("in line {} of {}, ", span.line, found.files[span.file as usize].name),
    };
    let (reason, repeat) = (format!("{place}{cause}"), vec![commands.check()]);
    Check { outcome: Outcome::Failed, reason, detail: found.render(), repeat }
}
