//! Symbols as the words or flags of a tile, and the tasks that make them.

use super::Draft;
use crate::engine::tiles::plan::graph::{About, EVERYONE, Operation, Source, Value};
use crate::engine::tiles::plan::piece::{Affine, Bound, Control, Home, Ids, Kernel, Scalar, Slot};
use crate::engine::tiles::plan::region::Region;
use crate::engine::tiles::plan::symbols::Symbol;
use crate::lang::ir::{Binary, Class, Instr, Operand, Reg};

impl Draft<'_, '_> {
    pub(super) fn mask(&mut self, instr: &Instr) -> Value {
        instr.mask.map_or(EVERYONE, |mask| self.flags_of(mask.into()))
    }

    pub(super) fn new_value(&mut self, about: About) -> Value {
        self.graph.about.push(about);
        self.graph.about.len() as Value - 1
    }

    pub(super) fn scalar(&mut self, slot: Slot) -> Scalar {
        *self.scalars.entry(slot).or_insert_with(|| {
            self.piece.scalars.push(slot);
            self.piece.scalars.len() as Scalar - 1
        })
    }

    pub(super) fn affine(&mut self, form: Affine) -> Affine<Scalar> {
        Affine { stride: self.scalar(form.stride), offset: self.scalar(form.offset) }
    }

    pub(super) fn ids(&mut self, ids: Ids) -> Ids<Scalar> {
        Ids { start: self.scalar(ids.start), end: self.scalar(ids.end) }
    }

    fn source(&mut self, source: Source) -> Value {
        self.sources.get(&source).copied().unwrap_or_else(|| {
            let entry = if let Source::Home(home) = source { Some(home) } else { None };
            let flags = entry.filter(|home| self.context.homes.is_flag[*home]);
            // An index may have turned on any of them.
            let region = match flags {
                Some(home) if !self.indexed.contains_key(&home) => self.bound(Bound::Home(home)),
                _ => Region::everyone(),
            };
            let value = self.new_value(About { is_flag: flags.is_some(), entry, region, ..About::default() });
            self.sources.insert(source, value);
            self.graph.sources.push((value, source));
            value
        })
    }

    pub(super) fn in_home(&mut self, home: Home) -> Symbol {
        let value = self.source(Source::Home(home));
        if self.context.homes.is_flag[home] { Symbol::Flags(value) } else { Symbol::Words(value) }
    }

    pub(super) fn task(&mut self, kernel: Kernel, mask: Value, inputs: &[Value], outputs: &[Value]) {
        let may_fault = match kernel {
            Kernel::Binary(op) => op.fallible_symbol().is_some(),
            Kernel::Unary(_) | Kernel::Wide(_) | Kernel::Random(_) | Kernel::Load(_) => true,
            _ => false,
        };
        if may_fault || outputs.is_empty() {
            self.include(&self.region(mask).clone());
        }
        self.graph.operations.push(Operation { kernel, mask, inputs: inputs.into(), outputs: outputs.into() });
    }

    /// The result of a task that depends on its inputs alone, so that it is needed only once.
    pub(super) fn compute(&mut self, kernel: Kernel, mask: Value, inputs: &[Value]) -> Value {
        let key = (kernel, mask, std::array::from_fn(|nth| inputs.get(nth).copied().unwrap_or(EVERYONE)));
        self.known.get(&key).copied().unwrap_or_else(|| {
            let region = self.region_of_flags(kernel, mask, inputs);
            let about = About { is_flag: region.is_some(), region: region.unwrap_or_default(), ..About::default() };
            let value = self.new_value(about);
            self.task(kernel, mask, inputs, &[value]);
            self.known.insert(key, value);
            value
        })
    }

    /// Where the result may be on, if it is flags.
    fn region_of_flags(&mut self, kernel: Kernel, mask: Value, inputs: &[Value]) -> Option<Region> {
        let of = |nth: usize| self.region(inputs[nth]);
        Some(match kernel {
            Kernel::Logic(Binary::And) => of(0).intersection(of(1)),
            Kernel::Logic(Binary::AndNot) => of(0).clone(),
            Kernel::Logic(_) => of(0).union(of(1)),
            Kernel::SelectFlags => of(0).intersection(of(1)).union(of(2)),
            Kernel::Ids(Ids { start, end }) => {
                let [start, end] = [start, end].map(|scalar| self.piece.scalars[scalar as usize]);
                self.bound(Bound::Ids(Ids { start, end }))
            }
            Kernel::Compare(_)
            | Kernel::Periodic { .. }
            | Kernel::Spread
            | Kernel::LinkFlags { .. }
            | Kernel::ExchangeFlags { .. } => self.region(mask).clone(),
            _ => return None,
        })
    }

