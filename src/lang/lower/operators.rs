//! Operators on values of every type, and their prices.

use super::builder::Builder;
use super::typing::explain_mismatch;
use super::value::Value;
use super::{Failure, Lowered, Lowerer, wide};
use crate::base::{Diagnostic, Span};
use crate::lang::ast::Operator;
use crate::lang::ir::{Binary, Operand, WIDE_WORDS, WideOp};
use crate::lang::types::Type;

/// How a word takes part in a comparison.
#[derive(Clone, Copy, PartialEq)]
enum Digit {
    Signed,
    Unsigned,
    Bool,
}

impl Lowerer<'_> {
    pub(super) fn operate(&mut self, operator: Operator, a: Value, b: Value, span: Span) -> Lowered<Value> {
        let [a, b] = self.same_type(a, b, operator.symbol(), span)?;
        let code = &mut self.body.code;
        let (mark, varying) = (code.len(), code.any_varies(&a.words) || code.any_varies(&b.words));
        if operator.compares() {
            let result = code.compare(operator, &a, &b);
            code.charge(mark, comparison_price(&a.ty), varying);
            return Ok(Value::bool(result));
        }
        let op = match operator {
            Operator::Mul => Binary::Mul,
            Operator::Div => Binary::Div,
            Operator::Rem => Binary::Rem,
            Operator::Add => Binary::Add,
            Operator::Sub => Binary::Sub,
            Operator::Shl => Binary::Shl,
            Operator::Shr => Binary::Shr,
            Operator::Xor => Binary::Xor,
            Operator::Or => Binary::Or,
            _ => Binary::And,
        };
        let result = match (&a.ty, op) {
            (Type::Int, _) => Value::int(code.binary(op, a.words[0], b.words[0])),
            (Type::Bool, Binary::And | Binary::Or | Binary::Xor) => Value::bool(code.logic(op, a.words[0], b.words[0])),
            (Type::Wide, Binary::Add) => code.wide(WideOp::Add, &a, &b),
            (Type::Wide, Binary::Sub) => code.wide(WideOp::Sub, &a, &b),
            (Type::Wide, Binary::Mul) => code.wide(WideOp::Mul, &a, &b),
            (ty, _) => return Err(undefined(operator.symbol(), ty, span)),
        };
        code.charge(mark, 1, varying);
        Ok(code.sign_extend(result))
    }

    /// `min` or `max`.
    pub(super) fn extreme(&mut self, name: &str, a: Value, b: Value, span: Span) -> Lowered<Value> {
        let [a, b] = self.same_type(a, b, name, span)?;
        let code = &mut self.body.code;
        let (mark, varying) = (code.len(), code.any_varies(&a.words) || code.any_varies(&b.words));
        let result = if a.ty == Type::Int {
            Value::int(code.binary(if name == "min" { Binary::Min } else { Binary::Max }, a.words[0], b.words[0]))
        } else {
            let takes_b = code.compare(if name == "min" { Operator::Gt } else { Operator::Lt }, &a, &b);
            code.choose(takes_b, &b, &a)
        };
        code.charge(mark, comparison_price(&a.ty), varying);
        Ok(code.sign_extend(result))
    }

    pub(super) fn negate(&mut self, a: Value, span: Span) -> Lowered<Value> {
        match a.ty {
            Type::Int | Type::Wide => self.operate(Operator::Sub, Value::zero(Type::Int), a, span),
            _ => Err(undefined("-", &a.ty, span)),
        }
    }

    pub(super) fn invert(&mut self, a: Value, span: Span) -> Lowered<Value> {
        match a.ty {
            Type::Int => self.operate(Operator::Xor, a, Value::int(Operand::Const(-1)), span),
            Type::Bool => self.operate(Operator::Xor, a, Value::bool(Operand::Const(1)), span),
            _ => Err(undefined("!", &a.ty, span)),
        }
    }

    fn same_type(&mut self, a: Value, b: Value, symbol: &str, span: Span) -> Lowered<[Value; 2]> {
        self.body.code.span = span;
        match (&a.ty, &b.ty) {
            (Type::Int, Type::Wide) => Ok([self.body.code.widen(a.words[0]), b]),
            (Type::Wide, Type::Int) => Ok([a, self.body.code.widen(b.words[0])]),
            (left, right) if left == right => Ok([a, b]),
            (left, right) => {
                let message = format!("`{symbol}` cannot join `{left}` and `{right}`");
                Err(explain_mismatch(left, right, Diagnostic::new(span, message)))
            }
        }
    }
}

