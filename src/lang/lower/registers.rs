//! Counting `registers`: the words of the variables in scope, and of the values that wait for a call to end.
//!
//! In `take(a) + f()` the word that was taken waits while `f` runs. That shows only when the sum is lowered, after `f`.
//! So every point at which the count may peak is kept, and the waiting word is then added to those inside `f`.

use rustc_hash::FxHashSet;

use super::Lowerer;
use super::builder::Slot;
use crate::lang::ir::{Operand, Reg};

/// The words that are held where a variable is declared, a phase begins, or something is called.
pub struct Peak {
    phase: usize,
    words: u64,
}

/// The point from which a value waits.
#[derive(Clone, Copy)]
pub struct Wait {
    slot: Slot,
    first_peak: usize,
}

impl Lowerer<'_> {
    pub(super) fn count_registers(&mut self) {
        if self.at.dead || self.at.constant {
            return;
        }
        let (phase, words) = (self.at.phase, self.at.words_in_scope);
        self.body.peaks.push(Peak { phase, words });
        self.body.most_words = self.body.most_words.max(words);
        let phase = &mut self.pass.phases[phase];
        phase.registers = phase.registers.max(words);
    }

    pub(super) fn begin_wait(&mut self) -> Wait {
        Wait { slot: self.body.code.slot(), first_peak: self.body.peaks.len() }
    }

    /// Keeps `words` as they were when the wait began, and counts them for all that was lowered since.
    pub(super) fn end_wait(&mut self, wait: Wait, words: &mut [Operand]) {
        self.body.code.preserve(wait.slot, words);
        self.count_held(wait.first_peak, words);
    }

    /// Adds `words` to the peaks from `first_peak` on, but for constants, sizes and the words of variables in scope.
    pub(super) fn count_held(&mut self, first_peak: usize, words: &[Operand]) {
        if first_peak == self.body.peaks.len() {
            return;
        }
        let register = |word: &Operand| if let Operand::Reg(reg) = word { Some(*reg) } else { None };
        let mut held: FxHashSet<Reg> = words.iter().filter_map(register).collect();
        held.retain(|reg| self.body.code.fixed_in(*reg).is_none());
        for &(variable, _) in &self.body.in_scope {
            for word in 0..self.pass.variables[variable].ty.words() {
                held.remove(&self.register_of(variable, word));
            }
        }
        let peaks = &mut self.body.peaks[first_peak..];
        self.effort += (peaks.len() + self.at.words_in_scope as usize) / 64;
        for peak in peaks {
            peak.words += held.len() as u64;
            let phase = &mut self.pass.phases[peak.phase];
            phase.registers = phase.registers.max(peak.words);
        }
    }
}
