//! What an editor asks about a place in the top file: what stands there, where it is declared, and what may follow.
//!
//! A place is an offset in bytes, and any offset will do. The answers come from the compiler's own passes, which go on
//! after a mistake, so a file need not be right. No protocol is known here.

mod closing;
mod completion;
mod hover;
mod symbol;
#[cfg(test)]
mod tests;

pub use completion::{Completion, CompletionKind, Completions, ProblemWords, complete};

use super::lower::{Coverage, Observations, observe};
use super::names::{Resolution, resolve};
use super::syntax::lexer::{Lexer, Token};
use super::{Unit, limits};
use crate::base::Span;
use crate::base::stack::recurse;

/// A parsed file with the meanings and the types of its names.
pub struct Analysis {
    pub unit: Unit,
    resolution: Resolution,
    observations: Observations,
}

impl Analysis {
    pub fn new(unit: Unit) -> Self {
        let is_library = unit.looks_like_library();
        let coverage = if is_library { Coverage::Library } else { Coverage::Thorough };
        let (resolution, _) = recurse(|| resolve(&unit.syntax, &unit.declarations, is_library));
        let observations = recurse(|| observe(&unit, coverage));
        Analysis { unit, resolution, observations }
    }
}

impl Unit {
    /// Whether the top file has nothing that only a program has. An editor cannot ask, as `check --library` does.
    pub fn looks_like_library(&self) -> bool {
        let top = &self.syntax[0];
        let has_main = top.items.iter().any(|item| item.name.text == "main");
        let has_broken_machine = top.skipped_words.iter().any(|word| word.text == "machine");
        super::unit::only_for_programs(top).is_none() && !has_main && !has_broken_machine
    }

    /// The `use` of the top file by which the file numbered `file` was first reached.
    pub fn use_leading_to(&self, mut file: u32) -> Option<Span> {
        loop {
            // Files are numbered as they are reached, so this ends.
            let (used, _) = self.used_files.iter().find(|(_, target)| *target == file).filter(|_| file > 0)?;
            if used.file == 0 {
                return Some(*used);
            }
            file = used.file;
        }
    }

    /// All tokens of a file, comments included. One that is too long to compile has none.
    fn tokens(&self, file: u32) -> impl Iterator<Item = Token<'_>> {
        let text = &self.files[file as usize].text;
        Lexer::new(if text.len() > limits::SOURCE_BYTES { "" } else { text }, file)
    }
}

/// Whether `inner` is a part of `outer`.
fn encloses(outer: Span, inner: Span) -> bool {
    outer.file == inner.file && outer.start <= inner.start && inner.end <= outer.end
}
