//! Work and traffic in lock step: how many processors each mask leaves active.
//!
//! `id < u` holds on exactly u of them, which is how `par` deals out its range, and a mask inside another has no more
//! than that one. A test on data may hold on any number.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use super::Quantity;
use super::poly::{Poly, number};
use super::sums::Cost;
use super::walk::{State, Walk};
use crate::lang::ir::{Binary, Class, Instr, Op, Operand, Reg};

/// The fewest and the most processors on which a flag is set. `None` is any number.
pub type Active = Option<Rc<(Poly, Poly)>>;

fn exactly(count: Poly) -> Active {
    Some(Rc::new((count.clone(), count)))
}

fn at_most(active: &Active) -> Active {
    active.as_ref().map(|active| Rc::new((Poly::default(), active.1.clone())))
}

fn flags_written(instr: &Instr) -> impl Iterator<Item = usize> {
    instr.op.writes().iter().filter(|reg| reg.class == Class::Flag).map(|reg| reg.index as usize)
}

pub fn writes_flag(instr: &Instr) -> bool {
    flags_written(instr).next().is_some()
}

impl State {
    /// Keeps only what holds however often `code` is run.
    pub fn forget_masks(&mut self, code: &[Instr]) {
        if self.flags.is_empty() {
            return;
        }
        for instr in code {
            let only_shrinks =
                matches!(instr.op, Op::Binary { op: Binary::And | Binary::AndNot, dst, a, .. } if a == dst.into());
            for flag in flags_written(instr) {
                self.flags[flag] = at_most(&self.flags[flag]).filter(|_| only_shrinks && instr.mask.is_none());
            }
        }
    }
}

impl Walk<'_> {
    fn active(&self, state: &State, flag: Operand) -> Active {
        match flag {
            Operand::Const(0) => exactly(Poly::default()),
            Operand::Const(_) => exactly(self.machine.processors.clone()),
            Operand::Reg(Reg { class: Class::Flag, index }) => state.flags[index as usize].clone(),
            _ => None,
        }
    }

    fn others(&self, active: Active) -> Active {
        let all = &self.machine.processors;
        active.map(|active| Rc::new((all.minus(&active.1), all.minus(&active.0))))
    }

    /// The processors whose `id` is less than `limit` + `more`.
    fn first(&mut self, state: &State, limit: Operand, more: i64) -> Active {
        let limit = self.read(state, limit).known()?.shifted(more);
        let limit = self.domain.clipped(&limit);
        exactly(self.domain.min(&limit, &self.machine.processors))
    }

    fn both(&self, a: Active, b: Active) -> Active {
        let is_all = |active: &Active| active.as_ref().is_some_and(|active| active.0 == self.machine.processors);
        match (&a, &b) {
            _ if is_all(&a) => b,
            _ if is_all(&b) => a,
            (Some(a), Some(b)) => Some(Rc::new((Poly::default(), self.domain.closest([a.1.clone(), b.1.clone()])?))),
            _ => at_most(&a.or(b)),
        }
    }

    /// Follows an instruction that writes a flag.
    pub fn set_flag(&mut self, state: &mut State, instr: &Instr) {
        let active = match instr.op {
            _ if instr.merges && instr.mask.is_some() => None,
            Op::Move { src, .. } => self.active(state, src),
            Op::Binary { op, a, b, .. } => match (op, a, b) {
                (Binary::And, ..) => self.both(self.active(state, a), self.active(state, b)),
                (Binary::AndNot, ..) => self.both(self.active(state, a), self.others(self.active(state, b))),
                (Binary::Lt | Binary::Le, Operand::Id, limit) => self.first(state, limit, (op == Binary::Le).into()),
                (Binary::Lt | Binary::Le, limit, Operand::Id) => {
                    let before = self.first(state, limit, (op == Binary::Lt).into());
                    self.others(before)
                }
                (Binary::Eq, Operand::Id, other) | (Binary::Eq, other, Operand::Id) if !self.varies(other) => {
                    at_most(&exactly(1.into()))
                }
                _ => None,
            },
            _ => None,
        };
        flags_written(instr).for_each(|flag| state.flags[flag].clone_from(&active));
    }

    /// The work or the traffic of instructions between which no mask changes.
    pub fn total_of(&self, state: &State, range: Range<usize>) -> Cost {
        self.domain.spend(range.len() / 16);
        let (mut by_mask, mut total) = (BTreeMap::<(Option<Reg>, Option<usize>), i64>::new(), Cost::zero());
        for instr in self.code[range].iter().filter(|instr| self.quantity.counts(instr)) {
            let link = match instr.op {
                Op::Link { link, .. } if self.quantity == Quantity::Transfers => Some(link),
                _ => None,
            };
            match instr.uniform {
                true => total.add(&Cost::exactly(1.into())),
                false => *by_mask.entry((instr.mask, link)).or_default() += 1,
            }
        }
        for ((mask, link), steps) in by_mask {
            let active = self.active(state, mask.map_or(Operand::Const(1), Operand::Reg));
            let (mut fewest, mut most) =
                active.map_or((Poly::default(), self.machine.processors.clone()), Rc::unwrap_or_clone);
            if let Some(link) = link {
                // Those at the edge receive nothing, and any of them may be active.
                let edge = self.machine.edge(link);
                fewest = Some(fewest.minus(&edge)).filter(|rest| self.domain.is_at_least(rest, 0)).unwrap_or_default();
                most = if most == self.machine.processors { most.minus(&edge) } else { most };
            }
            total.add(&Cost { lower: fewest.scaled(&number(steps)), upper: Some(most.scaled(&number(steps))) });
        }
        total
    }
}
