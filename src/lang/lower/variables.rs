//! Variables, word by word: which are uniform, and what assigning one takes.
//!
//! `var p = Point { x: 0, y: id }` is two words: `p.x` in a uniform register, and `p.y` in one per processor.
//! `p.x = 1` under a varying test would make the first varying too, from the next pass on.

use std::ops::{Range, RangeInclusive};

use num_bigint::BigInt;

use super::control::ConstructKind;
use super::inference::{NodeId, Property};
use super::scope::Scope;
use super::value::Value;
use super::{Failure, Lowered, Lowerer};
use crate::base::{Diagnostic, Span};
use crate::lang::ast::Name;
use crate::lang::ir::{Class, Op, Operand, Reg};
use crate::lang::program;
use crate::lang::types::Type;

pub struct Variable {
    pub ty: Type,
    pub mutable: bool,
    pub span: Span,
    /// The constructs that were open at its declaration. Those opened since may make it varying.
    pub depth: usize,
    pub range: Option<Box<RangeInclusive<BigInt>>>,
    words: Vec<Word>,
    node: NodeId,
    mask: Option<Reg>,
    body: usize,
    first_name: Option<u32>,
}

/// A variable as traces show it. Its scope runs between two labels.
pub struct TracedVariable {
    name: Span,
    ty: Type,
    first: u32,
    function: usize,
    scope: Range<usize>,
}

#[derive(Clone, Copy)]
pub struct ScopeStart {
    scope: Scope,
    words: u64,
    variables: usize,
}

#[derive(Clone, Copy)]
struct Word {
    reg: Reg,
    /// Each processor's own copy of a uniform word, for when it has left a loop early.
    exit_copy: Option<Reg>,
    is_bool: bool,
}

