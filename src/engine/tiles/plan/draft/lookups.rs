//! The tasks for an index into a small array. They work on the elements in their homes.

use super::{Draft, Hazard};
use crate::engine::lookup::{Lookup, Word, WordAccess};
use crate::engine::tiles::plan::graph::{About, Source};
use crate::engine::tiles::plan::piece::{Control, Element, Kernel};
use crate::engine::tiles::plan::symbols::Symbol;
use crate::lang::ir::{Class, Operand, Reg};

/// Whether the control does it alone.
fn is_uniform(word: &Word) -> bool {
    match word.access {
        WordAccess::Read { dst } => dst.class == Class::Uniform,
        WordAccess::Write { .. } => word.registers().all(|reg| reg.class == Class::Uniform),
    }
}

/// A write must be all the control's, or all the tiles'.
pub fn suits_tiles(lookup: &Lookup) -> bool {
    let is_mixed = |word: &Word| !is_uniform(word) && word.registers().any(|reg| reg.class == Class::Uniform);
    !lookup.words.iter().any(|word| matches!(word.access, WordAccess::Write { .. }) && is_mixed(word))
}

impl Draft<'_, '_> {
    pub(super) fn lookup(&mut self, lookup: &Lookup) -> Result<(), Hazard> {
        let matters = |word: &&Word| word.writers.iter().any(|pc| self.context.lives.matters[*pc]);
        let varying: Vec<&Word> = lookup.words.iter().filter(|word| !is_uniform(word)).filter(matters).collect();
        if varying.iter().any(|word| self.disturbs(word)) {
            return Err(Hazard { with: lookup.code.start - 1 });
        }
        let code = self.context.code;
        for word in varying {
            let (mask, offset) = (self.mask(&code[lookup.code.start]), self.words_of(lookup.offset));
            let table = word.elements.iter().map(|element| self.element(*element)).collect();
            self.piece.tables.push(table);
            let table = self.piece.tables.len() - 1;
            match word.access {
                WordAccess::Read { dst } => {
                    let (inputs, value) = ([offset, self.words_of(dst.into())], self.new_value(About::default()));
                    self.task(Kernel::Pick(table), mask, &inputs, &[value]);
                    let last = word.writers[word.writers.len() - 1];
                    self.assign(&code[last], dst, Symbol::Words(value), last, self.context.lives.last_use(last, 0));
                }
                WordAccess::Write { src } => {
                    let inputs = [offset, self.words_of(src)];
                    self.task(Kernel::Put(table), mask, &inputs, &[]);
                    let homes = word.registers().map(|reg| (self.context.homes.of(reg), lookup.code.end));
                    self.indexed.extend(homes);
                }
            }
        }
        let words: Vec<Word> = lookup.words.iter().filter(|word| is_uniform(word)).cloned().collect();
        if !words.is_empty() {
            self.piece.controls.push(Control::Lookup { offset: lookup.offset, words, spelled: lookup.code.clone() });
        }
        let written = code[lookup.code.clone()].iter().flat_map(|instr| instr.op.writes());
        written.filter(|reg| reg.class == Class::Uniform).for_each(|reg| _ = self.captured.remove(&reg.index));
        Ok(())
    }

    /// Whether the piece so far has yet to store an element, or would still use the old value of one that is written.
    fn disturbs(&self, word: &Word) -> bool {
        let writes = matches!(word.access, WordAccess::Write { .. });
        let mut homes =
            word.registers().filter(|reg| reg.class != Class::Uniform).map(|reg| self.context.homes.of(reg));
        homes.any(|home| self.written.contains_key(&home) || writes && self.sources.contains_key(&Source::Home(home)))
    }

    fn element(&mut self, element: Option<Operand>) -> Element {
        match element {
            None => Element::None,
            Some(Operand::Const(value)) => Element::Constant(value),
            Some(Operand::Id) => Element::Id,
            Some(Operand::Reg(reg @ Reg { class: Class::Word | Class::Flag, .. })) => {
                Element::Home(self.context.homes.of(reg))
            }
            Some(uniform) => match self.symbol(uniform) {
                Symbol::Uniform(slot) => Element::Scalar(self.scalar(slot)),
                _ => unreachable!("a uniform register has a slot"),
            },
        }
    }
}
