//! A program's sizes and its problem's, which the input arrays tie together.
//!
//! `merge` declares `a: [int; n]` and `b: [int; m]`. A program with `b: [int; n]` and `a: [int; k]` has the problem's m
//! as its `n`, and the problem's n as its `k`. It can be compiled again so that its sizes are the problem's.

use super::Compiled;
use crate::base::Error;
use crate::lang::ir::{Binary, Fact};
use crate::lang::{Extent, Role, Signature, Substitution};
use crate::problem::{Format, Rows};

/// Each table's length as the problem declares it, and as the program does. A matrix has two, the factors of its length.
fn lengths<'a>(program: &'a Signature, format: &'a Format) -> impl Iterator<Item = (&'a Extent, &'a Extent)> {
    let mut pairs = Vec::new();
    for ((name, kind), count) in format.tables.iter().zip(&format.row_counts) {
        let Some(array) = program.array(name, Role::Input) else { continue };
        match (kind, count, &array.shape) {
            (Rows::Table(_), Extent::Binary(_, rows, columns), Some(own)) => {
                pairs.extend([(&**rows, &own[0]), (&**columns, &own[1])])
            }
            _ => pairs.push((count, &array.length)),
        }
    }
    // Two roots are equal if their squares are.
    pairs
        .into_iter()
        .map(|(problems, programs)| problems.square().zip(programs.square()).unwrap_or((problems, programs)))
}

/// The program's sizes in terms of the problem's, or `None` if they are those already. One that no input ties is n.
/// Where that makes an input's length differ from the problem's, the input does not fit, and no run is made.
pub(super) fn substitution(program: &Signature, format: &Format) -> Option<Substitution> {
    let size = |at| Extent::Fact(Fact::Size(at));
    let tied = |own: usize| {
        let (rows, offset) = lengths(program, format).find_map(|(problems, programs)| {
            programs.size_and_offset().filter(|(at, _)| *at == own).map(|(_, offset)| (problems, offset))
        })?;
        Some(match rows.size_and_offset() {
            Some((at, same)) if same == offset => size(at),
            _ => Extent::Binary(Binary::Sub, Box::new(rows.clone()), Box::new(Extent::Const(offset))),
        })
    };
    let values: Vec<Extent> = (0..program.sizes.len()).map(|own| tied(own).unwrap_or(size(0))).collect();
    let is_same = program.sizes == format.sizes && values.iter().enumerate().all(|(at, value)| *value == size(at));
    (!is_same).then(|| Substitution { names: format.sizes.clone(), values })
}

impl Compiled {
    /// The names of the sizes, from n on, in the order in which `generate`, `admit` and `count` take them.
    pub fn size_names(&self) -> &[String] {
        &self.program().sizes
    }

    /// The problem's sizes at which the program has `own`. Those left out equal the first, as does one that no input ties.
    pub(super) fn problem_sizes(&self, own: &[u64]) -> Vec<u64> {
        let tied = |size: usize| {
            if self.has_problems_sizes {
                return own.get(size).copied();
            }
            lengths(self.program(), &self.format).find_map(|(problems, programs)| {
                let (_, taken) = problems.size_and_offset().filter(|(at, _)| *at == size)?;
                let (at, added) = programs.size_and_offset()?;
                own.get(at).unwrap_or(&own[0]).checked_add_signed(added.checked_sub(taken)?)
            })
        };
        (0..self.format.sizes.len()).map(|size| tied(size).unwrap_or(own[0])).collect()
    }

    /// Whether `--n` gives every size of the program and of its problem that value.
    pub fn has_size_of_problem(&self, n: u64) -> bool {
        self.given_sizes.is_empty() && self.problem_sizes(&[n]).iter().all(|size| *size == n)
    }

    /// The sizes that `--n` and `--set` ask for. They are the problem's, unless `--set` uses a name that only the
    /// program has. The program is compiled again if it has other sizes there.
    pub fn asked_sizes(&mut self, n: u64) -> Result<Vec<u64>, Error> {
        let is_problems = |(name, _): &(String, u64)| self.format.sizes.contains(name);
        if self.names_problem && !self.has_size_of_problem(n) && self.given_sizes.iter().all(is_problems) {
            *self = self.compile_again(self.settings.clone(), true)?;
        } else if let Some((name, _)) = self.given_sizes.iter().find(|(name, _)| !self.is_own_size_too(name)) {
            let names = self.format.sizes.join(", ");
            return Err(Error::usage(format!(
                "--set: `{name}` is the problem's size, so use only the problem's names: {names}"
            )));
        }
        let given = |name: &String| self.given_sizes.iter().rfind(|(own, _)| own == name).map_or(n, |(_, size)| *size);
        Ok(self.size_names().iter().map(given).collect())
    }

    /// False if `name` is one of the problem's sizes, and the program has no such size or means another by it.
    pub(super) fn is_own_size_too(&self, name: &str) -> bool {
        let Some(at) = self.format.sizes.iter().position(|size| size == name).filter(|_| self.names_problem) else {
            return true;
        };
        let Some(own) = self.size_names().iter().position(|size| size == name) else { return false };
        let substitution = substitution(self.program(), &self.format);
        substitution.is_none_or(|substitution| substitution.values[own] == Extent::Fact(Fact::Size(at)))
    }

    /// The `--n` and the `--set`s with which `run` gives the program these sizes.
    pub fn size_flags(&self, sizes: &[u64]) -> Vec<String> {
        let is_own = |name: &String| !self.format.sizes.contains(name);
        let in_own_names = !self.names_problem
            || self.size_names().iter().any(is_own) && self.size_names().iter().all(|name| self.is_own_size_too(name));
        let (names, sizes) = match in_own_names {
            true => (self.size_names(), sizes.to_vec()),
            false => (&self.format.sizes[..], self.problem_sizes(sizes)),
        };
        let mut flags = vec!["--n".to_owned(), sizes[0].to_string()];
        for (name, size) in names.iter().zip(&sizes).filter(|(_, size)| **size != sizes[0]) {
            flags.extend(["--set".to_owned(), format!("{name}={size}")]);
        }
        flags
    }
}
