//! One function in Cranelift's terms: the walk through its code, and its way out after a fault.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, Block, FuncRef, InstBuilder, MemFlagsData, Signature, Value};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::FunctionBuilder;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::compile::{CACHED_SIZE, Outline, Variant};
use super::control::{self, Label};
use super::counts::{Counts, STEPS};
use super::environment::{Fixed, Offsets};
use super::known::Known;
use super::ranges::{self, Operands};
use super::registers::{self, Home};
use crate::engine::cause::Cause;
use crate::lang::ir::{Instr, Op, Operand, Reg};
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
    pub outline: &'a Outline<'a>,
    pub program: &'a Program,
    pub variant: Variant,
    pub offsets: Offsets,
    pub builder: FunctionBuilder<'a>,
    host: CallConv,

    pub function: usize,
    pub code: &'a [Instr],
    /// These have one for each instruction: its phase, its operands' ranges, how many jumps lead to it, and whether one
    /// of them is a loop's.
    pub phases: Vec<usize>,
    pub operands: Vec<Operands>,
    pub ways_in: Vec<u32>,
    pub is_top: Vec<bool>,
    /// Whether the instruction's result may go into the index of a read. It is all false if memory is small.
    pub steers_read: Vec<bool>,
    /// The registers whose values are needed before some instructions.
    pub live: FxHashMap<usize, FixedBitSet>,

    pub environment: Value,
    /// On the core's stack, with this call's.
    pub stack_words: Value,
    pub registers: Vec<Home>,
    pub labels: FxHashMap<usize, Label>,
    /// For each barrier that can be reached: its place, its number from 1, and the block after it.
    pub resumptions: Vec<(usize, usize, Block)>,
    /// Returns a negative clock.
    pub after_fault: Block,
    fault_points: &'a mut Vec<FaultPoint>,

    pub pc: usize,
    /// Whether control can get here. Other code is left out.
    pub is_reached: bool,
    pub counts: Counts,
    pub known: Known,
    pub latest_repeat: usize,
    /// Whether the next [`Op::Phase`] may name another phase than the current one.
    pub may_switch: bool,
}

pub const TRUSTED: MemFlagsData = MemFlagsData::trusted();

pub fn translate<'a>(
    outline: &'a Outline<'a>,
    function: usize,
    host: CallConv,
    mut builder: FunctionBuilder<'a>,
    callees: &[FuncRef],
    fault_points: &'a mut Vec<FaultPoint>,
) -> FunctionBuilder<'a> {
    let &Outline { program, variant, offsets, .. } = outline;
    let (own, lookups) = (&program.functions[function], &outline.lookups[function]);
    let [entry, dispatch, start, after_fault] = [(); 4].map(|()| builder.create_block());
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    let params = builder.block_params(entry).to_vec();
    let (mut ways_in, mut is_top) = (vec![0; own.code.len()], vec![false; own.code.len()]);
    own.code.iter().filter_map(|instr| flow::target(&instr.op)).for_each(|target| ways_in[target] += 1);
    own.loops.all.iter().for_each(|inner| is_top[inner.start] = true);
    let mut this = Translator {
        outline,
        program,
        variant,
        offsets,
        host,
        function,
        code: &own.code,
        phases: flow::phases(&own.code),
        operands: ranges::operands(own, variant.largest),
        ways_in,
        is_top,
        steers_read: if variant.largest > CACHED_SIZE {
            control::steers_read(own)
        } else {
            vec![false; own.code.len()]
        },
        live: FxHashMap::default(),
        environment: params[0],
        stack_words: params.get(2).copied().unwrap_or_else(|| builder.ins().iconst(I64, 0)),
        registers: registers::homes(own, lookups, &mut builder),
        labels: FxHashMap::default(),
        resumptions: Vec::new(),
        after_fault,
        fault_points,
        pc: 0,
        is_reached: true,
        counts: Counts::new(&own.code, params[1], &mut builder),
        known: Known::default(),
        latest_repeat: 0,
        may_switch: outline.called_from_other_phases[function],
        builder,
    };
    this.live = this.live_registers();
    this.take_arguments(params.get(3..).unwrap_or_default());
    this.builder.ins().jump(dispatch, &[]);

    this.builder.switch_to_block(start);
    let mut pc = 0;
    while pc < own.code.len() {
        this.arrive(pc);
        pc = if this.is_reached { this.instruction(pc, callees) } else { pc + 1 };
    }
    this.builder.switch_to_block(dispatch);
    this.resume(start);
    this.return_after_fault();
    this.builder.seal_all_blocks();
    this.builder
}

