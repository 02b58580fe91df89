//! What the lowering learns about the names of the top file, for an editor to show.
//!
//! ```text
//! fn twice(x: int) -> int { 2 * x }       two observations of each `x`: a uniform `int` in the call on line 2,
//! let a = twice(n);                       and a varying one in the call on line 3
//! let b = twice(id);
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowerer;
use super::places::{Place, Root};
use super::value::Value;
use crate::base::Span;
use crate::lang::ir::{Class, Operand};
use crate::lang::types::Type;

#[derive(Clone, Default)]
pub struct Observations {
    /// By the place of a name that is declared, used or called, or of a field's name.
    pub values: FxHashMap<Span, FxHashSet<Observation>>,
    /// By the place of a field's name: the types in which it was sought.
    pub owners: FxHashMap<Span, FxHashSet<Type>>,
    /// Something was unknown, so a word that looks uniform may not be.
    pub has_gaps: bool,
}

/// A value in one expansion of its function.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Observation {
    pub ty: Type,
    /// For each word, whether it is varying. `None` in code that is no part of the run, and where nothing can vary.
    pub varying: Option<Vec<bool>>,
    /// The line of the nearest call in the top file that led here.
    pub call: Option<u32>,
}

fn varies(word: Operand) -> bool {
    matches!(word, Operand::Id) || matches!(word, Operand::Reg(reg) if reg.class != Class::Uniform)
}

impl Lowerer<'_> {
    fn is_observed(&self, name: Span) -> bool {
        self.observes && name.file == 0
    }

    pub(super) fn observe_value(&mut self, name: Span, value: &Value) {
        if self.is_observed(name) && value.ty != Type::Unit {
            self.observe(name, &value.ty, value.words.iter().copied().map(varies).collect());
        }
    }

    pub(super) fn observe_place(&mut self, name: Span, place: &Place) {
        if !self.is_observed(name) {
            return;
        }
        let root_varies = |word: usize| match &place.root {
            Root::Variable(id) => varies(self.register_of(*id, word).into()),
            Root::Value(value) => varies(value.words[word]),
            Root::Element { .. } => true,
        };
        let varying = (place.offset..place.offset + place.ty.words()).map(|word| match &place.dynamic {
            Some(dynamic) => varies(dynamic.offset) || dynamic.candidates.iter().any(|base| root_varies(base + word)),
            None => root_varies(word),
        });
        self.observe(name, &place.ty, varying.collect());
    }

    pub(super) fn observe_owner(&mut self, field: Span, owner: &Type) {
        if self.is_observed(field) {
            self.pass.findings.observations.owners.entry(field).or_default().insert(owner.clone());
        }
    }

    fn observe(&mut self, name: Span, ty: &Type, varying: Vec<bool>) {
        self.effort += varying.len();
        // Code that does not run assigns nothing, so there a word that is uniform so far need not stay so.
        let is_settled = !self.at.dead && !self.at.constant || !varying.contains(&false);
        let varying = (self.machine.model().in_lock_step() && is_settled).then_some(varying);
        let mut calls = self.pass.expansions.iter().rev().filter_map(|expansion| expansion.call);
        let call = calls.find(|call| call.file == 0).map(|call| call.line);
        let observed = self.pass.findings.observations.values.entry(name).or_default();
        observed.insert(Observation { ty: ty.clone(), varying, call });
    }
}
