//! A program's sizes and its problem's, which the input arrays tie together.

use super::Compiled;
use crate::lang::{Extent, Role};

impl Compiled {
    /// The names of the sizes, from n on, in the order in which `generate`, `admit` and `count` take them.
    pub fn size_names(&self) -> &[String] {
        &self.program().sizes
    }

    /// Each table's length as the problem declares it, and as the program does.
    fn lengths_of_tables(&self) -> impl Iterator<Item = (&Extent, &Extent)> {
        let tables = self.format.tables.iter().zip(&self.format.row_counts);
        tables.filter_map(|((name, _), rows)| Some((rows, &self.program().array(name, Role::Input)?.length)))
    }

    /// The problem's sizes at which the program has `own`. Those left out equal the first, as does one that no input ties.
    pub fn problem_sizes(&self, own: &[u64]) -> Vec<u64> {
        let tied = |size: usize| {
            self.lengths_of_tables().find_map(|(problems, programs)| {
                let (_, taken) = problems.size_and_offset().filter(|(at, _)| *at == size)?;
                let (at, added) = programs.size_and_offset()?;
                own.get(at).unwrap_or(&own[0]).checked_add_signed(added.checked_sub(taken)?)
            })
        };
        (0..self.format.sizes.len()).map(|size| tied(size).unwrap_or(own[0])).collect()
    }
}
