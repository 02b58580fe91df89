//! The stages that the control runs by itself: jumps, shifts, the port, `print`, and what is global.

use super::{Controller, Halt};
use crate::engine::cause::Cause;
use crate::lang::ir::{Class, Instr, Op, Printed, Reg};

impl Controller<'_> {
    pub(super) fn shifts(&mut self, links: &[Instr], phase: usize) -> Result<(), Halt> {
        self.catch_up()?;
        for instr in links {
            let Op::Link { link, src, edge, .. } = instr.op else { unreachable!("a shift starts with its links") };
            self.registers.shift(self.plan.homes.of(src), link, edge);
            self.ledger.add_traffic(phase, instr.traffic() * self.registers.wires[link].receivers);
        }
        self.ledger.charge(phase, 2 * links.len() as u64, self.simulation.layout.processors);
        Ok(())
    }

    #[inline]
    pub(super) fn single(&mut self, instr: &Instr, phase: usize) -> Result<(), Halt> {
        match instr.op {
            Op::Repeat(_) | Op::Return(_) if self.ledger.steps > self.simulation.max_steps => {
                self.catch_up()?;
                return Err(Halt::Stop(self.simulation.fault(instr, self.ledger.steps, 0, Cause::StepLimit)));
            }
            Op::Jump(target) => self.stage = self.plan.stage_at[target] as usize,
            Op::Repeat(target) => {
                self.ledger.show_progress(self.ledger.steps);
                self.stage = self.plan.stage_at[target] as usize;
            }
            Op::Branch { cond, otherwise } => {
                self.ledger.charge(phase, instr.priced.into(), 1);
                if self.undefined.overrules(instr, cond) || self.registers.read(cond, 0) == 0 {
                    self.stage = self.plan.stage_at[otherwise] as usize;
                }
            }
            Op::First { dst, src } => {
                self.catch_up()?;
                self.learn(instr, dst, self.registers.read(src, 0));
            }
            Op::Any { dst, flag } => {
                self.catch_up()?;
                self.learn(instr, dst, self.registers.any(self.plan.homes.of(flag)).into());
            }
            Op::Global { what, extent } => {
                _ = self.ledger.charge_global(phase, what, self.registers.read(extent, 0) as u64)
            }
            Op::Print(ref parts) if self.simulation.wants_lines() => {
                self.catch_up()?;
                self.print(parts, instr.mask);
            }
            Op::Take { .. } | Op::Emit { .. } => {
                self.catch_up()?;
                self.port(instr, phase).ok_or(Halt::Doubt { stages_run: self.stages_run })?;
            }
            _ => {}
        }
        Ok(())
    }

    fn learn(&mut self, instr: &Instr, dst: Reg, value: i64) {
        self.undefined.assign(&instr.op, false, |_| false);
        self.registers.uniform[dst.index as usize] = value;
    }

    fn print(&self, parts: &[Printed], mask: Option<Reg>) {
        for id in self.registers.active(mask) {
            let read = |operand| self.registers.read(operand, id);
            if self.simulation.print(parts, &self.memory, self.ledger.steps, id as u32, read).is_none() {
                break;
            }
        }
    }

    fn port(&mut self, instr: &Instr, phase: usize) -> Option<()> {
        let Controller { registers, memory, plan, ledger, .. } = self;
        let (Op::Take { array, word, .. } | Op::Emit { array, word, .. }) = instr.op else { return None };
        let mut active = 0;
        for id in registers.active(instr.mask) {
            let cell = memory.at_port(array, word, matches!(instr.op, Op::Take { .. }), ledger.steps + 1, id).ok()?;
            match instr.op {
                Op::Take { dst, .. } => registers.homes[plan.homes.of(dst)].set(id, *memory.word(cell)),
                Op::Emit { src, .. } => *memory.word(cell) = registers.read(src, id),
                _ => {}
            }
            active += 1;
        }
        if let Op::Take { dst: dst @ Reg { class: Class::Flag, .. }, .. } = instr.op {
            registers.lose_track(plan.homes.of(dst));
        }
        ledger.charge(phase, 1, active);
        ledger.add_traffic(phase, instr.traffic() * active);
        Some(())
    }
}
