//! An index into a small array in native code, at the same price for any length.
//!
//! The registers that such an index may name lie in one slot of the stack, and a table gives each offset's place there.
//! For an array of constants, the table holds those.

use std::collections::BTreeMap;

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::types::I64;
use rustc_hash::FxHashMap;

use super::registers::Home;
use super::translate::{TRUSTED, Translator};
use crate::engine::lookup::{Lookup, Word, WordAccess};
use crate::lang::ir::{Function, Instr, Op, Operand};

/// Those of one function.
#[derive(Default)]
pub struct Lookups {
    /// By the first instruction.
    pub all: BTreeMap<usize, Tabled>,
    /// For each register that any may name, its place in the slot, in bytes.
    pub places: FxHashMap<usize, i32>,
}

pub struct Tabled {
    pub lookup: Lookup,
    /// Word `w` of the element at an offset has its entry at that offset plus `w`.
    table: Vec<i64>,
}

/// A read starts by copying the first element to its results, and has no candidate for it.
fn add_first_element(lookup: &mut Lookup, code: &[Instr]) -> Option<()> {
    let copies = &code[lookup.code.start.saturating_sub(lookup.words.len())..];
    for (word, copy) in lookup.words.iter_mut().zip(copies) {
        if let (WordAccess::Read { dst }, Op::Move { dst: result, src }) = (word.access, &copy.op) {
            word.elements[0] = (dst == *result).then_some(*src);
        }
        word.elements[0]?;
    }
    Some(())
}

fn is_constant(word: &Word) -> bool {
    word.elements.iter().flatten().all(|element| matches!(element, Operand::Const(_)))
}

impl Lookups {
    pub fn new(function: &Function) -> Self {
        let (code, mut lookups) = (&function.code, Lookups::default());
        for mut lookup in Lookup::all(code) {
            let is_of_one_kind =
                |word: &Word| is_constant(word) || word.registers().count() == word.elements.iter().flatten().count();
            if add_first_element(&mut lookup, code).is_some() && lookup.words.iter().all(is_of_one_kind) {
                let table = lookups.table(&lookup);
                lookups.all.insert(lookup.code.start, Tabled { lookup, table });
            }
        }
        lookups
    }

    fn table(&mut self, lookup: &Lookup) -> Vec<i64> {
        let mut table = Vec::new();
        for (nth, word) in lookup.words.iter().enumerate() {
            table.resize(word.elements.len() + nth, 0);
            for (entry, element) in table[nth..].iter_mut().zip(&word.elements) {
                let next = 8 * self.places.len() as i32;
                match *element {
                    Some(Operand::Const(value)) => *entry = value,
                    Some(Operand::Reg(reg)) => *entry = (*self.places.entry(reg.index as usize).or_insert(next)).into(),
                    _ => {}
                }
            }
        }
        table
    }

    pub fn holds(&self, pc: usize) -> bool {
        self.all.range(..=pc).next_back().is_some_and(|(_, tabled)| tabled.lookup.code.contains(&pc))
    }

    /// How many instructions they stand for.
    pub fn instructions(&self) -> usize {
        self.all.values().map(|tabled| tabled.lookup.code.len()).sum()
    }
}

impl Translator<'_> {
    /// The offset is that of an element, since its indices have passed their checks.
    pub fn look_up(&mut self, Tabled { lookup, table }: &Tabled) {
        let (offset, table) = (self.read(lookup.offset), self.constant(table.as_ptr() as i64));
        let bytes = self.builder.ins().imul_imm_s(offset, 8);
        let entries = self.builder.ins().iadd(table, bytes);
        // A value that is written may be one of the elements, so all are read first.
        let mut stores = Vec::new();
        for (nth, word) in lookup.words.iter().enumerate() {
            let entry = self.builder.ins().load(I64, TRUSTED, entries, 8 * nth as i32);
            let address = match word.registers().next().map(|reg| self.registers[reg.index as usize]) {
                Some(Home::Stack(slot, _)) => {
                    let start = self.builder.ins().stack_addr(I64, slot, 0);
                    Some(self.builder.ins().iadd(start, entry))
                }
                _ => None,
            };
            match word.access {
                WordAccess::Read { dst } => {
                    let value = address.map_or(entry, |address| self.builder.ins().load(I64, TRUSTED, address, 0));
                    self.set(dst, value);
                }
                WordAccess::Write { src } => stores.extend(address.map(|address| (self.read(src), address))),
            }
        }
        for (value, address) in stores {
            self.builder.ins().store(TRUSTED, value, address, 0);
        }
    }
}
