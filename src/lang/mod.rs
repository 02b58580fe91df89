//! Text to a checked program. The compiler knows no sizes and no data.

pub mod activity;
pub mod analysis;
pub mod arithmetic;
pub mod catalog;
mod check;
pub mod dry_run;
pub mod flow;
pub mod ir;
mod layout;
pub mod limits;
mod lower;
mod names;
mod program;
pub mod scalar;
mod signature;
mod sites;
mod streams;
mod syntax;
#[cfg(test)]
mod tests;
mod types;
pub mod undefined;
mod unit;
mod warnings;
pub mod words;

pub use check::Checked;
pub use layout::{Input, Layout, Outputs};
#[cfg(test)]
pub use lower::spread::IS_TURNED_OFF as SPREADING_IS_OFF;
pub use program::{Program, Variable};
pub use signature::{Array, Extent, Phase, Role, Signature};
pub use sites::{Region, Sites};
pub use streams::Streams;
use syntax::ast;
pub use syntax::ast::{Name, Operator};
pub use syntax::{claim, names_machine, parse_claim, summary};
pub use types::{Record, Type};
pub use unit::{FunctionHead, GENERATOR, JUDGE, ProblemName, Settings, Substitution, Unit, VALIDATOR};
