//! Tokens to a syntax tree, by recursive descent.

mod declarations;
mod expressions;
mod statements;

use super::ast::{File, Name};
use super::lexer::{Token, tokens};
use crate::base::stack::recurse;
use crate::base::{Diagnostic, Span};
use crate::lang::limits;

type Parsed<T> = Result<T, Diagnostic>;

const RESERVED: [&str; 13] =
    ["fn", "let", "var", "if", "else", "while", "for", "in", "break", "continue", "return", "true", "false"];

pub fn parse(text: &str, file: u32) -> Parsed<File> {
    Parser { text, tokens: tokens(text, file)?, at: 0, depth: 0, records_allowed: true }.file()
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<(Token, Span)>,
    at: usize,
    depth: usize,
    /// False in the head of an `if` or a loop, where `{` opens the body.
    records_allowed: bool,
}

impl<'a> Parser<'a> {
    fn ahead(&self, count: usize) -> (Token, &'a str) {
        match self.tokens.get(self.at + count) {
            None | Some((Token::End, _)) => (Token::End, ""),
            Some((token, span)) => (*token, &self.text[span.start as usize..span.end as usize]),
        }
    }

    fn token(&self) -> Token {
        self.ahead(0).0
    }

    fn spelling(&self) -> &'a str {
        self.ahead(0).1
    }

    fn span(&self) -> Span {
        self.tokens[self.at].1
    }

    fn previous(&self) -> Span {
        self.tokens[self.at.saturating_sub(1)].1
    }

    fn advance(&mut self) -> Span {
        let span = self.span();
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        span
    }

    fn eat(&mut self, spelling: &str) -> bool {
        let found = self.spelling() == spelling;
        if found {
            self.advance();
        }
        found
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        let found = match self.token() {
            Token::End => "the end of the file".to_owned(),
            _ => format!("`{}`", self.spelling()),
        };
        Diagnostic::new(self.span(), format!("expected {wanted}, found {found}"))
    }

    fn expect(&mut self, spelling: &str) -> Parsed<Span> {
        if self.eat(spelling) {
            return Ok(self.previous());
        }
        let error = self.unexpected(&format!("`{spelling}`"));
        Err(match (spelling, self.spelling()) {
            (";", _) => Diagnostic { span: Some(self.previous()), ..error }.help("end the statement with `;`"),
            ("{", "=") => error.help("to compare, write `==`"),
            _ => error,
        })
    }

    fn name(&mut self) -> Parsed<Name> {
        let text = self.spelling();
        if self.token() != Token::Word || RESERVED.contains(&text) {
            return Err(self.unexpected("a name"));
        }
        Ok(Name { text: text.to_owned(), span: self.advance() })
    }

    /// The content of a quoted text.
    fn quoted(&mut self) -> Parsed<String> {
        let (Token::Text, spelling) = self.ahead(0) else { return Err(self.unexpected("a text in quotes")) };
        let mut text = String::new();
        let mut characters = spelling[1..spelling.len() - 1].chars();
        while let Some(character) = characters.next() {
            text.push(match (character, (character == '\\').then(|| characters.next()).flatten()) {
                (_, Some(escaped @ ('"' | '\\'))) => escaped,
                (plain, None) if !plain.is_control() => plain,
                _ => {
                    return Err(Diagnostic::new(
                        self.span(),
                        "this text holds a control character or an unknown escape",
                    )
                    .help(r#"the escapes are `\"` and `\\`"#));
                }
            });
        }
        self.advance();
        Ok(text)
    }

    /// Items separated by commas, up to and including `close`.
    fn list<T>(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.eat(",") && self.spelling() != close {
                return Err(self.unexpected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth <= limits::NESTING {
            return Ok(());
        }
        Err(Diagnostic::new(self.span(), format!("this is nested more than {} deep", limits::NESTING))
            .help("give its parts names with `let`, or move them into functions"))
    }

    fn nested<T>(&mut self, part: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        self.deepen()?;
        let parsed = recurse(|| part(self));
        self.depth = depth;
        parsed
    }

    fn allowing_records<T>(&mut self, allowed: bool, part: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let before = std::mem::replace(&mut self.records_allowed, allowed);
        let parsed = part(self);
        self.records_allowed = before;
        parsed
    }
}