impl Lowerer<'_> {
    /// A variable that is not yet assigned. The words that `varying` marks start out so.
    pub(super) fn allocate(&mut self, node: NodeId, ty: Type, varying: &[bool], span: Span) -> usize {
        let everyone = self.body.code.mask == self.everyone();
        let mut words = Vec::new();
        for (word, is_bool) in ty.bool_words().into_iter().enumerate() {
            let has = |property| self.inferred.has(node, word, property);
            let varying = varying.get(word) == Some(&true) || has(Property::Varying) || has(Property::Linked);
            let reg = self.body.code.fresh(varying, is_bool);
            if has(Property::Linked) && !everyone {
                // An idle neighbour shows what it assigned the last time that it came here.
                self.body.code.pinned.push(reg);
            }
            let exit_copy = (!varying && has(Property::SavedOnExit)).then(|| self.body.code.fresh(true, is_bool));
            self.pass.dependences.add_word(reg, node, word);
            words.push(Word { reg, exit_copy, is_bool });
        }
        let (depth, mask, body) = (self.body.constructs.len(), self.body.code.mask, self.body.index);
        let variable =
            Variable { ty, mutable: true, span, depth, range: None, words, node, mask, body, first_name: None };
        self.pass.variables.push(variable);
        self.pass.variables.len() - 1
    }

    /// A variable that the program names, and that counts among its registers.
    pub(super) fn allocate_named(&mut self, name: &Name, ty: Type, varying: &[bool], mutable: bool) -> usize {
        let (node, pinned) = (self.inferred.next_node(), self.body.code.pinned.len());
        let id = self.allocate(node, ty.clone(), varying, name.span);
        self.pass.variables[id].mutable = mutable;
        if self.at.dead || self.at.constant {
            return id;
        }
        let is_loop = |kind| matches!(kind, ConstructKind::Loop | ConstructKind::Par);
        let comes_again = self.body.constructs.iter().any(|construct| is_loop(construct.kind));
        let lasting = if comes_again { self.body.code.pinned.len() - pinned } else { 0 };
        self.pass.lasting_words += lasting as u64;
        self.at.words_in_scope += (ty.words() - lasting) as u64;
        self.count_registers();
        let first = self.pass.traced.last().map_or(0, |last| last.first + last.ty.words() as u32);
        self.pass.variables[id].first_name = Some(first);
        let (start, end) = (self.body.code.label(), self.body.code.label());
        self.body.code.place(start);
        self.body.in_scope.push((id, end));
        self.pass.traced.push(TracedVariable {
            name: name.span,
            ty,
            first,
            function: self.body.index,
            scope: start..end,
        });
        id
    }

    /// Where the variables declared from now on will end.
    pub(super) fn begin_scope(&self) -> ScopeStart {
        ScopeStart { scope: self.at.scope, words: self.at.words_in_scope, variables: self.body.in_scope.len() }
    }

    pub(super) fn end_scope(&mut self, start: ScopeStart) {
        (self.at.scope, self.at.words_in_scope) = (start.scope, start.words);
        self.body.in_scope.drain(start.variables..).for_each(|(_, end)| self.body.code.place(end));
    }

    /// Every word of every named variable. `labels` has each function's labels as instructions.
    pub(super) fn list_variables(&self, labels: &[&[usize]]) -> Vec<program::Variable> {
        let mut words = Vec::new();
        for TracedVariable { name, ty, function, scope, .. } in &self.pass.traced {
            let items = &self.unit.syntax[name.file as usize].items;
            let owner = &items[items.partition_point(|item| item.name.span.start < name.start).max(1) - 1].name.text;
            let (name, labels) = (name.text(&self.unit.files), labels[*function]);
            words.extend(ty.word_paths().iter().zip(ty.bool_words()).map(|(path, boolean)| program::Variable {
                name: format!("{name}{path}"),
                owner: owner.clone(),
                function: *function,
                scope: labels[scope.start]..labels[scope.end],
                boolean,
            }));
        }
        words
    }

    pub(super) fn declare(&mut self, name: &Name, value: &Value, mutable: bool, priced: bool) -> usize {
        let varying: Vec<bool> = value.words.iter().map(|word| self.body.code.varies(*word)).collect();
        let id = self.allocate_named(name, value.ty.clone(), &varying, mutable);
        self.pass.variables[id].range = value.range.clone().filter(|_| !mutable);
        for (word, src) in value.words.iter().enumerate() {
            self.assign_word(id, word, *src, priced);
        }
        id
    }

    pub(super) fn register_of(&self, id: usize, word: usize) -> Reg {
        self.pass.variables[id].words[word].reg
    }

    pub(super) fn check_reachable(&self, id: usize, span: Span) -> Lowered<()> {
        if self.pass.variables[id].body == self.body.index {
            return Ok(());
        }
        let mistake = Diagnostic::new(span, "a closure that is passed to a recursive function cannot use a variable");
        Err(Failure::in_context(mistake.help("pass the value as an argument, or keep it in memory")))
    }

    pub(super) fn assign_word(&mut self, id: usize, word: usize, src: Operand, priced: bool) {
        if self.at.dead {
            return;
        }
        if self.register_of(id, word).class == Class::Uniform {
            self.classify(id, word, src);
        }
        let variable = &self.pass.variables[id];
        let Word { reg, exit_copy, .. } = variable.words[word];
        let mask = self.body.code.mask;
        let others_matter = mask != variable.mask || self.inferred.has(variable.node, word, Property::Linked);
        let merges = mask.is_some() && others_matter;
        if let Some(dst) = exit_copy {
            self.body.code.emit(Op::Move { dst, src }).merges = merges;
        }
        let instr = self.body.code.emit(Op::Move { dst: reg, src });
        instr.merges = merges && reg.class != Class::Uniform;
        instr.priced = priced;
        instr.variable = variable.first_name.map(|first| first + word as u32);
    }

    /// Decides whether a word that is uniform so far stays so when it is assigned here.
    fn classify(&mut self, id: usize, word: usize, src: Operand) {
        let variable = &self.pass.variables[id];
        self.pass.dependences.add_assignment(variable.words[word].reg, id, None);
        let since = self.body.constructs.get_mut(variable.depth..).unwrap_or_default();
        self.pass.dependences.add_enclosed(variable.words[word].reg, since);
        let divergent = since.iter().any(|construct| construct.divergent);
        let mut loops = since.iter_mut().filter(|construct| construct.kind == ConstructKind::Loop);
        let outermost = loops.next();
        if divergent || self.body.code.varies(src) || loops.any(|construct| construct.loses_processors) {
            return self.make_varying(id, word, Property::Varying);
        }
        if let Some(construct) = outermost.filter(|construct| construct.loses_processors) {
            self.inferred.add(variable.node, word, Property::SavedOnExit);
            construct.saved_on_exit.push((id, word));
        }
    }

    /// The rest of this pass sees the word as varying, and the next pass does from the start.
    pub(super) fn make_varying(&mut self, id: usize, word: usize, why: Property) {
        let variable = &mut self.pass.variables[id];
        self.inferred.add(variable.node, word, why);
        let word = &mut variable.words[word];
        if word.reg.class == Class::Uniform {
            self.pass.dependences.add_turned(word.reg);
            (word.reg, word.exit_copy) = (self.body.code.fresh(true, word.is_bool), None);
        }
    }

    /// After a loop that processors left at different times, each has the value that it left with.
    pub(super) fn adopt_exit_copy(&mut self, id: usize, word: usize) {
        let word = &mut self.pass.variables[id].words[word];
        if word.reg.class == Class::Uniform {
            word.reg = word.exit_copy.take().unwrap_or_else(|| self.body.code.fresh(true, word.is_bool));
        }
    }
}
