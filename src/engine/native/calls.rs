//! Into and out of native functions: calls, returns, and the barriers at which a core's turn ends.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, Block, FuncRef, InstBuilder, Signature, Value};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::Switch;

use super::environment::Fixed;
use super::known::Known;
use super::translate::{TRUSTED, Translator};
use crate::engine::cause::Cause;
use crate::engine::limits::STACK_WORDS;
use crate::lang::Program;
use crate::lang::ir::{Call, Op, Operand};

/// So many arguments and results are passed by the host's own means. The rest go through the environment.
const MOST_PASSED: usize = 4;

/// Every function takes the environment and the clock, and gives the clock. A recursive one also takes the words on the
/// core's stack and its first arguments, and gives its first results.
pub fn signature(program: &Program, function: usize, host: CallConv) -> Signature {
    let own = &program.functions[function];
    let (convention, params, returns) = match function {
        0 => (host, 2, 1),
        // It has more than one result on every host.
        _ => (CallConv::Tail, 3 + own.arguments.min(MOST_PASSED), 1 + own.results.min(MOST_PASSED)),
    };
    Signature {
        params: vec![AbiParam::new(I64); params],
        returns: vec![AbiParam::new(I64); returns],
        call_conv: convention,
    }
}

impl Translator<'_> {
    /// Gives the values that are passed, and puts the others into the environment.
    fn send(&mut self, operands: &[Operand], passed: usize) -> Vec<Value> {
        self.put_all(&operands[passed..]);
        operands[..passed].iter().map(|operand| self.read(*operand)).collect()
    }

    fn receive(&mut self, passed: &[Value], nth: usize) -> Value {
        passed.get(nth).copied().unwrap_or_else(|| self.get(self.offsets.exchange + nth - passed.len()))
    }

    pub fn put_all(&mut self, operands: &[Operand]) {
        for (nth, operand) in operands.iter().enumerate() {
            let value = self.read(*operand);
            self.put(self.offsets.exchange + nth, value);
        }
    }

    pub fn take_arguments(&mut self, passed: &[Value]) {
        for nth in 0..self.program.functions[self.function].arguments {
            let value = self.receive(passed, nth);
            self.registers[nth].set(&mut self.builder, value);
        }
    }

    pub fn call(&mut self, call: &Call, callee: FuncRef) {
        self.check_step_limit();
        let frame_words = self.program.functions[call.function].frame_words as i64;
        let (words, deepest) =
            (self.builder.ins().iadd_imm_s(self.stack_words, frame_words), self.get(Fixed::DeepestStack as usize));
        let is_deepest = self.builder.ins().icmp(IntCC::SignedGreaterThan, words, deepest);
        self.seldom(is_deepest, |this| {
            let is_too_deep = this.builder.ins().icmp_imm_s(IntCC::SignedGreaterThan, words, STACK_WORDS as i64);
            this.fault_if(is_too_deep, Some(Cause::StackLimit), &[]);
            this.put(Fixed::DeepestStack as usize, words);
        });
        let (top, floor) = (self.builder.ins().get_stack_pointer(I64), self.get(Fixed::StackFloor as usize));
        let host_is_full = self.builder.ins().icmp(IntCC::UnsignedLessThan, top, floor);
        self.fault_if(host_is_full, None, &[]);

        self.change_depth(1);
        let mut arguments = vec![self.environment, self.now(), words];
        arguments.extend(self.send(&call.args, call.args.len().min(MOST_PASSED)));
        let called = self.builder.ins().call(callee, &arguments);
        let results = self.builder.inst_results(called).to_vec();
        let (has_failed, fine) =
            (self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, results[0], 0), self.builder.create_block());
        self.builder.ins().brif(has_failed, self.after_fault, &[], fine, &[]);
        self.builder.switch_to_block(fine);
        self.builder.seal_block(fine);
        self.builder.def_var(self.counts.clock(), results[0]);
        self.change_depth(-1);
        self.known = Known::default();
        for (nth, dst) in call.results.iter().enumerate() {
            let value = self.receive(&results[1..], nth);
            self.set(*dst, value);
        }
    }

    fn leave(&mut self, passed: &[Value]) {
        self.store_traffic(self.phases[self.pc]);
        let results = [&[self.now()], passed].concat();
        self.builder.ins().return_(&results);
        self.is_reached = false;
    }

    /// The barriers are counted from 1, and 0 is the end.
    fn end_turn(&mut self, barrier: usize) {
        let number = self.constant(barrier as i64);
        self.put(Fixed::Barrier as usize, number);
        self.leave(&[]);
    }

    pub fn give_back(&mut self, results: &[Operand]) {
        if self.function == 0 {
            self.check_step_limit();
            return self.end_turn(0);
        }
        let passed = self.send(results, results.len().min(MOST_PASSED));
        self.leave(&passed);
    }

    /// Saves the registers that are needed later, and goes on where the next turn will.
    pub fn barrier(&mut self) {
        let (counted, before) = self.resumptions.last().map_or((0, 0), |(pc, number, _)| (pc + 1, *number));
        let number = before + self.code[counted..=self.pc].iter().filter(|instr| instr.op == Op::Barrier).count();
        let (live, saved): (Vec<usize>, _) = (self.live[&self.pc].ones().collect(), self.get(Fixed::Saved as usize));
        for &reg in &live {
            let value = self.registers[reg].get(&mut self.builder);
            self.builder.ins().store(TRUSTED, value, saved, 8 * reg as i32);
        }
        self.end_turn(number);

        let resumption = self.builder.create_block();
        self.resumptions.push((self.pc, number, resumption));
        self.builder.switch_to_block(resumption);
        (self.known, self.is_reached) = (Known::default(), true);
        let saved = self.get(Fixed::Saved as usize);
        for &reg in &live {
            let value = self.builder.ins().load(I64, TRUSTED, saved, 8 * reg as i32);
            self.registers[reg].set(&mut self.builder, value);
        }
    }

    /// Goes on after the barrier at which the last turn ended, or else at `start`.
    pub fn resume(&mut self, start: Block) {
        if self.resumptions.is_empty() {
            self.builder.ins().jump(start, &[]);
            return;
        }
        let (mut switch, reached) = (Switch::new(), self.get(Fixed::Barrier as usize));
        self.resumptions.iter().for_each(|(_, number, block)| switch.set_entry(*number as u128, *block));
        switch.emit(&mut self.builder, reached, start);
    }
}
