//! Grading. A model solution sets an [`Assignment`], and a submission gets one [`Check`] for each thing that it asks.
//!
//! Every submission has the same checks in the same order: it compiles, it keeps the machine's rules, its answers are
//! right, and then one for each bound. Only a check that was made, and came out well, is passed.

mod assignment;
mod commands;
mod findings;
mod libraries;
mod submission;

use serde::{Deserialize, Serialize};

pub use assignment::Assignment;
pub use libraries::Libraries;
pub use submission::Effort;

/// The checks that come before the bounds.
pub const BASIC_CHECKS: [&str; 3] = ["compiles", "keeps the rules", "right answers"];

/// How a check came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Outcome {
    Passed,
    Failed,
    /// It was made, and the evidence is too weak.
    Inconclusive,
    /// An earlier failure or a cap prevented it.
    NotChecked,
}

/// What one check found.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Check {
    pub outcome: Outcome,
    /// One line that says why. Only a check that is passed may lack it.
    pub reason: String,
    /// Lines to be shown as they are, such as the source with a fault underlined.
    pub detail: String,
    /// Commands that show a failure again, each as the arguments after `lockstep`.
    pub repeat: Vec<Vec<String>>,
}

/// A submission with its checks, which are in the order of [`Assignment::check_names`].
#[derive(Clone, Debug)]
pub struct Grade {
    /// The program, or the folder in which none was found.
    pub file: String,
    pub checks: Vec<Check>,
}

impl Check {
    pub fn new(outcome: Outcome, reason: impl Into<String>) -> Check {
        Check { outcome, reason: reason.into(), detail: String::new(), repeat: Vec::new() }
    }

    pub fn is_passed(&self) -> bool {
        self.outcome == Outcome::Passed
    }
}

impl Grade {
    /// The number of checks passed.
    pub fn score(&self) -> usize {
        self.checks.iter().filter(|check| check.is_passed()).count()
    }

    pub fn is_passed(&self) -> bool {
        self.checks.iter().all(Check::is_passed)
    }
}
