//! The one way to compile a program, bind its inputs, run it and count it. The command line, the API and `verify` all
//! go through here.
//!
//! ```text
//! Unit ──Compiled::new──▶ Compiled ──generate, bind_words or read_files──▶ Data ──run──▶ Run ──assess──▶ Assessment
//!                             └──count──▶ Count
//! ```
//!
//! It opens no file and prints nothing: sources come through a `Loader`, data as text, and warnings go to a callback.

mod adversary;
mod claims;
mod compile;
mod data;
pub mod editing;
mod files;
mod generate;
mod hostile;
mod judge;
mod outside;
mod problems;
mod question;
mod run;
mod scripted;
mod sizes;
pub mod spelling;
#[cfg(test)]
mod tests;

pub use claims::{COUNTABLE, built_in_quantities, unknown_families, unknown_measures};
pub use compile::{Compiled, Overrides, check_library};
pub use data::{Data, DataFile, Origin};
pub use files::{Reading, TextFile};
pub use generate::Generation;
pub use hostile::ADVERSARY;
pub use problems::{find_problem, problem_names};
pub use question::Question;
pub use run::Assessment;
