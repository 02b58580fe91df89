//! Bounds in the sizes alone, as they leave the prover: in the syntax of claims, and rounded outwards.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{One, Pow, Signed, ToPrimitive, Zero};

use super::domain::Domain;
use super::poly::{Factor, Monomial, Number, Poly, Side, UNIT, fraction, number};
use super::powers::{two_to, two_to_whole};

/// For each size that grows, the exponents a, b and c of its factor size^a · log(size)^b · log(log(size))^c.
pub type Growth = Vec<[f64; 3]>;

/// A sum of terms, the highest first.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Formula {
    /// Such as `42*sqrt(n) - 3*log(n)^2 + 7`.
    pub text: String,
    pub terms: Vec<(f64, Growth)>,
}

impl Formula {
    fn term_values(&self, sizes: &[f64]) -> impl Iterator<Item = f64> {
        let factor =
            |(size, [a, b, c]): (&f64, &[f64; 3])| size.powf(*a) * size.log2().powf(*b) * size.log2().log2().powf(*c);
        self.terms.iter().map(move |(times, growth)| times * sizes.iter().zip(growth).map(factor).product::<f64>())
    }

    /// `sizes` has one value for each size that grows.
    pub fn value(&self, sizes: &[f64]) -> f64 {
        self.term_values(sizes).sum()
    }

    /// How the formula compares with `amount`. What lies within the error of floating point is equal.
    pub fn compare(&self, sizes: &[f64], amount: f64) -> Ordering {
        let (excess, error) = (self.value(sizes) - amount, 1e-9 * self.term_values(sizes).map(f64::abs).sum::<f64>());
        if excess.abs() > error { excess.total_cmp(&0.0) } else { Ordering::Equal }
    }
}

/// The number rounded to at least `digits` significant ones, and its text without a sign.
fn decimal(value: &Number, digits: u32, side: Side) -> (Number, String) {
    let ten_to = |places: u32| Number::from_integer(BigInt::from(10).pow(places));
    let places = (0..).find(|places| value.abs() * ten_to(*places) >= ten_to(digits - 1)).expect("it is not 0");
    let whole = side.round(&(value * ten_to(places)));
    let text = format!("{:0>1$}", whole.abs(), places as usize + 1);
    let (before, after) = text.split_at(text.len() - places as usize);
    let text = format!("{before}.{}", after.trim_end_matches('0'));
    (Number::from_integer(whole) / ten_to(places), text.trim_end_matches('.').to_owned())
}

fn power_text(base: &str, parts: i64) -> String {
    let exponent = fraction(parts, UNIT);
    match parts {
        UNIT => base.to_owned(),
        _ if 2 * parts == UNIT => format!("sqrt({base})"),
        _ if exponent.is_integer() => format!("{base}^{exponent}"),
        _ => format!("{base}^({exponent})"),
    }
}

impl Domain {
    /// Such as `3*n*2^(level/2)/log(n)`, for a monomial in the sizes and the rounds. `names` are those of the sizes.
    pub fn term_text(&self, coefficient: &str, monomial: &Monomial, names: &[&str]) -> String {
        let (mut over, mut under) = (Vec::new(), Vec::new());
        for Factor { atom, rate, power } in monomial.factors() {
            let (exponential, base) = match names.get(atom / 2) {
                Some(size) if self.is_log_log(atom) => (String::new(), format!("log(log({size}))")),
                Some(size) => (power_text(size, rate.abs()), format!("log({size})")),
                None => {
                    let (name, rate) = (self.name(atom), fraction(rate.abs(), UNIT));
                    let times =
                        if rate.numer().is_one() { name.to_owned() } else { format!("{}*{name}", rate.numer()) };
                    let exponent = if rate.is_integer() { times } else { format!("{times}/{}", rate.denom()) };
                    (if rate.is_one() { format!("2^{name}") } else { format!("2^({exponent})") }, name.to_owned())
                }
            };
            for (text, exponent) in [(exponential, rate), (power_text(&base, power.abs()), power)] {
                if exponent != 0 {
                    if exponent > 0 { &mut over } else { &mut under }.push(text);
                }
            }
        }
        if coefficient != "1" || over.is_empty() {
            over.insert(0, coefficient.to_owned());
        }
        [over.join("*")].into_iter().chain(under).collect::<Vec<_>>().join("/")
    }

