//! Fitting a series by sums of the usual terms, by least squares on the relative error.

use super::{Datum, LEAST_FITTED};
use crate::verify::order::Order;

const MOST_TERMS: usize = 3;
const MOST_LOGS: u32 = 3;
/// Among thousands of triples, one would fit fewer sizes than these by chance.
const FEWEST_FOR_TRIPLES: usize = 9;

/// One sum, fitted.
pub struct Sum {
    pub terms: usize,
    pub leading: Order,
    /// False if the leading term is tried only because it is the bound, or the power that was measured.
    pub is_usual: bool,
    /// The leading term's share of the quantity at the largest size.
    pub share: f64,
    /// The root of the mean squared error, relative to the quantity.
    pub error: f64,
}

/// A term's values, each divided by the quantity. A perfect sum of columns is 1 everywhere.
struct Column {
    order: Order,
    is_usual: bool,
    /// What is fitted, scaled to length 1.
    values: Vec<f64>,
    /// On the same scale: the value at the largest size, and the greatest.
    last: f64,
    peak: f64,
}

/// The orders n^a·log(n)^b for whole and half a near `power`, and a few that algorithms are known to have.
fn usual_orders(power: f64, largest: f64) -> Vec<Order> {
    let mut powers: Vec<_> = powers_near(power).filter(|power| *power > 0.0).collect();
    powers.push(0.0);
    let mut orders = Vec::new();
    for &power in &powers {
        orders.extend((0..=MOST_LOGS).map(|logs| Order::new(power, logs.into())));
        if power == 0.0 || power == 1.0 {
            orders.push(Order::new(power, 0.0).times(Order::LOG_LOG));
            // From 17 to 2^16, log* is a constant.
            orders.extend((largest > 1e7).then(|| Order::new(power, 0.0).times(Order::LOG_STAR)));
        }
    }
    // A far higher power may lie under a large constant.
    let highest = powers.iter().copied().fold(0.0, f64::max);
    orders.extend([2.0, 3.0].into_iter().filter(|power| *power > highest).map(|power| Order::new(power, 0.0)));
    // As many processors as a work-optimal algorithm has.
    orders.extend(powers.contains(&1.0).then_some(Order::new(1.0, -1.0)));
    let divide_and_conquer = [3_f64, 7.0].map(f64::log2).into_iter().filter(|own| (own - power).abs() < 0.05);
    orders.extend(divide_and_conquer.map(|power| Order::new(power, 0.0)));
    orders
}

fn powers_near(power: f64) -> impl Iterator<Item = f64> {
    (-4..=2).map(move |halves| ((2.0 * power).round() + f64::from(halves)) / 2.0)
}

/// Ascending in order.
fn columns(data: &[Datum], bound: Option<Order>) -> Vec<Column> {
    let target = |datum: &Datum| if bound.is_some() { datum.value } else { datum.ratio() };
    let (middle, last) = (&data[data.len() / 2], &data[data.len() - 1]);
    let power = (target(last) / target(middle)).ln() / (last.size / middle.size).ln();
    let factors = |power| (-2..=2).map(move |logs| Order::new(power, logs.into()));
    let usual = match bound {
        Some(_) => usual_orders(power, last.size),
        None => powers_near(power).flat_map(factors).collect(),
    };
    let own = bound.unwrap_or_default();
    // Any other power may lead too, as in Fibonacci's 1.618^n, if logarithms cannot explain its distance from the bound's.
    let measured = Order::new((1000.0 * power).round() / 1000.0, 0.0);
    let is_far = (power - own.power()).abs() * last.size.ln() > f64::from(MOST_LOGS + 1);
    let odd = (is_far && usual.iter().all(|order| order.compare(measured).is_ne())).then_some((measured, false));
    let is_new = usual.iter().all(|order| order.compare(own).is_ne());
    let own = (is_new && usual.iter().any(|order| order.compare(own).is_gt())).then_some((own, false));
    let column = |(order, is_usual): (Order, bool)| {
        let plain: Vec<_> = data.iter().map(|datum| order.at(datum.size) / target(datum)).collect();
        let peak = plain.iter().copied().fold(0.0, f64::max);
        // Many costs differ between odd and even powers of 2. The means of neighbours are free of that.
        let mut values: Vec<_> = match data.len() >= LEAST_FITTED {
            true => plain.windows(2).map(|pair| pair[0].midpoint(pair[1]) / peak).collect(),
            false => plain.iter().map(|value| value / peak).collect(),
        };
        let length = dot(&values, &values).sqrt();
        values.iter_mut().for_each(|value| *value /= length);
        let last = plain[plain.len() - 1] / peak / length;
        length.is_normal().then_some(Column { order, is_usual, values, last, peak: 1.0 / length })
    };
    let mut columns: Vec<_> =
        usual.into_iter().map(|order| (order, true)).chain(own).chain(odd).filter_map(column).collect();
    columns.sort_by(|a, b| a.order.compare(b.order));
    columns
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Visits each sum whose leading term is positive, and in which no term takes away more than the whole quantity.
pub fn each(data: &[Datum], bound: Option<Order>, mut visit: impl FnMut(Sum)) {
    let columns = columns(data, bound);
    let products: Vec<Vec<_>> =
        columns.iter().map(|a| columns.iter().map(|b| dot(&a.values, &b.values)).collect()).collect();
    let totals: Vec<f64> = columns.iter().map(|column| column.values.iter().sum()).collect();
    let mut fit = |chosen: &[usize]| {
        let Some(weights) = solve(chosen, &products, &totals) else { return };
        let (leading, weight) = (&columns[chosen[0]], weights[0]);
        if weight <= 0.0 || chosen.iter().zip(weights).any(|(at, weight)| weight * columns[*at].peak <= -1.0) {
            return;
        }
        let explained: f64 = chosen.iter().zip(weights).map(|(at, weight)| weight * totals[*at]).sum();
        let (rows, terms) = (leading.values.len() as f64, chosen.len());
        let error = ((rows - explained).max(0.0) / (rows - terms as f64)).sqrt();
        visit(Sum { terms, leading: leading.order, is_usual: leading.is_usual, share: weight * leading.last, error });
    };
    for first in 0..columns.len() {
        fit(&[first]);
        for second in 0..first {
            fit(&[first, second]);
            for third in 0..if data.len() >= FEWEST_FOR_TRIPLES { second } else { 0 } {
                fit(&[first, second, third]);
            }
        }
    }
}

/// The normal equations of the chosen columns. `None` if they can hardly be told apart.
fn solve(chosen: &[usize], products: &[Vec<f64>], totals: &[f64]) -> Option<[f64; MOST_TERMS]> {
    let (mut matrix, mut right) = ([[0.0; MOST_TERMS]; MOST_TERMS], [0.0; MOST_TERMS]);
    for (row, &a) in chosen.iter().enumerate() {
        right[row] = totals[a];
        for (column, &b) in chosen.iter().enumerate() {
            matrix[row][column] = products[a][b];
        }
    }
    for pivot in 0..chosen.len() {
        let above = matrix[pivot];
        if above[pivot] < 1e-9 {
            return None;
        }
        for row in (0..chosen.len()).filter(|row| *row != pivot) {
            let factor = matrix[row][pivot] / above[pivot];
            matrix[row].iter_mut().zip(above).for_each(|(cell, above)| *cell -= factor * above);
            right[row] -= factor * right[pivot];
        }
    }
    (0..chosen.len()).for_each(|row| right[row] /= matrix[row][row]);
    Some(right)
}
