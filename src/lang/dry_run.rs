//! A run without data on a small machine, which shows which processors touch which words.
//!
//! What follows from `id` and the sizes is a number. What comes from memory is a symbol, and two symbols are equal if
//! they were made in the same way from the same things. On four processors:
//!
//! ```text
//! let i = id ^ 1;        1   0   3   2
//! let x = a[i / 2];      p   p   q   q
//! let y = x + 1;         r   r   s   s
//! ```
//!
//! It counts nothing and checks no rule. Where a symbol steers a jump, it goes one way and the next time the other.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use crate::lang::ir::{Address, Binary, Class, Instr, Op, Operand, Reg};
use crate::lang::{Layout, Program, scalar};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Number(i64),
    /// A hash of how it was made.
    Symbol(u64),
}

impl Value {
    pub fn number(self) -> Option<i64> {
        if let Value::Number(number) = self { Some(number) } else { None }
    }
}

const FALSE: Value = Value::Number(0);
const TRUE: Value = Value::Number(1);

fn symbol(origin: impl Hash) -> Value {
    Value::Symbol(FxBuildHasher.hash_one(origin))
}

pub struct DryRun<'a> {
    program: &'a Program,
    pub layout: &'a Layout,
    /// All in lock step, and otherwise only processor 0.
    pub processors: usize,
    /// The next instruction of the entry function.
    pub pc: usize,
    /// For each class, register after register: one value if it is uniform, else one for each processor.
    registers: [Vec<Value>; 3],
    /// The stores into each array so far. A load after a store gives a new symbol.
    stores: Vec<u64>,
    /// For each instruction, whether a symbol makes it jump next time.
    jumps_next: Vec<bool>,
    /// Values worked out so far.
    pub work: usize,
}

impl<'a> DryRun<'a> {
    /// `None` if the registers alone have more than `most_work` values.
    pub fn new(program: &'a Program, layout: &'a Layout, most_work: usize) -> Option<Self> {
        let entry = &program.functions[0];
        let processors = if program.model().in_lock_step() { layout.processors as usize } else { 1 };
        let [uniform, words, flags] = entry.registers;
        let lengths = [uniform, words * processors, flags * processors];
        (lengths.iter().sum::<usize>() <= most_work).then(|| DryRun {
            program,
            layout,
            processors,
            pc: 0,
            registers: lengths.map(|length| vec![FALSE; length]),
            stores: vec![0; program.arrays.len()],
            jumps_next: vec![false; entry.code.len()],
            work: 0,
        })
    }

    fn position(&self, reg: Reg, id: usize) -> usize {
        if reg.class == Class::Uniform { reg.index as usize } else { reg.index as usize * self.processors + id }
    }

    pub fn read(&self, operand: Operand, id: usize) -> Value {
        match operand {
            Operand::Const(value) => Value::Number(value),
            Operand::Id => Value::Number(id as i64),
            Operand::Reg(reg) => self.registers[reg.class as usize][self.position(reg, id)],
        }
    }

    /// The processors that are active at `instr`, or that may be.
    pub fn active(&self, instr: &Instr) -> impl Iterator<Item = usize> {
        let mask = instr.mask;
        (0..self.processors).filter(move |id| mask.is_none_or(|mask| self.read(mask.into(), *id) != FALSE))
    }

    /// The processor whose word `id` gets over a link, if there is one and no data chooses it.
    pub fn neighbour(&self, link: usize, bit: Operand, id: usize) -> Option<usize> {
        let neighbour =
            self.program.model().links[link].neighbour(self.layout.grid, id as u64, self.read(bit, 0).number()?);
        neighbour.map(|neighbour| neighbour as usize)
    }

    /// Runs `instr`, which is the one at `pc`.
    pub fn step(&mut self, instr: &Instr) {
        self.work += 1;
        self.pc = match instr.op {
            Op::Jump(target) | Op::Repeat(target) => target,
            Op::Branch { cond, otherwise } if self.jumps(self.read(cond, 0)) => otherwise,
            _ => self.pc + 1,
        };
        match instr.op {
            Op::Store { at, .. } => self.stores[at.array] += 1,
            // It may store anywhere.
            Op::Call(_) => self.stores.iter_mut().for_each(|stores| *stores += 1),
            _ => {}
        }
        for &dst in instr.op.writes() {
            let count = if dst.class == Class::Uniform { 1 } else { self.processors };
            let values: Vec<Value> = (0..count).map(|id| self.written(instr, dst, id)).collect();
            let first = self.position(dst, 0);
            self.registers[dst.class as usize][first..first + count].copy_from_slice(&values);
            self.work += count;
        }
    }

