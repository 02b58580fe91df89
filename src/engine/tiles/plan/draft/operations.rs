//! The task, if any, that each varying instruction needs.

use super::{Draft, Hazard};
use crate::engine::tiles::plan::graph::{About, EVERYONE, Value};
use crate::engine::tiles::plan::piece::{Home, Kernel, Location, Wide};
use crate::engine::tiles::plan::symbols::Symbol;
use crate::lang::ir::{Binary, Class, Instr, Op, Operand, Reg};
use crate::machine::Wiring;

impl Draft<'_, '_> {
    /// The instruction's results.
    pub(super) fn translate(&mut self, instr: &Instr, pc: usize) -> Result<Vec<Symbol>, Hazard> {
        let mask = self.mask(instr);
        let result = match instr.op {
            Op::Move { src, .. } => self.symbol(src),
            Op::Unary { op, a, .. } => {
                let a = self.words_of(a);
                Symbol::Words(self.compute(Kernel::Unary(op), mask, &[a]))
            }
            Op::Random { bound, .. } => {
                let bound = self.words_of(bound);
                Symbol::Words(self.compute(Kernel::Random(self.steps), mask, &[bound]))
            }
            Op::Binary { op, dst, a, b } if dst.class == Class::Flag && !op.compares() => match (op, self.symbol(a)) {
                (Binary::And, all) if self.is_constant(all, 1) => self.symbol(b),
                (_, a) => {
                    let inputs = [self.flags(a), self.flags_of(b)];
                    Symbol::Flags(self.compute(Kernel::Logic(op), EVERYONE, &inputs))
                }
            },
            Op::Binary { op, a, b, .. } => self.binary(op, mask, a, b),
            Op::Select { dst, cond, yes, no } => {
                let (cond, yes, no) = (self.flags_of(cond), self.symbol(yes), self.symbol(no));
                self.select(dst.class, mask, cond, yes, no)
            }
            Op::Link { link, src, edge, bit, .. } => self.link(link, src, [edge, bit], mask)?,
            Op::Load { at, .. } => Symbol::Words(self.load(at, mask, pc)?),
            _ => return self.translate_effect(&instr.op, mask, pc),
        };
        Ok(vec![result])
    }

    fn link(&mut self, link: usize, src: Reg, [edge, bit]: [Operand; 2], mask: Value) -> Result<Symbol, Hazard> {
        let home = self.found_in(src)?;
        self.piece.linked.push(home);
        let wiring = self.context.program.model().links[link].wiring;
        let (kernel, inputs) = match (self.symbol(bit), src.class == Class::Flag) {
            (Symbol::Uniform(bit), true) if wiring == Wiring::Exchange => {
                (Kernel::ExchangeFlags { home, bit: self.scalar(bit) }, vec![])
            }
            (Symbol::Uniform(bit), false) if wiring == Wiring::Exchange => {
                (Kernel::Exchange { home, bit: self.scalar(bit) }, vec![])
            }
            (_, true) => (Kernel::LinkFlags { home, link }, vec![self.flags_of(edge)]),
            (_, false) => (Kernel::Link { home, link }, vec![self.words_of(edge)]),
        };
        let value = self.compute(kernel, mask, &inputs);
        Ok(if src.class == Class::Flag { Symbol::Flags(value) } else { Symbol::Words(value) })
    }

    /// The home in which other tiles can find the register's value.
    fn found_in(&mut self, reg: Reg) -> Result<Home, Hazard> {
        let own = self.context.homes.of(reg);
        let home = match self.written.get(&own) {
            None => {
                self.in_home(own);
                own
            }
            Some(written) => {
                let (Symbol::Words(value) | Symbol::Flags(value)) = written.symbol else {
                    return Err(Hazard { with: written.pc });
                };
                let about = &self.graph.about[value as usize];
                about
                    .entry
                    .filter(|_| about.is_flag == (reg.class == Class::Flag))
                    .ok_or(Hazard { with: written.pc })?
            }
        };
        self.indexed.get(&home).map_or(Ok(home), |end| Err(Hazard { with: end - 1 }))
    }

    /// The instructions that have no result, or several.
    fn translate_effect(&mut self, op: &Op, mask: Value, pc: usize) -> Result<Vec<Symbol>, Hazard> {
        let outputs: Vec<Value> = op.writes().iter().map(|_| self.new_value(About::default())).collect();
        let (kernel, inputs) = match op {
            Op::Store { at, src } => return self.store(*at, *src, mask, pc).map(|()| Vec::new()),
            Op::Check { holds, .. } if self.flags_of(*holds) == EVERYONE => return Ok(Vec::new()),
            Op::Check { holds, .. } => (Kernel::Check, vec![self.flags_of(*holds)]),
            Op::Count { counter, amount } => (Kernel::Count(*counter), vec![self.words_of(*amount)]),
            Op::Wide(wide) => {
                let inputs = wide.a.iter().chain(&wide.b).map(|word| self.words_of(*word)).collect();
                let [out, a, b] =
                    [wide.dst.len(), wide.a.len(), wide.b.len()].map(|words| vec![Location::EVERYONE; words]);
                self.piece.wides.push(Wide { op: wide.op, out, a, b });
                (Kernel::Wide(self.piece.wides.len() - 1), inputs)
            }
            _ => unreachable!("the control runs the other instructions"),
        };
        self.task(kernel, mask, &inputs, &outputs);
        Ok(outputs.into_iter().map(Symbol::Words).collect())
    }

    fn binary(&mut self, op: Binary, mask: Value, left: Operand, right: Operand) -> Symbol {
        let op = if op == Binary::Fits { Binary::Le } else { op };
        let (a, b) = (self.symbol(left), self.symbol(right));
        if op == Binary::WrappingMul && self.is_constant(b, 1) {
            return a;
        }
        if let Some(symbol) = self.form(op, a, b) {
            return symbol;
        }
        // Kernels are quickest with the uniform operand second.
        let commutes = matches!(
            op,
            Binary::Add | Binary::Mul | Binary::And | Binary::Or | Binary::Xor | Binary::Min | Binary::Max
        );
        let (a, b) = if commutes && matches!(a, Symbol::Uniform(_)) { (b, a) } else { (a, b) };
        let flipped = matches!(a, Symbol::Uniform(_));
        let other = if flipped { a } else { b };
        let inputs = [self.words(a), self.words(b)];
        let constant = if let Symbol::Uniform(slot) = b { self.context.slots.value(slot) } else { None };
        if op == Binary::Below
            && self.graph.about[inputs[0] as usize].most.zip(constant).is_some_and(|(most, limit)| most < limit)
        {
            return Symbol::Flags(EVERYONE);
        }
        if op.compares() {
            return Symbol::Flags(self.compute(Kernel::Compare(op), mask, &inputs));
        }
        let is_one_to_one = match op {
            Binary::Add | Binary::Sub | Binary::Xor => matches!(other, Symbol::Uniform(_)),
            Binary::Mul => {
                matches!(other, Symbol::Uniform(slot) if self.context.slots.value(slot).is_some_and(|it| it != 0))
            }
            _ => false,
        };
        let value = self.compute(Kernel::Binary(op), mask, &inputs);
        self.graph.about[value as usize].distinct =
            is_one_to_one && self.graph.about[inputs[usize::from(flipped)] as usize].distinct;
        self.graph.about[value as usize].most = constant.filter(|bits| op == Binary::And && *bits >= 0);
        Symbol::Words(value)
    }
}
