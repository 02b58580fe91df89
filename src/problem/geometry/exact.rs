//! Integers of any size that cost little while they fit 128 bits.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

use num_bigint::BigInt;

#[derive(Clone, Debug)]
pub enum Exact {
    Small(i128),
    Big(BigInt),
}

impl Exact {
    pub fn of(value: impl Into<i128>) -> Self {
        Exact::Small(value.into())
    }

    /// How it compares with zero.
    pub fn sign(&self) -> Ordering {
        match self {
            Exact::Small(value) => value.cmp(&0),
            Exact::Big(value) => value.cmp(&BigInt::ZERO),
        }
    }

    pub fn big(self) -> BigInt {
        match self {
            Exact::Small(value) => value.into(),
            Exact::Big(value) => value,
        }
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $checked:ident) => {
        impl $trait for Exact {
            type Output = Exact;

            fn $method(self, other: Exact) -> Exact {
                if let (Exact::Small(a), Exact::Small(b)) = (&self, &other)
                    && let Some(result) = a.$checked(*b)
                {
                    return Exact::Small(result);
                }
                Exact::Big(self.big().$method(other.big()))
            }
        }
    };
}

operator!(Add, add, checked_add);
operator!(Sub, sub, checked_sub);
operator!(Mul, mul, checked_mul);
