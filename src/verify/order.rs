//! Orders of growth, and the leading term of a bound.

use std::cmp::Ordering;

use super::claim::{Bound, Function, Operator};

/// Exponents come from a few divisions of small numbers, so those this close are equal.
const ROUNDING: f64 = 1e-9;

/// The order 2^(e·x) · x^a · log(x)^b · log(log(x))^c · logstar(x)^d, as its exponents e, a, b, c and d.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Order([f64; 5]);

impl Order {
    pub const LOG_LOG: Order = Order([0.0, 0.0, 0.0, 1.0, 0.0]);
    pub const LOG_STAR: Order = Order([0.0, 0.0, 0.0, 0.0, 1.0]);

    /// x^`power` · log(x)^`logs`.
    pub fn new(power: f64, logs: f64) -> Self {
        Order([0.0, power, logs, 0.0, 0.0])
    }

    pub fn times(self, other: Order) -> Order {
        Order(std::array::from_fn(|at| self.0[at] + other.0[at]))
    }

    pub fn raised(self, exponent: f64) -> Order {
        Order(self.0.map(|own| own * exponent))
    }

    /// The a of x^a.
    pub fn power(self) -> f64 {
        self.0[1]
    }

    pub fn is_exponential(self) -> bool {
        self.0[0] > ROUNDING
    }

    pub fn is_constant(self) -> bool {
        self.compare(Order::default()).is_eq()
    }

    pub fn compare(self, other: Order) -> Ordering {
        let mut gaps = self.0.iter().zip(other.0).map(|(own, other)| own - other);
        gaps.find(|gap| gap.abs() > ROUNDING).map_or(Ordering::Equal, |gap| gap.total_cmp(&0.0))
    }

    pub fn at(self, x: f64) -> f64 {
        let log = Function::Log.apply(x);
        let bases = [x, log, Function::Log.apply(log), Function::LogStar.apply(x)];
        let powers = bases.iter().zip(&self.0[1..]).map(|(base, exponent)| base.powf(*exponent));
        (self.0[0] * x).exp2() * powers.product::<f64>()
    }

    /// In the syntax of claims. The constant order is `1`.
    pub fn text(self, x: &str) -> String {
        let bases = [x.to_owned(), format!("log({x})"), format!("log(log({x}))"), format!("logstar({x})")];
        let factors = bases.iter().zip(&self.0[1..]).filter(|(_, exponent)| exponent.abs() > ROUNDING);
        let mut factors: Vec<_> = factors.map(|(base, exponent)| power_text(base, *exponent)).collect();
        if self.0[0].abs() > ROUNDING {
            factors.push(format!("{}^{x}", (1000.0 * self.0[0].exp2()).round() / 1000.0));
        }
        if factors.is_empty() { "1".to_owned() } else { factors.join("*") }
    }
}

/// How a series spaces its sizes. On either scale, x is what doubles from one size to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scale {
    #[default]
    Doubling,
    /// Each size in turn, for exponential costs. With x = 2^n, the cost n·2^n is x·log x, and is judged like that.
    Consecutive,
}

impl Scale {
    pub fn x(self, size: f64) -> f64 {
        if self == Scale::Doubling { size } else { size.exp2() }
    }

    /// The size, as an order in x.
    pub fn size(self) -> Order {
        if self == Scale::Doubling { Order::new(1.0, 0.0) } else { Order::new(0.0, 1.0) }
    }

    /// An order in x, as one in the size.
    pub fn in_size(self, order: Order) -> Order {
        let [_, power, logs, log_logs, log_stars] = order.0;
        if self == Scale::Doubling { order } else { Order([power, logs, log_logs, 0.0, log_stars]) }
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
        None if exponent > 0.0 && is_whole(exponent.exp2()) => format!("{base}^log({})", exponent.exp2().round()),
        None => format!("{base}^{exponent}"),
    }
}

/// What an expression comes to as x grows.
#[derive(Clone, Copy, Debug)]
pub struct Leading {
    pub coefficient: f64,
    pub order: Order,
    /// The rest of the expression, if that is a constant. Only then may it serve as an exponent.
    rest: Option<f64>,
}

impl Leading {
    /// Exactly `coefficient` · `order`.
    pub fn exactly(coefficient: f64, order: Order) -> Self {
        Leading { coefficient, order, rest: Some(0.0) }
    }

    /// `coefficient` · x^`power`.
    pub fn power(coefficient: f64, power: f64) -> Self {
        Leading::exactly(coefficient, Order::new(power, 0.0))
    }

    fn term(coefficient: f64, order: Order) -> Self {
        Leading { coefficient, order, rest: None }
    }

    fn is_one_term(self) -> bool {
        self.rest == Some(0.0)
    }

    fn is_number(self) -> bool {
        self.is_one_term() && self.order.is_constant()
    }

