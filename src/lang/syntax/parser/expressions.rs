//! Expressions, with Rust's precedence.

use std::num::IntErrorKind;

use super::{Parsed, Parser};
use crate::base::Diagnostic;
use crate::lang::ast::*;
use crate::lang::syntax::lexer::Kind;

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.binary(0)
    }

    /// An expression between brackets of some kind.
    fn enclosed(&mut self) -> Parsed<Expr> {
        self.allowing_records(true, Self::expression)
    }

    fn binary(&mut self, above: u8) -> Parsed<Expr> {
        let depth = self.depth;
        let mut left = self.unary()?;
        let mut compared = false;
        while let Kind::Operator(operator) = self.kind()
            && operator.precedence() > above
        {
            if compared && operator.compares() {
                return Err(Diagnostic::new(self.span(), "comparisons cannot be chained")
                    .help("join two comparisons with `&&`, or add parentheses"));
            }
            compared = operator.compares();
            // A long chain is a deep tree.
            self.deepen()?;
            self.advance();
            let right = self.binary(operator.precedence())?;
            let span = left.span.to(right.span);
            left = Expr { kind: ExprKind::Binary(operator, Box::new(left), Box::new(right)), span };
        }
        self.depth = depth;
        Ok(left)
    }

    fn unary(&mut self) -> Parsed<Expr> {
        self.nested(|parser| {
            let start = parser.span();
            let kind = if parser.eat("-") {
                match parser.kind() {
                    Kind::Number => ExprKind::Int(parser.number(true)?),
                    _ => ExprKind::Negate(Box::new(parser.unary()?)),
                }
            } else if parser.eat("!") {
                ExprKind::Not(Box::new(parser.unary()?))
            } else {
                return parser.postfix();
            };
            Ok(Expr { kind, span: start.to(parser.previous()) })
        })
    }

    fn postfix(&mut self) -> Parsed<Expr> {
        let mut expr = self.primary()?;
        loop {
            let start = expr.span;
            let kind = if self.eat(".") {
                ExprKind::Field(Box::new(expr), self.name()?)
            } else if self.eat("[") {
                let index = self.enclosed()?;
                self.expect("]")?;
                ExprKind::Index(Box::new(expr), Box::new(index))
            } else {
                return Ok(expr);
            };
            self.deepen()?;
            expr = Expr { kind, span: start.to(self.previous()) };
        }
    }

    pub(super) fn primary(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = match (self.kind(), self.spelling()) {
            (Kind::Number, _) => ExprKind::Int(self.number(false)?),
            (Kind::Text, _) => ExprKind::Text(self.quoted()?),
            (_, word @ ("true" | "false")) => {
                self.advance();
                ExprKind::Bool(word == "true")
            }
            (_, "(") => {
                self.advance();
                let mut inner = self.enclosed()?;
                self.expect(")")?;
                inner.take_kind()
            }
            (_, "[") => self.array()?,
            (_, "{") => ExprKind::Block(self.block()?),
            (_, "if") => self.conditional()?,
            (_, "|" | "||") => ExprKind::Closure(Box::new(self.closure()?)),
            _ => self.named()?,
        };
        Ok(Expr { kind, span: start.to(self.previous()) })
    }

    fn number(&mut self, negative: bool) -> Parsed<i64> {
        let digits = self.spelling().replace('_', "");
        let span = self.advance();
        if self.spelling() == "." && self.ahead(1).kind == Kind::Number {
            return Err(Diagnostic::new(span, "there are no fractions").help("scale the numbers to integers"));
        }
        let (radix, digits) = match digits.split_at_checked(2) {
            Some(("0x", rest)) => (16, rest),
            Some(("0b", rest)) => (2, rest),
            _ => (10, digits.as_str()),
        };
        let sign = if negative { "-" } else { "" };
        i64::from_str_radix(&format!("{sign}{digits}"), radix).map_err(|error| match error.kind() {
            IntErrorKind::PosOverflow | IntErrorKind::NegOverflow => {
                Diagnostic::new(span, "this number does not fit an `int`").help("an `int` has 64 bits, signed")
            }
            _ => Diagnostic::new(span, "this is not a number")
                .help("write `42`, `1_000` or `0xff`; a product needs its `*`"),
        })
    }

    fn array(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let first = self.enclosed()?;
        if self.eat(";") {
            let length = self.enclosed()?;
            self.expect("]")?;
            return Ok(ExprKind::Repeat(Box::new(first), Box::new(length)));
        }
        if self.spelling() != "]" {
            self.expect(",")?;
        }
        Ok(ExprKind::Array(std::iter::once(first).chain(self.list("]", Self::enclosed)?).collect()))
    }

    fn conditional(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let condition = self.head()?;
        let arm = |parser: &mut Self, may_chain: bool| match parser.spelling() {
            "{" => parser.primary().map(Box::new),
            "if" if may_chain => parser.nested(Self::primary).map(Box::new),
            _ => Err(parser.missing("{").or_help("each arm of an `if` stands in braces")),
        };
        let then = arm(self, false)?;
        let otherwise = self.eat("else").then(|| arm(self, true)).transpose()?;
        Ok(ExprKind::If(Box::new(condition), then, otherwise))
    }

    fn closure(&mut self) -> Parsed<Function> {
        let mut parameters = Vec::new();
        if !self.eat("||") {
            self.advance();
            parameters = self.list("|", |parser| {
                Ok(Parameter { mode: parser.mode(), name: parser.name()?, ty: parser.type_after(":")? })
            })?;
        }
        let result = self.type_after("->")?;
        let start = self.span();
        let body = if self.spelling() == "{" {
            self.function_body()?
        } else {
            let (kind, end) = (self.assignment()?, self.previous());
            match kind {
                StatementKind::Expr(tail) => Block { statements: Vec::new(), tail: Some(Box::new(tail)), end },
                kind => Block { statements: vec![Statement { kind, span: start.to(end) }], tail: None, end },
            }
        };
        Ok(Function { generics: Vec::new(), parameters, result, body })
    }

    fn named(&mut self) -> Parsed<ExprKind> {
        let name = self.name().map_err(|_| self.no_expression())?;
        if self.eat("(") {
            return Ok(ExprKind::Call(name, self.list(")", Self::enclosed)?));
        }
        // No block starts with `name:` or `name,`, so those are a record even in a head.
        let surely_record = self.ahead(1).kind == Kind::Word && matches!(self.ahead(2).text, ":" | ",");
        if (self.records_allowed || surely_record) && self.eat("{") {
            return self.record(name);
        }
        Ok(ExprKind::Name(name.text))
    }

    fn no_expression(&self) -> Diagnostic {
        let error = self.unexpected("an expression");
        let before = |count: usize| self.tokens[self.at.saturating_sub(count)].text;
        match [before(2), before(1), self.spelling()] {
            [_, "+", "+"] | ["-", "-", ";"] => error.help("there is no `++` or `--`; write `x += 1;` or `x -= 1;`"),
            [_, "*", "*"] => error.help("there is no operator for powers; write `x * x`, or `1 << k` for a power of 2"),
            [.., "else"] => error.help("an `else` directly follows the `}` of its `if`"),
            _ => error,
        }
    }

    fn record(&mut self, name: Name) -> Parsed<ExprKind> {
        let mut rest = Rest::None;
        let fields = self.list("}", |parser| {
            if !matches!(rest, Rest::None) {
                return Err(parser.unexpected("`}`").help("`..` comes last"));
            }
            if parser.eat("..") {
                rest = if parser.spelling() == "}" { Rest::Zero } else { Rest::From(Box::new(parser.enclosed()?)) };
                return Ok(None);
            }
            let field = parser.name()?;
            let value = match parser.eat(":") {
                true => parser.enclosed()?,
                false => Expr { kind: ExprKind::Name(field.text.clone()), span: field.span },
            };
            Ok(Some((field, value)))
        })?;
        Ok(ExprKind::Record(name, fields.into_iter().flatten().collect(), rest))
    }
}
