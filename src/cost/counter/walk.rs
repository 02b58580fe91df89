//! Running one control without data, from one instruction that matters to the next.

use std::collections::HashMap;

use super::affine::{Affine, Horizons};
use super::tally::Tally;
use crate::base::Span;
use crate::cost::outline::{LoopOutline, Outline};
use crate::lang::ir::{Call, Class, Instr, Op, Operand};
use crate::lang::{Layout, Program, scalar};

/// Calls inside one another. A browser has a stack of its own for them, which holds only a few hundred.
const DEPTH: usize = if cfg!(target_arch = "wasm32") { 128 } else { 1_000 };

/// `None` is a value that depends on data.
pub type Value = Option<Affine>;

/// Why the walk ends early.
pub enum Halt {
    /// A jump or a price depends on data.
    Steered(Span),
    /// The control faults.
    Fails(Span),
    /// It does so under a mask, so it is a fault only if some processor is active.
    FailsIfActive(Span),
    Endless(Span),
    /// The fuel has run out, or calls nest too deep.
    TooLong(Span),
    /// The probe at this level cannot lead to a skip.
    Hopeless(usize),
}

impl Halt {
    pub fn failure_of(instr: &Instr) -> Halt {
        if instr.mask.is_some() { Halt::FailsIfActive(instr.span) } else { Halt::Fails(instr.span) }
    }
}

/// How a range of code was left.
#[derive(Clone, Copy, PartialEq)]
pub enum Exit {
    /// By the `Repeat` of the loop that is being run.
    Again,
    To(usize),
}

pub struct Frame {
    pub function: usize,
    pub registers: Vec<Value>,
}

/// A part of the code that can be summarised.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    Function(usize),
    Loop { function: usize, end: usize },
}

/// What a loop or a call did, for when it is met again with the same values.
#[derive(Clone)]
pub struct Summary {
    pub tally: Tally,
    pub values: Vec<Value>,
    /// Where a loop went on, or how many words of stack a call took.
    pub after: usize,
}

/// One control on its way through the program: the only one in lock step, or that of one core.
pub struct Walk<'a> {
    pub program: &'a Program,
    pub layout: &'a Layout,
    pub outlines: &'a [Outline],
    /// A call may reach a barrier, so it can be neither remembered nor skipped.
    pub calls_may_wait: bool,
    pub core: i64,
    pub fuel: u64,
    pub horizons: Horizons,
    /// By the values that went in.
    pub summaries: HashMap<(Part, Vec<Option<i64>>), Summary>,
    /// For each barrier so far, the steps since the one before, and the phase that it lies in.
    pub supersteps: Vec<(Tally, usize)>,
    pub depth: usize,
    pub stack_words: u64,
    pub deepest: u64,
}

/// The values as a key, unless one of them grows with a loop that is being probed.
pub fn constants<'v>(values: impl Iterator<Item = &'v Value>) -> Option<Vec<Option<i64>>> {
    let mut constants = Vec::new();
    for value in values {
        constants.push(match value {
            Some(known) => Some(known.constant()?),
            None => None,
        });
    }
    Some(constants)
}

impl<'a> Walk<'a> {
    /// Runs a whole function, and gives its results.
    pub fn function(
        &mut self,
        function: usize,
        mut registers: Vec<Value>,
        tally: &mut Tally,
    ) -> Result<Vec<Value>, Halt> {
        let body = &self.program.functions[function];
        registers.resize(body.registers[0], None);
        let mut frame = Frame { function, registers };
        self.run_until(&mut frame, 0, body.code.len(), tally)?;
        let results =
            if let Some(Op::Return(results)) = body.code.last().map(|last| &last.op) { &results[..] } else { &[] };
        Ok(results.iter().map(|result| self.read(&frame, *result)).collect())
    }

    /// Runs from `pc` until control passes `end`, or repeats there.
    pub fn run_until(&mut self, frame: &mut Frame, mut pc: usize, end: usize, tally: &mut Tally) -> Result<Exit, Halt> {
        let (outline, code) = (&self.outlines[frame.function], &self.program.functions[frame.function].code);
        while pc <= end && pc < code.len() {
            let at = outline.next[pc];
            tally.add(outline.phases[pc], outline.priced_before[at] - outline.priced_before[pc]);
            let instr = &code[at];
            self.fuel = self.fuel.checked_sub(1).ok_or(Halt::TooLong(instr.span))?;
            if let Some(level) = self.horizons.0.iter().position(|horizon| *horizon <= 2) {
                return Err(Halt::Hopeless(level));
            }
            let starts_here = |loops: &'a Vec<LoopOutline>| loops.iter().find(|inner| inner.end < end);
            if let Some(inner) = outline.loops.get(&at).and_then(starts_here) {
                pc = self.whole_loop(frame, inner, tally)?;
                continue;
            }
            tally.add(outline.phases[at], instr.priced.into());
            pc = at + 1;
            match instr.op {
                Op::Repeat(_) => return Ok(Exit::Again),
                Op::Jump(target) => pc = target,
                Op::Branch { cond, otherwise } => {
                    let cond = self.read(frame, cond).ok_or(Halt::Steered(instr.span))?;
                    pc = if self.horizons.sign(&cond) == 0 { otherwise } else { pc };
                }
                Op::Global { what, extent } => {
                    let extent = self.read(frame, extent).ok_or(Halt::Steered(instr.span))?;
                    let price = self.program.model().price(what, self.layout.grid, self.horizons.pin(&extent) as u64);
                    tally.add(outline.phases[at], price);
                }
                Op::Barrier => self.supersteps.push((std::mem::take(tally), outline.phases[at])),
                Op::Call(ref call) => self.call(frame, call, instr.span, tally)?,
                _ if outline.computes[at] => self.compute(frame, instr)?,
                _ => {}
            }
        }
        Ok(Exit::To(pc))
    }

