//! Reading a declaration that is being typed as far as the cursor, and finishing it there so that it can be parsed.
//!
//! ```text
//! fn main() {
//!     for i in 0..min(p.        is finished by a name, and then by  `) {} }`
//! ```

use crate::lang::syntax::lexer::{Kind, Lexer, Token};
use crate::lang::syntax::starts_declaration;

/// The top-level declaration that the cursor is in.
pub(super) struct Unfinished<'a> {
    /// From its start to the cursor, without comments. There are none between two declarations.
    pub tokens: Vec<Token<'a>>,
    /// The file itself, and then each bracket that is open.
    levels: Vec<Level>,
}

#[derive(Default)]
struct Level {
    closer: &'static str,
    /// The head of a function, an `if` or a loop has begun, and its block has not.
    awaits_block: bool,
    /// An `in` has had no `..` yet.
    awaits_range: bool,
}

impl<'a> Unfinished<'a> {
    /// `before` is the file up to the cursor.
    pub fn new(before: &'a str) -> Self {
        let code: Vec<_> = Lexer::new(before, 0).filter(|token| !is_comment(token)).collect();
        let mut unfinished = Unfinished { tokens: Vec::new(), levels: vec![Level::default()] };
        for (at, token) in code.iter().enumerate() {
            // An earlier declaration may be unfinished too.
            if stands_outside(token) && starts_declaration(&code[at..]) {
                unfinished.end();
            }
            unfinished.read(token);
        }
        unfinished
    }

    fn end(&mut self) {
        self.tokens.clear();
        self.levels = vec![Level::default()];
    }

    fn read(&mut self, token: &Token<'a>) {
        let is_first = self.tokens.is_empty();
        let follows_reverse = self.tokens.last().is_some_and(|last| last.text == "reverse");
        self.tokens.push(*token);
        let innermost = self.levels.len() - 1;
        let level = &mut self.levels[innermost];
        match token.text {
            "if" | "while" | "for" | "par" | "within" => level.awaits_block = true,
            "fn" if is_first => level.awaits_block = true,
            "in" => level.awaits_range = true,
            ".." | "..=" => level.awaits_range = false,
            "(" => {
                let awaits_range = follows_reverse && std::mem::take(&mut level.awaits_range);
                self.levels.push(Level { closer: ")", awaits_range, ..Level::default() });
            }
            "[" => self.levels.push(Level { closer: "]", ..Level::default() }),
            "{" => {
                (level.awaits_block, level.awaits_range) = (false, false);
                self.levels.push(Level { closer: "}", ..Level::default() });
            }
            ")" | "]" if level.closer == token.text => _ = self.levels.pop(),
            "}" => {
                self.levels.truncate(self.innermost_block().max(1));
                if self.levels.len() == 1 && self.tokens[0].text != "const" {
                    self.end();
                }
            }
            ";" if level.closer != "]" => {
                let block = self.innermost_block();
                self.levels.truncate(block + 1);
                self.levels[block] = Level { closer: self.levels[block].closer, ..Level::default() };
                if block == 0 {
                    self.end();
                }
            }
            _ => {}
        }
    }

    /// An index into `levels`, which is 0 outside all braces.
    fn innermost_block(&self) -> usize {
        self.levels.iter().rposition(|level| level.closer == "}").unwrap_or(0)
    }

    /// Whether the cursor is between braces, and in no other bracket.
    pub fn is_directly_in_braces(&self) -> bool {
        self.levels.last().is_some_and(|level| level.closer == "}")
    }

    /// What finishes the declaration after one more name.
    pub fn ending(&self) -> String {
        let mut ending = String::new();
        for level in self.levels.iter().rev() {
            ending += if level.awaits_range { "..0" } else { "" };
            ending += if level.awaits_block { " {}" } else { "" };
            ending += level.closer;
        }
        let ends_in_brace = self.tokens.first().is_some_and(|first| matches!(first.text, "fn" | "record"));
        ending + if ends_in_brace { "\n" } else { ";\n" }
    }
}

/// `after` from the start of its first declaration on.
pub(super) fn later_declarations(after: &str) -> &str {
    let code: Vec<_> = Lexer::new(after, 0).filter(|token| !is_comment(token)).collect();
    let starts = |at: &usize| code[*at].span.line > 1 && stands_outside(&code[*at]) && starts_declaration(&code[*at..]);
    (0..code.len()).find(starts).map_or("", |at| &after[code[at].span.start as usize..])
}

/// Only a parameter's `const` can look like a declaration inside another, and that is indented.
fn stands_outside(token: &Token<'_>) -> bool {
    token.starts_line && (token.indent == 0 || token.text != "const")
}

fn is_comment(token: &Token<'_>) -> bool {
    matches!(token.kind, Kind::LineComment | Kind::BlockComment)
}
