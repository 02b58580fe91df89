//! Compiling a unit, and finding all that is wrong with it: its syntax, its names, its types, and warnings.

use super::lower::{Coverage, lower};
use super::names::{Meaning, resolve};
use super::program::Program;
use super::unit::{Settings, Unit};
use super::warnings;
use crate::base::stack::recurse;
use crate::base::wording::closest;
use crate::base::{Diagnostic, Diagnostics, Error, Span};

/// What a thorough look at a unit gives.
pub struct Checked {
    /// `None` if a mistake stops it. One in code that never runs may not.
    pub program: Option<Program>,
    /// Mistakes and warnings, in no order.
    pub diagnostics: Vec<Diagnostic>,
}

impl Unit {
    /// Looks only at what it takes to run the program, so it is the one to repeat under other settings.
    /// If that fails, the error has every mistake.
    pub fn compile(&self, settings: &Settings) -> Result<Program, Error> {
        let Checked { program, diagnostics } = self.check_if_stopped(settings);
        program.ok_or_else(|| Diagnostics::new(&self.files, diagnostics).into())
    }

    /// The same, for a caller that has mistakes of its own to add.
    pub fn check_if_stopped(&self, settings: &Settings) -> Checked {
        match recurse(|| lower(self, settings, Coverage::Program)).program {
            Some(program) => Checked { program: Some(logged(program)), diagnostics: Vec::new() },
            None => self.check(settings),
        }
    }

    /// Compiles, and also checks every function that is not called.
    pub fn check(&self, settings: &Settings) -> Checked {
        let mut checked = recurse(|| self.look_at_all(settings, Coverage::Thorough));
        let lost_machine = self.syntax[0].skipped_words.iter().any(|word| closest(&word.text, ["machine"]).is_some());
        if self.machine().is_none() && !lost_machine && !self.syntax[0].incomplete {
            let mistake = Diagnostic::new(Span { line: 1, ..Span::default() }, "the program names no machine");
            checked.diagnostics.push(mistake.help(
                "begin with `machine ram;`, `machine erew(n);` or the like; \
                 a file for `use` is checked by `lockstep check --library`",
            ));
        }
        checked
    }

    /// Checks the top file as one that others `use`.
    pub fn check_library(&self, settings: &Settings) -> Vec<Diagnostic> {
        let mut diagnostics = recurse(|| self.look_at_all(settings, Coverage::Library)).diagnostics;
        diagnostics.extend(super::unit::only_for_programs(&self.syntax[0]));
        diagnostics
    }

    fn look_at_all(&self, settings: &Settings, coverage: Coverage) -> Checked {
        let (resolution, of_names) = resolve(&self.syntax, &self.declarations, coverage == Coverage::Library);
        let outcome = lower(self, settings, coverage);
        // The names pass has dealt with each unknown name, and may have had reason to keep quiet about it.
        let is_about_unknown_name = |span: Span| resolution.meaning_at(span) == Some(Meaning::Unknown);
        let of_types = outcome.mistakes.into_iter().filter(|mistake| !mistake.span.is_some_and(is_about_unknown_name));
        let is_on_mended_line = |span: Span| self.syntax[span.file as usize].mended_lines.contains(&span.line);
        let mut diagnostics = self.mistakes.clone();
        diagnostics.extend(
            of_names.into_iter().chain(of_types).filter(|mistake| !mistake.span.is_some_and(is_on_mended_line)),
        );
        // A misspelt or unreadable use would leave its declaration looking unused.
        if diagnostics.is_empty() {
            diagnostics.extend(warnings::unused_names(self, &resolution, coverage == Coverage::Library));
        }
        diagnostics.extend(warnings::xor_as_power(&self.syntax, &self.files));
        if let Some(program) = &outcome.program {
            diagnostics.extend(warnings::reads_of_new_values(program, &outcome.regions));
        }
        Checked { program: outcome.program.map(logged), diagnostics }
    }
}

fn logged(program: Program) -> Program {
    tracing::info!(file = program.files[0].name, instructions = program.instructions(), "compiled");
    program
}