impl<'a> Translator<'a> {
    /// At each barrier, and on both sides of each test that becomes selections.
    fn live_registers(&self) -> FxHashMap<usize, FixedBitSet> {
        let mut live_at = FxHashMap::default();
        for (pc, instr) in self.code.iter().enumerate() {
            let sides = self.selectable_arms(pc).into_iter().flat_map(|[_, second]| [pc, second.end]);
            live_at.extend(sides.chain((instr.op == Op::Barrier).then_some(pc)).map(|pc| (pc, FixedBitSet::new())));
        }
        if !live_at.is_empty() {
            flow::backward(self.code, self.registers.len(), |pc, live| {
                self.code[pc].op.writes().iter().for_each(|reg| live.remove(reg.index as usize));
                self.code[pc].op.reads(|operand| {
                    if let Operand::Reg(reg) = operand {
                        live.insert(reg.index as usize);
                    }
                });
                live_at.entry(pc).and_modify(|wanted| wanted.clone_from(live));
            });
        }
        live_at
    }

    /// Books the instruction at `pc`.
    pub fn begin_instruction(&mut self, pc: usize) {
        self.pc = pc;
        self.counts.add(&self.code[pc]);
        self.count_stretch(|this| this.constant(1));
    }

    /// Translates the instruction at `pc`, and any that go with it. Gives the next.
    fn instruction(&mut self, pc: usize, callees: &[FuncRef]) -> usize {
        if let Some(tabled) = self.outline.lookups[self.function].all.get(&pc) {
            self.look_up(tabled);
            return tabled.lookup.code.end;
        }
        self.begin_instruction(pc);
        let op = &self.code[pc].op;
        match *op {
            Op::Branch { cond, otherwise } => match self.selectable_arms(pc) {
                Some(arms) => {
                    let end = arms[1].end;
                    self.select(cond, arms);
                    return end;
                }
                None => self.branch(cond, otherwise),
            },
            Op::Jump(target) => self.go_to(target),
            Op::Repeat(top) => self.repeat(top),
            Op::Barrier => self.barrier(),
            Op::Call(ref call) => self.call(call, callees[call.function]),
            Op::Return(ref results) => self.give_back(results),
            Op::Print(_) if !self.program.model().has_barriers() => self.print(op, self.function, pc),
            Op::Phase(next) => self.switch_phase(next),
            Op::Fact { dst, fact } => {
                let value = self.get(self.offsets.fact(fact));
                self.set(dst, value);
            }
            Op::Load { .. } | Op::Store { .. } | Op::Take { .. } | Op::Emit { .. } => self.access(op),
            _ => self.compute(op),
        }
        pc + 1
    }

    pub fn constant(&mut self, value: i64) -> Value {
        self.builder.ins().iconst(I64, value)
    }

    pub fn get(&mut self, place: usize) -> Value {
        self.builder.ins().load(I64, TRUSTED, self.environment, 8 * place as i32)
    }

    /// For a place that stays as it is during a turn. Cranelift can then read it once, before a loop.
    pub fn get_constant(&mut self, place: usize) -> Value {
        self.builder.ins().load(I64, TRUSTED.with_readonly().with_can_move(), self.environment, 8 * place as i32)
    }

    /// The address of a place in the environment.
    pub fn place(&mut self, place: usize) -> Value {
        self.builder.ins().iadd_imm_s(self.environment, 8 * place as i64)
    }

