//! Lockstep runs an algorithm step by step on an abstract parallel machine, enforces the machine's rules, counts the
//! steps and judges the stated bounds.
//!
//! A [`Compiler`] makes a [`Program`], which can [run](Program::run) a [`Job`], be [observed](Program::observe) while
//! it does, be [counted](Program::count) without data and have its claims [verified](Program::verify). The library
//! prints nothing and opens no file. The language, the prices and the claims are described in the package's `docs/`.
//!
//! ```
//! use lockstep::{Compiler, Job, Verdict};
//!
//! let text = "
//!     machine erew(n);
//!     input a: [int; n];
//!     output doubled: [int; n];
//!     claim steps = O(1);
//!
//!     fn main() {
//!         doubled[id] = 2 * a[id];
//!     }";
//! let program = Compiler::new().compile("double.lks", text)?;
//!
//! let run = program.run(&Job::new().input("a", [3, 1, 4]))?;
//! assert_eq!(run.output("doubled"), Some(&[6, 2, 8][..]));
//! assert_eq!(run.counts().steps, 3); // A read, a product and a write.
//!
//! assert_eq!(program.count(1 << 40)?, 3);
//! assert_eq!(program.verify(&[], 0)?[0].verdict(), Verdict::Holds);
//! # Ok::<(), lockstep::Error>(())
//! ```
//!
//! The default features are `cli` (the command), `native` (machine code for `ram` and `cores`) and `threads`. They change
//! no result. Without them the library starts no thread and runs on `wasm32-unknown-unknown`.
#![cfg_attr(not(feature = "internals"), warn(missing_docs))]
// Reports, traces and the readers of files are a part of the core, but the API does not ask for them.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod base;
#[cfg(feature = "cli")]
mod cli;
mod cost;
mod driver;
mod engine;
mod input;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod lang;
#[cfg(feature = "cli")]
mod lsp;
mod machine;
mod problem;
mod report;
mod trace;
mod verify;

pub use api::{Compiler, Effect, Error, ErrorKind, Event, Fault, Job, Judged, Program, Reference, Run, Word};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{Allocator as CommandLineAllocator, main as command_line};
pub use engine::{Counts, FaultKind};
pub use machine::Kind as Machine;
pub use verify::Verdict;
