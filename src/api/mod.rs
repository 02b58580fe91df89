//! The library's public face. Its types wrap the inner ones, which can therefore change without breaking a caller.

mod compiler;
mod error;
mod event;
mod job;
mod judged;
mod program;
mod run;

pub use compiler::Compiler;
pub use error::{Error, ErrorKind, Fault};
pub use event::{Effect, Event, Word};
pub use job::Job;
pub use judged::Judged;
pub use program::Program;
pub use run::{Reference, Run};
