//! Blocks and statements.

use super::recovery::{Checkpoint, Skip};
use super::{Parsed, Parser, starts_declaration};
use crate::base::Diagnostic;
use crate::base::wording::closest;
use crate::lang::ast::*;
use crate::lang::syntax::lexer::Kind;

/// What starts a statement that has a block. `elif` is another language's word.
const BLOCK_KEYWORDS: [&str; 8] = ["if", "else", "while", "for", "par", "phase", "within", "elif"];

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
        self.expect("{")?;
        self.nested(|parser| parser.allowing_records(true, Self::statements))
    }

    /// The rest of a block, after its `{`.
    fn statements(&mut self) -> Parsed<Block> {
        let mut statements = Vec::new();
        let mut tail = None;
        while !self.eat("}") {
            if self.kind() == Kind::End {
                self.report(self.unexpected("`}`"));
                break;
            }
            if self.eat(";") {
                continue;
            }
            let (start, first) = (self.checkpoint(), self.span());
            let (statement, terminated) = self.terminated_statement().unwrap_or_else(|mistake| {
                let kind = self.broken_statement(mistake, start);
                (Statement { kind, span: first.to(self.previous()) }, false)
            });
            match statement.kind {
                StatementKind::Expr(value) if !terminated && self.spelling() == "}" => tail = Some(Box::new(value)),
                _ => statements.push(statement),
            }
        }
        Ok(Block { statements, tail, end: self.previous() })
    }

    /// A statement, and whether a semicolon ends it.
    fn terminated_statement(&mut self) -> Parsed<(Statement, bool)> {
        let first = self.token();
        let kind = self.statement()?;
        let statement = Statement { kind, span: first.span.to(self.previous()) };
        let terminated = self.eat(";");
        if terminated || self.spelling() == "}" || ends_in_block(&statement.kind) {
            return Ok((statement, terminated));
        }
        let mistake = self.missing(";");
        if let StatementKind::Expr(Expr { kind: ExprKind::Name(word), .. }) = &statement.kind {
            return Err(if self.token().starts_line { mistake } else { misspelt_keyword(mistake, word) });
        }
        let next = self.token();
        let is_on_next_line = next.starts_line && next.indent <= first.indent;
        let is_declaration = matches!(next.text, "let" | "var") && self.ahead(1).kind == Kind::Word;
        if next.kind != Kind::Word || !(is_on_next_line || is_declaration) {
            return Err(mistake);
        }
        // Another statement follows, so only the semicolon is missing.
        self.report(mistake);
        Ok((statement, true))
    }

    fn broken_statement(&mut self, mistake: Diagnostic, start: Checkpoint) -> StatementKind {
        let first = self.tokens[start.at];
        let skip = if BLOCK_KEYWORDS.contains(&first.text) { Skip::WithBlocks } else { Skip::Simple };
        let mut broken = self.recover(mistake, start, skip);
        let second = self.tokens[start.at + 1];
        let has_name = second.text == "(" || broken.words.iter().any(|word| word.span == second.span);
        broken.lacks_name = matches!(first.text, "let" | "var" | "for" | "par") && !has_name;
        let is_declaration = matches!(first.text, "let" | "var");
        let declared =
            broken.words.iter().find(|word| word.text != "mut").filter(|_| is_declaration && has_name).cloned();
        let value = Expr { kind: ExprKind::Broken(Box::new(broken)), span: first.span.to(self.previous()) };
        match declared {
            Some(name) => StatementKind::Declare { name, mutable: true, ty: None, value: Some(value) },
            None => StatementKind::Expr(value),
        }
    }

    fn statement(&mut self) -> Parsed<StatementKind> {
        if starts_declaration(&self.tokens[self.at..]) {
            let message = format!("`{}` cannot stand inside a function", self.spelling());
            return Err(Diagnostic::new(self.span(), message).help("move the declaration to the top level of the file"));
        }
        let (next, after) = (self.ahead(1).kind, self.ahead(1).text);
        let keyword = match self.spelling() {
            word @ ("let" | "var" | "while" | "for" | "break" | "continue" | "return") => word,
            "par" if next == Kind::Word => "par",
            "phase" if next == Kind::Text => "phase",
            "within" if matches!(next, Kind::Word | Kind::Number) || after == "(" => "within",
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
        if name.text == "mut" && self.kind() == Kind::Word {
            return Err(Diagnostic::new(name.span, "there is no `mut`").help("a variable that changes is a `var`"));
        }
        let ty = self.type_after(":")?;
        let value = self.eat("=").then(|| self.expression()).transpose()?;
        if value.is_none() && !(mutable && ty.is_some()) {
            return Err(self.unexpected("`=`").or_help("give a value; only `var x: TYPE;` starts at zero"));
        }
        Ok(StatementKind::Declare { name, mutable, ty, value })
    }

    pub(super) fn assignment(&mut self) -> Parsed<StatementKind> {
        let place = self.expression()?;
        let operator = match (self.kind(), self.spelling()) {
            (Kind::Assigning(operator), _) => Some(operator),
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
        let reversed = self.spelling() == "reverse" && self.ahead(1).text == "(";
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

/// Adds advice to the mistake of a statement that starts with `word` and goes on without an operator.
fn misspelt_keyword(mistake: Diagnostic, word: &str) -> Diagnostic {
    let keywords = ["let", "var", "if", "while", "for", "par", "return", "phase", "within"];
    match (word, closest(word, keywords)) {
        ("int" | "bool" | "wide" | "long" | "auto", _) => mistake.help("declare a variable with `let` or `var`"),
        ("elif" | "elsif" | "elseif", _) => mistake.help("write `else if`"),
        ("par", _) => mistake.help("write `par i in 0..n { }`"),
        ("phase", _) => mistake.help("the name of a phase stands in quotes"),
        (_, Some(keyword)) if word.len() > 2 => mistake.help(format!("did you mean `{keyword}`?")),
        _ => mistake,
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
