//! Lockstep runs an algorithm step by step on an abstract parallel machine.
#![allow(dead_code, unused_imports)]

mod cli;
mod engine;
mod input;
mod lang;
mod machine;
mod problem;
mod report;
mod trace;
mod verify;

#[doc(hidden)]
pub use cli::main as command_line;
