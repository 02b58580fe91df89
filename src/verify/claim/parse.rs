//! The text of a claim to a [`Claim`].

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::ops::Range;
use std::sync::Arc;

use super::{Bound, Claim, Condition, Function, Operator, Relation};
use crate::base::{Diagnostic, Source, Span};

/// This also limits how deep the parser, and all that walks a bound, recurses.
const MOST_TOKENS: usize = 400;

const COMPARISONS: [(&str, &[Ordering]); 5] =
    [("<", &[Less]), ("<=", &[Less, Equal]), ("==", &[Equal]), (">=", &[Equal, Greater]), (">", &[Greater])];

type Parsed<T> = Result<T, Diagnostic>;

pub fn claim(files: &Arc<[Source]>, span: Span) -> Parsed<Claim> {
    let text = &files[span.file as usize].text[..span.end as usize];
    let mut parser = Parser { text, span, tokens: tokens(text, span.start as usize), at: 0, places: Vec::new() };
    if parser.tokens.len() > MOST_TOKENS {
        return Err(Diagnostic::unplaced(format!("a claim is too long: the limit is {MOST_TOKENS} words and signs")));
    }
    let expects_refutation = parser.modifier("refuted");
    let first = parser.at;
    let mean = parser.modifier("mean");
    let shape = "a claim reads like `steps = O(n * log(n))`";
    let quantity = parser.name("a quantity").map_err(|error| error.help(shape))?;
    parser.expect("=").map_err(|error| error.help(shape))?;
    let relation = match parser.peek() {
        "O" => Relation::O,
        "Omega" | "Ω" => Relation::Omega,
        "Theta" | "Θ" => Relation::Theta,
        _ => return Err(parser.unexpected("`O`, `Omega` or `Theta`")),
    };
    parser.at += 1;
    parser.expect("(")?;
    let bound_start = parser.at;
    let bound = parser.sum()?;
    let bound_text = parser.text_since(bound_start);
    parser.close()?;
    let families = parser.list("on", ",", |parser| parser.name("a family"))?;
    let conditions = parser.list("where", "&&", Parser::condition)?;
    if parser.at < parser.tokens.len() {
        return Err(parser.unexpected("the end of the claim"));
    }
    Ok(Claim {
        text: parser.text_since(first),
        bound_text,
        note: None,
        expects_refutation,
        mean,
        quantity,
        relation,
        bound,
        families,
        conditions,
        places: parser.places,
        files: files.clone(),
        span,
    })
}

fn starts_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

