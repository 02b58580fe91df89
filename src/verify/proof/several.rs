//! Orders in several sizes, none of which is below 2.
//!
//! A bound is rewritten as a sum of products that is within constant factors of it: `max(n, m) * log(n + m)` becomes
//! n·log n + n·log m + m·log n + m·log m. One such sum is O(another) if each product is below one of the other's, size
//! by size.

use std::collections::BTreeMap;

use crate::cost::prover::Growth;
use crate::verify::claim::{Bound, Function, Operator};

const MOST_TERMS: usize = 64;

/// Whether each of `small` grows no faster than one of `large`, in every size.
pub fn dominated<'a, 'b>(
    mut small: impl Iterator<Item = &'a Growth>,
    large: impl Iterator<Item = &'b Growth> + Clone,
) -> bool {
    // Equal exponents may differ by rounding.
    let exact = |exponents: &[f64; 3]| exponents.map(|exponent| (exponent * 1e9).round() as i64);
    small.all(|own| large.clone().any(|other| own.iter().zip(other).all(|(own, other)| exact(own) <= exact(other))))
}

/// `None` for a difference, a minimum and whatever else is no such sum.
pub fn terms(bound: &Bound, sizes: &[String], constants: &BTreeMap<&str, f64>) -> Option<Vec<Growth>> {
    let one = vec![[0.0; 3]; sizes.len()];
    let factor = |size: usize, place: usize| {
        let mut growth = one.clone();
        growth[size][place] = 1.0;
        growth
    };
    let constant = |bound: &Bound| bound.value(&|name| constants.get(name).copied());
    if let Some(value) = constant(bound) {
        return (value > 0.0 && value.is_finite()).then(|| vec![one]);
    }
    let of = |part: &Bound| terms(part, sizes, constants);
    let raised = |terms: Vec<Growth>, exponent: f64| -> Option<Vec<Growth>> {
        let each = |growth: &Growth| growth.iter().map(|own| own.map(|own| own * exponent)).collect();
        (exponent > 0.0 || terms.len() == 1).then(|| terms.iter().map(each).collect())
    };
    let product = |a: Vec<Growth>, b: Vec<Growth>| -> Vec<Growth> {
        let times = |a: &Growth, b: &Growth| a.iter().zip(b).map(|(a, b)| [0, 1, 2].map(|at| a[at] + b[at])).collect();
        a.iter().flat_map(|a| b.iter().map(move |b| times(a, b))).collect()
    };
    let all = match bound {
        Bound::Variable(name) => vec![factor(sizes.iter().position(|size| size == name)?, 0)],
        Bound::Call(Function::Sqrt, argument) => raised(of(argument)?, 0.5)?,
        Bound::Call(Function::Log, argument) => {
            let mut logs = vec![one.clone()];
            for (size, exponents) in of(argument)?.iter().flat_map(|growth| growth.iter().enumerate()) {
                match exponents.iter().position(|exponent| *exponent != 0.0) {
                    None => {}
                    Some(place @ (0 | 1)) if exponents[place] > 0.0 => logs.push(factor(size, place + 1)),
                    Some(_) => return None,
                }
            }
            logs
        }
        Bound::Binary(Operator::Add | Operator::Max, a, b) => [of(a)?, of(b)?].concat(),
        Bound::Binary(Operator::Multiply, a, b) => product(of(a)?, of(b)?),
        Bound::Binary(Operator::Divide, a, b) => product(of(a)?, raised(of(b)?, -1.0)?),
        Bound::Binary(Operator::Power, base, exponent) => raised(of(base)?, constant(exponent)?)?,
        _ => return None,
    };
    let mut leading: Vec<Growth> = Vec::new();
    for term in all {
        if !dominated([&term].into_iter(), leading.iter()) {
            leading.retain(|other| !dominated([other].into_iter(), [&term].into_iter()));
            leading.push(term);
        }
    }
    (leading.len() <= MOST_TERMS).then_some(leading)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_within(small: &str, large: &str) -> Option<bool> {
        let of = |text| terms(&Bound::parse(text).unwrap(), &["n", "m"].map(str::to_owned), &[("k", 4.0)].into());
        Some(dominated(of(small)?.iter(), of(large)?.iter()))
    }

    #[test]
    fn orders_are_compared_in_every_size() {
        for (small, large) in [
            ("max(n, m)", "n + m"),
            ("log(n * m)", "log(n + m)"),
            ("n * log(m) + m", "(n + m) * log(n + m)"),
            ("k * n^2 + sqrt(m)", "(n + m)^2 / k"),
            ("n / log(n) + 1", "n * m"),
        ] {
            assert_eq!(is_within(small, large), Some(true), "{small}");
        }
        for (small, large) in [("n * m", "n + m"), ("m", "n^2"), ("n * log(m)", "n * log(n) + m"), ("n", "n / log(m)")]
        {
            assert_eq!(is_within(small, large), Some(false), "{small}");
        }
        for large in ["min(n, m)", "n - m", "n / (n + m)", "log(n / m)", "2^m", "h"] {
            assert_eq!(is_within("1", large), None, "{large}");
        }
    }
}
