//! What a claim may name.

use super::claim::Claim;
use crate::base::Error;
use crate::driver::Compiled;
use crate::lang::{Program, Unit};
use crate::problem::{PORT_QUANTITIES, Problem};

/// The quantities that counting gives too.
pub const COUNTABLE: [&str; 4] = ["steps", "processors", "space", "registers"];

/// Checks that the program's claims parse, and name only what a run can measure.
pub fn check_claims(compiled: &Compiled) -> Result<(), Error> {
    let (program, size_names) = (compiled.program(), compiled.problem.size_names());
    declared(&compiled.unit)?.iter().try_for_each(|claim| check_variables(claim, program, size_names))
}

pub fn declared(unit: &Unit) -> Result<Vec<Claim>, Error> {
    unit.claims.iter().map(|span| Claim::declared(&unit.files, *span)).collect()
}

pub fn check_variables(claim: &Claim, program: &Program, size_names: &[&str]) -> Result<(), Error> {
    let from_runs: Vec<_> = program.counters.iter().map(String::as_str).chain(size_names.iter().copied()).collect();
    claim.require("quantity", &claim.quantity, &[&COUNTABLE[..], &["work"], &PORT_QUANTITIES, &from_runs].concat())?;
    let chosen = program.sizes.iter().chain(program.params.iter().map(|(name, _)| name));
    let variables: Vec<_> = chosen.map(String::as_str).chain(from_runs).collect();
    claim.variables().into_iter().try_for_each(|name| claim.require("variable", name, &variables))
}

pub fn check_families(claim: &Claim, problem: &dyn Problem) -> Result<(), Error> {
    let families = problem.families();
    let names: Vec<_> = families.iter().map(|family| family.name.as_str()).collect();
    claim.families.iter().try_for_each(|name| claim.require("family", name, &names))
}
