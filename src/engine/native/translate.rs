//! One function in Cranelift's terms: its control, its clock and its ways out.

use std::collections::HashMap;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, Block, BlockArg, FuncRef, InstBuilder, MemFlagsData, Value};
use cranelift_frontend::{FunctionBuilder, Switch, Variable};

use super::compile::{Outline, Watched};
use super::environment::{Fixed, Offsets};
use super::registers::{self, Home};
use super::stretches::Held;
use crate::engine::cause::Cause;
use crate::engine::limits::STACK_WORDS;
use crate::lang::ir::{Call, Instr, Op, Operand, Reg};
use crate::lang::{Program, flow};

/// A place where native code can stop with a fault.
pub struct FaultPoint {
    pub function: usize,
    pub pc: usize,
    /// Steps taken that the clock did not show yet.
    pub unbooked: u64,
    /// Without its operands. `None` leaves it to the reference interpreter.
    pub cause: Option<Cause>,
}

pub struct Translator<'a> {
    pub program: &'a Program,
    pub builder: FunctionBuilder<'a>,
    pub offsets: Offsets,
    pub environment: Value,
    /// The latest check of bounds since the last place that a jump leads to. A record needs only one.
    pub checked_index: Option<(usize, Value)>,
    /// In the order of the code.
    pub held: Vec<Held>,
    pub watched: Watched,
    /// Whether the next [`Op::Phase`] may name another phase than the current one.
    pub may_switch: bool,
    pub function: usize,
    pub pc: usize,
    registers: Vec<Home>,
    clock: Variable,
    /// Steps are added to the clock once in each stretch between jumps.
    unbooked: u64,
    blocks: HashMap<usize, Block>,
    on_fault: Block,
    fault_points: &'a mut Vec<FaultPoint>,
}

pub const TRUSTED: MemFlagsData = MemFlagsData::trusted();

pub fn translate<'a>(
    outline: &'a Outline<'a>,
    function: usize,
    mut builder: FunctionBuilder<'a>,
    callees: &[FuncRef],
    fault_points: &'a mut Vec<FaultPoint>,
) -> FunctionBuilder<'a> {
    let &Outline { program, watched, offsets, ref stretches, .. } = outline;
    let code = &program.functions[function].code;
    let (entry, on_fault, clock) = (builder.create_block(), builder.create_block(), builder.declare_var(I64));
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    let (environment, start) = (builder.block_params(entry)[0], builder.block_params(entry)[1]);
    builder.def_var(clock, start);
    let registers = registers::homes(&program.functions[function], &mut builder);
    let details: Vec<Value> = (0..4).map(|_| builder.append_block_param(on_fault, I64)).collect();
    let targets = code.iter().filter_map(|instr| flow::target(&instr.op));
    let blocks = targets.map(|target| (target, builder.create_block())).collect();
    let mut this = Translator {
        program,
        builder,
        offsets,
        environment,
        checked_index: None,
        held: Vec::new(),
        watched,
        may_switch: outline.called_from_other_phases[function],
        function,
        pc: 0,
        registers,
        clock,
        unbooked: 0,
        blocks,
        on_fault,
        fault_points,
    };

    this.hold_counts(function, stretches);
    let live_at_barriers = live_at_barriers(code, this.registers.len());
    let resumptions = this.begin(&live_at_barriers);
    let mut latest_repeat = 0;
    for (pc, instr) in code.iter().enumerate() {
        if let Some(&block) = this.blocks.get(&pc) {
            // The function's start lies in no loop.
            this.cross(pc.checked_sub(1).unwrap_or(code.len()), pc);
            this.jump(block);
            this.builder.switch_to_block(block);
            this.checked_index = None;
        }
        (this.pc, this.unbooked) = (pc, this.unbooked + u64::from(instr.priced));
        if let Ok(nth) =
            stretches.binary_search_by_key(&(function, pc), |stretch| (stretch.function, stretch.code.start))
        {
            this.count_stretch(nth);
        }
        match &instr.op {
            Op::Repeat(top) => this.repeat(*top, std::mem::replace(&mut latest_repeat, pc) > *top),
            Op::Barrier => {
                let nth = live_at_barriers.partition_point(|(barrier, _)| *barrier < pc);
                this.barrier(nth + 1, &live_at_barriers[nth].1, resumptions[nth]);
            }
            Op::Call(call) => this.call(call, callees[call.function]),
            op => this.instruction(op),
        }
    }
    this.builder.ins().jump(on_fault, &[BlockArg::Value(start); 4]);
    this.builder.switch_to_block(on_fault);
    this.builder.set_cold_block(on_fault);
    for (place, value) in [Fixed::FaultPoint, Fixed::Clock, Fixed::Left, Fixed::Right].into_iter().zip(details) {
        this.put(place as usize, value);
    }
    let failed = this.constant(-1);
    this.builder.ins().return_(&[failed]);
    this.builder.seal_all_blocks();
    this.builder
}

