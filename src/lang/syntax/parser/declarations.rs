//! Declarations and types.

use super::{Parsed, Parser};
use crate::base::{Diagnostic, Span};
use crate::lang::ast::*;
use crate::lang::syntax::lexer::Token;
use crate::lang::{ProblemName, Role};
use crate::machine::{Control, Kind};

const KEYWORDS: [&str; 12] =
    ["machine", "solves", "param", "const", "input", "output", "shared", "counter", "claim", "record", "fn", "use"];

impl Parser<'_> {
    pub(super) fn file(mut self) -> Parsed<File> {
        let mut file = File::default();
        while self.token() != Token::End {
            let keyword = self.spelling();
            if !KEYWORDS.contains(&keyword) {
                let error = self.unexpected("a declaration");
                let help = format!("a declaration starts with one of: {}", KEYWORDS.join(", "));
                return Err(error.help(help).suggest(keyword, KEYWORDS));
            }
            let start = self.advance();
            let twice = |first: Span| {
                Diagnostic::new(start, format!("a program has one `{keyword}`")).note(first, "the first is here")
            };
            match keyword {
                "machine" => {
                    if let Some(first) = file.machine.replace(self.machine(start)?) {
                        return Err(twice(first.span));
                    }
                }
                "solves" => {
                    if let Some((_, first)) = file.problem.replace(self.problem()?) {
                        return Err(twice(first));
                    }
                }
                "claim" => file.claims.push(self.claim()?),
                "use" => file.uses.push(self.used_file()?),
                _ => file.items.push(Item { name: self.name()?, kind: self.item(keyword)? }),
            }
            if !matches!(keyword, "fn" | "record") {
                self.expect(";")?;
            }
        }
        Ok(file)
    }

    fn machine(&mut self, start: Span) -> Parsed<Machine> {
        let name = self.name()?;
        let kind: Kind = name.text.parse().map_err(|why: String| Diagnostic::new(name.span, why))?;
        let mut processors = None;
        if self.eat("(") {
            processors = Some(self.expression()?);
            self.expect(")")?;
        }
        let span = start.to(self.previous());
        match (kind.model().control, &processors) {
            (Control::Sequential, Some(_)) => {
                Err(Diagnostic::new(span, "a RAM has one processor").help("write `machine ram;`"))
            }
            (Control::Sequential, None) | (_, Some(_)) => Ok(Machine { kind, processors, span }),
            (_, None) => Err(Diagnostic::new(span, "this machine needs a number of processors")
                .help(format!("write `machine {kind}(n);`, for example"))),
        }
    }

    fn problem(&mut self) -> Parsed<(ProblemName, Span)> {
        let name = match self.token() {
            Token::Text => ProblemName::File(self.file_name()?),
            _ => ProblemName::BuiltIn(self.name()?.text),
        };
        Ok((name, self.previous()))
    }

    /// Claims have a grammar of their own, which `verify` knows.
    fn claim(&mut self) -> Parsed<Span> {
        let start = self.span();
        if matches!(self.spelling(), ";" | "") {
            return Err(self.unexpected("a claim such as `steps = O(log(n))`"));
        }
        let starts_line = |parser: &Self| parser.span().line > parser.previous().line;
        self.advance();
        while !(matches!(self.spelling(), ";" | "") || KEYWORDS.contains(&self.spelling()) && starts_line(self)) {
            self.advance();
        }
        Ok(start.to(self.previous()))
    }

    /// An error quotes the file's text, so a program must not be able to name just any file.
    fn file_name(&mut self) -> Parsed<String> {
        Some(self.quoted()?)
            .filter(|name| name.ends_with(".lks"))
            .ok_or_else(|| Diagnostic::new(self.previous(), "a program can name only files that end in `.lks`"))
    }

    fn used_file(&mut self) -> Parsed<Use> {
        let start = self.span();
        if self.token() == Token::Text {
            return Ok(Use { path: self.file_name()?, built_in: false, span: start });
        }
        let mut path = self.name()?.text;
        while self.eat("::") {
            path = format!("{path}/{}", self.name()?.text);
        }
        Ok(Use { path: path + ".lks", built_in: true, span: start.to(self.previous()) })
    }

    fn item(&mut self, keyword: &str) -> Parsed<ItemKind> {
        Ok(match keyword {
            "param" => {
                self.expect("=")?;
                ItemKind::Param(self.expression()?)
            }
            "const" => {
                let ty = self.type_after(":")?;
                self.expect("=")?;
                ItemKind::Const(ty, self.expression()?)
            }
            "input" => ItemKind::Memory(Role::Input, self.annotation()?),
            "output" => ItemKind::Memory(Role::Output, self.annotation()?),
            "shared" => ItemKind::Memory(Role::Shared, self.annotation()?),
            "counter" => ItemKind::Counter,
            "record" => {
                self.expect("{")?;
                ItemKind::Record(self.list("}", |parser| Ok((parser.name()?, parser.annotation()?)))?)
            }
            _ => ItemKind::Function(self.function()?),
        })
    }

    fn function(&mut self) -> Parsed<Function> {
        let generics = if self.eat("<") { self.list(">", Self::name)? } else { Vec::new() };
        self.expect("(")?;
        let parameters = self.list(")", |parser| {
            Ok(Parameter { mode: parser.mode(), name: parser.name()?, ty: Some(parser.annotation()?) })
        })?;
        let result = self.type_after("->")?;
        Ok(Function { generics, parameters, result, body: self.function_body()? })
    }

    pub(super) fn mode(&mut self) -> Mode {
        let mode = match self.spelling() {
            _ if matches!(self.ahead(1).1, ":" | "," | "|" | ")") => return Mode::Value,
            "var" => Mode::Var,
            "inout" => Mode::Inout,
            "const" => Mode::Const,
            _ => return Mode::Value,
        };
        self.advance();
        mode
    }

    fn annotation(&mut self) -> Parsed<TypeExpr> {
        self.expect(":").map_err(|error| error.help("give its type, as in `x: int` or `a: [int; n]`"))?;
        self.type_expr()
    }

    pub(super) fn type_after(&mut self, mark: &str) -> Parsed<Option<TypeExpr>> {
        self.eat(mark).then(|| self.type_expr()).transpose()
    }

    fn type_expr(&mut self) -> Parsed<TypeExpr> {
        let start = self.span();
        let kind = self.nested(|parser| {
            if parser.eat("[") {
                let element = Box::new(parser.type_expr()?);
                let kind = match parser.eat(";") {
                    true => TypeKind::Array(element, Box::new(parser.expression()?)),
                    false => TypeKind::Memory(element),
                };
                parser.expect("]")?;
                Ok(kind)
            } else if parser.eat("fn") {
                parser.expect("(")?;
                let parameters = parser.list(")", |parser| Ok((parser.mode(), parser.type_expr()?)))?;
                Ok(TypeKind::Function(Box::new(Signature { parameters, result: parser.type_after("->")? })))
            } else {
                Ok(TypeKind::Named(parser.name().map_err(|_| parser.unexpected("a type"))?.text))
            }
        })?;
        Ok(TypeExpr { kind, span: start.to(self.previous()) })
    }
}
