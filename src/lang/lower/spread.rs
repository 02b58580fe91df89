//! Which words must turn varying because others have, found in one search instead of one pass each.
//!
//! In `for r in 0..n { a = b; b = c; c = id; }` the first pass finds only that `c` varies, the second `b`, and the third
//! `a`. But the first pass's code shows that `a` is computed from `b`, and `b` from `c`, so one search finds both. It
//! adds only what a later pass would add, and whatever it misses, a later pass finds.

use super::builder::CodeItem;
use super::control::{Construct, ConstructKind};
use super::inference::{NodeId, Property};
use super::{Lowerer, Position};
use crate::lang::ir::{Class, Op, Operand, Reg};

/// What a pass notes about its uniform registers, beyond what its instructions show.
#[derive(Default)]
pub struct Dependences {
    /// The words of variables, with the uniform registers that they started out in.
    words: Vec<(Reg, NodeId, usize)>,
    /// The registers of those that have turned varying since.
    turned: Vec<Reg>,
    /// If the first of a pair varies, so does the second.
    steered: Vec<(Node, Node)>,
    exits: usize,
    /// The uniform tests that the pass is under.
    tests: Vec<Test>,
}

/// Something that may turn varying.
#[derive(Clone, Copy)]
pub enum Node {
    Register(Reg),
    /// The ways out of a loop, or those out of a round or call so far: one is taken by only some processors.
    Exits(usize),
}

/// A test, and how many variables and open constructs there were before the code that it guards.
struct Test {
    cond: Reg,
    variables: usize,
    constructs: usize,
}

impl Dependences {
    pub fn add_word(&mut self, reg: Reg, node: NodeId, word: usize) {
        self.words.extend((reg.class == Class::Uniform).then_some((reg, node, word)));
    }

    pub fn add_turned(&mut self, reg: Reg) {
        self.turned.push(reg);
    }

    /// `reg` would vary if `cond` did.
    pub fn add_steered(&mut self, cond: Operand, reg: Reg) {
        if let Operand::Reg(cond) = cond {
            self.steered.push((Node::Register(cond), Node::Register(reg)));
        }
    }

    /// The variable numbered `variable` is assigned here. If it is a call's result, `call` is that construct's depth.
    pub fn add_assignment(&mut self, reg: Reg, variable: usize, call: Option<usize>) {
        let is_outlived = |test: &&Test| call.map_or(variable < test.variables, |depth| depth < test.constructs);
        self.steered.extend(
            self.tests
                .iter()
                .rev()
                .take_while(is_outlived)
                .map(|test| (Node::Register(test.cond), Node::Register(reg))),
        );
    }

    /// The assignment to `reg` is inside these constructs, which were opened since its variable was declared.
    pub fn add_enclosed(&mut self, reg: Reg, constructs: &[Construct]) {
        // The outermost loop may lose processors and leave the word uniform.
        let spared = constructs.iter().position(|construct| construct.kind == ConstructKind::Loop);
        let others = constructs.iter().enumerate().filter(|(nth, _)| Some(*nth) != spared);
        self.steered.extend(others.filter_map(|(_, construct)| Some((construct.exits?, Node::Register(reg)))));
    }

    pub fn new_exits(&mut self) -> Node {
        self.exits += 1;
        Node::Exits(self.exits - 1)
    }

    /// All processors leave the construct at `depth` here. That bears on all of a loop, but on a round or call only from here on.
    pub fn add_exit(&mut self, construct: &mut Construct, depth: usize) {
        let exits =
            construct.exits.filter(|_| construct.kind == ConstructKind::Loop).unwrap_or_else(|| self.new_exits());
        self.steered.extend(construct.exits.replace(exits).map(|earlier| (earlier, exits)));
        let inside = self.tests.iter().rev().take_while(|test| test.constructs > depth);
        self.steered.extend(inside.map(|test| (Node::Register(test.cond), exits)));
    }
}

impl Lowerer<'_> {
    /// Lowers the code that a uniform `cond` guards.
    pub(super) fn under_test<T>(&mut self, cond: Operand, lower: impl FnOnce(&mut Self) -> T) -> T {
        let (before, Position { dead, constant, .. }) = (self.pass.dependences.tests.len(), self.at);
        if let Operand::Reg(cond @ Reg { class: Class::Uniform, .. }) = cond
            && !(dead || constant)
        {
            let (variables, constructs) = (self.pass.variables.len(), self.body.constructs.len());
            self.pass.dependences.tests.push(Test { cond, variables, constructs });
        }
        let result = lower(self);
        self.pass.dependences.tests.truncate(before);
        result
    }

    /// Marks as varying every word that depends on one which this pass has turned so.
    pub(super) fn spread_varying(&mut self) {
        let Dependences { words, turned, steered, exits, .. } = std::mem::take(&mut self.pass.dependences);
        // Only in lock step does anything vary, and there the entry is the only function.
        if turned.is_empty() || !self.machine.model().in_lock_step() || self.pass.findings.fatal || is_turned_off() {
            return;
        }
        let registers = self.body.code.written_at.len();
        let number = |node| match node {
            Node::Register(reg) => reg.index,
            Node::Exits(nth) => (registers + nth) as u32,
        };
        let mut dependents: Vec<Vec<u32>> = vec![Vec::new(); registers + exits];
        steered.into_iter().for_each(|(from, to)| dependents[number(from) as usize].push(number(to)));
        for instr in self.body.code.items.iter().flat_map(CodeItem::instructions) {
            // These two make a uniform value of a varying one.
            if !matches!(instr.op, Op::First { .. } | Op::Any { .. }) {
                let results = instr.op.writes().iter().filter(|dst| dst.class == Class::Uniform).map(|dst| dst.index);
                instr.op.reads(|operand| {
                    if let Operand::Reg(reg) = operand {
                        dependents[reg.index as usize].extend(results.clone());
                    }
                });
            }
        }
        let mut varies = vec![false; dependents.len()];
        let mut pending: Vec<u32> = turned.iter().map(|reg| reg.index).collect();
        while let Some(reg) = pending.pop() {
            varies[reg as usize] = true;
            pending.append(&mut dependents[reg as usize]);
        }
        for (_, node, word) in words.into_iter().filter(|(reg, ..)| varies[reg.index as usize]) {
            self.inferred.add(node, word, Property::Varying);
        }
    }
}

#[cfg(not(test))]
fn is_turned_off() -> bool {
    false
}

#[cfg(test)]
fn is_turned_off() -> bool {
    IS_TURNED_OFF.get()
}

#[cfg(test)]
thread_local! {
    /// Lets a test compare the result with that of passes alone.
    pub static IS_TURNED_OFF: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}
