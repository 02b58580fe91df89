//! Text to a checked program. This layer knows no sizes and no data.

pub mod arithmetic;
mod ast;
pub mod catalog;
pub mod ir;
mod lexer;
pub mod limits;
mod lower;
mod names;
mod parser;
mod program;
#[cfg(test)]
mod tests;
mod types;
mod unit;

pub use program::{Array, Extent, Phase, Program, Role, Variable};
pub use types::{Record, Type};
pub use unit::{ProblemName, Settings, Unit};
