//! Blocks and statements.

use super::{Parsed, Parser};
use crate::base::Diagnostic;
use crate::lang::ast::*;
use crate::lang::syntax::lexer::Token;

impl Parser<'_> {
    /// A block whose last `return e;` is its tail, so that most functions have one way out.
    pub(super) fn function_body(&mut self) -> Parsed<Block> {
        let mut body = self.block()?;
        if body.tail.is_none()
            && let Some(last) = body.statements.pop_if(|last| matches!(last.kind, StatementKind::Return(Some(_))))
            && let StatementKind::Return(value) = last.kind
        {
            body.tail = value.map(Box::new);
        }
        Ok(body)
    }

    pub(super) fn block(&mut self) -> Parsed<Block> {
        let open = self.expect("{")?;
        self.nested(|parser| {
            parser.allowing_records(true, |parser| {
                let mut statements = Vec::new();
                let mut tail = None;
                while !parser.eat("}") {
                    if parser.token() == Token::End || parser.spelling() == "fn" {
                        return Err(parser.unexpected("`}`").note(open, "this block is still open"));
                    }
                    if parser.eat(";") {
                        continue;
                    }
                    let start = parser.span();
                    let kind = parser.statement()?;
                    let span = start.to(parser.previous());
                    let terminated = parser.eat(";");
                    match kind {
                        StatementKind::Expr(value) if !terminated && parser.spelling() == "}" => {
                            tail = Some(Box::new(value));
                        }
                        _ if terminated || parser.spelling() == "}" || ends_in_block(&kind) => {
                            statements.push(Statement { kind, span });
                        }
                        _ => drop(parser.expect(";")?),
                    }
                }
                Ok(Block { statements, tail, end: parser.previous() })
            })
        })
    }

    fn statement(&mut self) -> Parsed<StatementKind> {
        let (next, after) = self.ahead(1);
        let keyword = match self.spelling() {
            word @ ("let" | "var" | "while" | "for" | "break" | "continue" | "return") => word,
            "par" if next == Token::Word => "par",
            "phase" if next == Token::Text => "phase",
            "within" if matches!(next, Token::Word | Token::Number) || after == "(" => "within",
            "if" | "{" => return Ok(StatementKind::Expr(self.primary()?)),
            _ => return self.assignment(),
        };
        self.advance();
        Ok(match keyword {
            "let" | "var" => self.declaration(keyword == "var")?,
            "while" => StatementKind::While { condition: self.head()?, bound: self.bound()?, body: self.block()? },
            "for" => StatementKind::For { range: self.range()?, bound: self.bound()?, body: self.block()? },
            "par" => StatementKind::Par { range: self.range()?, body: self.block()? },
            "phase" => StatementKind::Phase(self.quoted()?, self.block()?),
            "within" => StatementKind::Within(self.head()?, self.block()?),
            "break" => StatementKind::Break,
            "continue" => StatementKind::Continue,
            _ if matches!(self.spelling(), ";" | "}") => StatementKind::Return(None),
            _ => StatementKind::Return(Some(self.expression()?)),
        })
    }

    fn declaration(&mut self, mutable: bool) -> Parsed<StatementKind> {
        let name = self.name()?;
        if name.text == "mut" && self.token() == Token::Word {
            return Err(Diagnostic::new(name.span, "there is no `mut`").help("a variable that changes is a `var`"));
        }
        let ty = self.type_after(":")?;
        let value = self.eat("=").then(|| self.expression()).transpose()?;
        if value.is_none() && !(mutable && ty.is_some()) {
            return Err(self.unexpected("`=`").help("give a value; only `var x: TYPE;` starts at zero"));
        }
        Ok(StatementKind::Declare { name, mutable, ty, value })
    }

    pub(super) fn assignment(&mut self) -> Parsed<StatementKind> {
        let place = self.expression()?;
        let operator = match self.ahead(0) {
            (Token::Assigning(operator), _) => Some(operator),
            (_, "=") => None,
            _ => return Ok(StatementKind::Expr(place)),
        };
        self.advance();
        Ok(StatementKind::Assign { place, operator, value: self.expression()? })
    }

    /// An expression that a block follows.
    pub(super) fn head(&mut self) -> Parsed<Expr> {
        self.allowing_records(false, Self::expression)
    }

    fn bound(&mut self) -> Parsed<Option<Expr>> {
        self.eat("at_most").then(|| self.head()).transpose()
    }

    fn range(&mut self) -> Parsed<Box<Range>> {
        let name = self.name().map_err(|error| error.help("a loop looks like `for i in 0..n { }`"))?;
        self.expect("in")?;
        let reversed = self.spelling() == "reverse" && self.ahead(1).1 == "(";
        if reversed {
            self.at += 2;
        }
        let from = self.head()?;
        let inclusive = self.eat("..=");
        if !inclusive {
            self.expect("..").map_err(|error| error.help("a loop runs over a range, such as `0..n`"))?;
        }
        let to = self.head()?;
        if reversed {
            self.expect(")")?;
        }
        Ok(Box::new(Range { name, from, to, inclusive, reversed }))
    }
}

fn ends_in_block(statement: &StatementKind) -> bool {
    use StatementKind::*;
    match statement {
        While { .. } | For { .. } | Par { .. } | Phase(..) | Within(..) => true,
        Expr(expr) => matches!(expr.kind, ExprKind::If(..) | ExprKind::Block(_)),
        Declare { .. } | Assign { .. } | Break | Continue | Return(_) => false,
    }
}
