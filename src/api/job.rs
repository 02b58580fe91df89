//! What a program is run on.

use std::collections::BTreeMap;

use super::Program;
use crate::base::wording::counted;
use crate::engine::Options;
use crate::input::Rows;
use crate::lang::Role;
use crate::problem::{INSERT, Instance, REPORT, Request, Table};

/// The input that holds a problem's box.
const BOUNDS: &str = "bounds";

/// What to run a program on: inputs that are given, or one that the program's problem generates.
///
/// ```
/// use lockstep::{Compiler, Job};
///
/// let program = Compiler::new().built_in("depth-sweep")?;
/// let two_squares = Job::new().input("rects", [[0, 0, 2, 2], [1, 1, 3, 3]].concat());
/// assert_eq!(program.run(&two_squares)?.output("depth"), Some(&[2][..]));
///
/// let nested = Job::new().generate("nested", 100).seed(7);
/// assert_eq!(program.run(&nested)?.output("depth"), Some(&[100][..]));
/// # Ok::<(), lockstep::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Job {
    given: BTreeMap<String, Vec<i64>>,
    /// The family and n.
    generated: Option<(String, u64)>,
    seed: u64,
    max_steps: Option<u64>,
}

impl Job {
    /// A job with no input yet, seed 0 and the default limit on steps.
    pub fn new() -> Self {
        Self::default()
    }

    /// Fills the `input` of this name, element after element, with a number for each `int`, `bool` (0 or 1) or `wide`
    /// of an element. Every input must be given, and their lengths decide `n`. Nothing is scaled.
    pub fn input(mut self, name: &str, numbers: impl IntoIterator<Item = i64>) -> Self {
        self.given.insert(name.to_owned(), numbers.into_iter().collect());
        self
    }

    /// Has all inputs generated at size `n`, from one of the problem's families, such as `uniform`.
    pub fn generate(mut self, family: &str, n: u64) -> Self {
        self.generated = Some((family.to_owned(), n));
        self
    }

    /// Picks the generated input, and the winners on `crcw_arbitrary`.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Ends the run with a fault once it has taken more steps than this.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.max_steps = Some(steps);
        self
    }

    pub(super) fn options(&self) -> Options {
        Options { seed: self.seed, max_steps: self.max_steps, ..Options::default() }
    }

    pub(super) fn instance(&self, program: &Program) -> Result<Instance, String> {
        let Some((family, n)) = &self.generated else { return self.given_instance(program) };
        if let Some(name) = self.given.keys().next() {
            return Err(format!("the job both generates its inputs and gives `{name}`; leave out one of them"));
        }
        program.simulator.admit(&[size(*n)?], &self.options())?;
        program.problem.generate(&program.simulator, Request { family, n: *n, seed: self.seed, target: None })
    }

    fn given_instance(&self, program: &Program) -> Result<Instance, String> {
        let (code, format) = (program.simulator.program(), &program.format);
        if let Some(name) = self.given.keys().find(|name| code.array(name, Role::Input).is_none()) {
            return Err(format!("the program has no input `{name}`"));
        }
        let table = |name: &str| {
            let (array, cells) = (code.array(name, Role::Input).zip(self.given.get(name)))
                .ok_or_else(|| format!("the job does not give the input `{name}`"))?;
            let width = array.element.leaves().len();
            if cells.is_empty() || !cells.len().is_multiple_of(width) || array.single && cells.len() != width {
                let (given, each) = (counted(cells.len(), "number"), if array.single { "" } else { "one or more of " });
                return Err(format!("the job gives {given} for `{name}`, which holds {each}`{}`", array.element));
            }
            Ok(Table { width, cells: cells.clone() })
        };
        let rows = |(name, rows): &(String, Rows)| {
            let table = table(name)?;
            let is_unknown = |row: &[i64]| *rows == Rows::Commands && !(INSERT..=REPORT).contains(&row[0]);
            let unknown = table.each_row().position(is_unknown);
            unknown.map_or(Ok(table), |at| Err(format!("`{name}[{at}].kind` must be from {INSERT} to {REPORT}")))
        };
        Ok(Instance {
            tables: format.tables.iter().map(rows).collect::<Result<_, String>>()?,
            bounds: format.boxed.then(|| table(BOUNDS)).transpose()?.map(|table| table.cells),
            lengths: format.lengths.iter().map(|name| Ok(table(name)?.cells[0])).collect::<Result<_, String>>()?,
            generated: None,
        })
    }
}

pub(super) fn size(n: u64) -> Result<u64, String> {
    if n == 0 { Err("n must be at least 1".to_owned()) } else { Ok(n) }
}
