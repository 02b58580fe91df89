//! Wide arithmetic. A value's range says how many of its words matter, and one or two need no loop.
//!
//! `wide(a)` lies within ±2^63, so one word matters and four repeat its sign. `wide(a) * b` lies within ±2^126, so it
//! is two instructions, for the low and the high word.

use std::ops::RangeInclusive;

use num_bigint::BigInt;

use super::builder::Builder;
use super::value::Value;
use crate::lang::ir::{Binary, Op, Operand, WIDE_WORDS, Wide, WideOp};
use crate::lang::types::Type;

type Range = Box<RangeInclusive<BigInt>>;

fn limbs_for(range: &RangeInclusive<BigInt>) -> usize {
    let needed = |bound: &BigInt| bound.to_signed_bytes_le().len().div_ceil(8);
    needed(range.start()).max(needed(range.end())).max(1)
}

/// How many of a `wide`'s words are more than its sign.
pub fn limbs(value: &Value) -> usize {
    value.range.as_deref().map_or(WIDE_WORDS, limbs_for)
}

/// The range of a value that is `a` or `b`.
pub fn either_range(a: &Value, b: &Value) -> Option<Range> {
    let (a, b) = a.range.as_ref().zip(b.range.as_ref())?;
    Some(Box::new(a.start().min(b.start()).clone()..=a.end().max(b.end()).clone()))
}

fn result_range(op: WideOp, a: &Value, b: &Value) -> Option<Range> {
    let (a, b) = a.range.as_ref().zip(b.range.as_ref())?;
    let apply = |x: &BigInt, y: &BigInt| match op {
        WideOp::Add => x + y,
        WideOp::Sub => x - y,
        WideOp::Mul => x * y,
    };
    let mut corners = [a.start(), a.end()].map(|x| [apply(x, b.start()), apply(x, b.end())]).concat();
    corners.sort();
    Some(Box::new(corners[0].clone()..=corners[3].clone())).filter(|range| limbs_for(range) <= WIDE_WORDS)
}

impl Builder {
    pub fn widen(&mut self, word: Operand) -> Value {
        let (least, most) = if let Operand::Const(value) = word { (value, value) } else { (i64::MIN, i64::MAX) };
        self.sign_extend(Value { ty: Type::Wide, words: vec![word], range: Some(Box::new(least.into()..=most.into())) })
    }

    /// Fills up a `wide` whose upper words were left out.
    pub fn sign_extend(&mut self, mut value: Value) -> Value {
        if value.ty == Type::Wide && value.words.len() < WIDE_WORDS {
            let sign = self.binary(Binary::Shr, value.words[value.words.len() - 1], Operand::Const(63));
            value.words.resize(WIDE_WORDS, sign);
        }
        value
    }

    /// The result still lacks its sign words.
    pub fn wide(&mut self, op: WideOp, a: &Value, b: &Value) -> Value {
        let mut result = Value { ty: Type::Wide, words: Vec::new(), range: result_range(op, a, b) };
        let length = limbs(&result);
        let (x, y) = (&a.words, &b.words);
        let wrapping = match op {
            WideOp::Add => Binary::WrappingAdd,
            WideOp::Sub => Binary::WrappingSub,
            WideOp::Mul => Binary::WrappingMul,
        };
        if length == 1 {
            result.words = vec![self.binary(wrapping, x[0], y[0])];
        } else if op == WideOp::Mul && limbs(a) == 1 && limbs(b) == 1 {
            result.words = vec![self.binary(wrapping, x[0], y[0]), self.binary(Binary::MulHigh, x[0], y[0])];
        } else if op != WideOp::Mul && length == 2 {
            let low = self.binary(wrapping, x[0], y[0]);
            let (less, greater) = if op == WideOp::Add { (low, x[0]) } else { (x[0], y[0]) };
            let carries = self.binary(Binary::Below, less, greater);
            let carry = self.as_int(carries);
            let high = self.binary(wrapping, x[1], y[1]);
            result.words = vec![low, self.binary(wrapping, high, carry)];
        } else {
            let (a, b) = (x[..limbs(a)].to_vec(), y[..limbs(b)].to_vec());
            let varying = self.any_varies(&a) || self.any_varies(&b);
            let dst: Vec<_> = (0..length).map(|_| self.fresh(varying, false)).collect();
            result.words = dst.iter().map(|reg| Operand::Reg(*reg)).collect();
            self.emit(Op::Wide(Box::new(Wide { op, dst, a, b })));
        }
        result
    }

    /// The absolute value, without its sign words.
    pub fn wide_abs(&mut self, a: &Value) -> Value {
        let zero = self.widen(Operand::Const(0));
        let negative = self.binary(Binary::Lt, a.words[WIDE_WORDS - 1], Operand::Const(0));
        let opposite = self.wide(WideOp::Sub, &zero, a);
        let opposite = self.sign_extend(opposite);
        self.choose(negative, &opposite, a)
    }

    /// A `bool` as 0 or 1.
    pub fn as_int(&mut self, flag: Operand) -> Operand {
        if self.varies(flag) { self.copy(flag, true, false).into() } else { flag }
    }
}
