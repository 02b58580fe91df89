//! Polynomials with exact coefficients, in atoms and in their powers of two.
//!
//! An atom is a number that stands for something: `Domain` says what. If atom 0 is log n and atom 5 a loop's round,
//! then `3 * n * 2^(-round) + log(n)^2` has these two terms, with exponents in parts of [`UNIT`]:
//!
//! ```text
//! 3    [atom 0: rate 1] [atom 5: rate -1]
//! 1    [atom 0: power 2]
//! ```

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use smallvec::SmallVec;

pub type Number = BigRational;
pub type Atom = usize;

/// An exponent of 1. Halves, thirds, fifths and sixteenths are whole numbers of parts.
pub const UNIT: i64 = 720;

pub fn number(value: i64) -> Number {
    Number::from_integer(value.into())
}

pub fn fraction(over: i64, under: i64) -> Number {
    Number::new(over.into(), under.into())
}

/// The side from which something is bounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Below,
    Above,
}

impl Side {
    /// The side on which to bound a term's other factors, given its coefficient.
    pub fn times(self, coefficient: &Number) -> Side {
        if coefficient.is_negative() { self.opposite() } else { self }
    }

    pub fn opposite(self) -> Side {
        if self == Side::Above { Side::Below } else { Side::Above }
    }

    pub fn round(self, value: &Number) -> BigInt {
        if self == Side::Above { value.ceil().to_integer() } else { value.floor().to_integer() }
    }
}

/// 2^(`rate` · atom) · atom^`power`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Factor {
    pub atom: Atom,
    pub rate: i64,
    pub power: i64,
}

/// A product of factors, the oldest atom first. The empty product is 1.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Monomial(SmallVec<[Factor; 2]>);

impl FromIterator<Factor> for Monomial {
    fn from_iter<I: IntoIterator<Item = Factor>>(factors: I) -> Self {
        let mut all: SmallVec<[Factor; 2]> = SmallVec::new();
        for factor in factors {
            match all.binary_search_by_key(&factor.atom, |known| known.atom) {
                Ok(at) => (all[at].rate, all[at].power) = (all[at].rate + factor.rate, all[at].power + factor.power),
                Err(at) => all.insert(at, factor),
            }
        }
        all.retain(|factor| factor.rate != 0 || factor.power != 0);
        Monomial(all)
    }
}

impl Monomial {
    pub fn factors(&self) -> impl DoubleEndedIterator<Item = Factor> + '_ {
        self.0.iter().copied()
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    /// The factor of one atom, whose exponents are 0 if it does not occur.
    pub fn factor(&self, atom: Atom) -> Factor {
        self.factors().find(|factor| factor.atom == atom).unwrap_or(Factor { atom, rate: 0, power: 0 })
    }

    pub fn without(&self, atom: Atom) -> Monomial {
        Monomial(self.factors().filter(|factor| factor.atom != atom).collect())
    }

    pub fn times(&self, other: &Monomial) -> Monomial {
        self.factors().chain(other.factors()).collect()
    }

    pub fn inverse(&self) -> Monomial {
        Monomial(
            self.factors().map(|Factor { atom, rate, power }| Factor { atom, rate: -rate, power: -power }).collect(),
        )
    }

    /// The atom, if the monomial is just that.
    pub fn atom(&self) -> Option<Atom> {
        if let [Factor { atom, rate: 0, power: UNIT }] = self.0[..] { Some(atom) } else { None }
    }
}

/// A sum of monomials. No coefficient is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Poly(BTreeMap<Monomial, Number>);

impl From<Number> for Poly {
    fn from(value: Number) -> Self {
        Poly::term(Monomial::default(), value)
    }
}

impl From<i64> for Poly {
    fn from(value: i64) -> Self {
        number(value).into()
    }
}

impl FromIterator<(Monomial, Number)> for Poly {
    fn from_iter<I: IntoIterator<Item = (Monomial, Number)>>(terms: I) -> Self {
        let mut sum = Poly::default();
        terms.into_iter().for_each(|(monomial, coefficient)| sum.add_term(monomial, coefficient));
        sum
    }
}

