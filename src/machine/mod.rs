//! The machines. Each kind has one [`Model`], which says what it allows and what that costs.
//!
//! Other layers ask the model, and never match on a [`Kind`]. Only replay keeps its own copy of the rules, so that it
//! is an independent check.

mod coins;
mod cores;
mod grid;
mod hypercube;
mod kind;
mod link;
mod mesh;
mod model;
mod pram;
mod price;
mod ram;
mod ring;
mod systolic;
#[cfg(test)]
mod tests;
mod traffic;

pub use coins::{Coins, Tosser};
pub use cores::Touches;
pub use grid::{Arrangement, Grid, Side};
pub use kind::Kind;
pub use link::{Link, Wiring};
pub use model::{Control, MemoryRule, Model, Ports};
pub use pram::{Readers, Winners, Writers};
pub use price::{Global, Price};
pub use traffic::Traffic;