pub fn undefined(symbol: &str, ty: &Type, span: Span) -> Failure {
    let error = Diagnostic::new(span, format!("`{symbol}` is not defined on `{ty}`"));
    let help = match ty {
        Type::Wide => "a `wide` has `+`, `-`, `*`, the comparisons, `min`, `max` and `abs`",
        Type::Bool => "`int(b)` is 1 or 0",
        _ => "work on its parts, one by one",
    };
    error.help(help).into()
}

fn comparison_price(ty: &Type) -> usize {
    if *ty == Type::Wide { 1 } else { ty.words() }
}

/// The words of a type, the most significant first.
fn digits(ty: &Type, offset: usize, found: &mut Vec<(usize, Digit)>) {
    match ty {
        Type::Unit => {}
        Type::Int => found.push((offset, Digit::Signed)),
        Type::Bool => found.push((offset, Digit::Bool)),
        Type::Wide => found.extend(limb_digits(offset, WIDE_WORDS)),
        Type::Record(record) => record.fields.iter().for_each(|(_, ty)| digits(ty, found.len(), found)),
        Type::Array(element, length) => (0..*length).for_each(|_| digits(element, found.len(), found)),
    }
}

fn limb_digits(offset: usize, limbs: usize) -> impl Iterator<Item = (usize, Digit)> {
    (0..limbs).rev().map(move |limb| (offset + limb, if limb + 1 == limbs { Digit::Signed } else { Digit::Unsigned }))
}

impl Builder {
    /// Orders two values of one type like a dictionary.
    fn compare(&mut self, operator: Operator, a: &Value, b: &Value) -> Operand {
        let (a, b) = if matches!(operator, Operator::Gt | Operator::Ge) { (b, a) } else { (a, b) };
        let mut order = Vec::new();
        match a.ty {
            Type::Wide => order.extend(limb_digits(0, wide::limbs(a).max(wide::limbs(b)))),
            _ => digits(&a.ty, 0, &mut order),
        }
        let mut result = None;
        for (word, digit) in order.into_iter().rev() {
            let (x, y) = (a.words[word], b.words[word]);
            let mut test = |op| self.compare_words(op, digit, x, y);
            result = Some(match (operator, result) {
                (Operator::Eq, None) => test(Binary::Eq),
                (Operator::Ne, None) => test(Binary::Ne),
                (Operator::Lt | Operator::Gt, None) => test(Binary::Lt),
                (_, None) => test(Binary::Le),
                (Operator::Eq, Some(rest)) => {
                    let same = test(Binary::Eq);
                    self.logic(Binary::And, same, rest)
                }
                (Operator::Ne, Some(rest)) => {
                    let differs = test(Binary::Ne);
                    self.logic(Binary::Or, differs, rest)
                }
                (_, Some(rest)) => {
                    let (differs, less) = (test(Binary::Ne), test(Binary::Lt));
                    self.select(differs, less, rest, true)
                }
            });
        }
        result.unwrap_or(Operand::Const(0))
    }

    fn compare_words(&mut self, op: Binary, digit: Digit, x: Operand, y: Operand) -> Operand {
        match (digit, op) {
            (Digit::Bool, Binary::Ne) => self.logic(Binary::Xor, x, y),
            (Digit::Bool, Binary::Lt) => self.logic(Binary::AndNot, y, x),
            (Digit::Unsigned, Binary::Lt) => self.binary(Binary::Below, x, y),
            (Digit::Bool, Binary::Eq) => {
                let differs = self.compare_words(Binary::Ne, digit, x, y);
                self.not(differs)
            }
            (Digit::Bool | Digit::Unsigned, Binary::Le) => {
                let greater = self.compare_words(Binary::Lt, digit, y, x);
                self.not(greater)
            }
            _ => self.binary(op, x, y),
        }
    }

    /// One of two values of one type. A `wide` still lacks its sign words.
    pub fn choose(&mut self, cond: Operand, yes: &Value, no: &Value) -> Value {
        let range = wide::either_range(yes, no);
        let mut chosen = Value { ty: yes.ty.clone(), words: Vec::new(), range };
        let needed = if yes.ty == Type::Wide { wide::limbs(&chosen) } else { yes.words.len() };
        for ((yes, no), is_bool) in yes.words.iter().zip(&no.words).zip(yes.ty.bool_words()).take(needed) {
            chosen.words.push(self.select(cond, *yes, *no, is_bool));
        }
        chosen
    }
}
