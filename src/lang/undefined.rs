//! Uniform arithmetic that fails where no processor is active. All engines and the counter follow this one rule.
//!
//! In lock step the control works through a varying branch even if no processor takes it. An operator that fails there
//! is nobody's fault, but its result is *undefined*, and so is all that is computed from that. Such a value must not
//! steer. So a test on it counts as false, and so does every later test until the branch ends. At n = 1:
//!
//! ```text
//! if id > 0 {
//!     let k = 100 / (n - 1);          undefined
//!     while true {                    true the first time, and false the second
//!         if k < 5 { break; }         false
//!     }
//! }
//! ```
//!
//! Control takes only jumps that are in the code, and no loop in the branch begins another round, so the branch ends.

use fixedbitset::FixedBitSet;

use super::ir::{Class, Instr, Op, Operand};

/// Which uniform registers are undefined.
#[derive(Clone, Default)]
pub struct Undefined {
    /// Empty until an operator fails.
    registers: FixedBitSet,
    /// The [`Instr::branch_end`] of a test on an undefined value, while control is in that branch.
    abandoned: Option<u32>,
}

impl Undefined {
    /// Whether any operator has failed so far.
    #[inline]
    pub fn has_begun(&self) -> bool {
        !self.registers.is_empty()
    }

    fn holds(&self, operand: Operand) -> bool {
        matches!(operand, Operand::Reg(reg) if reg.class == Class::Uniform && self.registers.contains(reg.index as usize))
    }

    /// Follows an instruction that writes uniform registers, before it does so.
    #[inline]
    pub fn assign(&mut self, op: &Op, failed: bool, is_true: impl FnOnce(Operand) -> bool) {
        if !failed && self.registers.is_empty() {
            return;
        }
        let mut undefined = failed;
        match *op {
            Op::Select { cond, yes, no, .. } => {
                undefined |= self.holds(cond) || self.holds(if is_true(cond) { yes } else { no });
            }
            _ => op.reads(|operand| undefined |= self.holds(operand)),
        }
        for dst in op.writes() {
            self.registers.grow(dst.index as usize + 1);
            self.registers.set(dst.index as usize, undefined);
        }
    }

    /// Follows a [`Op::Branch`] on `cond`. Tells whether the test counts as false, whatever its value.
    #[inline]
    pub fn overrules(&mut self, branch: &Instr, cond: Operand) -> bool {
        if self.registers.is_empty() {
            return false;
        }
        let still_inside = self.abandoned.filter(|end| branch.branch_end <= *end);
        self.abandoned = still_inside.or(self.holds(cond).then_some(branch.branch_end));
        self.abandoned.is_some()
    }
}
