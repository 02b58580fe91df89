//! Problems: what a program's rows mean, families of inputs, and a reference answer to judge by.
//!
//! A problem works on the integer grid. It never helps a program: it places rows in file order,
//! reads the outputs, and compares them with an answer found separately. It knows a program by its
//! signature, and never sees code or an engine.

mod family;
mod floor;
mod geometry;
mod graph;
pub mod hostile;
mod plain;
mod port;
mod words;

use std::collections::BTreeMap;
use std::sync::Arc;

use num_rational::BigRational;

use crate::base::Error;
pub use crate::lang::claim::Floor;
use crate::lang::{Extent, Input, Outputs, Signature};
pub use family::{choose, no_such_family};
pub use plain::{Plain, as_declared, to_table};
pub use port::PORT_QUANTITIES;
pub use words::fill_shaped;

/// The input that holds the box, in a problem that has one.
pub const BOUNDS: &str = "bounds";

/// The parameter that holds the number of coordinates, in a program that takes any.
pub const DIMENSION: &str = "d";

/// Rows of equal width.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table {
    pub width: usize,
    /// Row after row.
    pub cells: Vec<i64>,
}

impl Table {
    pub fn row_count(&self) -> usize {
        self.cells.len() / self.width.max(1)
    }

    pub fn each_row(&self) -> std::slice::ChunksExact<'_, i64> {
        self.cells.chunks_exact(self.width.max(1))
    }

    /// The rows of a table that is known to be `W` wide.
    pub fn as_rows<const W: usize>(&self) -> &[[i64; W]] {
        self.cells.as_chunks().0
    }
}

/// One input of a problem, on the grid.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Instance {
    /// One for each of [`Format::tables`].
    pub tables: Vec<Table>,
    /// The lower corner, then the upper. Present exactly if [`Format::boxed`].
    pub bounds: Option<Vec<i64>>,
    /// One for each of [`Format::lengths`].
    pub lengths: Vec<i64>,
    /// The n that it was generated for, or the number of a graph's vertices. The rows may not tell either.
    pub generated: Option<u64>,
    /// For each input that is a matrix, the elements in one of its rows. Its table has a row for each element.
    pub columns: BTreeMap<String, u64>,
}

pub use crate::input::Rows;
pub use words::Elements;

/// What a problem reads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Format {
    /// Each file's name, for `--input NAME=FILE`, and its rows.
    pub tables: Vec<(String, Rows)>,
    /// `n`, then the problem's other names for the lengths of its tables.
    pub sizes: Vec<String>,
    /// Each table's number of rows, in terms of `sizes`.
    pub row_counts: Vec<Extent>,
    /// It takes a box: `--box`, or else the bounding box.
    pub boxed: bool,
    /// Distances given by `--set`, scaled like coordinates, such as `radius`.
    pub lengths: Vec<&'static str>,
    /// Coordinates must be less than 2^bits in magnitude.
    pub bits: u32,
    /// Larger is better in each column, so `--minimize` applies.
    pub pareto: bool,
    /// Coordinates are only compared, and only along one axis, so each axis may have a grid of its own.
    pub only_compares: bool,
}

/// A family of inputs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Family {
    pub name: String,
    pub about: String,
    /// The size, such as `h`, that [`Request::target`] steers independently of n.
    pub steers: Option<&'static str>,
    /// Other seeds give other inputs.
    pub random: bool,
}

/// An input to generate.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    pub family: &'a str,
    pub n: u64,
    /// The other [`Format::sizes`]. Those left out equal n.
    pub others: &'a [u64],
    pub seed: u64,
    /// About how large the family's steered size should be. [`Problem::sizes`] gives the true one.
    pub target: Option<u64>,
}

impl Request<'_> {
    /// n, then the others.
    pub fn sizes(&self) -> Vec<u64> {
        [&[self.n], self.others].concat()
    }
}

/// Why rows are no input of a problem.
#[derive(Debug)]
pub enum Refusal {
    /// They break a rule that the problem states.
    ByRule(Error),
    /// The reference has no answer for them: it overflows, say.
    NoAnswer(Error),
}

impl Refusal {
    pub fn error(self) -> Error {
        let (Refusal::ByRule(error) | Refusal::NoAnswer(error)) = self;
        error
    }
}

/// An answer on the grid. The variants tell the printer how to get back to the file's units.
#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Bool(bool),
    /// A number without a unit.
    Plain(num_bigint::BigInt),
    /// A coordinate in this column of the rows.
    Coordinate {
        value: BigRational,
        column: usize,
    },
    /// A length (power 1), an area (2) or a volume (3).
    Measure {
        value: BigRational,
        power: u32,
    },
    /// A row of the first table, from 0. The printer counts skipped rows back in.
    Row(usize),
    /// A vertex of the graph, from 0. The printer gives it its name.
    Vertex(usize),
    List(Vec<Answer>),
    /// A whole output that is a long list, such as one as it was declared. It is never a part of another answer.
    Declared(Elements),
    /// One for each row of the first table. The printer adds a `null` for each skipped row.
    PerRow(Vec<Answer>),
    Object(Vec<(String, Answer)>),
}

