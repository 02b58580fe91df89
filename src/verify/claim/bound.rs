//! The `f` of `O(f)`.

use std::collections::BTreeSet;

use crate::lang::claim::{Function, Operator, Term};
use crate::verify::order::Leading;

/// An expression over sizes, parameters and counters.
#[derive(Clone, Debug, PartialEq)]
pub enum Bound {
    Number(f64),
    Variable(String),
    Call(Function, Box<Bound>),
    Binary(Operator, Box<Bound>, Box<Bound>),
}

impl Operator {
    pub fn apply(self, left: f64, right: f64) -> f64 {
        match self {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            Operator::Divide => left / right,
            Operator::Power => left.powf(right),
            Operator::Min => left.min(right),
            Operator::Max => left.max(right),
        }
    }
}

impl Function {
    pub fn apply(self, argument: f64) -> f64 {
        match self {
            Function::Log => argument.max(2.0).log2(),
            Function::LogStar if argument > 2.0 && argument.is_finite() => 1.0 + self.apply(argument.log2()),
            Function::LogStar => 1.0,
            Function::Sqrt => argument.sqrt(),
        }
    }
}

impl Bound {
    pub fn of(term: &Term) -> Bound {
        match term {
            Term::Number(number) => Bound::Number(*number),
            Term::Variable(name) => Bound::Variable(name.text.clone()),
            Term::Call(function, argument) => Bound::Call(*function, Box::new(Bound::of(argument))),
            Term::Binary(operator, left, right) => {
                Bound::Binary(*operator, Box::new(Bound::of(left)), Box::new(Bound::of(right)))
            }
        }
    }

    /// A formula in the syntax of claims.
    pub fn parse(text: &str) -> Option<Bound> {
        Some(super::Claim::parse(&format!("steps = O({text})")).ok()?.bound)
    }

    /// `None` if a variable has no value.
    pub fn value(&self, value_of: &dyn Fn(&str) -> Option<f64>) -> Option<f64> {
        match self {
            Bound::Number(number) => Some(*number),
            Bound::Variable(name) => value_of(name),
            Bound::Call(function, argument) => Some(function.apply(argument.value(value_of)?)),
            Bound::Binary(operator, left, right) => Some(operator.apply(left.value(value_of)?, right.value(value_of)?)),
        }
    }

    /// Whether it grows exponentially with `variable`, while the others are held.
    pub fn is_exponential_in(&self, variable: &str) -> bool {
        let growth =
            |name: &str| Some(if name == variable { Leading::power(1.0, 1.0) } else { Leading::power(4.0, 0.0) });
        Leading::of(self, &growth).is_some_and(|leading| leading.order.is_exponential())
    }

    /// Whether it has a factor such as `sqrt(log(n))` or `log(log(n))`, between two whole powers of a logarithm.
    pub fn has_part_of_a_log(&self) -> bool {
        let is_whole = |exponent: &Bound| exponent.value(&|_| None).is_some_and(|exponent| exponent.fract() == 0.0);
        match self {
            Bound::Number(_) | Bound::Variable(_) => false,
            Bound::Call(function, argument) => *function == Function::LogStar || argument.has_log(),
            Bound::Binary(Operator::Power, base, exponent) if !is_whole(exponent) => base.has_log(),
            Bound::Binary(_, left, right) => left.has_part_of_a_log() || right.has_part_of_a_log(),
        }
    }

    fn has_log(&self) -> bool {
        match self {
            Bound::Number(_) | Bound::Variable(_) => false,
            Bound::Call(function, argument) => *function == Function::Log || argument.has_log(),
            Bound::Binary(_, left, right) => left.has_log() || right.has_log(),
        }
    }

    pub fn variables(&self) -> BTreeSet<&str> {
        match self {
            Bound::Number(_) => BTreeSet::new(),
            Bound::Variable(name) => BTreeSet::from([name.as_str()]),
            Bound::Call(_, argument) => argument.variables(),
            Bound::Binary(_, left, right) => &left.variables() | &right.variables(),
        }
    }
}
