//! Declarations and types.

use super::recovery::{Checkpoint, Skip};
use super::{Parsed, Parser, starts_declaration};
use crate::base::wording::{closest, listed};
use crate::base::{Diagnostic, Span};
use crate::lang::ast::*;
use crate::lang::syntax::claim::Floor;
use crate::lang::syntax::lexer;
use crate::lang::words::{self, Class};
use crate::lang::{ProblemName, Role};
use crate::machine::{Arrangement, Control, Kind, Side};

impl Parser<'_> {
    pub(super) fn file(mut self) -> (File, Vec<Diagnostic>) {
        let mut file = File::default();
        while self.kind() != lexer::Kind::End {
            let start = self.checkpoint();
            if let Err(mistake) = self.top_level_declaration(&mut file) {
                self.broken_declaration(mistake, start, &mut file);
            }
        }
        file.skipped_words.extend(self.foreign_names);
        (file, self.mistakes)
    }

    /// Adds the next declaration to `file`, if it can be read to its end.
    fn top_level_declaration(&mut self, file: &mut File) -> Parsed<()> {
        let keyword = self.spelling();
        if words::find(Class::Declaration, keyword).is_none() {
            return Err(self.no_declaration());
        }
        let start = self.advance();
        match keyword {
            "machine" => {
                let machine = self.terminated(|parser| parser.machine(start))?;
                match &file.machine {
                    Some(first) => self.mistakes.push(twice(keyword, start, first.span)),
                    None => file.machine = Some(machine),
                }
            }
            "solves" => {
                let problem = self.terminated(Self::problem)?;
                match &file.problem {
                    Some((_, first)) => self.mistakes.push(twice(keyword, start, *first)),
                    None => file.problem = Some(problem),
                }
            }
            "claim" => file.claims.push(self.terminated(Self::claim)?),
            "floor" => {
                let claim = self.terminated(Self::claim)?;
                match claim.form.clone().and_then(|form| Floor::new(form, String::new())) {
                    Ok(floor) => file.floors.push((floor, claim)),
                    Err(mistake) => self.mistakes.push(mistake),
                }
            }
            "needs" => file.needs.push(self.terminated(Self::name)?),
            "use" => file.uses.push(self.terminated(Self::used_file)?),
            "fn" | "record" => file.items.push(Item { name: self.name()?, kind: self.item(keyword)? }),
            _ => file.items.push(Item { name: self.name()?, kind: self.terminated(|parser| parser.item(keyword))? }),
        }
        Ok(())
    }

    /// A declaration and its semicolon. If another declaration follows, a missing one spoils neither.
    fn terminated<T>(&mut self, content: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let content = content(self)?;
        if let Err(mistake) = self.expect(";") {
            if self.kind() != lexer::Kind::End && !starts_declaration(&self.tokens[self.at..]) {
                return Err(mistake);
            }
            self.report(mistake.help("end the declaration with `;`"));
        }
        Ok(content)
    }

    fn no_declaration(&self) -> Diagnostic {
        let keywords = words::of(Class::Declaration);
        let help = match (self.spelling(), closest(self.spelling(), keywords.clone())) {
            ("let" | "var", _) => "outside a function, use `const` for a value, or `shared` for memory".to_owned(),
            ("def" | "func" | "function" | "void", _) => "a function starts with `fn`".to_owned(),
            ("struct", _) => "a record type starts with `record`".to_owned(),
            (";", _) => "remove it".to_owned(),
            (word, Some(keyword)) if word.len() > 2 => format!("did you mean `{keyword}`?"),
            _ => format!("a declaration starts with one of: {}", keywords.collect::<Vec<_>>().join(", ")),
        };
        self.unexpected("a declaration").or_help(help)
    }

    /// Keeps what tells the later passes which names may be missing for this reason alone.
    fn broken_declaration(&mut self, mistake: Diagnostic, start: Checkpoint, file: &mut File) {
        let written = self.tokens[start.at].text;
        let keyword = closest(written, words::of(Class::Declaration)).filter(|_| written.len() > 1);
        let skip = match keyword {
            Some("fn") => Skip::WithBlocks,
            None if !matches!(written, ";" | "let" | "var") => Skip::Unknown,
            _ => Skip::Simple,
        };
        let named = self.tokens[start.at + 1];
        let broken = self.recover(mistake, start, skip);
        file.incomplete |= keyword == Some("use") || matches!(written, "import" | "include");
        let namespace = match written {
            "fn" => Some(Namespace::Function),
            "record" => Some(Namespace::Type),
            "param" | "const" | "input" | "output" | "shared" | "counter" => Some(Namespace::Value),
            _ => None,
        };
        let name = broken.words.iter().find(|word| word.span == named.span).cloned();
        // The parameters of a function mean nothing outside it, but the length of an input does.
        if name.is_none() || namespace.is_none() || written == "input" {
            file.skipped_words.extend(broken.words.iter().cloned());
        }
        if let (Some(name), Some(namespace)) = (name, namespace) {
            file.items.push(Item { name, kind: ItemKind::Broken(namespace, broken) });
        }
    }

    fn machine(&mut self, start: Span) -> Parsed<Machine> {
        let name = self.name()?;
        let kind: Kind = name.text.parse().map_err(|why: String| Diagnostic::new(name.span, why))?;
        let mut size = Vec::new();
        if self.eat("(") {
            size.push(self.expression()?);
            while self.eat(",") {
                size.push(self.expression()?);
            }
            self.expect(")")?;
        }
        let (span, model) = (start.to(self.previous()), kind.model());
        let (wanted, mistake, help) = match (model.control, model.arrangement) {
            (Control::Sequential, _) => (0, "a RAM has one processor", "write `machine ram;`".to_owned()),
            (_, Arrangement::Rectangle) => (
                2,
                "this machine needs its rows and its columns",
                format!("write `machine {kind}(n, n);`, for example"),
            ),
            _ => (1, "this machine needs a number of processors", format!("write `machine {kind}(n);`, for example")),
        };
        if size.len() != wanted {
            return Err(Diagnostic::new(span, mistake).help(help));
        }
        Ok(Machine { kind, size, span })
    }

    /// `from west` after an input, or `to west` after an output. Elsewhere these words are names like any other.
    fn side(&mut self, preposition: &str) -> Parsed<Option<(Side, Span)>> {
        let start = self.span();
        if !matches!(self.spelling(), "from" | "to") {
            return Ok(None);
        }
        self.expect(preposition)
            .map_err(|error| error.help("an input comes `from` a side, and an output goes `to` one"))?;
        let Some(side) = Side::ALL.into_iter().find(|side| side.name() == self.spelling()) else {
            return Err(self.unexpected("a side").help(format!("the sides are {}", listed(Side::ALL.map(Side::name)))));
        };
        Ok(Some((side, start.to(self.advance()))))
    }

    fn problem(&mut self) -> Parsed<(ProblemName, Span)> {
        let name = match self.kind() {
            lexer::Kind::Text => ProblemName::File(self.file_name()?),
            _ => ProblemName::BuiltIn(self.name()?.text),
        };
        Ok((name, self.previous()))
    }

    /// An error quotes the file's text, so a program must not be able to name just any file.
    fn file_name(&mut self) -> Parsed<String> {
        Some(self.quoted()?)
            .filter(|name| name.ends_with(".lks"))
            .ok_or_else(|| Diagnostic::new(self.previous(), "a program can name only files that end in `.lks`"))
    }

    fn used_file(&mut self) -> Parsed<Use> {
        let start = self.span();
        if self.kind() == lexer::Kind::Text {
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
            "input" => ItemKind::Memory(Role::Input, self.annotation()?, self.side("from")?),
            "output" => ItemKind::Memory(Role::Output, self.annotation()?, self.side("to")?),
            "shared" => ItemKind::Memory(Role::Shared, self.annotation()?, None),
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
            _ if matches!(self.ahead(1).text, ":" | "," | "|" | ")") => return Mode::Value,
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
                Ok(TypeKind::Function(Box::new(FunctionType { parameters, result: parser.type_after("->")? })))
            } else {
                Ok(TypeKind::Named(parser.name().map_err(|_| parser.unexpected("a type"))?.text))
            }
        })?;
        Ok(TypeExpr { kind, span: start.to(self.previous()) })
    }
}

fn twice(keyword: &str, second: Span, first: Span) -> Diagnostic {
    Diagnostic::new(second, format!("a program has one `{keyword}`")).note(first, "the first is here")
}
