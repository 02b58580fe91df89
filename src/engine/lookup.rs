//! An index into a small array, as one operation.
//!
//! The compiler spells it out, with a comparison and a selection for each element that it may name. Run so, it would take
//! time in the array's length.

use std::ops::Range;

use crate::lang::ir::{Binary, Instr, Op, Operand, Reg};

/// With fewer candidates, the selections are quicker.
const LEAST_CANDIDATES: usize = 6;

pub struct Lookup {
    pub code: Range<usize>,
    pub offset: Operand,
    /// One for each word of an element.
    pub words: Vec<Word>,
}

#[derive(Clone)]
pub struct Word {
    pub access: WordAccess,
    /// For each offset, the element. A read leaves its result as it is at the others.
    pub elements: Vec<Option<Operand>>,
    /// The instructions that give the result, or assign the elements.
    pub writers: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum WordAccess {
    Read { dst: Reg },
    Write { src: Operand },
}

impl Word {
    pub fn registers(&self) -> impl Iterator<Item = Reg> {
        self.elements.iter().filter_map(|element| if let Some(Operand::Reg(reg)) = element { Some(*reg) } else { None })
    }
}

impl Lookup {
    /// Those in a function's code.
    pub fn all(code: &[Instr]) -> impl Iterator<Item = Lookup> {
        let starts = (1..code.len()).filter(|pc| code[*pc].is_candidate && !code[pc - 1].is_candidate);
        starts.filter_map(|start| Lookup::at(code, start))
    }

    /// The lookup that the candidates from `start` on spell out, if they are many and all alike.
    fn at(code: &[Instr], start: usize) -> Option<Lookup> {
        let belongs = |instr: &&Instr| instr.is_candidate && !instr.priced && instr.mask == code[start].mask;
        let end = start + code[start..].iter().take_while(belongs).count();
        let Op::Binary { a: offset, .. } = code[start].op else { return None };
        let (mut words, mut pc, mut candidates) = (Vec::<Word>::new(), start, 0);
        while pc < end {
            let Op::Binary { op: Binary::Eq, dst: chosen, a, b: Operand::Const(place) } = code[pc].op else {
                return None;
            };
            let (place, mut nth) = (usize::try_from(place).ok().filter(|_| a == offset)?, 0);
            pc += 1;
            while let Some((access, element, length)) = selection(&code[pc..end], chosen) {
                if candidates == 0 {
                    words.push(Word { access, elements: Vec::new(), writers: Vec::new() });
                }
                let word = words.get_mut(nth)?;
                // A value that is itself an element is read from a copy once that element has been passed.
                let both_write = matches!([word.access, access], [WordAccess::Write { .. }, WordAccess::Write { .. }]);
                (both_write || word.access == access).then_some(())?;
                word.access = access;
                word.elements.resize(word.elements.len().max(place + 1), None);
                word.elements[place] = Some(element);
                (pc, nth) = (pc + length, nth + 1);
                word.writers.push(pc - 1);
            }
            (nth == words.len()).then_some(())?;
            candidates += 1;
        }
        (candidates >= LEAST_CANDIDATES).then_some(Lookup { code: start..end, offset, words })
    }
}

/// What the first instructions of `code` do with an element if it is `chosen`, that element, and how many they are.
fn selection(code: &[Instr], chosen: Reg) -> Option<(WordAccess, Operand, usize)> {
    let Op::Select { dst, cond, yes, no } = code.first()?.op else { return None };
    if cond != chosen.into() {
        return None;
    }
    match code.get(1).map(|next| &next.op) {
        Some(&Op::Move { dst: element, src }) if src == dst.into() && no == element.into() => {
            Some((WordAccess::Write { src: yes }, no, 2))
        }
        _ => (no == dst.into()).then_some((WordAccess::Read { dst }, yes, 1)),
    }
}
