//! Which declaration each name means.
//!
//! [`Declarations`] finds the top-level ones, for this pass and for the lowering. [`resolve`] goes through every
//! declaration of every file, called or not, and leaves a table from each use of a name to its meaning. Fields are
//! left to the lowering, since finding one takes a type.

pub mod built_in;
mod declarations;
mod resolution;
mod resolve;
mod unknown;

pub use declarations::{Declarations, ItemId, Unclear};
pub use resolution::{Local, LocalKind, Meaning, Resolution, Usage};
pub use resolve::resolve;
