//! Text to a checked program. This layer knows no sizes and no data.

pub mod arithmetic;
pub mod catalog;
pub mod ir;
pub mod limits;
mod lower;
mod names;
mod program;
mod syntax;
#[cfg(test)]
mod tests;
mod types;
mod unit;

pub use program::{Array, Extent, Phase, Program, Role, Variable};
use syntax::ast;
pub use types::{Record, Type};
pub use unit::{ProblemName, Settings, Unit};
