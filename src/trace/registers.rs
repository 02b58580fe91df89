//! Something for each register of each processor: its value, or the steps that made it.

use std::collections::HashMap;

use super::format::Operand;

/// Sparse, so that its size follows the events and not the numbers in a header.
#[derive(Default)]
pub struct Registers<T>(HashMap<Operand, HashMap<Option<u32>, T>>);

/// The control's registers are the same whoever asks.
fn owner(register: Operand, processor: Option<u32>) -> Option<u32> {
    processor.filter(|_| matches!(register, Operand::Own(_)))
}

impl<T> Registers<T> {
    pub fn get(&self, register: Operand, processor: Option<u32>) -> Option<&T> {
        self.0.get(&register)?.get(&owner(register, processor))
    }

    /// What `register` holds on every processor that has set it, in no order.
    pub fn of_all(&self, register: Operand) -> impl Iterator<Item = &T> {
        self.0.get(&register).into_iter().flat_map(HashMap::values)
    }

    pub fn set(&mut self, register: Operand, processor: Option<u32>, value: T) {
        self.0.entry(register).or_default().insert(owner(register, processor), value);
    }
}
