//! What a trace holds. These types are the file format, which `docs/traces.md` describes.
//!
//! A stored trace must open in every later release, so nothing here may be renamed, reordered or
//! removed, and none of it is a type of the compiler's. An addition needs a default and a new version.

mod end;
mod event;
mod header;
mod lanes;
mod validate;

pub use end::{End, Fault, PhaseTotals, Reference, Totals};
pub use event::{Access, Actors, EVENT_SIZE, Event, Link, Op, Operand, Place, Round, Set, Side, Wait};
pub use header::{Array, File, Header, Phase, Problem, Role, Selection, Shape, Term, Variable};
pub use lanes::Lanes;
pub use validate::Damage;

/// The version that this release writes, and the newest that it reads.
pub const VERSION: u32 = 2;

/// Words in a `wide`.
pub const WIDE_WORDS: usize = 5;

/// Fields at their default are left out of the file.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
