//! Going on after a mistake: the statement or declaration that holds it is skipped, all but the blocks in it.
//!
//! Of `for (i = 0; i < n; i++) { total += i; }` there remain the words `i` and `n`, which it may have declared, and
//! the block, which may have mistakes of its own.

use super::{Parser, starts_declaration};
use crate::base::Diagnostic;
use crate::lang::ast::{Broken, Name};
use crate::lang::syntax::lexer::{Kind, Token};
use crate::lang::words::is_reserved;

/// Where a statement or a declaration began.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    pub at: usize,
    depth: usize,
}

/// How far to skip.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Skip {
    /// To its semicolon, or to the next line that is not indented further.
    Simple,
    /// Past its last block, whose statements are read.
    WithBlocks,
    /// To the next declaration, since nothing says what this is.
    Unknown,
}

impl Parser<'_> {
    pub(super) fn checkpoint(&mut self) -> Checkpoint {
        self.part_start = self.at;
        Checkpoint { at: self.at, depth: self.depth }
    }

    /// Notes a mistake that was found at the next token.
    pub(super) fn report(&mut self, mistake: Diagnostic) {
        if self.kind() != Kind::Gap {
            self.mistakes.push(mistake);
        }
    }

    /// Reports `mistake`, and skips what began at `start`. It takes at least one token, unless the file ends.
    pub(super) fn recover(&mut self, mistake: Diagnostic, start: Checkpoint, skip: Skip) -> Broken {
        self.report(mistake);
        let (failed_at, first) = (self.at, self.tokens[start.at]);
        (self.at, self.depth) = (start.at, start.depth);
        let mut broken = Broken::default();
        let (mut braces, mut brackets) = (0, 0);
        while self.kind() != Kind::End {
            let token = *self.token();
            let may_end = braces == 0 && self.at >= failed_at;
            if self.at > start.at && may_end && self.is_next_part(&first, skip, start.depth > 0) {
                break;
            }
            if may_end && skip == Skip::WithBlocks && token.text == "{" && !self.opens_record_literal() {
                let opening = self.checkpoint();
                match self.block() {
                    Ok(block) => broken.blocks.push(block),
                    // It is nested too deep to read.
                    Err(_) => (self.at, self.depth, braces) = (opening.at + 1, opening.depth, 1),
                }
                if braces == 0 && self.spelling() != "else" {
                    break;
                }
                continue;
            }
            match token.text {
                "{" => braces += 1,
                "}" if braces > 0 => braces -= 1,
                "(" | "[" => brackets += 1,
                ")" | "]" => brackets -= 1,
                word if token.kind == Kind::Word && braces == 0 && !is_reserved(word) => {
                    broken.words.push(Name { text: word.to_owned(), span: token.span });
                }
                _ => {}
            }
            self.advance();
            // Any other semicolon is that of `[0; 3]`, of a loop as C writes it, or of a body without braces.
            if may_end && token.text == ";" && skip == Skip::Simple && (brackets <= 0 || self.token().starts_line) {
                break;
            }
        }
        broken
    }

    /// Whether the next token no longer belongs to what began with `first`.
    fn is_next_part(&self, first: &Token<'_>, skip: Skip, in_block: bool) -> bool {
        let token = self.token();
        if in_block && token.text == "}" {
            return true;
        }
        let follows_end = matches!(self.tokens[self.at - 1].text, ";" | "}");
        if !in_block && starts_declaration(&self.tokens[self.at..]) && (token.starts_line || follows_end) {
            return true;
        }
        let can_start = matches!(token.kind, Kind::Word | Kind::Stray) && token.text != "else";
        skip != Skip::Unknown && token.starts_line && token.indent <= first.indent && can_start
    }

    /// At `{`. No block starts with `name:`, `name,` or `..`.
    pub(super) fn opens_record_literal(&self) -> bool {
        self.ahead(1).text == ".." || self.ahead(1).kind == Kind::Word && matches!(self.ahead(2).text, ":" | ",")
    }
}
