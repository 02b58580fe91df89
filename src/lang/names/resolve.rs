//! The pass that resolves names: a walk over every declaration, with the local names in scope.

use rustc_hash::{FxHashMap, FxHashSet};

use super::resolution::{Local, LocalKind, Meaning, Resolution, Usage, Use};
use super::{Declarations, ItemId, Unclear, built_in};
use crate::base::stack::recurse;
use crate::base::{Diagnostic, Span};
use crate::lang::ast::*;

/// The table of uses, and a mistake for each name that has no meaning.
/// If the top file `is_library`, no program is there to declare what the files need.
pub fn resolve(files: &[File], declarations: &Declarations, is_library: bool) -> (Resolution, Vec<Diagnostic>) {
    let skipped_words = files.iter().flat_map(|file| &file.skipped_words);
    let mut resolver = Resolver {
        files,
        declarations,
        resolution: Resolution::default(),
        mistakes: Vec::new(),
        skipped_words: skipped_words.map(|word| word.text.as_str()).collect(),
        unmet_needs: FxHashSet::default(),
        current: Current::default(),
    };
    for needed in files.iter().flat_map(|file| &file.needs) {
        resolver.need(needed, is_library);
    }
    for count in files[0].machine.iter().flat_map(|machine| &machine.size) {
        resolver.expression(count);
    }
    for (id, item) in ItemId::all(files) {
        resolver.current = Current { item: Some(id), ..Current::default() };
        resolver.item(id, item);
    }
    resolver.resolution.uses.sort_by_key(|it| (it.span.file, it.span.start));
    (resolver.resolution, resolver.mistakes)
}

pub(super) struct Resolver<'a> {
    pub files: &'a [File],
    pub declarations: &'a Declarations,
    pub resolution: Resolution,
    pub mistakes: Vec<Diagnostic>,
    /// What a broken declaration may have declared.
    pub skipped_words: FxHashSet<&'a str>,
    /// Each name with the file that needs it.
    pub unmet_needs: FxHashSet<(u32, &'a str)>,
    pub current: Current<'a>,
}

