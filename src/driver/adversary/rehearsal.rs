//! Running a program on numbers that may have no values yet.
//!
//! This keeps no clock and enforces no rule. Of concurrent writers the lowest wins, and cores take turns from barrier to
//! barrier. Where that differs from the real run, the input is merely less hostile. Its coins are not those of the
//! real run, which no input may know.

use bytemuck::allocation::try_zeroed_vec;

use super::MOST_WORDS;
use super::values::{Value, Values, difference, known};
use crate::lang::ir::{Address, Binary, Class, Instr, Op, Operand, Reg};
use crate::lang::{Input, Layout, Program, Role, Streams, scalar};
use crate::machine::{Coins, Tosser};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Finished,
    Faulted,
    OutOfEffort,
    /// Only one core's turn ends so.
    AtBarrier,
}

#[derive(Clone, Copy, Default)]
struct Frame {
    function: usize,
    pc: usize,
    /// Where its registers start.
    base: usize,
}

/// One core, or the one control of a machine in lock step, with the uniform registers.
struct Control {
    frame: Frame,
    callers: Vec<Frame>,
    registers: Vec<Value>,
}

pub struct Rehearsal<'a> {
    program: &'a Program,
    layout: &'a Layout,
    /// Each array's words, element after element.
    pub memory: Vec<Vec<Value>>,
    widths: Vec<usize>,
    /// For each array, its streams and the words of each that have passed.
    streams: Vec<(Streams, Vec<usize>)>,
    /// The words and the flags of a machine in lock step, register after register.
    varying: [Vec<Value>; 2],
    values: Values,
    effort_left: u64,
}

impl<'a> Rehearsal<'a> {
    /// `None` if it would take too much memory.
    pub fn new(program: &'a Program, layout: &'a Layout, input: &Input, values: Values) -> Option<Self> {
        let mut room = MOST_WORDS;
        let mut zeros = |count: u64, width: usize| {
            let words = count.checked_mul(width as u64)?;
            room = room.checked_sub(words)?;
            try_zeroed_vec::<Value>(words as usize).ok()
        };
        let widths: Vec<usize> = program.arrays.iter().map(|array| array.element.words()).collect();
        let mut memory = Vec::new();
        for (at, array) in program.arrays.iter().enumerate() {
            let mut words = zeros(layout.lengths[at], widths[at])?;
            if let Some(given) = input.arrays.get(&array.name).filter(|_| array.role == Role::Input) {
                words.iter_mut().zip(given).for_each(|(word, given)| *word = known(*given));
            }
            memory.push(words);
        }
        let [uniform, words, flags] = program.functions[0].registers;
        let varying = [zeros(layout.processors, words)?, zeros(layout.processors, flags)?];
        if program.model().has_barriers() {
            zeros(layout.processors, uniform)?;
        }
        let streams = (0..memory.len()).map(|array| Streams::new(program, layout, array));
        let streams = streams.map(|streams| (streams, vec![0; streams.count])).collect();
        Some(Rehearsal { program, layout, memory, widths, streams, varying, values, effort_left: 0 })
    }

    /// `effort` is in instructions, summed over the processors.
    pub fn run(mut self, effort: u64) -> (End, Values) {
        self.effort_left = effort;
        let registers = vec![known(0); self.program.functions[0].registers[0]];
        let control = |_| Control { frame: Frame::default(), callers: Vec::new(), registers: registers.clone() };
        let mut end = End::AtBarrier;
        if self.program.model().in_lock_step() {
            end = self.turn::<true>(&mut control(0), 0);
            return (end, self.values);
        }
        let mut cores: Vec<Control> = (0..self.layout.processors).map(control).collect();
        while end == End::AtBarrier {
            for (id, core) in cores.iter_mut().enumerate() {
                let own = self.turn::<false>(core, id);
                end = if end == End::AtBarrier || own == End::OutOfEffort { own } else { end };
            }
        }
        (end, self.values)
    }

