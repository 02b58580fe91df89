//! Changes of phase in native code.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;

use super::environment::Fixed;
use super::translate::{TRUSTED, Translator};
use crate::engine::phase_log::PhaseLog;
use crate::lang::ir::Op;
use crate::lang::{Program, flow};

/// Gives the time from which no change is wanted.
///
/// # Safety
/// `log` must be the run's, and not otherwise borrowed.
unsafe extern "C" fn log(
    log: *mut PhaseLog<'_>,
    core: u64,
    function: usize,
    pc: usize,
    depth: usize,
    time: u64,
) -> u64 {
    // SAFETY: the caller's promise.
    let log = unsafe { &mut *log };
    log.add_of_core(core as u32, (function, pc), depth, time);
    log.chosen.times.end
}

/// For each function, whether it is called from another phase than its own. If not, the switch at its start does nothing.
pub fn called_from_other_phases(program: &Program) -> Vec<bool> {
    let mut is_called = vec![false; program.functions.len()];
    is_called[0] = true;
    for code in program.functions.iter().map(|function| &function.code) {
        for (instr, phase) in code.iter().zip(flow::phases(code)) {
            if let Op::Call(call) = &instr.op {
                let first = program.functions[call.function].code.iter().find(|instr| matches!(instr.op, Op::Phase(_)));
                is_called[call.function] |= first.is_none_or(|first| first.op != Op::Phase(phase));
            }
        }
    }
    is_called
}

impl Translator<'_> {
    /// A phase's steps are the times at which it was left, less those at which it was entered.
    pub fn switch_phase(&mut self, next: usize) {
        if !std::mem::replace(&mut self.may_switch, true) {
            return;
        }
        self.store_traffic(self.phases[self.pc.saturating_sub(1)]);
        let (now, current) = (self.now(), self.get(Fixed::Phase as usize));
        let offset = self.builder.ins().imul_imm_s(current, 8);
        let (address, first) = (self.builder.ins().iadd(self.environment, offset), 8 * self.offsets.phases as i32);
        let left = self.builder.ins().load(I64, TRUSTED, address, first);
        let left = self.builder.ins().iadd(left, now);
        self.builder.ins().store(TRUSTED, left, address, first);
        let (entered, number) = (self.get(self.offsets.phases + next), self.constant(next as i64));
        let entered = self.builder.ins().isub(entered, now);
        self.put(self.offsets.phases + next, entered);
        self.put(Fixed::Phase as usize, number);
        if !self.variant.logs_phases {
            return;
        }
        let (from, until) = (self.get(Fixed::LogFrom as usize), self.get(Fixed::LogUntil as usize));
        let is_change = self.builder.ins().icmp(IntCC::NotEqual, current, number);
        let has_begun = self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, now, from);
        let goes_on = self.builder.ins().icmp(IntCC::UnsignedLessThan, now, until);
        let is_chosen = self.builder.ins().band(has_begun, goes_on);
        let is_wanted = self.builder.ins().band(is_change, is_chosen);
        self.seldom(is_wanted, |this| {
            let [function, pc] = [this.function, this.pc].map(|number| this.constant(number as i64));
            let [address, core, depth] = [Fixed::PhaseLog, Fixed::Core, Fixed::Depth].map(|it| this.get(it as usize));
            let until = this.call_host(log as *const (), &[address, core, function, pc, depth, now]);
            this.put(Fixed::LogUntil as usize, until);
        });
    }

    /// Only the log needs the depth of recursion.
    pub fn change_depth(&mut self, by: i64) {
        if self.variant.logs_phases {
            let by = self.constant(by);
            self.add_to(Fixed::Depth as usize, by);
        }
    }
}
