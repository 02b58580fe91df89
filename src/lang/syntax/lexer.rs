//! Text to tokens. Any text has tokens: a character that starts none is a token of its own, for the parser to report.

use logos::Logos;

use super::ast::Operator;
use crate::base::{Diagnostic, Span};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\f]+")]
pub enum Kind {
    /// A name or a keyword. Most keywords are special only where a declaration can start.
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Word,
    #[regex("[0-9][A-Za-z0-9_]*")]
    Number,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    Text,
    #[regex(r"\.\.=?|->|::|[(){}\[\],;:.=!]")]
    Mark,
    #[regex(r"[-+*/%&|^<>]|<<|>>|[=!<>]=|&&|\|\|", |lexer| Operator::from_symbol(lexer.slice()))]
    Operator(Operator),
    #[regex(r"([-+*/%&|^]|<<|>>)=", |lexer| Operator::from_symbol(lexer.slice().trim_end_matches('=')))]
    Assigning(Operator),
    #[regex(r"//[^\n]*", allow_greedy = true)]
    LineComment,
    #[token("/*", block_comment)]
    BlockComment,
    /// A character that the language has no use for, or the quote of a text that never ends.
    Stray,
    /// Stands where something is missing, and that has been reported.
    Gap,
    End,
}

fn block_comment(lexer: &mut logos::Lexer<'_, Kind>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find("*/").map_or(rest.len(), |length| length + 2));
}

/// A token, with as much of the layout as recovery needs. Layout never changes what a right program means.
#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
    pub starts_line: bool,
    /// The columns before the first token of its line.
    pub indent: u32,
}

/// All tokens of a text, comments included.
pub struct Lexer<'a> {
    text: &'a str,
    inner: logos::Lexer<'a, Kind>,
    /// Where the text of `inner` starts.
    offset: usize,
    last: Token<'a>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, file: u32) -> Self {
        let span = Span { file, start: 0, end: 0, line: 1 };
        let last = Token { kind: Kind::End, text: "", span, starts_line: true, indent: 0 };
        Lexer { text, inner: Kind::lexer(text), offset: 0, last }
    }

    /// The kind and the length of the token at `start`, where the pattern of ASCII words or no pattern matched.
    /// Words may have any letters, because claims may: `Θ`, or a column of a table.
    fn unmatched(&self, start: usize) -> (Kind, usize) {
        let rest = &self.text[start..];
        if rest.starts_with('"') {
            // Any other quotes on the line are escaped. Trying each as the start of a text would take quadratic time.
            let line = rest.lines().next().unwrap_or(rest);
            return (Kind::Stray, line.rfind('"').map_or(1, |last| last + 1));
        }
        let in_word = |c: char| c.is_alphabetic() || c.is_ascii_digit() || c == '_';
        match rest.find(|c| !in_word(c)).unwrap_or(rest.len()) {
            0 => (Kind::Stray, rest.chars().next().map_or(0, char::len_utf8)),
            length => (Kind::Word, length),
        }
    }

    fn restart(&mut self, offset: usize) {
        (self.inner, self.offset) = (Kind::lexer(&self.text[offset..]), offset);
    }

    /// Drops the rest of the line.
    fn skip_line(&mut self) {
        let from = self.last.span.end as usize;
        self.restart(self.text[from..].find('\n').map_or(self.text.len(), |length| from + length));
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let matched = self.inner.next()?;
        let (start, mut end) = (self.offset + self.inner.span().start, self.offset + self.inner.span().end);
        let before_foreign = self.text.as_bytes().get(end).is_some_and(|byte| !byte.is_ascii());
        let kind = match matched {
            Ok(kind) if !(kind == Kind::Word && before_foreign) => kind,
            _ => {
                let (kind, length) = self.unmatched(start);
                end = start + length;
                self.restart(end);
                kind
            }
        };
        let since_last = &self.text.as_bytes()[self.last.span.start as usize..start];
        let lines = since_last.iter().filter(|byte| **byte == b'\n').count() as u32;
        let starts_line = lines > 0 || self.last.kind == Kind::End;
        let mut indent = self.last.indent;
        if starts_line {
            let margin = since_last.iter().rev().take_while(|byte| **byte != b'\n');
            indent = margin.map(|byte| if *byte == b'\t' { 4 } else { 1 }).sum();
        }
        let span = Span { start: start as u32, end: end as u32, line: self.last.span.line + lines, ..self.last.span };
        self.last = Token { kind, text: &self.text[start..end], span, starts_line, indent };
        Some(self.last)
    }
}

/// A file's tokens, sorted for the parser.
#[derive(Default)]
pub struct Tokens<'a> {
    /// All but comments and spaces. The last is [`Kind::End`].
    pub code: Vec<Token<'a>>,
    /// The `//` comments that have a line to themselves.
    pub comments: Vec<Span>,
    /// The first space that is not ASCII, as text pasted from a page often has.
    pub foreign_space: Option<Diagnostic>,
    /// A `/*` that takes the rest of the file.
    pub open_comment: Option<Diagnostic>,
    /// Comments that start with `#`.
    pub hash_comments: Vec<Diagnostic>,
}

pub fn tokens(text: &str, file: u32) -> Tokens<'_> {
    let mut found = Tokens::default();
    let mut lexer = Lexer::new(text, file);
    while let Some(mut token) = lexer.next() {
        let before = found.code.last().filter(|before| before.span.line == token.span.line);
        match token.kind {
            Kind::LineComment => found.comments.extend(token.starts_line.then_some(token.span)),
            Kind::BlockComment if token.text.len() >= 4 && token.text.ends_with("*/") => {}
            Kind::BlockComment => {
                let opening = Span { end: token.span.start + 2, ..token.span };
                found.open_comment = Some(Diagnostic::new(opening, "this comment never ends").help("end it with `*/`"));
                found.code.push(Token { kind: Kind::Gap, text: "", ..token });
            }
            Kind::Stray if token.text.starts_with(char::is_whitespace) => {
                found.foreign_space.get_or_insert_with(|| stray(&token).help("replace each with a plain space"));
            }
            Kind::Stray if token.text == "#" && before.is_none_or(|before| matches!(before.text, ";" | "{" | "}")) => {
                found.hash_comments.push(stray(&token));
                lexer.skip_line();
            }
            _ => {
                token.starts_line = before.is_none();
                found.code.push(token);
            }
        }
    }
    let span = found.code.last().map_or(Span { file, start: 0, end: 0, line: 1 }, |last| last.span);
    found.code.push(Token { kind: Kind::End, text: "", span, starts_line: true, indent: 0 });
    found
}

/// What is wrong with a [`Kind::Stray`].
pub fn stray(token: &Token<'_>) -> Diagnostic {
    let help = match token.text {
        quote if quote.starts_with('"') => {
            return Diagnostic::new(token.span, "this text has no closing quote")
                .help("end it with `\"` on the same line");
        }
        "#" => "a comment starts with `//`",
        "?" => "to choose a value, write `if c { a } else { b }`",
        "~" => "`!x` turns over the bits of an `int`",
        "'" | "“" | "”" | "‘" | "’" => "a text stands between two `\"`",
        other if other.is_ascii() => "it has no meaning outside comments and quotes",
        _ => "outside comments and quotes, a program is plain ASCII",
    };
    let shown = if token.text == "'" { "'".to_owned() } else { token.text.escape_debug().to_string() };
    Diagnostic::new(token.span, format!("unexpected character `{shown}`")).help(help)
}