fn starts_number(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

/// Any character that starts no name or number is a token, so that only the parser reports errors.
fn tokens(text: &str, mut at: usize) -> Vec<Range<usize>> {
    let mut tokens = Vec::new();
    while let Some(first) = text[at..].chars().next().filter(|_| tokens.len() <= MOST_TOKENS) {
        let rest = &text[at..];
        let run_of = |belongs: fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        let (length, matters) = if rest.starts_with("//") {
            (run_of(|c| c != '\n'), false)
        } else if let Some(end) = rest.strip_prefix("/*").and_then(|inside| inside.find("*/")) {
            (end + 4, false)
        } else if starts_name(rest) {
            (run_of(|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_'), true)
        } else if starts_number(rest) {
            (run_of(|c| c.is_ascii_digit() || c == '.' || c == '_'), true)
        } else if ["<=", ">=", "==", "&&"].iter().any(|sign| rest.starts_with(sign)) {
            (2, true)
        } else {
            (first.len_utf8(), !first.is_whitespace())
        };
        tokens.extend(matters.then_some(at..at + length));
        at += length;
    }
    tokens
}

struct Parser<'a> {
    text: &'a str,
    span: Span,
    tokens: Vec<Range<usize>>,
    at: usize,
    places: Vec<(String, Range<usize>)>,
}

impl<'a> Parser<'a> {
    /// Empty past the end.
    fn token(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |range| &self.text[range.clone()])
    }

    fn peek(&self) -> &'a str {
        self.token(self.at)
    }

    fn accept(&mut self, token: &str) -> bool {
        let found = self.peek() == token;
        self.at += usize::from(found);
        found
    }

    /// A counter may have a modifier's name.
    fn modifier(&mut self, word: &str) -> bool {
        starts_name(self.token(self.at + 1)) && self.accept(word)
    }

    fn error_at(&self, at: usize, message: String) -> Diagnostic {
        let place = self.tokens.get(at).cloned().unwrap_or(self.text.len()..self.text.len());
        Diagnostic::new(Span { start: place.start as u32, end: place.end as u32, ..self.span }, message)
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        let message = match self.peek() {
            "" => format!("expected {wanted}, but the claim ends"),
            found => format!("expected {wanted}, found `{}`", found.escape_debug()),
        };
        self.error_at(self.at, message)
    }

    fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.accept(token) { Ok(()) } else { Err(self.unexpected(&format!("`{token}`"))) }
    }

    fn close(&mut self) -> Parsed<()> {
        self.expect(")").map_err(|error| match self.peek() {
            "²" | "³" => error.help("write a power with `^`, as in `n^2`"),
            next if starts_name(next) || starts_number(next) || ["(", "·", "×"].contains(&next) => {
                error.help("a product needs its `*`, as in `n * log(n)`")
            }
            _ => error,
        })
    }

    fn name(&mut self, wanted: &str) -> Parsed<String> {
        let name = self.peek();
        if !starts_name(name) {
            return Err(self.unexpected(wanted));
        }
        self.places.push((name.to_owned(), self.tokens[self.at].clone()));
        self.at += 1;
        Ok(name.to_owned())
    }

    /// The tokens from `first` on, with one space wherever there was a gap.
    fn text_since(&self, first: usize) -> String {
        let gap = |at: usize| if at > first && self.tokens[at - 1].end < self.tokens[at].start { " " } else { "" };
        (first..self.at).flat_map(|at| [gap(at), self.token(at)]).collect()
    }

    fn list<T>(&mut self, opening: &str, separator: &str, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while self.accept(if items.is_empty() { opening } else { separator }) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn condition(&mut self) -> Parsed<Condition> {
        let left = self.sum()?;
        let comparison = COMPARISONS.iter().find(|(sign, _)| self.accept(sign));
        let (_, allowed) = comparison.ok_or_else(|| self.unexpected("`<`, `<=`, `==`, `>=` or `>`"))?;
        Ok(Condition { left, allowed, right: self.sum()? })
    }

    fn chain(&mut self, signs: [(&str, Operator); 2], operand: fn(&mut Self) -> Parsed<Bound>) -> Parsed<Bound> {
        let mut left = operand(self)?;
        while let Some((_, operator)) = signs.iter().find(|(sign, _)| self.accept(sign)) {
            left = binary(*operator, left, operand(self)?);
        }
        Ok(left)
    }

    fn sum(&mut self) -> Parsed<Bound> {
        self.chain([("+", Operator::Add), ("-", Operator::Subtract)], Self::product)
    }

    fn product(&mut self) -> Parsed<Bound> {
        self.chain([("*", Operator::Multiply), ("/", Operator::Divide)], Self::power)
    }

    fn power(&mut self) -> Parsed<Bound> {
        if self.accept("-") {
            return Ok(binary(Operator::Multiply, Bound::Number(-1.0), self.power()?));
        }
        let base = self.atom()?;
        Ok(if self.accept("^") { binary(Operator::Power, base, self.power()?) } else { base })
    }

    fn atom(&mut self) -> Parsed<Bound> {
        if self.accept("(") {
            let inner = self.sum()?;
            return self.close().map(|()| inner);
        }
        if starts_number(self.peek()) {
            let number = self.peek().replace('_', "").parse().ok().filter(|number: &f64| number.is_finite());
            let number = number.ok_or_else(|| self.unexpected("a number"))?;
            self.at += 1;
            return Ok(Bound::Number(number));
        }
        let place = self.at;
        let name = self.name("a number, a variable or a function")?;
        match name.as_str() {
            "log" => self.call(Function::Log),
            "sqrt" => self.call(Function::Sqrt),
            "min" => self.extreme(Operator::Min),
            "max" => self.extreme(Operator::Max),
            _ if self.peek() == "(" => Err(self
                .error_at(place, format!("there is no function `{name}`"))
                .help("the functions are `log` (base 2), `sqrt`, `min` and `max`; a product needs its `*`")),
            _ => Ok(Bound::Variable(name)),
        }
    }

    fn call(&mut self, function: Function) -> Parsed<Bound> {
        self.expect("(").map_err(|error| error.help("write `sqrt(n)`, `log(n)` or `log(n)^2`"))?;
        let argument = self.sum()?;
        self.close().map(|()| Bound::Call(function, Box::new(argument)))
    }

    fn extreme(&mut self, operator: Operator) -> Parsed<Bound> {
        self.expect("(")?;
        let mut extreme = self.sum()?;
        while self.accept(",") {
            extreme = binary(operator, extreme, self.sum()?);
        }
        self.close().map(|()| extreme)
    }
}

fn binary(operator: Operator, left: Bound, right: Bound) -> Bound {
    Bound::Binary(operator, Box::new(left), Box::new(right))
}
