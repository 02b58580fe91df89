//! Mends a file whose braces do not match, so that the parser can go on. The indentation says where:
//!
//! ```text
//! fn main() {
//!     if id > 0 {         reported: this `{` is never closed
//!         x = 1;
//!     y = 2;              not indented past the `if`, so the `}` is put in before it
//! }
//! ```
//!
//! Each declaration is mended on its own, so a missing brace never spoils the next one.

use super::lexer::{Kind, Token};
use super::parser::starts_declaration;
use crate::base::{Diagnostic, Diagnostics, Span};

/// The tokens with as many `{` as `}` in every declaration, and a mistake for each brace put in or taken out.
pub fn mend<'a>(tokens: &[Token<'a>]) -> (Vec<Token<'a>>, Vec<Diagnostic>) {
    let mut mender = Mender::default();
    let starts = declaration_starts(tokens);
    for ends in starts.windows(2) {
        mender.declaration(&tokens[ends[0]..ends[1]]);
    }
    mender.mended.extend(tokens.last());
    (mender.mended, mender.mistakes)
}

fn depth_change(token: &Token<'_>) -> isize {
    isize::from(token.text == "{") - isize::from(token.text == "}")
}

/// Where each declaration starts, and last where the file ends.
fn declaration_starts(tokens: &[Token<'_>]) -> Vec<usize> {
    let lacks_closing = tokens.iter().map(depth_change).sum::<isize>() > 0;
    let (mut starts, mut depth, mut indent) = (vec![0], 0, tokens[0].indent);
    for (at, token) in tokens.iter().enumerate().skip(1) {
        let stands_outside = (token.starts_line || lacks_closing && token.text == "fn") && token.indent <= indent;
        let follows_declaration = depth <= 0 && matches!(tokens[at - 1].text, ";" | "}");
        if starts_declaration(&tokens[at..]) && (stands_outside || follows_declaration) {
            starts.push(at);
            (depth, indent) = (0, token.indent);
        }
        depth += depth_change(token);
    }
    starts.push(tokens.len() - 1);
    starts
}

/// A `{` that is not yet closed.
struct Open {
    span: Span,
    /// Of the line on which its statement starts.
    indent: u32,
    /// Whether what it holds is indented, so that the indentation shows where it ends.
    laid_out: bool,
}

#[derive(Default)]
struct Mender<'a> {
    mended: Vec<Token<'a>>,
    mistakes: Vec<Diagnostic>,
    open: Vec<Open>,
    /// How many more `{` than `}` the declaration still has.
    surplus: isize,
}

impl<'a> Mender<'a> {
    fn declaration(&mut self, tokens: &[Token<'a>]) {
        self.surplus = tokens.iter().map(depth_change).sum();
        if self.surplus == 0 {
            return self.mended.extend(tokens);
        }
        let last_of_content = tokens.iter().rposition(|token| token.text != "}").unwrap_or(0);
        let (first, mut statement_indent) = (self.mended.len(), tokens[0].indent);
        for (at, token) in tokens.iter().enumerate() {
            let has_block =
                token.starts_line && matches!(token.text, "if" | "while" | "for" | "par" | "phase" | "within");
            if has_block || at > 0 && matches!(tokens[at - 1].text, ";" | "{" | "}") {
                statement_indent = token.indent;
            }
            while self.surplus > 0 && self.ends_before(token) {
                self.close(Some(token));
            }
            let ends_too_soon = at < last_of_content && self.open.len() == 1 && self.open[0].indent <= tokens[0].indent;
            match token.text {
                "{" => {
                    let inside = |next: &Token<'_>| !next.starts_line || next.indent > statement_indent;
                    let laid_out = tokens.get(at + 1).is_some_and(inside);
                    self.open.push(Open { span: token.span, indent: statement_indent, laid_out });
                }
                "}" if self.surplus < 0 && (ends_too_soon || self.is_indented_too_far(token)) => {
                    self.surplus += 1;
                    if !self.open_for(token, first) {
                        let mistake = Diagnostic::new(token.span, "this `}` has no `{`");
                        self.mistakes.push(mistake.help("remove it, or open the block that it is meant to end"));
                        continue;
                    }
                }
                "}" => drop(self.open.pop()),
                _ => {}
            }
            self.mended.push(*token);
        }
        while !self.open.is_empty() {
            // The nesting is a guess here, so nothing may be concluded from how the block ends.
            self.mended.push(inserted(Kind::Gap, "", &tokens[tokens.len() - 1]));
            self.close(None);
        }
    }

    /// Whether the layout shows that the innermost block has ended before `token`.
    fn ends_before(&self, token: &Token<'_>) -> bool {
        let Some(open) = self.open.last() else { return false };
        let is_outside = token.starts_line && open.laid_out;
        match token.text {
            "else" => self.mended.last().is_some_and(|last| last.text != "}"),
            "}" => is_outside && token.indent < open.indent,
            _ => is_outside && token.indent <= open.indent,
        }
    }

    fn is_indented_too_far(&self, closing: &Token<'_>) -> bool {
        self.open.last().is_none_or(|open| closing.indent > open.indent && closing.span.line > open.span.line)
    }

    /// Puts in the `}` of the innermost block.
    fn close(&mut self, before: Option<&Token<'_>>) {
        let (Some(open), Some(&last)) = (self.open.pop(), self.mended.last()) else { return };
        let help = match before {
            Some(token) if token.span.line == last.span.line => format!("a `}}` is missing before `{}`", token.text),
            _ => format!("a `}}` is missing, probably after line {}", last.span.line),
        };
        self.mistakes.push(Diagnostic::new(open.span, "this `{` is never closed").help(help));
        self.mended.push(inserted(Kind::Mark, "}", &last));
        self.surplus -= 1;
    }

    /// Puts in the `{` of `closing`, if a line from `first` on is indented like it and ends as a block's head does.
    fn open_for(&mut self, closing: &Token<'_>, first: usize) -> bool {
        // The search is slow, and nobody reads past the flood.
        if !closing.starts_line || self.mistakes.len() > Diagnostics::MOST {
            return false;
        }
        let earlier = &self.mended[first..];
        let Some(head) = earlier.iter().rposition(|token| token.starts_line && token.indent <= closing.indent) else {
            return false;
        };
        let body = head + 1 + earlier[head + 1..].iter().take_while(|token| !token.starts_line).count();
        let last = earlier[body - 1];
        if earlier[head].indent != closing.indent || matches!(last.text, ";" | "{" | "}") {
            return false;
        }
        let mistake = Diagnostic::new(last.span, "expected `{` at the end of this line");
        self.mistakes.push(mistake.help(format!("the `}}` on line {} ends the block", closing.span.line)));
        self.mended.insert(first + body, inserted(Kind::Mark, "{", &last));
        true
    }
}

/// A token that is not in the text. It takes the place of the one that it follows.
fn inserted<'a>(kind: Kind, text: &'a str, after: &Token<'a>) -> Token<'a> {
    Token { kind, text, starts_line: false, ..*after }
}
