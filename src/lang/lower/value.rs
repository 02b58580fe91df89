//! The result of an expression.

use std::ops::RangeInclusive;

use num_bigint::BigInt;

use crate::lang::ir::Operand;
use crate::lang::types::Type;

#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    pub ty: Type,
    pub words: Vec<Operand>,
    /// What a `wide` is known to lie in. Its upper words then need no arithmetic.
    pub range: Option<Box<RangeInclusive<BigInt>>>,
}

impl Value {
    pub fn new(ty: Type, words: Vec<Operand>) -> Self {
        Value { ty, words, range: None }
    }

    pub fn unit() -> Self {
        Value::new(Type::Unit, Vec::new())
    }

    pub fn int(word: Operand) -> Self {
        Value::new(Type::Int, vec![word])
    }

    pub fn bool(word: Operand) -> Self {
        Value::new(Type::Bool, vec![word])
    }

    pub fn zero(ty: Type) -> Self {
        let words = vec![Operand::Const(0); ty.words()];
        Value::new(ty, words)
    }
}