    pub(super) fn constant(&mut self, value: i64) -> Slot {
        self.context.slots.constant(value)
    }

    pub(super) fn is_constant(&self, symbol: Symbol, value: i64) -> bool {
        matches!(symbol, Symbol::Uniform(slot) if self.context.slots.value(slot) == Some(value))
    }

    pub(super) fn symbol(&mut self, operand: Operand) -> Symbol {
        match operand {
            Operand::Const(value) => Symbol::Uniform(self.constant(value)),
            Operand::Id => Symbol::Affine(Affine { stride: self.constant(1), offset: self.constant(0) }),
            Operand::Reg(Reg { class: Class::Uniform, index }) => {
                Symbol::Uniform(*self.captured.entry(index).or_insert_with(|| {
                    let slot = self.context.slots.fresh();
                    self.piece.controls.push(Control::Capture { slot, register: index as usize });
                    slot
                }))
            }
            Operand::Reg(reg) => {
                let home = self.context.homes.of(reg);
                let from_before = self.context.knowledge.of(home).filter(|_| !self.indexed.contains_key(&home));
                let known = self.written.get(&home).map(|written| written.symbol).or(from_before);
                known.unwrap_or_else(|| self.in_home(home))
            }
        }
    }

    pub(super) fn words(&mut self, symbol: Symbol) -> Value {
        match symbol {
            Symbol::Words(value) => value,
            Symbol::Uniform(slot) => {
                let source = self.context.slots.place(slot).map(Source::Constant);
                let source = source.unwrap_or_else(|| Source::Scalar(self.scalar(slot)));
                self.source(source)
            }
            Symbol::Affine(form) => {
                let kernel = Kernel::Affine(self.affine(form));
                let value = self.compute(kernel, EVERYONE, &[]);
                self.graph.about[value as usize].distinct =
                    self.context.slots.value(form.stride).is_some_and(|it| it != 0);
                value
            }
            Symbol::OfId { op, offset, by } => {
                let stride = self.constant(1);
                let inputs = [self.words(Symbol::Affine(Affine { stride, offset })), self.words(Symbol::Uniform(by))];
                // It cannot fail, so it gives the piece nothing to do by itself.
                let region = self.piece.region.clone();
                let value = self.compute(Kernel::Binary(op), EVERYONE, &inputs);
                self.piece.region = region;
                self.graph.about[value as usize].distinct = op == Binary::Xor;
                value
            }
            Symbol::Flags(_) | Symbol::Ids(_) => {
                let inputs = [self.flags(symbol), self.words_of(Operand::Const(1)), self.words_of(Operand::Const(0))];
                self.compute(Kernel::Select, EVERYONE, &inputs)
            }
        }
    }

    pub(super) fn flags(&mut self, symbol: Symbol) -> Value {
        match symbol {
            Symbol::Flags(value) => value,
            Symbol::Ids(ids) => {
                let kernel = Kernel::Ids(self.ids(ids));
                self.compute(kernel, EVERYONE, &[])
            }
            _ if self.is_constant(symbol, 1) => EVERYONE,
            Symbol::Uniform(_) => {
                let uniform = self.words(symbol);
                let value = self.compute(Kernel::Spread, EVERYONE, &[uniform]);
                if self.is_constant(symbol, 0) {
                    self.graph.about[value as usize].region = Region::default();
                }
                value
            }
            _ => {
                let inputs = [self.words(symbol), self.words_of(Operand::Const(0))];
                self.compute(Kernel::Compare(Binary::Ne), EVERYONE, &inputs)
            }
        }
    }

    pub(super) fn words_of(&mut self, operand: Operand) -> Value {
        let symbol = self.symbol(operand);
        self.words(symbol)
    }

    pub(super) fn flags_of(&mut self, operand: Operand) -> Value {
        let symbol = self.symbol(operand);
        self.flags(symbol)
    }

    pub(super) fn select(&mut self, class: Class, mask: Value, cond: Value, yes: Symbol, no: Symbol) -> Symbol {
        if class == Class::Word {
            let inputs = [cond, self.words(yes), self.words(no)];
            return Symbol::Words(self.compute(Kernel::Select, mask, &inputs));
        }
        let (kernel, inputs) = match (self.is_constant(yes, 1), self.is_constant(no, 0)) {
            (true, _) => (Kernel::Logic(Binary::Or), vec![cond, self.flags(no)]),
            (_, true) => (Kernel::Logic(Binary::And), vec![cond, self.flags(yes)]),
            _ => (Kernel::SelectFlags, vec![cond, self.flags(yes), self.flags(no)]),
        };
        Symbol::Flags(self.compute(kernel, EVERYONE, &inputs))
    }
}
