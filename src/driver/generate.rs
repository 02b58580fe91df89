//! Binding an input that the program's problem generates.

use super::Compiled;
use super::data::{Data, Origin};
use super::run::require_size;
use crate::base::Error;
use crate::engine::Options;
use crate::input::{Numbers, Units};
use crate::machine::Winners;
use crate::problem::{Family, Instance, Request};

/// An input to generate.
#[derive(Clone, Copy, Debug, Default)]
pub struct Generation<'a> {
    /// One of the problem's, or one that is chosen to hurt. `None` is the first family that can meet the target.
    pub family: Option<&'a str>,
    /// One for each of [`Compiled::size_names`]. Those left out equal n.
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
        let (own, seed) = (self.problem.families(), options.seed);
        let plan = self.plan(asked.family.unwrap_or(&own[0].name), &own)?;
        let start = starting_family(asked.family.and(plan.start.as_deref()), asked.target, &own)?;
        require_size(asked.sizes[0])?;
        self.admit(asked.sizes, options)?;
        let sizes = self.problem_sizes(asked.sizes);
        let request = Request { family: start, n: sizes[0], others: &sizes[1..], seed, target: asked.target };
        let mut instance = self.make(&plan, request)?;
        let mut units = Units::default();
        if self.lengths.iter().any(Option::is_some) {
            (instance, units) = self.with_given_lengths(&instance, asked.exact, warn)?;
        }
        let origin = match instance.tables.is_empty() && plan.winners == Winners::ByLot {
            true => Origin::Given,
            false => Origin::Generated { family: asked.family.unwrap_or(start).to_owned(), seed },
        };
        let mut data = self.bind(instance, units, origin)?;
        data.input.winners = plan.winners;
        Ok(data)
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

/// The problem's family that is `named`, or else the first that can meet the target.
fn starting_family<'a>(named: Option<&'a str>, target: Option<u64>, own: &'a [Family]) -> Result<&'a str, Error> {
    let able = own.iter().filter(|family| target.is_none() || family.steers.is_some());
    let able: Vec<&str> = able.map(|family| family.name.as_str()).collect();
    match named {
        _ if able.is_empty() => {
            Err(Error::usage("--target steers a size such as h or s, but no family of this problem can"))
        }
        Some(name) if !able.contains(&name) => {
            Err(Error::usage(format!("--target cannot steer the family `{name}`; it can steer {}", able.join(", "))))
        }
        name => Ok(name.unwrap_or(able[0])),
    }
}
