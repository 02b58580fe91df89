//! Tokens to a syntax tree, by recursive descent. A mistake unwinds to the statement or declaration around it.

mod claims;
mod declarations;
mod expressions;
mod recovery;
mod statements;

use super::ast::{File, Name};
use super::braces;
use super::claim::Claim;
use super::lexer::{Kind, Lexer, Token, stray, tokens};
use crate::base::stack::recurse;
use crate::base::wording::printable;
use crate::base::{Diagnostic, Diagnostics, Span};
use crate::lang::limits;
use crate::lang::words::{self, Class};

type Parsed<T> = Result<T, Diagnostic>;

/// The tree of the file numbered `file`, and the mistakes in its syntax.
pub fn parse(text: &str, file: u32) -> (File, Vec<Diagnostic>) {
    let tokens = tokens(text, file);
    let (mut tree, mut mistakes) = Parser::new(&tokens.code).file();
    // Only a file that is wrong anyway is judged by its layout.
    if !mistakes.is_empty() {
        let (mended, mut of_braces) = braces::mend(&tokens.code);
        (tree, mistakes) = Parser::new(&mended).file();
        if tokens.open_comment.is_some() {
            of_braces.clear();
        }
        tree.mended_lines = of_braces.iter().filter_map(|mistake| Some(mistake.span?.line)).collect();
        mistakes.retain(|mistake| mistake.span.is_none_or(|span| !tree.mended_lines.contains(&span.line)));
        mistakes.extend(of_braces);
    }
    tree.comments = tokens.comments;
    tree.incomplete |= tokens.open_comment.is_some();
    mistakes.extend(tokens.hash_comments.into_iter().chain(tokens.foreign_space).chain(tokens.open_comment));
    (tree, mistakes)
}

/// A claim that stands in no program. It may have its `claim` and its semicolon.
pub fn parse_claim(text: &str) -> Claim {
    let all = tokens(text, 0);
    let mut tokens = &all.code[..all.code.len() - 1];
    if matches!(tokens, [first, second, ..] if first.text == "claim" && second.kind == Kind::Word) {
        tokens = &tokens[1..];
    }
    while let [rest @ .., Token { text: ";", .. }] = tokens {
        tokens = rest;
    }
    let span = Span { file: 0, start: 0, end: text.len() as u32, line: 1 };
    let form = all.open_comment.into_iter().chain(all.hash_comments).next().map_or_else(|| claims::form(tokens), Err);
    Claim { span, starts_line: false, form }
}

/// Whether a file declares a machine, as a program does and a library does not. It is not parsed for this.
pub fn names_machine(text: &str) -> bool {
    let mut tokens = Lexer::new(text, 0).peekable();
    while let Some(token) = tokens.next() {
        if token.text == "machine" && tokens.peek().is_some_and(|next| starts_declaration(&[token, *next])) {
            return true;
        }
    }
    false
}

/// Whether `tokens` start as no statement does. The keywords are not reserved: `counter = 0;` is an assignment.
pub fn starts_declaration(tokens: &[Token<'_>]) -> bool {
    let [first, second, ..] = tokens else { return false };
    let names_something = matches!(second.kind, Kind::Word | Kind::Text) && !matches!(second.text, "in" | "at_most");
    names_something && words::find(Class::Declaration, first.text).is_some()
}

struct Parser<'a> {
    /// The last is [`Kind::End`].
    tokens: &'a [Token<'a>],
    at: usize,
    /// Where the statement or declaration began.
    part_start: usize,
    depth: usize,
    /// False in the head of an `if` or a loop, where `{` opens the body.
    records_allowed: bool,
    /// The tokens are those of one claim.
    in_claim: bool,
    mistakes: Vec<Diagnostic>,
    /// The names that have been reported for not being ASCII.
    foreign_names: Vec<Name>,
}