    /// Runs one control to its next barrier or its end. `id` is that of a core.
    fn turn<const LOCK_STEP: bool>(&mut self, control: &mut Control, id: usize) -> End {
        let program = self.program;
        loop {
            let Some(instr) = program.functions[control.frame.function].code.get(control.frame.pc) else {
                return End::Finished;
            };
            if self.effort_left == 0 {
                return End::OutOfEffort;
            }
            self.effort_left -= 1;
            control.frame.pc += 1;
            let done = match instr.op {
                Op::Jump(target) | Op::Repeat(target) => {
                    control.frame.pc = target;
                    Some(())
                }
                Op::Branch { cond, otherwise } => {
                    if self.word(control, cond, id) == 0 {
                        control.frame.pc = otherwise;
                    }
                    Some(())
                }
                Op::Idle | Op::Phase(_) | Op::Global { .. } | Op::Count { .. } | Op::Print(_) => Some(()),
                Op::Barrier => return End::AtBarrier,
                Op::Call(ref call) => self.call(control, call.function, &call.args, id),
                Op::Return(ref results) => {
                    let Some(caller) = control.callers.pop() else { return End::Finished };
                    self.give_back(control, caller, results, id);
                    Some(())
                }
                _ if LOCK_STEP => self.in_lock_step(control, instr),
                ref op => self.execute(control, op, id),
            };
            if done.is_none() {
                return End::Faulted;
            }
        }
    }

    fn in_lock_step(&mut self, control: &mut Control, instr: &Instr) -> Option<()> {
        if instr.op.writes().first().is_some_and(|dst| dst.class == Class::Uniform) {
            // Under a mask the control may work this out on behalf of nobody, and then it is no fault.
            return self.execute(control, &instr.op, 0).or(instr.mask.map(drop));
        }
        let processors = self.layout.processors as usize;
        self.effort_left = self.effort_left.saturating_sub(processors as u64);
        for turn in 0..processors {
            let id = if matches!(instr.op, Op::Store { .. }) { processors - 1 - turn } else { turn };
            if instr.mask.is_none_or(|mask| self.word(control, mask.into(), id) != 0) {
                self.execute(control, &instr.op, id)?;
            }
        }
        Some(())
    }

    /// `None` is a fault.
    #[inline(always)]
    fn execute(&mut self, control: &mut Control, op: &Op, id: usize) -> Option<()> {
        let (dst, value) = match *op {
            Op::Move { dst, src } => (dst, self.read(control, src, id)),
            Op::First { dst, src } => (dst, self.read(control, src, 0)),
            Op::Binary { op, dst, a, b } => {
                (dst, self.binary(op, self.read(control, a, id), self.read(control, b, id))?)
            }
            Op::Select { dst, cond, yes, no } => {
                let chosen = if self.word(control, cond, id) != 0 { yes } else { no };
                (dst, self.read(control, chosen, id))
            }
            Op::Load { dst, at } => (dst, *self.cell(control, at, id)?),
            Op::Store { at, src } => {
                *self.cell(control, at, id)? = self.read(control, src, id);
                return Some(());
            }
            Op::Take { dst, array, .. } => (dst, *self.port(array, id)?),
            Op::Emit { array, src, .. } => {
                *self.port(array, id)? = self.read(control, src, id);
                return Some(());
            }
            Op::Link { dst, link, src, edge, bit, .. } => {
                let bit = self.word(control, bit, id);
                match self.program.model().links[link].neighbour(self.layout.grid, id as u64, bit) {
                    Some(from) => (dst, self.read(control, src.into(), from as usize)),
                    None => (dst, self.read(control, edge, id)),
                }
            }
            Op::Random { dst, bound } => {
                // The effort falls with each instruction, so it serves for the step.
                let (coins, bound) = (Coins::new(0, Tosser::Adversary), self.word(control, bound, id));
                (dst, known(coins.draw(self.effort_left, id as u64, bound)?))
            }
            Op::Fact { dst, fact } => (dst, known(self.layout.fact(fact, 0))),
            Op::Any { dst, flag } => {
                let any = (0..self.layout.processors as usize).any(|id| self.word(control, flag.into(), id) != 0);
                (dst, known(any.into()))
            }
            _ => return self.compute(control, op, id),
        };
        self.set(control, dst, id, value);
        Some(())
    }