impl Poly {
    pub fn term(monomial: Monomial, coefficient: Number) -> Poly {
        Poly::from_iter([(monomial, coefficient)])
    }

    pub fn factor(factor: Factor) -> Poly {
        Poly::term(Monomial::from_iter([factor]), Number::one())
    }

    pub fn of_atom(atom: Atom) -> Poly {
        Poly::factor(Factor { atom, rate: 0, power: UNIT })
    }

    pub fn terms(&self) -> impl Iterator<Item = (&Monomial, &Number)> + Clone {
        self.0.iter()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn coefficient(&self, monomial: &Monomial) -> Number {
        self.0.get(monomial).cloned().unwrap_or_else(Number::zero)
    }

    pub fn constant_term(&self) -> Number {
        self.coefficient(&Monomial::default())
    }

    pub fn constant(&self) -> Option<Number> {
        self.0.keys().all(Monomial::is_one).then(|| self.constant_term())
    }

    /// Its value, if it is a constant that a word can hold.
    pub fn word(&self) -> Option<i64> {
        self.constant().filter(Number::is_integer)?.to_integer().to_i64()
    }

    pub fn only_term(&self) -> Option<(&Monomial, &Number)> {
        self.0.first_key_value().filter(|_| self.len() == 1)
    }

    /// The atom, if the polynomial is just that.
    pub fn atom(&self) -> Option<Atom> {
        self.only_term().filter(|(_, coefficient)| coefficient.is_one())?.0.atom()
    }

    /// Each atom, as often as it occurs.
    pub fn atoms(&self) -> impl Iterator<Item = Atom> + '_ {
        self.0.keys().flat_map(Monomial::factors).map(|factor| factor.atom)
    }

    pub fn is_linear(&self) -> bool {
        self.0.keys().all(|monomial| monomial.is_one() || monomial.atom().is_some())
    }

    pub fn has_negative_term(&self) -> bool {
        self.0.values().any(Signed::is_negative)
    }

    pub fn filtered(&self, keep: impl Fn(&Monomial, &Number) -> bool) -> Poly {
        let kept = self.terms().filter(|(monomial, coefficient)| keep(monomial, coefficient));
        Poly(kept.map(|(monomial, coefficient)| (monomial.clone(), coefficient.clone())).collect())
    }

    pub fn positive_terms(&self) -> Poly {
        self.filtered(|_, coefficient| coefficient.is_positive())
    }

    pub fn add_term(&mut self, monomial: Monomial, coefficient: Number) {
        match self.0.entry(monomial) {
            _ if coefficient.is_zero() => {}
            Entry::Vacant(place) => _ = place.insert(coefficient),
            Entry::Occupied(mut place) => {
                *place.get_mut() += coefficient;
                if place.get().is_zero() {
                    place.remove();
                }
            }
        }
    }

    pub fn add(&mut self, other: &Poly) {
        other.terms().for_each(|(monomial, coefficient)| self.add_term(monomial.clone(), coefficient.clone()));
    }

    pub fn plus(&self, other: &Poly) -> Poly {
        let mut sum = self.clone();
        sum.add(other);
        sum
    }

    pub fn minus(&self, other: &Poly) -> Poly {
        let mut difference = self.clone();
        other.terms().for_each(|(monomial, coefficient)| difference.add_term(monomial.clone(), -coefficient));
        difference
    }

    pub fn negated(&self) -> Poly {
        Poly::default().minus(self)
    }

    pub fn shifted(&self, by: i64) -> Poly {
        self.plus(&by.into())
    }

    pub fn scaled(&self, by: &Number) -> Poly {
        self.terms().map(|(monomial, coefficient)| (monomial.clone(), coefficient * by)).collect()
    }

    pub fn times(&self, other: &Poly) -> Poly {
        let mut product = Poly::default();
        for (one, c) in self.terms() {
            other.terms().for_each(|(two, d)| product.add_term(one.times(two), c * d));
        }
        product
    }
}