    fn read(&self, frame: &Frame, operand: Operand) -> Value {
        match operand {
            Operand::Const(value) => Some(value.into()),
            Operand::Reg(reg) if reg.class == Class::Uniform => frame.registers[reg.index as usize].clone(),
            Operand::Id if !self.program.model().in_lock_step() => Some(self.core.into()),
            _ => None,
        }
    }

    fn compute(&mut self, frame: &mut Frame, instr: &Instr) -> Result<(), Halt> {
        let fails = Halt::failure_of(instr);
        let result = match instr.op {
            Op::Move { src, .. } | Op::First { src, .. } => self.read(frame, src).map(Ok),
            Op::Fact { fact, .. } => Some(Ok(self.layout.fact(fact, 0).into())),
            Op::Unary { op, a, .. } => self.read(frame, a).map(|a| self.horizons.unary(op, &a)),
            Op::Binary { op, a, b, .. } => {
                self.read(frame, a).zip(self.read(frame, b)).map(|(a, b)| self.horizons.binary(op, &a, &b))
            }
            Op::Select { cond, yes, no, .. } => {
                let side = self.read(frame, cond).map(|cond| if self.horizons.sign(&cond) != 0 { yes } else { no });
                side.and_then(|side| self.read(frame, side)).map(Ok)
            }
            Op::Check { holds, .. } => {
                let is_unmet = self.read(frame, holds).is_some_and(|holds| self.horizons.sign(&holds) == 0);
                return if is_unmet { Err(fails) } else { Ok(()) };
            }
            Op::Wide(_) => return self.wide(frame, instr),
            _ => None,
        };
        let result = result.transpose().map_err(|_| fails)?;
        instr.op.writes().iter().for_each(|dst| frame.registers[dst.index as usize].clone_from(&result));
        Ok(())
    }

    fn wide(&mut self, frame: &mut Frame, instr: &Instr) -> Result<(), Halt> {
        let mut known = true;
        instr.op.reads(|operand| known &= self.read(frame, operand).map(|value| self.horizons.pin(&value)).is_some());
        let word = |operand| self.read(frame, operand).map_or(0, |value| value.base as i64);
        let results =
            known.then(|| scalar::compute(&instr.op, word)).transpose().map_err(|_| Halt::failure_of(instr))?;
        for (position, dst) in instr.op.writes().iter().enumerate() {
            frame.registers[dst.index as usize] = results.map(|results| results[position].into());
        }
        Ok(())
    }

    fn call(&mut self, frame: &mut Frame, call: &Call, span: Span, tally: &mut Tally) -> Result<(), Halt> {
        let arguments: Vec<Value> = call.args.iter().map(|argument| self.read(frame, *argument)).collect();
        let constants = if self.calls_may_wait { None } else { constants(arguments.iter()) };
        let key = constants.map(|arguments| (Part::Function(call.function), arguments));
        let summary = match key {
            Some(key) if let Some(known) = self.summaries.get(&key) => known.clone(),
            Some(key) => {
                let summary = self.enter(call.function, arguments, span, Tally::default())?;
                self.summaries.insert(key, summary.clone());
                summary
            }
            // A barrier inside the call closes the superstep that began before it.
            None => self.enter(call.function, arguments, span, std::mem::take(tally))?,
        };
        tally.add_times(&summary.tally, 1);
        self.deepest = self.deepest.max(self.stack_words + summary.after as u64);
        for (dst, value) in call.results.iter().zip(summary.values) {
            frame.registers[dst.index as usize] = value;
        }
        Ok(())
    }

    /// Runs a function one level deeper, and adds its steps to `tally`.
    fn enter(&mut self, function: usize, arguments: Vec<Value>, span: Span, mut tally: Tally) -> Result<Summary, Halt> {
        if self.depth == DEPTH {
            return Err(Halt::TooLong(span));
        }
        let (stack_before, deepest_before) = (self.stack_words, self.deepest);
        self.depth += 1;
        self.stack_words += self.program.functions[function].frame_words;
        self.deepest = self.stack_words;
        let values = self.function(function, arguments, &mut tally);
        let stack_taken = (self.deepest - stack_before) as usize;
        self.depth -= 1;
        self.stack_words = stack_before;
        self.deepest = deepest_before;
        Ok(Summary { tally, values: values?, after: stack_taken })
    }
}