/// What is known inside one declaration.
#[derive(Default)]
pub(super) struct Current<'a> {
    item: Option<ItemId>,
    /// The latest local of each name, as an index into [`Resolution::locals`].
    pub in_scope: FxHashMap<(Namespace, &'a str), usize>,
    /// Each local in scope with the one that it hides, in order of declaration.
    undo: Vec<(Namespace, &'a str, Option<usize>)>,
    /// The latest local of each name whose block has ended.
    pub ended: FxHashMap<&'a str, usize>,
    /// What a broken statement may have declared.
    pub skipped_words: FxHashSet<&'a str>,
    /// A broken statement has declared a variable, and nobody knows its name.
    pub lost_a_name: bool,
    /// Each unknown name's mistake, as an index into [`Resolver::mistakes`].
    pub reported: FxHashMap<(Namespace, &'a str), usize>,
}

impl<'a> Resolver<'a> {
    fn item(&mut self, id: ItemId, item: &'a Item) {
        match &item.kind {
            ItemKind::Param(value) => self.expression(value),
            ItemKind::Const(ty, value) => {
                ty.iter().for_each(|ty| self.type_expr(ty));
                self.expression(value);
            }
            ItemKind::Memory(_, ty, _) => self.type_expr(ty),
            ItemKind::Counter => {}
            ItemKind::Record(fields) => fields.iter().for_each(|(_, ty)| self.type_expr(ty)),
            ItemKind::Function(function) => self.function(function, LocalKind::Parameter(id)),
            ItemKind::Broken(_, broken) => self.broken(broken),
        }
    }

    fn need(&mut self, Name { text: name, span }: &'a Name, is_library: bool) {
        // The program that uses a library may take a built-in name for itself.
        let is_declared = |namespace| match self.look_up(namespace, name, *span) {
            Ok(Some(Meaning::BuiltIn)) => !is_library,
            found => !matches!(found, Ok(None)),
        };
        if [Namespace::Value, Namespace::Function, Namespace::Type].into_iter().any(is_declared) {
            return;
        }
        self.unmet_needs.insert((span.file, name));
        if !is_library && !self.skipped_words.contains(name.as_str()) {
            let mistake =
                Diagnostic::new(*span, format!("this file needs `{name}`, and the program does not declare it"));
            self.mistakes.push(mistake.help("declare it in the program, beside the `use`"));
        }
    }

    /// The names that `work` declares end with it, at `end`.
    fn scoped(&mut self, end: Span, work: impl FnOnce(&mut Self)) {
        let outside = self.current.undo.len();
        recurse(|| work(self));
        let Current { in_scope, undo, ended, .. } = &mut self.current;
        for (namespace, name, hidden) in undo.drain(outside..).rev() {
            let ending = match hidden {
                Some(hidden) => in_scope.insert((namespace, name), hidden),
                None => in_scope.remove(&(namespace, name)),
            };
            if let Some(local) = ending {
                ended.insert(name, local);
                self.resolution.locals[local].scope.end = end.end;
            }
        }
    }

    /// The name can be used after the end of `head`.
    fn declare(&mut self, name: &'a Name, head: Span, namespace: Namespace, kind: LocalKind) {
        let hides = self.current.in_scope.insert((namespace, &name.text), self.resolution.locals.len());
        self.current.undo.push((namespace, &name.text, hides));
        let scope = Span { start: head.end, ..head };
        self.resolution.locals.push(Local { span: name.span, namespace, kind, scope, hides });
    }

    fn function(&mut self, function: &'a Function, kind: LocalKind) {
        self.scoped(function.body.end, |this| {
            for name in &function.generics {
                this.declare(name, name.span, Namespace::Type, LocalKind::TypeParameter);
            }
            for parameter in &function.parameters {
                parameter.ty.iter().for_each(|ty| this.type_expr(ty));
                this.declare(&parameter.name, parameter.name.span, parameter.namespace(), kind);
            }
            function.result.iter().for_each(|ty| this.type_expr(ty));
            this.block(&function.body);
        });
    }

    fn type_expr(&mut self, ty: &'a TypeExpr) {
        recurse(|| match &ty.kind {
            TypeKind::Named(name) => _ = self.name(Namespace::Type, name, ty.span, Usage::Read),
            TypeKind::Array(element, length) => {
                self.type_expr(element);
                self.expression(length);
            }
            TypeKind::Memory(element) => self.type_expr(element),
            TypeKind::Function(function) => {
                let parameters = function.parameters.iter().map(|(_, ty)| ty);
                parameters.chain(&function.result).for_each(|ty| self.type_expr(ty));
            }
        });
    }

    fn block(&mut self, block: &'a Block) {
        self.scoped(block.end, |this| {
            block.statements.iter().for_each(|statement| this.statement(statement));
            block.tail.iter().for_each(|tail| this.expression(tail));
        });
    }

    fn statement(&mut self, statement: &'a Statement) {
        match &statement.kind {
            StatementKind::Declare { name, mutable, ty, value } => {
                ty.iter().for_each(|ty| self.type_expr(ty));
                value.iter().for_each(|value| self.expression(value));
                self.declare(name, statement.span, Namespace::Value, LocalKind::Variable { mutable: *mutable });
            }
            StatementKind::Assign { place, operator, value } => {
                self.place(place, if operator.is_some() { Usage::Read } else { Usage::Assigned });
                self.expression(value);
            }
            StatementKind::Expr(value) | StatementKind::Return(Some(value)) => self.expression(value),
            StatementKind::While { condition, bound, body } => {
                self.expression(condition);
                bound.iter().for_each(|bound| self.expression(bound));
                self.block(body);
            }
            StatementKind::For { range, bound, body } => self.range_loop(range, bound.as_ref(), body),
            StatementKind::Par { range, body } => self.range_loop(range, None, body),
            StatementKind::Break | StatementKind::Continue | StatementKind::Return(None) => {}
            StatementKind::Phase(_, body) => self.block(body),
            StatementKind::Within(cells, body) => {
                self.expression(cells);
                self.block(body);
            }
        }
    }

    fn range_loop(&mut self, range: &'a Range, bound: Option<&'a Expr>, body: &'a Block) {
        [&range.from, &range.to].into_iter().chain(bound).for_each(|part| self.expression(part));
        self.scoped(body.end, |this| {
            this.declare(&range.name, bound.unwrap_or(&range.to).span, Namespace::Value, LocalKind::LoopCounter);
            this.block(body);
        });
    }

    /// A name, or a field or an element of something that is used in this way.
    fn place(&mut self, place: &'a Expr, usage: Usage) {
        recurse(|| match &place.kind {
            ExprKind::Name(name) => _ = self.name(Namespace::Value, name, place.span, usage),
            ExprKind::Field(record, _) => self.place(record, usage),
            ExprKind::Index(array, index) => {
                self.place(array, usage);
                self.expression(index);
            }
            _ => self.expression(place),
        });
    }

    fn expression(&mut self, expr: &'a Expr) {
        recurse(|| match &expr.kind {
            ExprKind::Int(_) | ExprKind::Bool(_) | ExprKind::Text(_) => {}
            ExprKind::Name(_) | ExprKind::Field(..) | ExprKind::Index(..) => self.place(expr, Usage::Read),
            ExprKind::Negate(operand) | ExprKind::Not(operand) => self.expression(operand),
            ExprKind::Binary(_, left, right) | ExprKind::Repeat(left, right) => {
                self.expression(left);
                self.expression(right);
            }
            ExprKind::Call(name, arguments) => self.call(name, arguments),
            ExprKind::Record(name, fields, rest) => {
                self.name(Namespace::Type, &name.text, name.span, Usage::Read);
                fields.iter().for_each(|(_, value)| self.expression(value));
                if let Rest::From(base) = rest {
                    self.expression(base);
                }
            }
            ExprKind::Array(elements) => elements.iter().for_each(|element| self.expression(element)),
            ExprKind::If(test, then, otherwise) => {
                [test, then].into_iter().chain(otherwise).for_each(|part| self.expression(part));
            }
            ExprKind::Block(block) => self.block(block),
            ExprKind::Closure(function) => self.function(function, LocalKind::ClosureParameter),
            ExprKind::Broken(broken) => self.broken(broken),
        });
    }

    fn broken(&mut self, broken: &'a Broken) {
        self.current.skipped_words.extend(broken.words.iter().map(|word| word.text.as_str()));
        self.current.lost_a_name |= broken.lacks_name;
        broken.blocks.iter().for_each(|block| self.block(block));
    }

    /// A bare name among the arguments is a function where the callee takes one.
    fn call(&mut self, callee: &'a Name, arguments: &'a [Expr]) {
        let callee = self.name(Namespace::Function, &callee.text, callee.span, Usage::Called);
        let parameters = match callee {
            Meaning::Item(id) if let ItemKind::Function(function) = &id.item(self.files).kind => {
                &function.parameters[..]
            }
            _ => &[],
        };
        for (position, argument) in arguments.iter().enumerate() {
            let ExprKind::Name(name) = &argument.kind else {
                self.expression(argument);
                continue;
            };
            let exists = |namespace| !matches!(self.look_up(namespace, name, argument.span), Ok(None));
            let namespace = match parameters.get(position).filter(|_| parameters.len() == arguments.len()) {
                Some(parameter) => parameter.namespace(),
                None if callee != Meaning::BuiltIn && !exists(Namespace::Value) && exists(Namespace::Function) => {
                    Namespace::Function
                }
                None => Namespace::Value,
            };
            self.name(namespace, name, argument.span, Usage::Read);
        }
    }

    fn look_up(&self, namespace: Namespace, name: &str, span: Span) -> Result<Option<Meaning>, Unclear> {
        let local = |namespace| self.current.in_scope.get(&(namespace, name)).copied();
        if let Some(local) = local(namespace) {
            return Ok(Some(Meaning::Local(local)));
        }
        if let Some(id) = self.declarations.find(self.files, namespace, name, span)? {
            return Ok(Some(Meaning::Item(id)));
        }
        if let Some(size) = self.declarations.size(name).filter(|_| namespace == Namespace::Value) {
            return Ok(Some(Meaning::Size(size)));
        }
        // A closure need not write its parameters' types, so any of them may be a function.
        let may_be_function = |local: &usize| self.resolution.locals[*local].kind == LocalKind::ClosureParameter;
        let parameter = local(Namespace::Value).filter(|_| namespace == Namespace::Function);
        let built_in = built_in::has(namespace, name) && !self.unmet_needs.contains(&(span.file, name));
        Ok(parameter.filter(may_be_function).map(Meaning::Local).or(built_in.then_some(Meaning::BuiltIn)))
    }

    /// Enters one use into the table.
    fn name(&mut self, namespace: Namespace, name: &'a str, span: Span, usage: Usage) -> Meaning {
        let meaning = self.look_up(namespace, name, span).transpose();
        match &meaning {
            None => self.report_unknown(namespace, name, span, usage),
            Some(Err(Unclear::Ambiguous(mistake))) => self.mistakes.push((**mistake).clone()),
            Some(Ok(_) | Err(Unclear::Reported)) => {}
        }
        let meaning = meaning.and_then(Result::ok).unwrap_or(Meaning::Unknown);
        self.resolution.uses.push(Use { span, namespace, meaning, usage, within: self.current.item });
        meaning
    }
}
