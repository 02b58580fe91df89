//! Arithmetic in native code, with the same faults as everywhere.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I64, I128};
use cranelift_codegen::ir::{InstBuilder, InstructionData, Opcode, Value, ValueDef};

use super::environment::Fixed;
use super::known::{Key, Term};
use super::ranges::Operands;
use super::translate::Translator;
use crate::engine::cause::Cause;
use crate::lang::arithmetic::Trap;
use crate::lang::ir::{Binary, Op, Operand, Requirement, Unary, WIDE_WORDS, Wide, WideOp};
use crate::machine::Coins;

const OVERFLOW: Option<Cause> = Some(Cause::Arithmetic(Trap::Overflow, 0, 0));

/// These two give -1 for a fault.
extern "C" fn isqrt(a: i64) -> i64 {
    Unary::Isqrt.apply(a).unwrap_or(-1)
}

extern "C" fn draw(coins: Coins, step: u64, processor: u64, bound: i64) -> i64 {
    coins.draw(step, processor, bound).unwrap_or(-1)
}

impl Translator<'_> {
    pub fn compute(&mut self, op: &Op) {
        let (dst, value) = match *op {
            Op::Move { dst, src } => (dst, self.read(src)),
            Op::Unary { op, dst, a } => (dst, self.unary(op, a)),
            Op::Binary { op, dst, a, b } => (dst, self.binary(op, a, b)),
            Op::Random { dst, bound } => (dst, self.random(bound)),
            Op::Select { dst, cond, yes, no } => {
                let [cond, yes, no] = [cond, yes, no].map(|operand| self.read(operand));
                (dst, self.builder.ins().select(cond, yes, no))
            }
            Op::Check { holds, ref requirement } => {
                let holds = self.read(holds);
                if let Requirement::Element { array, row, column } = **requirement {
                    let indices = [self.read(row), self.read(column)];
                    self.check_element(holds, indices);
                    return self.trust_next_index(array, column);
                }
                let fails = self.builder.ins().icmp_imm_s(IntCC::Equal, holds, 0);
                return self.fault_if(fails, Some(Cause::Unmet), &[]);
            }
            Op::Count { counter, amount } => return self.count(self.offsets.counters + 2 * counter, amount),
            Op::Wide(ref wide) => return self.wide(wide),
            _ => return,
        };
        self.set(dst, value);
    }

    /// `holds` is the conjunction of a test for each index. A branch on each is quicker than working it out.
    fn check_element(&mut self, holds: Value, indices: [Value; 2]) {
        let dfg = &self.builder.func.dfg;
        if let ValueDef::Result(inst, _) = dfg.value_def(holds)
            && let InstructionData::Binary { opcode: Opcode::Band, args } = dfg.insts[inst]
        {
            return args.into_iter().for_each(|test| self.check_element(test, indices));
        }
        let fails = self.builder.ins().icmp_imm_s(IntCC::Equal, holds, 0);
        self.fault_if(fails, Some(Cause::Element { row: 0, column: 0 }), &indices);
    }

    /// The sum that follows the check of a row and a column is the element's index, which is then inside the array.
    fn trust_next_index(&mut self, array: usize, column: Operand) {
        let (check, next) = (&self.code[self.pc], &self.code[self.pc + 1]);
        if let Op::Binary { op: Binary::Add, a, b, .. } = next.op
            && b == column
            && next.span == check.span
        {
            let (start, column) = (self.read(a), self.read(b));
            let index = self.builder.ins().iadd(start, column);
            self.known.add(Key::Result(Binary::Add, self.term(start), self.term(column)), index);
            self.known.add(Key::Inside(array, self.term(index)), index);
        }
    }

    fn count(&mut self, place: usize, amount: Operand) {
        let (total, amount) = ([self.get(place), self.get(place + 1)], self.read(amount));
        let sign = self.sign(amount);
        let sum = self.add(&total, &[amount, sign], false);
        self.put(place, sum[0]);
        self.put(place + 1, sum[1]);
    }

    fn random(&mut self, bound: Operand) -> Value {
        let bound = self.read(bound);
        let arguments = [self.get(Fixed::Coins as usize), self.now(), self.read(Operand::Id), bound];
        let drawn = self.call_host(draw as *const (), &arguments);
        let has_failed = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, drawn, 0);
        self.fault_if(has_failed, Some(Cause::NothingToDraw(0)), &[bound]);
        drawn
    }

    fn unary(&mut self, op: Unary, a: Operand) -> Value {
        let a = self.read(a);
        let size = match op {
            Unary::Abs => self.builder.ins().iabs(a),
            Unary::Isqrt => self.call_host(isqrt as *const (), &[a]),
            Unary::Log2 => a,
        };
        let is_negative = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, size, 0);
        let none = self.constant(0);
        self.fault_if(is_negative, OVERFLOW, &[a, none]);
        if op != Unary::Log2 {
            return size;
        }
        let (one, bits) = (self.constant(1), self.constant(64));
        let positive = self.builder.ins().smax(a, one);
        let before = self.builder.ins().isub(positive, one);
        let zeros = self.builder.ins().clz(before);
        self.builder.ins().isub(bits, zeros)
    }

    fn binary(&mut self, op: Binary, left: Operand, right: Operand) -> Value {
        let (a, b, operands) = (self.read(left), self.read(right), self.operands[self.pc]);
        if op.fallible_symbol().is_none() {
            return self.unchecked(op, a, b, operands);
        }
        let key = Key::Result(op, self.term(a), self.term(b));
        self.known.get(key).unwrap_or_else(|| {
            let result =
                if operands.may_fault { self.checked(op, a, b, operands) } else { self.unchecked(op, a, b, operands) };
            self.known.add(key, result);
            result
        })
    }

    fn checked(&mut self, op: Binary, a: Value, b: Value, operands: Operands) -> Value {
        self.check_operands(op, a, b, operands);
        // Cranelift does not branch on the host's own flag for overflow, so one comparison is quicker where it will do.
        if let Some(overflows) = self.overflows_by_constant(op, a, b) {
            self.fault_if(overflows, OVERFLOW, &[a, b]);
            return self.unchecked(op, a, b, operands);
        }
        let (result, overflows) = match op {
            Binary::Add => self.builder.ins().sadd_overflow(a, b),
            Binary::Sub => self.builder.ins().ssub_overflow(a, b),
            Binary::Mul => self.builder.ins().smul_overflow(a, b),
            Binary::Shl => {
                let shifted = self.builder.ins().ishl(a, b);
                let back = self.builder.ins().sshr(shifted, b);
                (shifted, self.builder.ins().icmp(IntCC::NotEqual, back, a))
            }
            _ => return self.unchecked(op, a, b, operands),
        };
        self.fault_if(overflows, OVERFLOW, &[a, b]);
        result
    }

    /// With one operand a constant, the result fits if the other lies in some range.
    fn overflows_by_constant(&mut self, op: Binary, a: Value, b: Value) -> Option<Value> {
        let (other, constant) = match (self.term(a), self.term(b)) {
            (_, Term::Const(constant)) => (a, constant),
            (Term::Const(constant), _) if matches!(op, Binary::Add | Binary::Mul) => (b, constant),
            _ => return None,
        };
        let (low, high) = match op {
            Binary::Add => (i64::MIN.saturating_sub(constant), i64::MAX.saturating_sub(constant)),
            Binary::Sub => (i64::MIN.saturating_add(constant), i64::MAX.saturating_add(constant)),
            Binary::Mul if constant > 0 => (i64::MIN / constant, i64::MAX / constant),
            Binary::Shl if (0..64).contains(&constant) => (i64::MIN >> constant, i64::MAX >> constant),
            _ => return None,
        };
        Some(match (low, high) {
            (i64::MIN, _) => self.builder.ins().icmp_imm_s(IntCC::SignedGreaterThan, other, high),
            (_, i64::MAX) => self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, other, low),
            _ => {
                let place = self.builder.ins().iadd_imm_s(other, -low);
                self.builder.ins().icmp_imm_s(IntCC::UnsignedGreaterThan, place, high.wrapping_sub(low))
            }
        })
    }

    fn unchecked(&mut self, op: Binary, a: Value, b: Value, operands: Operands) -> Value {
        let has_no_sign = operands.a.low >= 0 && operands.b.low >= 0;
        let ins = self.builder.ins();
        match op {
            Binary::Add | Binary::WrappingAdd | Binary::Advance => ins.iadd(a, b),
            Binary::Sub | Binary::WrappingSub => ins.isub(a, b),
            Binary::Mul | Binary::WrappingMul => ins.imul(a, b),
            Binary::Div if has_no_sign => ins.udiv(a, b),
            Binary::Rem if has_no_sign => ins.urem(a, b),
            Binary::Div => ins.sdiv(a, b),
            Binary::Rem => ins.srem(a, b),
            Binary::Shl => ins.ishl(a, b),
            Binary::Shr => ins.sshr(a, b),
            Binary::And => ins.band(a, b),
            Binary::Or => ins.bor(a, b),
            Binary::Xor => ins.bxor(a, b),
            Binary::AndNot => ins.band_not(a, b),
            Binary::Min => ins.smin(a, b),
            Binary::Max => ins.smax(a, b),
            Binary::MulHigh => ins.smulhi(a, b),
            Binary::Eq => self.compare(IntCC::Equal, a, b),
            Binary::Ne => self.compare(IntCC::NotEqual, a, b),
            Binary::Lt => self.compare(IntCC::SignedLessThan, a, b),
            Binary::Le | Binary::Fits => self.compare(IntCC::SignedLessThanOrEqual, a, b),
            Binary::Below => self.compare(IntCC::UnsignedLessThan, a, b),
        }
    }

    pub fn compare(&mut self, test: IntCC, a: Value, b: Value) -> Value {
        let holds = self.builder.ins().icmp(test, a, b);
        self.builder.ins().uextend(I64, holds)
    }

    fn check_operands(&mut self, op: Binary, a: Value, b: Value, operands: Operands) {
        if matches!(op, Binary::Shl | Binary::Shr) && !operands.b.is_shift() {
            let is_no_shift = self.builder.ins().icmp_imm_s(IntCC::UnsignedGreaterThan, b, 63);
            self.fault_if(is_no_shift, OVERFLOW, &[a, b]);
        }
        let divides = matches!(op, Binary::Div | Binary::Rem);
        if divides && operands.b.contains(0) {
            let by_zero = self.builder.ins().icmp_imm_s(IntCC::Equal, b, 0);
            self.fault_if(by_zero, Some(Cause::Arithmetic(Trap::DivisionByZero, 0, 0)), &[a, b]);
        }
        if divides && operands.b.contains(-1) && operands.a.contains(i64::MIN) {
            let by_minus_one = self.builder.ins().icmp_imm_s(IntCC::Equal, b, -1);
            self.seldom(by_minus_one, |this| {
                let is_least = this.builder.ins().icmp_imm_s(IntCC::Equal, a, i64::MIN);
                this.fault_if(is_least, OVERFLOW, &[a, b]);
            });
        }
    }

    fn sign(&mut self, word: Value) -> Value {
        self.builder.ins().sshr_imm_s(word, 63)
    }

    fn extended(&mut self, mut words: Vec<Value>, length: usize) -> Vec<Value> {
        let sign = self.sign(words[words.len() - 1]);
        words.resize(length, sign);
        words
    }

    /// The low and the high word of a sum of words, and perhaps of one product of two.
    fn accumulate(&mut self, product: Option<(Value, Value)>, terms: &[Value]) -> (Value, Value) {
        let mut widen = |word: Value| self.builder.ins().uextend(I128, word);
        let (factors, terms) = (product.map(|(a, b)| (widen(a), widen(b))), terms.iter().map(|term| widen(*term)));
        let mut terms: Vec<Value> = terms.collect();
        terms.extend(factors.map(|(a, b)| self.builder.ins().imul(a, b)));
        let sum = terms[1..].iter().fold(terms[0], |sum, term| self.builder.ins().iadd(sum, *term));
        self.builder.ins().isplit(sum)
    }

    /// The sum or difference of two numbers of one length, without its last carry.
    fn add(&mut self, a: &[Value], b: &[Value], subtract: bool) -> Vec<Value> {
        let mut carry = self.constant(subtract.into());
        let limb = |(&a, &b): (&Value, &Value)| {
            let b = if subtract { self.builder.ins().bnot(b) } else { b };
            let sum;
            (sum, carry) = self.accumulate(None, &[a, b, carry]);
            sum
        };
        a.iter().zip(b).map(limb).collect()
    }

    /// The exact product. It is worked out without signs, and then corrected for each negative factor.
    fn multiply(&mut self, a: &[Value], b: &[Value]) -> Vec<Value> {
        let zero = self.constant(0);
        let mut product = vec![zero; a.len() + b.len()];
        for (i, &x) in a.iter().enumerate() {
            let mut carry = zero;
            for (j, &y) in b.iter().enumerate() {
                (product[i + j], carry) = self.accumulate(Some((x, y)), &[product[i + j], carry]);
            }
            product[i + b.len()] = carry;
        }
        for (factor, other) in [(a, b), (b, a)] {
            let sign = self.sign(factor[factor.len() - 1]);
            let excess: Vec<Value> = other.iter().map(|word| self.builder.ins().band(*word, sign)).collect();
            let upper = self.add(&product[factor.len()..], &excess, true);
            product[factor.len()..].copy_from_slice(&upper);
        }
        product
    }

    fn wide(&mut self, wide: &Wide) {
        let [a, b] = [&wide.a, &wide.b].map(|words| words.iter().map(|word| self.read(*word)).collect::<Vec<_>>());
        let exact = if wide.op == WideOp::Mul {
            self.multiply(&a, &b)
        } else {
            let length = a.len().max(b.len()) + 1;
            let [a, b] = [a, b].map(|words| self.extended(words, length));
            self.add(&a, &b, wide.op == WideOp::Sub)
        };
        // A result with fewer words than a `wide` has a range that the compiler proved.
        if wide.dst.len() == WIDE_WORDS && exact.len() > WIDE_WORDS {
            let (sign, zero) = (self.sign(exact[WIDE_WORDS - 1]), self.constant(0));
            let lost = exact[WIDE_WORDS..].iter().fold(zero, |lost, word| {
                let differs = self.builder.ins().bxor(*word, sign);
                self.builder.ins().bor(lost, differs)
            });
            self.fault_if(lost, OVERFLOW, &[zero, zero]);
        }
        let result = self.extended(exact, wide.dst.len());
        wide.dst.iter().zip(result).for_each(|(dst, word)| self.set(*dst, word));
    }
}
