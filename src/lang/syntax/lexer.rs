//! Text to tokens.

use logos::Logos;

use super::ast::Operator;
use crate::base::{Diagnostic, Span};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\f]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
pub enum Token {
    /// A name or a keyword. Most keywords are special only where a declaration can start.
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Word,
    #[regex("[0-9][A-Za-z0-9_]*")]
    Number,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    Text,
    #[token("/*", block_comment)]
    Comment,
    #[regex(r"\.\.=?|->|::|[(){}\[\],;:.=!]")]
    Mark,
    #[regex(r"[-+*/%&|^<>]|<<|>>|[=!<>]=|&&|\|\|", |lexer| Operator::from_symbol(lexer.slice()))]
    Operator(Operator),
    #[regex(r"([-+*/%&|^]|<<|>>)=", |lexer| Operator::from_symbol(lexer.slice().trim_end_matches('=')))]
    Assigning(Operator),
    End,
}

fn block_comment(lexer: &mut logos::Lexer<'_, Token>) -> bool {
    lexer.remainder().find("*/").map(|length| lexer.bump(length + 2)).is_some()
}

/// The tokens of a file, which end with [`Token::End`].
pub fn tokens(text: &str, file: u32) -> Result<Vec<(Token, Span)>, Diagnostic> {
    let mut found = Vec::new();
    let mut last = Span { file, start: 0, end: 0, line: 1 };
    for (token, range) in Token::lexer(text).spanned() {
        let lines = text[last.start as usize..range.start].matches('\n').count() as u32;
        last = Span { file, start: range.start as u32, end: range.end as u32, line: last.line + lines };
        match token {
            Ok(Token::Comment) => {}
            Ok(token) => found.push((token, last)),
            Err(()) => return Err(stray(text, last)),
        }
    }
    found.push((Token::End, last));
    Ok(found)
}

fn stray(text: &str, span: Span) -> Diagnostic {
    let first = text[span.start as usize..].chars().next().unwrap_or_default();
    let span = Span { end: span.start + first.len_utf8() as u32, ..span };
    match first {
        '"' => Diagnostic::new(span, "this text has no closing quote").help("end it with `\"` on the same line"),
        '/' => Diagnostic::new(span, "this comment never ends").help("end it with `*/`"),
        '#' => Diagnostic::new(span, "unexpected character `#`").help("a comment starts with `//`"),
        _ => Diagnostic::new(span, format!("unexpected character `{}`", first.escape_debug()))
            .help("outside comments and quotes, a program is plain ASCII"),
    }
}
