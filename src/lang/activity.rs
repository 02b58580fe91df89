//! A copy of a program in which each processor keeps count of its own steps and traffic, so that every engine can.
//!
//! The counts lie in one more array, with an element for each processor. Each straight stretch adds to it once for each
//! mask, before the first step under that mask. None of this has a price.
//!
//! ```text
//!                               own[id].busy += 2      mask f0
//!                               own[id].reads += 1     mask f0
//! w1 = a[id]      mask f0       w1 = a[id]             mask f0
//! w0 = w1         mask f0       w0 = w1                mask f0
//! ```

use std::sync::Arc;

use super::flow::{self, Loops};
use super::ir::{Address, Binary, Class, Fact, Function, Instr, Op, Operand, Reg};
use super::{Array, Extent, Program, Role, Type};
use crate::base::Span;
use crate::machine::{Global, Model, Wiring};

/// The name of the array. No program can have one so called.
pub const ACTIVITY: &str = "";

/// The words of its elements.
#[derive(Clone, Copy, PartialEq)]
pub enum Column {
    /// Without the steps that the control takes once for all, and without barriers.
    Busy,
    Reads,
    Writes,
    Transfers,
}

pub const COLUMNS: usize = 4;

/// What is added to one column, and by whom.
#[derive(Clone, Copy, PartialEq)]
struct Entry {
    column: Column,
    mask: Option<Reg>,
    /// A link and its cut, if only those add that receive over it.
    link: Option<(usize, Option<Reg>)>,
}

/// Writes the new code of one function.
struct Writer {
    model: &'static Model,
    array: usize,
    code: Vec<Instr>,
    span: Span,
    /// Registers that the function did not have.
    sum: Reg,
    amount: Reg,
    involved: Reg,
    receives: Reg,
}

impl Program {
    /// The same program with one more output, [`ACTIVITY`].
    pub fn with_activity(&self) -> Program {
        let mut program = self.clone();
        program.signature.arrays.push(Array {
            name: ACTIVITY.to_owned(),
            role: Role::Output,
            element: Type::Array(Arc::new(Type::Int), COLUMNS),
            length: Extent::Fact(Fact::Processors),
            shape: None,
            single: false,
            emitted: false,
            side: None,
            span: Span::default(),
        });
        // Their scopes are places in the old code, and only a trace needs them.
        program.variables.clear();
        for function in &mut program.functions {
            count_in(function, self.model(), self.arrays.len());
        }
        program
    }
}

/// For each instruction, what is added just before it.
fn additions(code: &[Instr], model: &Model) -> Vec<Vec<(Entry, i64)>> {
    let is_target = flow::jump_targets(code);
    let mut additions: Vec<Vec<(Entry, i64)>> = vec![Vec::new(); code.len()];
    // The entries that can still grow, each with its place in `additions`.
    let mut open: Vec<(Entry, usize, usize)> = Vec::new();
    for (pc, instr) in code.iter().enumerate() {
        if is_target[pc] {
            open.clear();
        }
        let traffic = instr.traffic();
        let columns = [
            (Column::Busy, instr.priced && !(model.in_lock_step() && instr.uniform)),
            (Column::Reads, traffic.reads > 0),
            (Column::Writes, traffic.writes > 0),
            (Column::Transfers, traffic.transfers > 0),
        ];
        for (column, _) in columns.into_iter().filter(|(_, counts)| *counts) {
            let link = match instr.op {
                // Over any other link, every active processor receives a word.
                Op::Link { link, cut, .. } if column == Column::Transfers => {
                    matches!(model.links[link].wiring, Wiring::Shift(_)).then_some((link, cut))
                }
                _ => None,
            };
            let entry = Entry { column, mask: instr.mask, link };
            match open.iter().find(|(known, ..)| *known == entry) {
                Some(&(_, at, nth)) => additions[at][nth].1 += 1,
                None => {
                    open.push((entry, pc, additions[pc].len()));
                    additions[pc].push((entry, 1));
                }
            }
        }
        let is_changed = |flag: Option<Reg>| flag.is_some_and(|flag| instr.op.writes().contains(&flag));
        let may_leave = flow::target(&instr.op).is_some() || matches!(instr.op, Op::Return(_));
        open.retain(|(entry, ..)| !may_leave && !is_changed(entry.mask) && !is_changed(entry.link.and_then(|it| it.1)));
    }
    additions
}

