//! Counting where uniform arithmetic fails under a mask. That is a fault only if some processor is active, so the masks
//! must be known, and each processor is followed. This is slow, and serves small machines and short runs alone.

use super::tally::Tally;
use super::walk::Halt;
use crate::base::Span;
use crate::lang::arithmetic::NoValue;
use crate::lang::dry_run::{DryRun, Value};
use crate::lang::ir::{Class, Instr, Op, Operand, Reg};
use crate::lang::scalar::{self, Failed};
use crate::lang::undefined::Undefined;
use crate::lang::{Layout, Program, flow};

/// The steps of every run that does not fault. `failure` is the operator that led here.
pub fn follow(program: &Program, layout: &Layout, fuel: u64, failure: Span) -> Result<Tally, Halt> {
    let code = &program.functions[0].code;
    let is_small = layout.processors <= fuel;
    let run = is_small.then(|| DryRun::new(program, layout, fuel as usize)).flatten();
    let mut run = run.ok_or(Halt::FailsIfActive(failure))?;
    let (phases, mut undefined, mut tally) = (flow::phases(code), Undefined::default(), Tally::default());
    while let Some(instr) = code.get(run.pc) {
        if run.work as u64 > fuel {
            return Err(Halt::FailsIfActive(failure));
        }
        let number = |operand| run.read(operand, 0).number().ok_or(Halt::Steered(instr.span));
        tally.add(phases[run.pc], instr.priced.into());
        match instr.op {
            Op::Branch { cond, otherwise } if undefined.overrules(instr, cond) => {
                run.pc = otherwise;
                continue;
            }
            Op::Branch { cond, .. } => _ = number(cond)?,
            Op::Global { what, extent } => {
                tally.add(phases[run.pc], program.model().price(what, layout.grid, number(extent)? as u64))
            }
            ref op if op.writes().iter().all(|dst| dst.class == Class::Uniform) => {
                let failed = fails_for_nobody(&run, instr)?;
                undefined.assign(op, failed, |cond| run.read(cond, 0) != Value::Number(0));
            }
            _ => {}
        }
        run.step(instr);
    }
    Ok(tally)
}

/// Whether a uniform instruction fails, and yet the run may go on.
fn fails_for_nobody(run: &DryRun<'_>, instr: &Instr) -> Result<bool, Halt> {
    let mut is_known = true;
    instr.op.reads(|operand| {
        let is_uniform = !matches!(operand, Operand::Id | Operand::Reg(Reg { class: Class::Word | Class::Flag, .. }));
        is_known &= is_uniform && run.read(operand, 0).number().is_some();
    });
    let word = |operand| run.read(operand, 0).number().unwrap_or(0);
    let Some(failed) = scalar::compute(&instr.op, word).err().filter(|_| is_known) else { return Ok(false) };
    let is_surely_active = |id| instr.mask.is_none_or(|mask| run.read(mask.into(), id).number().is_some());
    if run.active(instr).any(is_surely_active) {
        return Err(Halt::Fails(instr.span));
    }
    // Data decides who is active. A number that has outgrown its word then marks the largest size that can be counted:
    // beyond it only the runs that avoid the branch are left, and their steps would pass for the program's.
    if is_too_large(&instr.op, failed) && run.active(instr).next().is_some() {
        return Err(Halt::FailsIfActive(instr.span));
    }
    Ok(true)
}

/// Whether a longer word would have held the result.
fn is_too_large(op: &Op, failed: Failed) -> bool {
    match (op, failed) {
        (_, Failed::Check | Failed::Element(..) | Failed::Bit(_)) => false,
        (Op::Unary { op, .. }, _) => op.why_no_value() == NoValue::TooLarge,
        (Op::Binary { op, .. }, Failed::Operator(_, _, b)) => op.why_no_value(b) == NoValue::TooLarge,
        _ => true,
    }
}