    fn jumps(&mut self, cond: Value) -> bool {
        match cond {
            Value::Number(holds) => holds == 0,
            Value::Symbol(_) => {
                let jumps = self.jumps_next[self.pc];
                self.jumps_next[self.pc] = !jumps;
                jumps
            }
        }
    }

    fn written(&self, instr: &Instr, dst: Reg, id: usize) -> Value {
        let new = self.result(&instr.op, dst, id);
        match instr.mask.filter(|_| instr.merges) {
            Some(mask) => select(self.read(mask.into(), id), new, self.read(dst.into(), id)),
            None => new,
        }
    }

    fn result(&self, op: &Op, dst: Reg, id: usize) -> Value {
        let read = |operand| self.read(operand, id);
        match *op {
            Op::Move { src, .. } => read(src),
            Op::Unary { op, a, .. } => match read(a) {
                Value::Number(a) if let Ok(result) = op.apply(a) => Value::Number(result),
                a => symbol((op, a)),
            },
            Op::Binary { op, a, b, .. } => binary(op, read(a), read(b), dst.class == Class::Flag),
            Op::Select { cond, yes, no, .. } => select(read(cond), read(yes), read(no)),
            Op::Load { at: Address { array, index, word }, .. } => {
                symbol((array, read(index), read(word), self.stores[array]))
            }
            Op::Link { link, src, edge, bit, .. } if read(bit).number().is_some() => {
                self.neighbour(link, bit, id).map_or(read(edge), |neighbour| self.read(src.into(), neighbour))
            }
            Op::Fact { fact, .. } => Value::Number(self.layout.fact(fact, 0)),
            Op::First { src, .. } => self.read(src, 0),
            Op::Any { flag, .. } => {
                let flags = (0..self.processors).map(|id| self.read(flag.into(), id));
                flags.fold(FALSE, |any, flag| binary(Binary::Or, any, flag, true))
            }
            Op::Wide(_) if let Some(word) = self.wide(op, dst, id) => Value::Number(word),
            _ => symbol((self.work, id)),
        }
    }

    /// The word of a wide result that goes to `dst`, if the operands are numbers.
    fn wide(&self, op: &Op, dst: Reg, id: usize) -> Option<i64> {
        let mut is_known = true;
        op.reads(|operand| is_known &= self.read(operand, id).number().is_some());
        let results = scalar::compute(op, |operand| self.read(operand, id).number().unwrap_or(0)).ok()?;
        op.writes().iter().position(|reg| *reg == dst).filter(|_| is_known).map(|word| results[word])
    }
}

fn select(cond: Value, yes: Value, no: Value) -> Value {
    match cond {
        FALSE => no,
        Value::Symbol(_) if yes != no => symbol((cond, yes, no)),
        _ => yes,
    }
}

fn binary(op: Binary, a: Value, b: Value, on_flags: bool) -> Value {
    use Value::Number;
    match (op, a, b) {
        (_, Number(a), Number(b)) if let Ok(result) = op.apply(a, b) => Number(result),
        // One operand decides, whatever the other is.
        (Binary::And, FALSE, _) | (Binary::And, _, FALSE) | (Binary::AndNot, FALSE, _) => FALSE,
        (Binary::AndNot, _, TRUE) if on_flags => FALSE,
        (Binary::Or, TRUE, _) | (Binary::Or, _, TRUE) if on_flags => TRUE,
        (Binary::Max, Number(i64::MAX), _) | (Binary::Max, _, Number(i64::MAX)) => Number(i64::MAX),
        (Binary::Min, Number(i64::MIN), _) | (Binary::Min, _, Number(i64::MIN)) => Number(i64::MIN),
        // One operand leaves the other as it is.
        (Binary::Add | Binary::Or, FALSE, other) => other,
        (Binary::Add | Binary::Sub | Binary::Or | Binary::AndNot, other, FALSE) => other,
        (Binary::Min, Number(i64::MAX), other) | (Binary::Min, other, Number(i64::MAX)) => other,
        (Binary::Max, Number(i64::MIN), other) | (Binary::Max, other, Number(i64::MIN)) => other,
        _ => symbol((op, a, b)),
    }
}