fn count_in(function: &mut Function, model: &'static Model, array: usize) {
    let mut fresh = |class: Class| {
        let class = if model.in_lock_step() { class } else { Class::Uniform };
        function.registers[class as usize] += 1;
        Reg { class, index: function.registers[class as usize] as u32 - 1 }
    };
    let [sum, amount, involved, receives] = [Class::Word, Class::Word, Class::Flag, Class::Flag].map(&mut fresh);
    let mut writer = Writer { model, array, code: Vec::new(), span: Span::default(), sum, amount, involved, receives };
    let mut moved = Vec::new();
    for (instr, additions) in function.code.iter().zip(additions(&function.code, model)) {
        moved.push(writer.code.len());
        writer.span = instr.span;
        additions.into_iter().for_each(|(entry, times)| writer.add_entry(entry, times));
        if let Op::Global { what, extent } = instr.op {
            writer.add_global(what, extent);
        }
        writer.code.push(instr.clone());
    }
    for instr in &mut writer.code {
        if let Op::Jump(target) | Op::Repeat(target) | Op::Branch { otherwise: target, .. } = &mut instr.op {
            *target = moved[*target];
        }
    }
    (function.loops, function.code) = (Loops::new(&writer.code), writer.code);
}

impl Writer {
    fn emit(&mut self, op: Op, mask: Option<Reg>) {
        self.code.push(Instr { mask, uniform: false, ..Instr::free(op, self.span) });
    }

    fn add(&mut self, column: Column, amount: Operand, mask: Option<Reg>) {
        let (sum, at) =
            (self.sum, Address { array: self.array, index: Operand::Id, word: Operand::Const(column as i64) });
        self.emit(Op::Load { dst: sum, at }, mask);
        self.emit(Op::Binary { op: Binary::WrappingAdd, dst: sum, a: sum.into(), b: amount }, mask);
        self.emit(Op::Store { at, src: sum.into() }, mask);
    }

    fn add_entry(&mut self, Entry { column, mask, link }: Entry, times: i64) {
        let (amount, zero, times) = (self.amount, Operand::Const(0), Operand::Const(times));
        let Some((link, cut)) = link else { return self.add(column, times, mask) };
        // All show a flag, so just those hear it that have a neighbour.
        self.emit(Op::Move { dst: self.involved, src: Operand::Const(1) }, None);
        self.emit(Op::Link { dst: self.receives, link, src: self.involved, edge: zero, bit: zero, cut: None }, mask);
        self.emit(Op::Select { dst: amount, cond: self.receives.into(), yes: times, no: zero }, mask);
        if let Some(cut) = cut {
            self.emit(Op::Select { dst: amount, cond: cut.into(), yes: zero, no: amount.into() }, mask);
        }
        self.add(column, amount.into(), mask);
    }

    /// Processor 0 is left out. It receives no word, and its steps here are the control's.
    fn add_global(&mut self, what: Global, extent: Operand) {
        let (involved, others) = (self.involved, self.receives);
        self.emit(Op::Binary { op: Binary::Lt, dst: involved, a: Operand::Id, b: extent }, None);
        self.emit(Op::Binary { op: Binary::Ne, dst: others, a: Operand::Id, b: Operand::Const(0) }, None);
        self.emit(Op::Binary { op: Binary::And, dst: involved, a: involved.into(), b: others.into() }, None);
        self.add(Column::Busy, Operand::Const(1), Some(involved));
        if self.model.sends_words(what) {
            self.add(Column::Transfers, Operand::Const(1), Some(involved));
        }
    }
}
