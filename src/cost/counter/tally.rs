//! Steps by phase, in big integers.

use num_bigint::BigUint;

/// Only the phases that have steps are listed.
#[derive(Clone, Default)]
pub struct Tally(Vec<(usize, BigUint)>);

impl Tally {
    fn of(&mut self, phase: usize) -> &mut BigUint {
        let position = self.0.iter().rposition(|(known, _)| *known == phase).unwrap_or_else(|| {
            self.0.push((phase, BigUint::ZERO));
            self.0.len() - 1
        });
        &mut self.0[position].1
    }

    pub fn add(&mut self, phase: usize, steps: u64) {
        if steps > 0 {
            *self.of(phase) += steps;
        }
    }

    pub fn add_times(&mut self, other: &Tally, times: u128) {
        other.0.iter().for_each(|(phase, steps)| *self.of(*phase) += steps * times);
    }

    pub fn total(&self) -> BigUint {
        self.0.iter().map(|(_, steps)| steps).sum()
    }

    pub fn by_phase(mut self, phases: usize) -> Vec<BigUint> {
        (0..phases).map(|phase| std::mem::take(self.of(phase))).collect()
    }
}
