//! Binding an input that the program's problem generates.

use super::Compiled;
use super::data::{Data, Origin};
use super::run::require_size;
use crate::base::Error;
use crate::engine::Options;
use crate::input::{Numbers, Units};
use crate::lang::{Array, Role};
use crate::problem::{Instance, Request};

/// An input to generate.
#[derive(Clone, Copy, Debug, Default)]
pub struct Generation<'a> {
    /// `None` is the first family that can meet the target.
    pub family: Option<&'a str>,
    /// n, then the other `Signature::sizes`. Those left out equal n.
    pub sizes: &'a [u64],
    /// About how large the size is to be that the family steers, such as h.
    pub target: Option<u64>,
    /// Refuse to round, where a given length asks for a finer grid than the rows leave room for.
    pub exact: bool,
}

impl Compiled {
    /// The input depends on the seed of `options`. It is not made if a run with those would be too large.
    pub fn generate(
        &self,
        asked: Generation<'_>,
        options: &Options,
        warn: &mut dyn FnMut(String),
    ) -> Result<Data, Error> {
        let (family, n, seed) = (self.family(asked)?, require_size(asked.sizes[0])?, options.seed);
        self.admit(asked.sizes, options)?;
        let generate =
            |n| self.problem.generate(self.program(), Request { family: &family, n, seed, target: asked.target });
        let mut instance = generate(n)?;

        // A problem makes all its tables for one n, so each other size takes its tables from an instance of its own.
        for (size, &length) in asked.sizes.iter().enumerate().filter(|(_, length)| **length != n) {
            for (index, table) in generate(length)?.tables.into_iter().enumerate() {
                let input = self.program().array(&self.format.tables[index].0, Role::Input);
                if input.and_then(Array::size) == Some(size) {
                    instance.tables[index] = table;
                }
            }
        }
        let mut units = Units::default();
        if self.lengths.iter().any(Option::is_some) {
            (instance, units) = self.with_given_lengths(&instance, asked.exact, warn)?;
        }
        let origin = if instance.tables.is_empty() { Origin::Given } else { Origin::Generated { family, seed } };
        self.bind(instance, units, origin)
    }

    /// The family that is asked for, or else the first that can do what is asked.
    fn family(&self, asked: Generation<'_>) -> Result<String, Error> {
        let families = self.problem.families();
        let (able, unable): (Vec<_>, Vec<_>) =
            families.iter().partition(|family| asked.target.is_none() || family.steers.is_some());
        let able: Vec<_> = able.iter().map(|family| family.name.as_str()).collect();
        match asked.family {
            _ if able.is_empty() => {
                Err(Error::usage("--target steers a size such as h or s, but no family of this problem can"))
            }
            Some(name) if unable.iter().any(|family| family.name == name) => Err(Error::usage(format!(
                "--target cannot steer the family `{name}`; it can steer {}",
                able.join(", ")
            ))),
            name => Ok(name.unwrap_or(able[0]).to_owned()),
        }
    }

    /// A given length may have decimals, so the generated rows move to its grid. Gives that grid's units too.
    fn with_given_lengths(
        &self,
        generated: &Instance,
        exact: bool,
        warn: &mut dyn FnMut(String),
    ) -> Result<(Instance, Units), Error> {
        let tables = generated.tables.iter().zip(&self.format.tables);
        let rows: Vec<_> =
            tables.map(|(table, (_, rows))| Numbers::generated(*rows, table.width, &table.cells)).collect();
        let lengths = self.lengths.iter().zip(&generated.lengths);
        let lengths: Vec<_> = lengths.map(|(given, &generated)| given.unwrap_or(generated.into())).collect();
        let bounds: Vec<_> = generated.bounds.iter().flatten().map(|&wall| wall.into()).collect();
        let (instance, units) = self.onto_grid(&rows.iter().collect::<Vec<_>>(), &bounds, &lengths, exact, warn)?;
        Ok((Instance { generated: generated.generated, ..instance }, units))
    }
}