    pub fn put(&mut self, place: usize, value: Value) {
        self.builder.ins().store(TRUSTED, value, self.environment, 8 * place as i32);
    }

    /// Gives what the place held before.
    pub fn add_to(&mut self, place: usize, more: Value) -> Value {
        let before = self.get(place);
        let sum = self.builder.ins().iadd(before, more);
        self.put(place, sum);
        before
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
        let word = AbiParam::new(I64);
        let signature = Signature { params: vec![word; arguments.len()], returns: vec![word], call_conv: self.host };
        let (signature, function) = (self.builder.import_signature(signature), self.constant(function as i64));
        let called = self.builder.ins().call_indirect(signature, function, arguments);
        self.builder.inst_results(called)[0]
    }

    /// Runs what `then` writes only if `cond`. That must take no step, and add nothing to what is known.
    pub fn only_if(&mut self, cond: Value, then: impl FnOnce(&mut Self)) {
        let (aside, next) = (self.builder.create_block(), self.builder.create_block());
        self.go_on_if(cond, aside, next);
        self.builder.switch_to_block(aside);
        self.builder.seal_block(aside);
        then(self);
        self.builder.ins().jump(next, &[]);
        self.builder.switch_to_block(next);
        self.builder.seal_block(next);
    }

    /// The same, with the code out of the way.
    pub fn seldom(&mut self, cond: Value, then: impl FnOnce(&mut Self)) {
        self.only_if(cond, |this| {
            this.builder.current_block().inspect(|aside| this.builder.set_cold_block(*aside));
            then(this);
        });
    }

    pub fn is_past_step_limit(&mut self) -> Value {
        let (now, limit) = (self.now(), self.get(Fixed::MaxSteps as usize));
        self.builder.ins().icmp(IntCC::UnsignedGreaterThan, now, limit)
    }

    pub fn check_step_limit(&mut self) {
        let is_past = self.is_past_step_limit();
        self.fault_if(is_past, Some(Cause::StepLimit), &[]);
    }

    pub fn fault_if(&mut self, cond: Value, cause: Option<Cause>, operands: &[Value]) {
        let fine = self.builder.create_block();
        self.fault_or_go_to(fine, cond, cause, operands);
        self.builder.switch_to_block(fine);
        self.builder.seal_block(fine);
    }

    /// Each point stores its own details. As arguments of one shared block, they would tie the values of unrelated loops to
    /// the same registers.
    pub fn fault_or_go_to(&mut self, fine: Block, cond: Value, cause: Option<Cause>, operands: &[Value]) {
        let (faulty, clock) = (self.builder.create_block(), self.builder.use_var(self.counts.clock()));
        self.builder.ins().brif(cond, faulty, &[], fine, &[]);
        self.builder.switch_to_block(faulty);
        self.builder.set_cold_block(faulty);
        let point = self.constant(self.fault_points.len() as i64);
        self.put(Fixed::FaultPoint as usize, point);
        // A core's fault may not be the earliest, so the interpreter finds the details of all but the limits.
        if !self.program.model().has_barriers() || matches!(cause, Some(Cause::StepLimit | Cause::StackLimit)) {
            self.put(Fixed::Clock as usize, clock);
            [Fixed::Left, Fixed::Right]
                .into_iter()
                .zip(operands)
                .for_each(|(place, value)| self.put(place as usize, *value));
        }
        self.builder.ins().jump(self.after_fault, &[]);
        let unbooked = self.counts.unbooked[STEPS];
        self.fault_points.push(FaultPoint { function: self.function, pc: self.pc, unbooked, cause });
    }

    fn return_after_fault(&mut self) {
        self.builder.switch_to_block(self.after_fault);
        self.builder.set_cold_block(self.after_fault);
        let failed = vec![self.constant(-1); self.builder.func.signature.returns.len()];
        self.builder.ins().return_(&failed);
    }
}
