//! What an editor asks that depends on a program's problem too: its diagnostics, and completion in its claims.

use std::sync::Arc;

use super::problems::{built_in_file, find_problem, problem_names};
use super::{Compiled, Overrides, check_library};
use crate::base::{Diagnostic, Diagnostics, Source, Span};
use crate::lang::analysis::{self, Completions, ProblemWords};
use crate::lang::catalog::Loader;
use crate::lang::{ProblemName, Unit, summary};
use crate::problem::Problem;

/// The diagnostics of `lockstep check`, for a program or a library, each at a place in `source`.
///
/// One that lies in another file stands at the call, the `use` or the `solves` that leads there. Its first note then
/// gives its own place.
pub fn diagnose(source: Source, loader: &dyn Loader) -> Diagnostics {
    let unit = Unit::parse(source, loader);
    let (files, solves) = (unit.files.clone(), unit.problem.as_ref().map(|(_, span)| *span));
    let uses: Vec<_> = (0..files.len() as u32).map(|file| unit.use_leading_to(file)).collect();
    let checked = match unit.looks_like_library() {
        true => check_library(&unit, &Overrides::default()),
        false => Compiled::checked(unit, &Overrides::default(), loader).map(|(_, diagnostics)| diagnostics),
    };
    let mut found = checked.unwrap_or_else(|error| {
        let unplaced = || Diagnostics::new(&files, vec![Diagnostic::unplaced(error.to_string())]);
        error.diagnostics().cloned().unwrap_or_else(unplaced)
    });
    let is_about_problem = !Arc::ptr_eq(&found.files, &files);
    if is_about_problem {
        // The files of the problem are numbered after the program's own.
        let spans =
            found.list.iter_mut().flat_map(|it| it.span.iter_mut().chain(it.notes.iter_mut().map(|it| &mut it.0)));
        spans.for_each(|span| span.file += files.len() as u32);
        found.files = files.iter().chain(found.files.iter()).cloned().collect();
    }
    let start = Span { line: 1, ..Span::default() };
    for diagnostic in &mut found.list {
        let span = diagnostic.span.get_or_insert(start);
        if span.file > 0 {
            let call = diagnostic.notes.iter().map(|(note, _)| *note).find(|note| note.file == 0);
            let way = call.or_else(|| uses.get(span.file as usize).copied().unwrap_or(solves));
            diagnostic.notes.insert(0, (std::mem::replace(span, way.unwrap_or(start)), "it is here".to_owned()));
            let own = diagnostic.notes[0].0;
            let name = &found.files[own.file as usize].name;
            let name = name.rsplit(['/', '\\']).next().unwrap_or(name);
            diagnostic.message = format!("in {name}, line {}: {}", own.line, diagnostic.message);
        }
    }
    found
}

/// What may be written at the byte `offset` of `source`.
pub fn complete(source: &Source, offset: usize, loader: &dyn Loader) -> Completions {
    analysis::complete(source, offset, loader, &Problems(loader))
}

/// The file that `solves` names, if the byte `offset` is in that name and the problem is written in the language.
pub fn problem_file_at(unit: &Unit, offset: usize, loader: &dyn Loader) -> Option<Source> {
    match unit.problem.as_ref().filter(|(_, span)| (span.start as usize..=span.end as usize).contains(&offset))? {
        (ProblemName::File(path), _) => loader.beside(&unit.files[0].name, path).ok(),
        (ProblemName::BuiltIn(name), _) => built_in_file(name, loader).cloned(),
    }
}

struct Problems<'a>(&'a dyn Loader);

impl Problems<'_> {
    fn of(&self, unit: &Unit) -> Option<Arc<dyn Problem>> {
        find_problem(unit.problem.as_ref().map(|(name, _)| name), &unit.files[0].name, self.0).ok()
    }
}

impl ProblemWords for Problems<'_> {
    fn problems(&self) -> Vec<(String, String)> {
        let about = |name| built_in_file(name, self.0).map(summary).unwrap_or_default();
        problem_names(self.0).into_iter().map(|name| (name.to_owned(), about(name))).collect()
    }

    fn families(&self, unit: &Unit) -> Vec<(String, String)> {
        let families = self.of(unit).map(|problem| problem.families()).unwrap_or_default();
        families.into_iter().map(|family| (family.name, family.about)).collect()
    }

    fn sizes(&self, unit: &Unit) -> Vec<(String, String)> {
        let names = self.of(unit).map(|problem| problem.size_names()).unwrap_or_default();
        names.iter().map(|name| (name.to_string(), "A size of the problem.".to_owned())).collect()
    }
}
