//! Warnings: code that is allowed, but most likely not what its writer meant. Each says what may have been meant.
//!
//! A false warning teaches students to ignore them all, so each rule keeps quiet where it is in doubt.

mod overwritten;
mod power;
mod unused;

pub use overwritten::{Region, RegionKind, reads_of_new_values};
pub use power::xor_as_power;
pub use unused::unused_names;
