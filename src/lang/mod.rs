//! Text to a checked program. This layer knows no sizes and no data.

pub mod arithmetic;
mod ast;
pub mod catalog;
pub mod diagnostic;
pub mod ir;
mod kind;
mod lexer;
pub mod limits;
mod lower;
mod names;
mod parser;
mod program;
mod source;
#[cfg(test)]
mod tests;
mod types;
mod unit;

pub use diagnostic::{CompileError, Diagnostic};
pub use kind::Kind;
pub use program::{Array, Extent, Phase, Program, Role, Variable};
pub use source::{Source, Span};
pub use types::{Record, Type};
pub use unit::{ProblemName, Settings, Unit};
