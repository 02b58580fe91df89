//! Reads and writes in a piece: which may share one, and which need a check for conflicts.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Draft, Hazard};
use crate::engine::tiles::plan::Daring;
use crate::engine::tiles::plan::graph::{About, EVERYONE, Value};
use crate::engine::tiles::plan::piece::{Access, Assumption, Control, Kernel, Order, Pattern, Rule};
use crate::engine::tiles::plan::symbols::{Symbol, never_meet};
use crate::lang::ir::{Address, Binary, Operand};
use crate::machine::{Readers, Writers};

/// The accesses of the piece so far.
#[derive(Default)]
pub struct Accesses {
    by_array: FxHashMap<usize, Vec<Earlier>>,
    /// Indices and masks that are already checked for conflicts.
    checked: FxHashSet<(Value, Value)>,
}

struct Earlier {
    pc: usize,
    word: Operand,
    index: Symbol,
    /// No two active processors have the same index.
    distinct: bool,
    writes: bool,
}

impl Draft<'_, '_> {
    pub(super) fn load(&mut self, at: Address, mask: Value, pc: usize) -> Result<Value, Hazard> {
        let (access, address) = self.access(at, mask, pc, None)?;
        let value = self.new_value(About::default());
        self.task(Kernel::Load(access), mask, &[address], &[value]);
        Ok(value)
    }

    pub(super) fn store(&mut self, at: Address, src: Operand, mask: Value, pc: usize) -> Result<(), Hazard> {
        let src = self.symbol(src);
        let (access, address) = self.access(at, mask, pc, Some(src))?;
        let src = self.words(src);
        self.task(Kernel::Store(access), mask, &[address, src], &[]);
        Ok(())
    }

    /// A load may leave its result in memory only if no later store could change it there. And it may read more words
    /// than it needs only if no store at all could be writing them.
    pub(super) fn keep_loads_apart_from_stores(&mut self) {
        let mut stored = FxHashSet::default();
        for access in self.piece.accesses.iter_mut().rev() {
            access.is_stored_later = stored.contains(&access.array);
            stored.extend(access.writes.then_some(access.array));
        }
        self.piece.accesses.iter_mut().for_each(|access| access.is_stored = stored.contains(&access.array));
    }

    /// The number of the access, and the addresses if its pattern does not give them. `stored` is the value, for a store.
    fn access(
        &mut self,
        at: Address,
        mask: Value,
        pc: usize,
        stored: Option<Symbol>,
    ) -> Result<(usize, Value), Hazard> {
        let (mut index, word, id) = (self.symbol(at.index), self.symbol(at.word), self.symbol(Operand::Id));
        if index != id && self.context.program.allows_only_id(at.array) {
            self.require(Binary::Eq, mask, index, id);
            index = id;
        }
        let (model, writes) = (self.context.program.model(), stored.is_some());
        let may_share = !writes && model.readers() == Readers::Concurrent;
        let distinct = match index {
            Symbol::Affine(form) => {
                // A read that may be shared needs this only beside a store at the same index, which sees to it.
                if !may_share {
                    self.assume(Assumption::NotZero(form.stride));
                }
                true
            }
            _ => {
                matches!(index, Symbol::OfId { op: Binary::Xor, .. })
                    || matches!(index, Symbol::Words(value) if self.graph.about[value as usize].distinct)
            }
        };
        self.keep_apart(at.array, Earlier { pc, word: at.word, index, distinct, writes })?;

        let field = if let Symbol::Uniform(slot) = word { Some(self.scalar(slot)) } else { None };
        let (pattern, address) = match index {
            _ if field.is_none() => (Pattern::Given, self.address_in_array(at.array, mask, index, word)),
            Symbol::Affine(form) => (Pattern::Affine(self.affine(form)), EVERYONE),
            Symbol::OfId { op: Binary::Xor, by, .. } if !writes => (Pattern::IdXor(self.scalar(by)), EVERYONE),
            _ => (Pattern::Given, self.words(index)),
        };
        let set = self.piece.sets;
        let rule = match model.writers() {
            _ if distinct || may_share => Rule::Free,
            Writers::Exclusive if !self.accesses.checked.insert((address, mask)) => Rule::Free,
            Writers::Exclusive => Rule::Exclusive(set),
            // Whoever wins writes the same.
            _ if matches!(stored, Some(Symbol::Uniform(_))) => Rule::Free,
            Writers::MustAgree => Rule::MustAgree(set),
            Writers::LowestWins => Rule::LowestWins,
            Writers::Arbitrary => Rule::ByLot(set, self.steps),
        };
        self.piece.sets += usize::from(!matches!(rule, Rule::Free | Rule::LowestWins));
        match rule {
            Rule::MustAgree(_) | Rule::ByLot(..) => self.piece.order = Order::OneThread,
            Rule::LowestWins => self.piece.order = Order::Descending,
            Rule::Free | Rule::Exclusive(_) => {}
        }
        let [is_stored, is_stored_later] = [false; 2];
        self.piece.accesses.push(Access { array: at.array, writes, field, pattern, rule, is_stored, is_stored_later });
        Ok((self.piece.accesses.len() - 1, address))
    }