    /// `None` if the leading terms cancel, or if the growth is of no order that [`Order`] can hold.
    pub fn of(bound: &Bound, variable: &dyn Fn(&str) -> Option<Leading>) -> Option<Leading> {
        let leading = match bound {
            Bound::Number(number) => Leading::power(*number, 0.0),
            Bound::Variable(name) => variable(name)?,
            Bound::Call(function, argument) => Leading::of(argument, variable)?.applied(*function)?,
            Bound::Binary(operator, left, right) => {
                Leading::of(left, variable)?.combined(*operator, Leading::of(right, variable)?)?
            }
        };
        // A coefficient of zero would hide the lower terms.
        Some(leading).filter(|term| term.coefficient.is_finite() && (term.is_number() || term.coefficient.abs() > 0.0))
    }

    fn raised(self, exponent: f64) -> Leading {
        let rest = self.rest.filter(|_| self.is_one_term());
        Leading { coefficient: self.coefficient.powf(exponent), order: self.order.raised(exponent), rest }
    }

    fn applied(self, function: Function) -> Option<Leading> {
        let growth = self.order.compare(Order::default());
        match function {
            Function::Sqrt => Some(self.raised(0.5)),
            _ if self.is_number() => Some(Leading::power(function.apply(self.coefficient), 0.0)),
            _ if growth.is_eq() => Some(Leading::term(function.apply(self.coefficient), Order::default())),
            _ if growth.is_lt() || self.coefficient < 0.0 => Some(Leading::term(1.0, Order::default())),
            _ => {
                // The logarithm of each factor is the next one.
                let fastest = self.order.0[..4].iter().position(|exponent| *exponent > ROUNDING)?;
                let next = Order(std::array::from_fn(|at| f64::from(at == fastest + 1)));
                let is_alone = self.is_one_term() && self.order.0[fastest + 1..] == [0.0; 5][fastest + 1..];
                let rest = is_alone.then(|| self.coefficient.log2());
                match function {
                    Function::LogStar => Some(Leading::term(1.0, Order::LOG_STAR)),
                    _ => (fastest < 3).then_some(Leading { coefficient: self.order.0[fastest], order: next, rest }),
                }
            }
        }
    }

    /// `base` to this power, where this is a multiple of x or of one of its logarithms, give or take a constant.
    fn as_exponent_of(self, base: f64) -> Option<Leading> {
        let factor = |at: usize| Order(std::array::from_fn(|own| f64::from(own == at)));
        let at = (1..4).find(|at| self.order.compare(factor(*at)).is_eq()).filter(|_| base > 0.0)?;
        Some(Leading::exactly(base.powf(self.rest?), factor(at - 1).raised(self.coefficient * base.log2())))
    }

    fn combined(self, operator: Operator, other: Leading) -> Option<Leading> {
        let coefficient = operator.apply(self.coefficient, other.coefficient);
        if self.is_number() && other.is_number() {
            return Some(Leading::power(coefficient, 0.0));
        }
        let comparison = self.order.compare(other.order);
        let (lesser, greater) = if comparison.is_lt() { (self, other) } else { (other, self) };
        let (coefficient, order) = match operator {
            Operator::Multiply => (coefficient, self.order.times(other.order)),
            Operator::Divide => (coefficient, self.order.times(other.order.raised(-1.0))),
            Operator::Power if self.is_number() => return other.as_exponent_of(self.coefficient),
            Operator::Power => return other.is_number().then(|| self.raised(other.coefficient)),
            _ if comparison.is_eq() && coefficient.abs() < ROUNDING * self.coefficient.abs() => return None,
            _ if comparison.is_eq() => (coefficient, self.order),
            Operator::Subtract if comparison.is_lt() => (-other.coefficient, other.order),
            Operator::Add | Operator::Subtract => (greater.coefficient, greater.order),
            _ if (operator == Operator::Max) == (greater.coefficient > 0.0) => (greater.coefficient, greater.order),
            Operator::Min | Operator::Max => (lesser.coefficient, lesser.order),
        };
        let rest = match operator {
            Operator::Min | Operator::Max => None,
            Operator::Multiply | Operator::Divide if self.is_one_term() && other.is_one_term() => Some(0.0),
            _ if other.is_number() && comparison.is_gt() => self.rest.map(|own| operator.apply(own, other.coefficient)),
            Operator::Add | Operator::Multiply if self.is_number() && comparison.is_lt() => {
                other.rest.map(|own| operator.apply(self.coefficient, own))
            }
            _ => None,
        };
        Some(Leading { coefficient, order, rest })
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
            ("n^log(3) + n^1.5 * log(n)", "n^log(3)"),
            ("n^9 + n * 2^(n + 1)", "n*2^n"),
            ("4^(n / 2 - 3) + 1.9^n", "2^n"),
            ("3^log(n)", "n^log(3)"),
            ("log(2^n)", "n"),
            ("n * logstar(m) + n", "n*logstar(n)"),
            ("logstar(n) + log(log(n))", "log(log(n))"),
        ] {
            assert_eq!(order(bound).as_deref(), Some(leading), "{bound}");
        }
    }

    #[test]
    fn what_cannot_be_told_is_declined() {
        for bound in ["n + 1 - n", "2^(n + log(n))", "2^m", "n^n", "log(log(log(n)))", "0 * n + 1", "(1 + 1/n)^n"] {
            assert_eq!(order(bound), None, "{bound}");
        }
    }
}
