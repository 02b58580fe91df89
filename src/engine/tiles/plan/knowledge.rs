//! Which registers are known to follow `id`, as the plan goes through the code from top to bottom.

use rustc_hash::FxHashMap;

use super::Homes;
use super::piece::Home;
use super::symbols::{Symbol, Symbols};
use crate::lang::flow;
use crate::lang::ir::{Class, Function, Instr, Op};

/// Each jump keeps a copy, so they must be few.
const MOST_SYMBOLS: usize = 32;

/// Their homes hold the same, so forgetting is always safe.
pub struct Knowledge {
    /// `None` after a jump that is always taken.
    here: Option<Symbols>,
    /// What all the jumps so far to a later place agree on.
    ahead: FxHashMap<usize, Symbols>,
    /// For the start of each loop, the end of the longest that starts there.
    loop_ends: FxHashMap<usize, usize>,
}

fn agreed(mut one: Symbols, other: Option<Symbols>) -> Symbols {
    if let Some(other) = other {
        one.retain(|home, symbol| other.get(home) == Some(symbol));
    }
    one
}

impl Knowledge {
    pub fn new(function: &Function) -> Self {
        let loop_ends = function.loops.all.iter().rev().map(|it| (it.start, it.end)).collect();
        Knowledge { here: Some(Symbols::new()), ahead: FxHashMap::default(), loop_ends }
    }

    pub fn of(&self, home: Home) -> Option<Symbol> {
        self.here.as_ref()?.get(&home).copied()
    }

    pub fn learn(&mut self, home: Home, symbol: Symbol) {
        if let Some(here) = self.here.as_mut().filter(|here| here.len() < MOST_SYMBOLS) {
            here.insert(home, symbol);
        }
    }

    /// A stage starts at `pc`.
    pub fn arrive(&mut self, code: &[Instr], pc: usize, homes: &Homes) {
        if let Some(jumped) = self.ahead.remove(&pc) {
            self.here = Some(agreed(jumped, self.here.take()));
        }
        if let Some(&end) = self.loop_ends.get(&pc) {
            self.forget_written(&code[pc..end], homes);
        }
    }

    /// A stage has run this code.
    pub fn pass(&mut self, code: &[Instr], homes: &Homes) {
        self.forget_written(code, homes);
        let Some(last) = code.last().map(|instr| &instr.op) else { return };
        if let (Some(target), Some(here), false) = (flow::target(last), &self.here, matches!(last, Op::Repeat(_))) {
            let known = agreed(here.clone(), self.ahead.remove(&target));
            self.ahead.insert(target, known);
        }
        if matches!(last, Op::Jump(_) | Op::Repeat(_) | Op::Return(_)) {
            self.here = None;
        }
    }

    fn forget_written(&mut self, code: &[Instr], homes: &Homes) {
        let Some(here) = self.here.as_mut().filter(|here| !here.is_empty()) else { return };
        for reg in code.iter().flat_map(|instr| instr.op.writes()).filter(|reg| reg.class != Class::Uniform) {
            here.remove(&homes.of(*reg));
        }
    }
}
