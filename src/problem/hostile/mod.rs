//! Inputs that are chosen to hurt: changes to a problem's own families, and enumerated patterns.
//!
//! Nothing here knows whether its result is an input of the problem. [`Problem::allows`](super::Problem::allows) says.

mod change;
mod pattern;

pub use change::{Change, Column, LARGE_VALUES};
pub use pattern::Pattern;
