//! The flags that replace what a program says of itself.

use crate::driver;
pub use crate::driver::spelling::{assignment, size};
use crate::input::Decimal;
use crate::lang::catalog::is_path;
use crate::lang::{ProblemName, Settings};
use crate::machine::Kind;

#[derive(clap::Args, Clone, Default)]
pub struct Overrides {
    /// Use this machine, with the program's number of processors: ram, erew, crew, crcw_common,
    /// crcw_arbitrary, crcw_priority, cores, mesh, torus, ring, hypercube, systolic or systolic_grid
    #[arg(long, value_name = "KIND")]
    pub machine: Option<Kind>,
    /// Hold the program to this problem: a built-in name or a .lks file
    #[arg(long, value_name = "PROBLEM", value_parser = problem_name)]
    pub solves: Option<ProblemName>,
    /// Give a value to a parameter, or to a length such as m; repeat the flag for more
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    pub set: Vec<(String, Decimal)>,
}

impl Overrides {
    pub fn for_driver(&self) -> driver::Overrides {
        let settings = Settings { machine: self.machine, ..Settings::default() };
        driver::Overrides { settings, problem: self.solves.clone(), values: self.set.clone(), claims: false }
    }
}

/// A file is meant from the current folder, where `solves` would mean it from the program's.
pub fn problem_name(text: &str) -> std::io::Result<ProblemName> {
    if is_path(text) {
        return Ok(ProblemName::File(std::path::absolute(text)?.display().to_string()));
    }
    Ok(ProblemName::BuiltIn(text.to_owned()))
}