/// Each barrier, with the registers that are needed after it.
fn live_at_barriers(code: &[Instr], registers: usize) -> Vec<(usize, Vec<usize>)> {
    let mut live_at = std::collections::BTreeMap::new();
    if code.iter().any(|instr| instr.op == Op::Barrier) {
        flow::backward(code, registers, |pc, live| {
            code[pc].op.writes().iter().for_each(|reg| live.remove(reg.index as usize));
            code[pc].op.reads(|operand| {
                if let Operand::Reg(reg) = operand {
                    live.insert(reg.index as usize);
                }
            });
            if code[pc].op == Op::Barrier {
                live_at.insert(pc, live.ones().collect());
            }
        });
    }
    live_at.into_iter().collect()
}

impl Translator<'_> {
    pub fn constant(&mut self, value: i64) -> Value {
        self.builder.ins().iconst(I64, value)
    }

    pub fn get(&mut self, place: usize) -> Value {
        self.builder.ins().load(I64, TRUSTED, self.environment, 8 * place as i32)
    }

    /// The address of a place in the environment.
    pub fn place(&mut self, place: usize) -> Value {
        self.builder.ins().iadd_imm_s(self.environment, 8 * place as i64)
    }

    pub fn put(&mut self, place: usize, value: Value) {
        self.builder.ins().store(TRUSTED, value, self.environment, 8 * place as i32);
    }

    pub fn read(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Const(value) => self.constant(value),
            Operand::Reg(reg) => self.registers[reg.index as usize].get(&mut self.builder),
            Operand::Id => self.get(Fixed::Core as usize),
        }
    }

    pub fn set(&mut self, reg: Reg, value: Value) {
        self.registers[reg.index as usize].set(&mut self.builder, value);
    }

    /// Calls an `extern "C"` function of the host's, which takes words and gives one.
    pub fn call_host(&mut self, function: *const (), arguments: &[Value]) -> Value {
        let mut signature = self.builder.func.signature.clone();
        signature.params = vec![AbiParam::new(I64); arguments.len()];
        let (signature, function) = (self.builder.import_signature(signature), self.constant(function as i64));
        let called = self.builder.ins().call_indirect(signature, function, arguments);
        self.builder.inst_results(called)[0]
    }

    /// The clock, brought up to date.
    pub fn now(&mut self) -> Value {
        let mut now = self.builder.use_var(self.clock);
        if self.unbooked > 0 {
            now = self.builder.ins().iadd_imm_s(now, std::mem::take(&mut self.unbooked) as i64);
            self.builder.def_var(self.clock, now);
        }
        now
    }

    pub fn fault_if(&mut self, cond: Value, cause: Option<Cause>, operands: &[Value]) {
        let (faulty, fine) = (self.builder.create_block(), self.builder.create_block());
        let clock = self.builder.use_var(self.clock);
        self.builder.ins().brif(cond, faulty, &[], fine, &[]);
        self.builder.switch_to_block(faulty);
        self.builder.set_cold_block(faulty);
        if self.watched.lines && !self.program.model().has_barriers() {
            self.release_counts(self.pc);
        }
        // A core's fault may not be the earliest, so its operands are of no use.
        let operands = if self.program.model().has_barriers() { &[] } else { operands };
        let point = self.constant(self.fault_points.len() as i64);
        let operand = |nth: usize| operands.get(nth).copied().unwrap_or(point);
        self.builder.ins().jump(self.on_fault, &[point, clock, operand(0), operand(1)].map(BlockArg::Value));
        self.fault_points.push(FaultPoint { function: self.function, pc: self.pc, unbooked: self.unbooked, cause });
        self.builder.switch_to_block(fine);
        self.builder.seal_block(fine);
    }

    /// Runs what `then` writes only if `cond`. That must take no step.
    pub fn seldom(&mut self, cond: Value, then: impl FnOnce(&mut Self)) {
        let (aside, next) = (self.builder.create_block(), self.builder.create_block());
        self.builder.ins().brif(cond, aside, &[], next, &[]);
        self.builder.switch_to_block(aside);
        self.builder.seal_block(aside);
        self.builder.set_cold_block(aside);
        then(self);
        self.builder.ins().jump(next, &[]);
        self.builder.switch_to_block(next);
        self.builder.seal_block(next);
    }

    fn jump(&mut self, block: Block) {
        self.now();
        self.builder.ins().jump(block, &[]);
    }

    /// Goes on in a block that nothing has led to so far.
    fn start_afresh(&mut self) {
        let block = self.builder.create_block();
        self.builder.switch_to_block(block);
        self.builder.seal_block(block);
    }

    /// Takes the arguments, or goes on from a barrier. Gives the block after each barrier.
    fn begin(&mut self, barriers: &[(usize, Vec<usize>)]) -> Vec<Block> {
        for argument in 0..self.program.functions[self.function].arguments {
            let value = self.get(self.offsets.exchange + argument);
            self.registers[argument].set(&mut self.builder, value);
        }
        let resumptions: Vec<Block> = barriers.iter().map(|_| self.builder.create_block()).collect();
        let (mut switch, start) = (Switch::new(), self.builder.create_block());
        (1..).zip(&resumptions).for_each(|(number, block)| switch.set_entry(number, *block));
        let reached = self.get(Fixed::Barrier as usize);
        switch.emit(&mut self.builder, reached, start);
        self.builder.switch_to_block(start);
        resumptions
    }

    fn leave_at(&mut self, barrier: usize) {
        let (number, now) = (self.constant(barrier as i64), self.now());
        self.put(Fixed::Barrier as usize, number);
        self.builder.ins().return_(&[now]);
    }

    fn barrier(&mut self, number: usize, live: &[usize], resumption: Block) {
        let saved = self.get(Fixed::Saved as usize);
        for &reg in live {
            let value = self.registers[reg].get(&mut self.builder);
            self.builder.ins().store(TRUSTED, value, saved, 8 * reg as i32);
        }
        self.leave_at(number);
        self.builder.switch_to_block(resumption);
        let saved = self.get(Fixed::Saved as usize);
        for &reg in live {
            let value = self.builder.ins().load(I64, TRUSTED, saved, 8 * reg as i32);
            self.registers[reg].set(&mut self.builder, value);
        }
    }

    fn check_step_limit(&mut self) {
        let (now, limit) = (self.now(), self.get(Fixed::MaxSteps as usize));
        let is_past = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, now, limit);
        self.fault_if(is_past, Some(Cause::StepLimit), &[]);
    }

    fn repeat(&mut self, top: usize, holds_a_loop: bool) {
        self.check_step_limit();
        if holds_a_loop {
            let (now, progress) = (self.now(), self.get(Fixed::Progress as usize));
            self.builder.ins().store(TRUSTED, now, progress, 0);
        }
        self.jump(self.blocks[&top]);
        self.start_afresh();
    }

    pub fn put_all(&mut self, operands: &[Operand]) {
        for (nth, operand) in operands.iter().enumerate() {
            let value = self.read(*operand);
            self.put(self.offsets.exchange + nth, value);
        }
    }

    fn call(&mut self, call: &Call, callee: FuncRef) {
        self.check_step_limit();
        let (outer, deepest) = (self.get(Fixed::StackWords as usize), self.get(Fixed::DeepestStack as usize));
        let inner = self.builder.ins().iadd_imm_s(outer, self.program.functions[call.function].frame_words as i64);
        let is_too_deep = self.builder.ins().icmp_imm_s(IntCC::SignedGreaterThan, inner, STACK_WORDS as i64);
        self.fault_if(is_too_deep, Some(Cause::StackLimit), &[]);
        let (top, floor) = (self.builder.ins().get_stack_pointer(I64), self.get(Fixed::StackFloor as usize));
        let host_is_full = self.builder.ins().icmp(IntCC::UnsignedLessThan, top, floor);
        self.fault_if(host_is_full, None, &[]);
        let deepest = self.builder.ins().smax(deepest, inner);
        self.put(Fixed::StackWords as usize, inner);
        self.put(Fixed::DeepestStack as usize, deepest);

        self.change_depth(1);
        self.put_all(&call.args);
        let arguments = [self.environment, self.now()];
        let called = self.builder.ins().call(callee, &arguments);
        let now = self.builder.inst_results(called)[0];
        let (failed, fine) = (self.builder.create_block(), self.builder.create_block());
        let has_failed = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, now, 0);
        self.builder.ins().brif(has_failed, failed, &[], fine, &[]);
        self.builder.switch_to_block(failed);
        self.builder.ins().return_(&[now]);
        self.builder.switch_to_block(fine);
        self.builder.def_var(self.clock, now);
        self.put(Fixed::StackWords as usize, outer);
        self.change_depth(-1);
        for (nth, dst) in call.results.iter().enumerate() {
            let value = self.get(self.offsets.exchange + nth);
            self.set(*dst, value);
        }
    }

    fn instruction(&mut self, op: &Op) {
        match *op {
            Op::Jump(target) => {
                self.cross(self.pc, target);
                self.jump(self.blocks[&target]);
                self.start_afresh();
            }
            Op::Branch { cond, otherwise } => {
                let (cond, next) = (self.read(cond), self.builder.create_block());
                self.now();
                let on_the_way = self.crosses(self.pc, otherwise).then(|| self.builder.create_block());
                self.builder.ins().brif(cond, next, &[], on_the_way.unwrap_or(self.blocks[&otherwise]), &[]);
                if let Some(block) = on_the_way {
                    self.builder.switch_to_block(block);
                    self.builder.seal_block(block);
                    self.cross(self.pc, otherwise);
                    self.jump(self.blocks[&otherwise]);
                }
                self.builder.switch_to_block(next);
                self.builder.seal_block(next);
            }
            Op::Return(ref results) => {
                if self.function == 0 {
                    self.check_step_limit();
                }
                self.put_all(results);
                self.leave_at(0);
                self.start_afresh();
            }
            Op::Print(_) if !self.program.model().has_barriers() => self.print(op, self.function, self.pc),
            Op::Phase(next) => self.switch_phase(next),
            Op::Fact { dst, fact } => {
                let value = self.get(self.offsets.fact(fact));
                self.set(dst, value);
            }
            Op::Load { .. } | Op::Store { .. } | Op::Take { .. } | Op::Emit { .. } => self.access(op),
            _ => self.compute(op),
        }
    }
}
