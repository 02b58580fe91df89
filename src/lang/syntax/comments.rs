//! The comments that describe a file, a claim or a function.

use super::ast::File;
use super::lexer::{Kind, Lexer};
use crate::base::{Source, Span};

/// The first sentence of the opening `//!` comment.
pub fn summary(source: &Source) -> String {
    let mut paragraph = Vec::new();
    for (token, line) in Lexer::new(&source.text, 0).zip(1..) {
        let is_next_line = token.kind == Kind::LineComment && token.span.line == line;
        match token.text.strip_prefix("//!").map(str::trim) {
            Some(text) if is_next_line && !text.is_empty() => paragraph.push(text),
            _ => break,
        }
    }
    let paragraph = paragraph.join(" ");
    let sentence = paragraph.split(". ").next().unwrap_or_default();
    sentence.trim_end_matches('.').to_owned()
}

impl File {
    /// The comment lines directly above the line of `place` that start with `marker`, as one text.
    pub fn comment_above(&self, place: Span, marker: &str, files: &[Source]) -> String {
        let earlier = &self.comments[..self.comments.partition_point(|comment| comment.line < place.line)];
        let mut lines = Vec::new();
        for (comment, line) in earlier.iter().rev().zip((1..place.line).rev()) {
            match comment.text(files).strip_prefix(marker) {
                Some(text) if comment.line == line && !text.starts_with('!') => {
                    lines.push(text.trim_start_matches('/').trim());
                }
                _ => break,
            }
        }
        lines.reverse();
        lines.join(" ").trim().to_owned()
    }
}