    pub fn formula(&self, bound: &Poly, side: Side, digits: u32, names: &[&str]) -> Formula {
        let mut terms: Vec<_> = bound.terms().collect();
        terms.sort_by(|a, b| self.compare_growth(b.0, a.0));
        let mut formula = Formula::default();
        for (monomial, coefficient) in terms {
            let (coefficient, text) = decimal(coefficient, digits, side);
            formula.text += match (formula.terms.is_empty(), coefficient.is_negative()) {
                (true, is_negative) => {
                    if is_negative {
                        "-"
                    } else {
                        ""
                    }
                }
                (false, is_negative) => {
                    if is_negative {
                        " - "
                    } else {
                        " + "
                    }
                }
            };
            formula.text += &self.term_text(&text, monomial, names);
            let growth =
                (0..self.sizes).map(|size| self.growth(monomial, size).map(|parts| parts as f64 / UNIT as f64));
            formula.terms.push((coefficient.to_f64().unwrap_or(f64::NAN), growth.collect()));
        }
        if formula.terms.is_empty() {
            formula.text += "0";
        }
        formula
    }

    /// A bound in the sizes alone, without terms that tend to 0. A lower one that says nothing is 0.
    pub fn tidy_bound(&self, cost: &Poly, side: Side) -> Option<Poly> {
        let mut tidy = Poly::default();
        for (monomial, coefficient) in self.bound(cost, side)?.terms() {
            match self.greatest(monomial, self.start).filter(|_| !monomial.is_one()) {
                None => tidy.add_term(monomial.clone(), coefficient.clone()),
                Some(_) if side.times(coefficient) == Side::Below => {}
                Some(greatest) => tidy.add(&(greatest * coefficient).into()),
            }
        }
        Some(if side == Side::Above || self.leads_with_plus(&tidy) { tidy } else { Poly::default() })
    }

    /// A lower bound on a polynomial in one size, while log n lies between two numbers of quarters.
    fn least_between(&self, poly: &Poly, quarters: [i64; 2]) -> Option<Number> {
        let mut sum = Number::zero();
        for (monomial, coefficient) in poly.terms() {
            let ([rate, logs, log_logs], side) = (self.growth(monomial, 0), Side::Below.times(coefficient));
            (logs % UNIT == 0 && log_logs == 0).then_some(())?;
            let end = |exponent: i64| quarters[usize::from((exponent > 0) == (side == Side::Above))];
            let parts = side.round(&fraction(rate * end(rate), 4)).to_i64()?;
            sum += coefficient * two_to(parts, side) * fraction(end(logs), 4).pow((logs / UNIT) as i32);
        }
        Some(sum)
    }

    /// The sign test, made keener by going through the small sizes piece by piece. `top` is the leading monomial.
    fn is_nonnegative_from(&self, poly: &Poly, top: &Monomial, start: i64) -> bool {
        const LAST: i64 = 32;
        let ends: Vec<i64> = (4 * start..=4 * LAST).filter(|quarters| *quarters <= 32 || quarters % 4 == 0).collect();
        let ratio = poly.times(&Poly::term(top.inverse(), number(1)));
        let is_piece =
            |ends: &[i64]| self.least_between(&ratio, [ends[0], ends[1]]).is_some_and(|it| !it.is_negative());
        self.is_paid_for(poly, start)
            || self.sizes == 1 && self.is_paid_for(poly, start.max(LAST)) && ends.windows(2).all(is_piece)
    }

    /// A multiple of the leading terms that lies on the same side from 2^`start` on, and is at most 2^`bits` off.
    pub fn simplified(&self, bound: &Poly, side: Side, start: i64, bits: i64) -> Option<Poly> {
        let leading = self.leading_terms(bound);
        let Some((top, _)) = leading.terms().next() else { return Some(leading) };
        let scaled = |off: &Number| leading.scaled(&if side == Side::Above { off.clone() } else { off.recip() });
        let is_enough = |off: &Number| {
            let excess = scaled(off).minus(bound);
            self.is_nonnegative_from(&if side == Side::Above { excess } else { excess.negated() }, top, start)
        };
        let mut enough = (0..=bits).map(two_to_whole).find(is_enough)?;
        let mut short = (&enough / number(2)).max(number(1));
        for _ in 0..if enough.is_one() { 0 } else { 5 } {
            let middle = (&enough + &short) / number(2);
            if is_enough(&middle) { enough = middle } else { short = middle }
        }
        Some(scaled(&enough))
    }
}