/// A program's outputs as the problem reads them.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    /// The outputs that `docs/problems.md` lists, then any others that the program declares.
    pub outputs: Vec<(String, Answer)>,
    /// A row of the first table that the program rightly refused, and why: an insert into a full
    /// array, say. The outputs hold what came before it.
    pub refused_row: Option<(usize, String)>,
}

/// Why a program's outputs are no answer to the problem.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WrongAnswer(pub String);

impl From<WrongAnswer> for Judgement {
    fn from(WrongAnswer(why): WrongAnswer) -> Self {
        Judgement::Wrong(why)
    }
}

/// What the reference makes of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Judgement {
    Agrees,
    /// The answer or its witness is wrong, for this reason.
    Wrong(String),
    /// There is no reference, or the input is too large for it.
    Unchecked(String),
}

/// A problem. `program` is always the one that is being run, with its parameters.
pub trait Problem: Send + Sync {
    fn name(&self) -> &str;

    /// The text of its file, if it is written in the language.
    fn source(&self) -> Option<&str> {
        None
    }

    /// Fails if the program does not declare the inputs and outputs that the problem needs.
    fn format(&self, program: &Signature) -> Result<Format, Error>;

    /// The first is the default, `uniform`.
    fn families(&self) -> Vec<Family>;

    /// The same request gives the same instance on any host.
    fn generate(&self, program: &Signature, request: Request<'_>) -> Result<Instance, Error>;

    /// Places the rows in the program's inputs, and finds its sizes.
    fn place(&self, program: &Signature, instance: &Instance) -> Result<Input, Error>;

    /// False if its families may keep a promise that nothing checks, so that no other input can be trusted.
    fn states_promises(&self) -> bool {
        true
    }

    /// Whether a program must be right on rows that the problem did not generate. It ends soon, whatever they are.
    fn allows(&self, program: &Signature, instance: &Instance) -> Result<(), Refusal> {
        self.place(program, instance).map(drop).map_err(Refusal::ByRule)
    }

    /// The parameters that change what it asks, and that it takes from the program.
    fn param_names(&self) -> Vec<&str> {
        Vec::new()
    }

    /// The values that it gives to its parameters itself, if it does, once the caller has `chosen` some.
    fn default_params(&self, _chosen: &[(String, i64)]) -> Result<Vec<(String, i64)>, Error> {
        Ok(Vec::new())
    }

    /// The lower bounds that it states. Their variables are [`Format::sizes`] and its parameters.
    fn floors(&self) -> Vec<Floor> {
        Vec::new()
    }

    /// Fails if the outputs make no sense, which is a wrong answer.
    fn read(&self, program: &Signature, instance: &Instance, outputs: &Outputs) -> Result<Solution, WrongAnswer>;

    fn judge(&self, program: &Signature, instance: &Instance, outputs: &Outputs) -> Judgement;

    /// The sizes besides n that claims may mention, such as `h` or `s`.
    fn size_names(&self) -> &'static [&'static str] {
        &[]
    }

    /// Their values, from the reference answer.
    fn sizes(&self, _instance: &Instance) -> BTreeMap<&'static str, u64> {
        BTreeMap::new()
    }

    /// The steps of a RAM that the reference answer takes, where they are known beforehand. A reference may be far slower
    /// than the program, and a search must allow for that.
    fn reference_steps(&self, _program: &Signature, _instance: &Instance) -> Option<f64> {
        None
    }

    /// Those of [`PORT_QUANTITIES`] that this run has.
    fn time_port(&self, program: &Signature, _instance: &Instance, outputs: &Outputs) -> Vec<(&'static str, u64)> {
        Vec::from_iter(port::period(program, outputs, |_| true).map(|steps| (port::PERIOD, steps)))
    }

    /// The parameter that a claim on `quantity` must hold for, at any value, even if its bound does not name it.
    fn hidden_param(&self, quantity: &str) -> Option<&'static str> {
        PORT_QUANTITIES.contains(&quantity).then_some(port::CAPACITY)
    }
}

/// The problem of this name, among those whose reference is in Rust.
pub fn built_in(name: &str) -> Option<Arc<dyn Problem>> {
    if let Some(task) = graph::TASKS.into_iter().find(|task| task.name == name) {
        return Some(Arc::new(task.clone()));
    }
    let task = geometry::TASKS.into_iter().find(|task| task.name == name)?;
    Some(Arc::new(task.clone()))
}

pub fn built_in_names() -> impl Iterator<Item = &'static str> {
    geometry::TASKS.into_iter().map(|task| task.name).chain(graph::TASKS.map(|task| task.name))
}
