//! What the code has already worked out or checked on every way to the current place. Cranelift cannot know that a check
//! which has passed once will pass again.

use cranelift_codegen::ir::{InstructionData, Opcode, Value, ValueDef};

use super::translate::Translator;
use crate::lang::ir::Binary;

/// To use an older value again would hold a register for too long.
const MOST: usize = 16;

/// A value, such that equal constants are equal terms.
#[derive(Clone, Copy, PartialEq)]
pub enum Term {
    Const(i64),
    Value(Value),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Key {
    /// Of an operator that has not faulted.
    Result(Binary, Term, Term),
    /// The index is inside the array.
    Inside(usize, Term),
    /// What the array holds at an index and a word. On `cores`, this turn has stamped it, or is about to.
    Word(usize, Term, Term),
}

#[derive(Clone, Default)]
pub struct Known(Vec<(Key, Value)>);

impl Known {
    pub fn get(&self, key: Key) -> Option<Value> {
        self.0.iter().find(|(own, _)| *own == key).map(|(_, value)| *value)
    }

    pub fn add(&mut self, key: Key, value: Value) {
        if self.0.len() == MOST {
            self.0.remove(0);
        }
        self.0.push((key, value));
    }

    pub fn forget_words(&mut self, array: usize) {
        self.0.retain(|(key, _)| !matches!(key, Key::Word(own, ..) if *own == array));
    }

    /// Keeps what holds on another way too.
    pub fn meet(&mut self, other: &Known) {
        self.0.retain(|fact| other.0.contains(fact));
    }
}

impl Translator<'_> {
    pub fn term(&self, value: Value) -> Term {
        let dfg = &self.builder.func.dfg;
        if let ValueDef::Result(inst, _) = dfg.value_def(value)
            && let InstructionData::UnaryImm { opcode: Opcode::Iconst, imm } = dfg.insts[inst]
        {
            return Term::Const(imm.bits());
        }
        Term::Value(dfg.resolve_aliases(value))
    }
}