    #[inline(always)]
    fn binary(&mut self, op: Binary, a: Value, b: Value) -> Option<Value> {
        let values = &mut self.values;
        let holds = match op {
            Binary::Min => return Some(if values.compare(a, b).is_le() { a } else { b }),
            Binary::Max => return Some(if values.compare(a, b).is_le() { b } else { a }),
            Binary::Eq => values.are_equal(a, b),
            Binary::Ne => !values.are_equal(a, b),
            Binary::Lt => values.compare(a, b).is_lt(),
            Binary::Le => values.compare(a, b).is_le(),
            Binary::Sub if difference(a, b).is_some() => return difference(a, b),
            _ => return op.apply(values.word(a), values.word(b)).ok().map(known),
        };
        Some(known(holds.into()))
    }

    /// Any other arithmetic needs the values of its operands.
    fn compute(&mut self, control: &mut Control, op: &Op, id: usize) -> Option<()> {
        let mut words = Vec::new();
        op.reads(|operand| words.push((operand, self.word(control, operand, id))));
        let read = |operand| words.iter().find(|(own, _)| *own == operand).map_or(0, |(_, word)| *word);
        for (dst, word) in op.writes().iter().zip(scalar::compute(op, read).ok()?) {
            self.set(control, *dst, id, known(word));
        }
        Some(())
    }

    #[inline(always)]
    fn read(&self, control: &Control, operand: Operand, id: usize) -> Value {
        match operand {
            Operand::Const(word) => known(word),
            Operand::Id => known(id as i64),
            Operand::Reg(Reg { class: Class::Uniform, index }) => {
                control.registers[control.frame.base + index as usize]
            }
            Operand::Reg(Reg { class, index }) => {
                self.varying[class as usize - 1][index as usize * self.layout.processors as usize + id]
            }
        }
    }

    #[inline(always)]
    fn word(&mut self, control: &Control, operand: Operand, id: usize) -> i64 {
        self.values.word(self.read(control, operand, id))
    }

    #[inline(always)]
    fn set(&mut self, control: &mut Control, Reg { class, index }: Reg, id: usize, value: Value) {
        match class {
            Class::Uniform => control.registers[control.frame.base + index as usize] = value,
            _ => self.varying[class as usize - 1][index as usize * self.layout.processors as usize + id] = value,
        }
    }

    #[inline(always)]
    fn cell(&mut self, control: &Control, at: Address, id: usize) -> Option<&mut Value> {
        let index = usize::try_from(self.word(control, at.index, id)).ok()?;
        let word = usize::try_from(self.word(control, at.word, id)).ok()?;
        self.memory[at.array].get_mut(index.checked_mul(self.widths[at.array])?.checked_add(word)?)
    }

    fn port(&mut self, array: usize, id: usize) -> Option<&mut Value> {
        let ((streams, passed), width) = (&mut self.streams[array], self.widths[array]);
        let stream = streams.of_cell(id)?;
        let word = streams.element(stream, passed[stream] / width)? * width + passed[stream] % width;
        passed[stream] += 1;
        self.memory[array].get_mut(word)
    }

    fn call(&mut self, control: &mut Control, function: usize, arguments: &[Operand], id: usize) -> Option<()> {
        let base = control.registers.len();
        if (base + control.callers.len()) as u64 * self.layout.processors > MOST_WORDS / 4 {
            return None;
        }
        for argument in arguments {
            control.registers.push(self.read(control, *argument, id));
        }
        control.registers.resize(base + self.program.functions[function].registers[0], known(0));
        control.callers.push(std::mem::replace(&mut control.frame, Frame { function, pc: 0, base }));
        Some(())
    }

    fn give_back(&mut self, control: &mut Control, caller: Frame, results: &[Operand], id: usize) {
        let call = &self.program.functions[caller.function].code[caller.pc - 1];
        for (dst, result) in call.op.writes().iter().zip(results) {
            control.registers[caller.base + dst.index as usize] = self.read(control, *result, id);
        }
        control.registers.truncate(control.frame.base);
        control.frame = caller;
    }
}
