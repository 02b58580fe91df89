//! Finding the problem that `solves` names: one in Rust, or one that is written in the language.

use std::sync::Arc;

use super::scripted::Scripted;
use crate::base::wording::closest;
use crate::base::{Error, Source};
use crate::lang::ProblemName;
use crate::lang::catalog::{Loader, stem};
use crate::problem::{self, Plain, Problem};

const FOLDER: &str = "problems/";

/// The problem that `name` means in the file called `from`. With no name, it is [`Plain`].
pub fn find_problem(name: Option<&ProblemName>, from: &str, loader: &dyn Loader) -> Result<Arc<dyn Problem>, Error> {
    let (name, source) = match name {
        None => return Ok(Arc::new(Plain)),
        Some(ProblemName::File(path)) => {
            let source = loader.beside(from, path);
            (path, source.map_err(|why| why.because_of(format!("the problem that {from} solves")))?)
        }
        Some(ProblemName::BuiltIn(name)) => {
            if let Some(problem) = problem::built_in(name) {
                return Ok(problem);
            }
            (name, built_in_file(name, loader).ok_or_else(|| unknown(name, loader))?.clone())
        }
    };
    Ok(Arc::new(Scripted::parse(name, source, loader)?))
}

/// The file of a built-in problem, if that is written in the language.
pub fn built_in_file<'a>(name: &str, loader: &'a dyn Loader) -> Option<&'a Source> {
    loader.file(&format!("{FOLDER}{name}.lks"))
}

/// The names that may follow `solves`.
pub fn problem_names(loader: &dyn Loader) -> Vec<&str> {
    let scripted = loader.built_in().iter().filter(|file| file.name.starts_with(FOLDER));
    let mut names: Vec<&str> = problem::built_in_names().collect();
    names.extend(scripted.map(|file| stem(&file.name)));
    names
}

fn unknown(name: &str, loader: &dyn Loader) -> Error {
    let known = problem_names(loader);
    let hint = match closest(name, known.iter().copied()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("the problems are {}, or a `.lks` file of your own", known.join(", ")),
    };
    Error::compile(format!("there is no problem `{name}`; {hint}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::catalog::Embedded;

    #[test]
    fn the_manual_names_every_problem_and_family() {
        let manual = include_str!("../../docs/problems.md");
        for name in problem_names(&Embedded) {
            assert!(manual.contains(&format!("`{name}`")), "{name}");
        }
        for family in problem::built_in_names().flat_map(|name| problem::built_in(name).unwrap().families()) {
            assert!(manual.contains(&format!("`{}`", family.name)), "{}", family.name);
        }
    }
}