impl<'a> Parser<'a> {
    fn new(tokens: &'a [Token<'a>]) -> Self {
        let (mistakes, foreign_names) = Default::default();
        Parser {
            tokens,
            at: 0,
            part_start: 0,
            depth: 0,
            records_allowed: true,
            in_claim: false,
            mistakes,
            foreign_names,
        }
    }

    fn ahead(&self, count: usize) -> &'a Token<'a> {
        &self.tokens[(self.at + count).min(self.tokens.len() - 1)]
    }

    fn token(&self) -> &'a Token<'a> {
        &self.tokens[self.at]
    }

    fn kind(&self) -> Kind {
        self.token().kind
    }

    fn spelling(&self) -> &'a str {
        self.token().text
    }

    fn span(&self) -> Span {
        self.token().span
    }

    fn previous(&self) -> Span {
        self.tokens[self.at.saturating_sub(1)].span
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
        let found = match self.kind() {
            Kind::Stray if !self.in_claim => return stray(self.token()),
            Kind::End if self.in_claim => "but the claim ends".to_owned(),
            Kind::End => "found the end of the file".to_owned(),
            _ => format!("found `{}`", printable(self.spelling())),
        };
        // What is cut short is wrong on its own line, not on the next one.
        let is_cut_short = self.token().starts_line && self.at > self.part_start;
        let span = if is_cut_short { self.previous() } else { self.span() };
        Diagnostic::new(span, format!("expected {wanted}, {found}"))
    }

    fn expect(&mut self, spelling: &str) -> Parsed<Span> {
        if self.eat(spelling) {
            return Ok(self.previous());
        }
        Err(self.missing(spelling))
    }

    /// The mistake that `spelling` does not come next, with advice for the usual causes.
    fn missing(&self, spelling: &str) -> Diagnostic {
        let mut error = self.unexpected(&format!("`{spelling}`"));
        let before = |count: usize| self.tokens[self.at.saturating_sub(count)].text;
        let help = match (spelling, self.spelling()) {
            _ if self.kind() == Kind::Stray || self.in_claim => return error,
            (_, "and" | "or") => "join tests with `&&` or `||`",
            _ if before(1) == "not" => "write `!` for not",
            (_, "(") if before(2) == "." => "there are no methods; call a function, as in `len(a)`",
            (_, "as") => "convert with `int(b)` or `wide(x)`",
            (";", ")" | "]") => "this closes no bracket",
            (";", _) => {
                error.span = Some(self.previous());
                "end the statement with `;`"
            }
            ("{", "=") => "to compare, write `==`",
            _ => return error,
        };
        error.help(help)
    }

    fn name(&mut self) -> Parsed<Name> {
        let text = self.spelling();
        if self.kind() != Kind::Word || words::is_reserved(text) {
            return Err(self.unexpected("a name"));
        }
        if !text.is_ascii() && !self.foreign_names.iter().any(|earlier| earlier.text == text) {
            let mistake = Diagnostic::new(self.span(), format!("`{}` cannot be a name", printable(text)));
            let mistake = mistake.help("outside comments and quotes, a program is plain ASCII");
            if self.foreign_names.len() > Diagnostics::MOST {
                return Err(mistake);
            }
            self.mistakes.push(mistake);
            self.foreign_names.push(Name { text: text.to_owned(), span: self.span() });
        }
        Ok(Name { text: text.to_owned(), span: self.advance() })
    }

    /// The content of a quoted text.
    fn quoted(&mut self) -> Parsed<String> {
        if self.kind() != Kind::Text {
            return Err(self.unexpected("a text in quotes"));
        }
        let spelling = self.spelling();
        let mut text = String::new();
        let mut characters = spelling[1..spelling.len() - 1].chars();
        while let Some(written) = characters.next() {
            let meant = match written {
                '\\' => characters.next().filter(|escaped| matches!(escaped, '"' | '\\')),
                plain => Some(plain).filter(|plain| !plain.is_control()),
            };
            let Some(meant) = meant else {
                return Err(Diagnostic::new(self.span(), "this text holds a control character or an unknown escape")
                    .help(r#"the escapes are `\"` and `\\`"#));
            };
            text.push(meant);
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
