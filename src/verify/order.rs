//! Orders of growth, and the leading term of a bound.

use std::cmp::Ordering;

use super::claim::{Bound, Function, Operator};

/// Exponents come from a few divisions of small numbers, so those this close are equal.
const ROUNDING: f64 = 1e-9;

/// The order x^a · log(x)^b · log(log(x))^c, as its exponents a, b and c.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Order(pub [f64; 3]);

impl Order {
    pub fn new(power: f64, logs: f64) -> Self {
        Order([power, logs, 0.0])
    }

    pub fn compare(self, other: Order) -> Ordering {
        let mut gaps = self.0.iter().zip(other.0).map(|(own, other)| own - other);
        gaps.find(|gap| gap.abs() > ROUNDING).map_or(Ordering::Equal, |gap| gap.total_cmp(&0.0))
    }

    pub fn at(self, x: f64) -> f64 {
        let log = Function::Log.apply(x);
        x.powf(self.0[0]) * log.powf(self.0[1]) * Function::Log.apply(log).powf(self.0[2])
    }

    /// In the syntax of claims. The constant order is `1`.
    pub fn text(self, x: &str) -> String {
        let bases = [x.to_owned(), format!("log({x})"), format!("log(log({x}))")];
        let factors = bases.iter().zip(self.0).filter(|(_, exponent)| exponent.abs() > ROUNDING);
        let factors: Vec<_> = factors.map(|(base, exponent)| power_text(base, exponent)).collect();
        if factors.is_empty() { "1".to_owned() } else { factors.join("*") }
    }
}

fn power_text(base: &str, exponent: f64) -> String {
    let is_whole = |number: f64| (number - number.round()).abs() < ROUNDING;
    let fraction = (1..=12).find(|under| is_whole(exponent * f64::from(*under)));
    match fraction.map(|under| ((exponent * f64::from(under)).round() as i64, under)) {
        Some((1, 1)) => base.to_owned(),
        Some((1, 2)) => format!("sqrt({base})"),
        Some((over, 1)) => format!("{base}^{over}"),
        Some((over, under)) => format!("{base}^({over}/{under})"),
        None => format!("{base}^{exponent}"),
    }
}

/// What an expression comes to as x grows.
#[derive(Clone, Copy, Debug)]
pub struct Leading {
    pub coefficient: f64,
    pub order: Order,
    /// It has no lower terms and is constant, so it may serve as an exponent.
    is_number: bool,
}

impl Leading {
    /// `coefficient` · x^`power`.
    pub fn power(coefficient: f64, power: f64) -> Self {
        Leading { coefficient, order: Order::new(power, 0.0), is_number: power == 0.0 }
    }

    fn term(coefficient: f64, order: Order) -> Self {
        Leading { coefficient, order, is_number: false }
    }

    /// `None` if the leading terms cancel, or if the growth is of no order that [`Order`] can hold.
    pub fn of(bound: &Bound, variable: &dyn Fn(&str) -> Option<Leading>) -> Option<Leading> {
        let leading = match bound {
            Bound::Number(number) => Leading::power(*number, 0.0),
            Bound::Variable(name) => variable(name)?,
            Bound::Call(Function::Log, argument) => Leading::of(argument, variable)?.log()?,
            Bound::Call(Function::Sqrt, argument) => Leading::of(argument, variable)?.raised(0.5),
            Bound::Binary(operator, left, right) => {
                Leading::of(left, variable)?.combined(*operator, Leading::of(right, variable)?)?
            }
        };
        // A coefficient of zero would hide the lower terms.
        Some(leading).filter(|term| term.coefficient.is_finite() && (term.is_number || term.coefficient.abs() > 0.0))
    }

    fn raised(self, exponent: f64) -> Leading {
        let order = Order(self.order.0.map(|own| own * exponent));
        Leading { coefficient: self.coefficient.powf(exponent), order, ..self }
    }

    fn log(self) -> Option<Leading> {
        let constant = |coefficient| Some(Leading { coefficient, order: Order::default(), ..self });
        match (self.order.compare(Order::default()), self.order.0) {
            (Ordering::Equal, _) => constant(Function::Log.apply(self.coefficient)),
            (Ordering::Less, _) => constant(1.0),
            _ if self.coefficient < 0.0 => constant(1.0),
            (_, [power, ..]) if power > ROUNDING => Some(Leading::term(power, Order([0.0, 1.0, 0.0]))),
            (_, [_, logs, _]) if logs > ROUNDING => Some(Leading::term(logs, Order([0.0, 0.0, 1.0]))),
            _ => None,
        }
    }

    fn combined(self, operator: Operator, other: Leading) -> Option<Leading> {
        let coefficient = operator.apply(self.coefficient, other.coefficient);
        if self.is_number && other.is_number {
            return Some(Leading::power(coefficient, 0.0));
        }
        let product = |sign: f64| Order(std::array::from_fn(|at| self.order.0[at] + sign * other.order.0[at]));
        let comparison = self.order.compare(other.order);
        let (lesser, greater) = if comparison.is_lt() { (self, other) } else { (other, self) };
        let (coefficient, order) = match operator {
            Operator::Multiply => (coefficient, product(1.0)),
            Operator::Divide => (coefficient, product(-1.0)),
            Operator::Power => return other.is_number.then(|| self.raised(other.coefficient)),
            _ if comparison.is_eq() && coefficient.abs() < ROUNDING * self.coefficient.abs() => return None,
            _ if comparison.is_eq() => (coefficient, self.order),
            Operator::Subtract if comparison.is_lt() => (-other.coefficient, other.order),
            Operator::Add | Operator::Subtract => (greater.coefficient, greater.order),
            _ if (operator == Operator::Max) == (greater.coefficient > 0.0) => (greater.coefficient, greater.order),
            Operator::Min | Operator::Max => (lesser.coefficient, lesser.order),
        };
        Some(Leading::term(coefficient, order))
    }
}

#[cfg(test)]
mod tests {
    use super::super::claim::Claim;
    use super::*;

    /// With k = 4 and m = √n.
    fn order(bound: &str) -> Option<String> {
        let variable = |name: &str| match name {
            "n" => Some(Leading::power(1.0, 1.0)),
            "m" => Some(Leading::power(1.0, 0.5)),
            _ => Some(Leading::power(4.0, 0.0)),
        };
        let claim = Claim::parse(&format!("steps = O({bound})")).unwrap();
        Leading::of(&claim.bound, &variable).map(|leading| leading.order.text("n"))
    }

    #[test]
    fn the_leading_term_is_found() {
        for (bound, leading) in [
            ("n / k * (log(k)^2 + log(n)) + log(k)^3", "n*log(n)"),
            ("min(n * log(n)^9, n^2)", "n*log(n)^9"),
            ("max(m, log(n)^3) - 7", "sqrt(n)"),
            ("n * m", "n^(3/2)"),
            ("n^(1 - 1/k)", "n^(3/4)"),
            ("log(log(n * m))", "log(log(n))"),
            ("log(k / n)", "1"),
            ("2 * n - n", "n"),
            ("max(1, 5 - n)", "1"),
        ] {
            assert_eq!(order(bound).as_deref(), Some(leading), "{bound}");
        }
    }

    #[test]
    fn what_cannot_be_told_is_declined() {
        for bound in ["n + 1 - n", "2^n", "log(log(log(n)))", "0 * n + 1", "(1 + 1/n)^n"] {
            assert_eq!(order(bound), None, "{bound}");
        }
    }
}