    /// Refuses an access through which one processor might affect another.
    fn keep_apart(&mut self, array: usize, new: Earlier) -> Result<(), Hazard> {
        let may_meet = |other: &&Earlier| {
            let other_word = matches!((other.word, new.word), (Operand::Const(a), Operand::Const(b)) if a != b);
            (new.writes || other.writes) && !other_word && !(new.distinct && new.index == other.index)
        };
        let earlier = self.accesses.by_array.get(&array).into_iter().flatten().rev();
        let rivals: Vec<(usize, Symbol)> = earlier.filter(may_meet).map(|other| (other.pc, other.index)).collect();
        for (with, index) in rivals {
            self.interleave(index, new.index).ok_or(Hazard { with })?;
        }
        self.accesses.by_array.entry(array).or_default().push(new);
        Ok(())
    }

    /// Makes sure that two indices take turns, as `2 * i` and `2 * i + 1` do, if they look as if they would.
    fn interleave(&mut self, a: Symbol, b: Symbol) -> Option<()> {
        let (Symbol::Affine(a), Symbol::Affine(b)) = (a, b) else { return None };
        let stride = Some(a.stride).filter(|stride| *stride == b.stride)?;
        match [stride, a.offset, b.offset].map(|slot| self.context.slots.value(slot)) {
            [Some(stride), Some(a), Some(b)] => never_meet(stride, [a, b]).then_some(()),
            [Some(-1..=1), ..] => None,
            _ if self.context.daring < Daring::Strides => None,
            _ => {
                self.assume(Assumption::Apart { stride, offsets: [a.offset, b.offset] });
                Some(())
            }
        }
    }

    /// Where each processor names a word of its own choice. The fields lie one after another.
    fn address_in_array(&mut self, array: usize, mask: Value, index: Symbol, word: Symbol) -> Value {
        let slot = self.context.slots.fresh();
        self.piece.controls.push(Control::Length { slot, array });
        self.require(Binary::Below, mask, index, Symbol::Uniform(slot));
        let inputs = [self.words(word), self.words(Symbol::Uniform(slot))];
        let inputs = [self.compute(Kernel::Binary(Binary::WrappingMul), mask, &inputs), self.words(index)];
        self.compute(Kernel::Binary(Binary::WrappingAdd), mask, &inputs)
    }

    fn require(&mut self, op: Binary, mask: Value, a: Symbol, b: Symbol) {
        let inputs = [self.words(a), self.words(b)];
        let holds = self.compute(Kernel::Compare(op), mask, &inputs);
        self.task(Kernel::Check, mask, &[holds], &[]);
    }
}
