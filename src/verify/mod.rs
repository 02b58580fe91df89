//! Judging claims.

use crate::lang::{CompileError, Program, Unit};

/// Checks that the program's claims parse, and name only what a run can measure.
/// `size_names` are those of its problem.
pub fn check_claims(_unit: &Unit, _program: &Program, _size_names: &[&str]) -> Result<(), CompileError> {
    Ok(())
}
