//! Costs without data. This layer sees a program and its sizes, and never an input or an engine.

mod counter;
mod outline;
pub mod prover;
mod thresholds;

pub use counter::{Count, Counter, Forecast};
pub use outline::Outline;
pub use thresholds::{Threshold, compared_constants, thresholds};
