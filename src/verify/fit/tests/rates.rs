//! How often the measured test is right, on generated series that were kept apart while its constants were chosen.

use fastrand::Rng;

use super::{Verdict, judged, scatter, table};
use crate::verify::order::Order;

const SERIES: usize = 1000;

/// A series with its true order, and the orders of a false upper and a false lower bound.
struct Case {
    rows: Vec<(f64, f64)>,
    order: Order,
    below: Order,
    above: Order,
}

/// A leading term with a coefficient from 1 to 10, and up to two lower terms with coefficients to 100.
fn sum_of_terms(chance: &mut Rng) -> Case {
    let classes: Vec<_> = [0.0, 0.5, 1.0, 2.0].iter().flat_map(|a| (0..3).map(|b| Order::new(*a, b.into()))).collect();
    let class = chance.u32(1..classes.len() as u32 - 1);
    let mut terms = vec![(chance.u32(1..=10), class)];
    terms.extend((0..chance.u32(..3)).map(|_| (chance.u32(1..=100), chance.u32(..class))));
    let value = |n| terms.iter().map(|&(c, class)| f64::from(c) * classes[class as usize].at(n)).sum();
    let [below, order, above] = [class - 1, class, class + 1].map(|class| classes[class as usize]);
    Case { rows: (4..=20).map(|k| f64::from(k).exp2()).map(|n| (n, value(n))).collect(), order, below, above }
}

/// As programs have them: fewer sizes, which are no powers of 2, a logarithm that is rounded up, a lower term that may
/// be negative, and a zigzag. The false bounds are off by `gap`.
fn rough(chance: &mut Rng, gap: Order) -> Case {
    let (power, logs) = ([0.5, 1.0, 1.0, 1.5, 2.0, 3.0][chance.u32(..6) as usize], chance.i32(1..=2));
    let (lower, zigzag) = (f64::from(chance.i32(-2..=10)), 0.02 * chance.f64());
    let row = |step: i32| {
        let n = (20.0 * 2.1_f64.powi(step)).round();
        let log = n.log2().ceil();
        (n, n.powf(power) * log.powi(logs - 1) * (log + lower) * (1.0 + zigzag * f64::from(step % 2)))
    };
    let order = Order::new(power, logs.into());
    Case {
        rows: (0..chance.i32(9..=14)).map(row).collect(),
        order,
        below: order.times(gap.raised(-1.0)),
        above: order.times(gap),
    }
}

/// A row of the table in the docs. Half the claims are true.
fn rates(name: &str, noise: f64, case: impl Fn(&mut Rng) -> Case) -> String {
    let mut chance = Rng::with_seed(13);
    let (mut right, mut wrongly_held, mut wrongly_refuted, mut open) = (0, 0, 0, 0);
    for round in 0..SERIES {
        let Case { rows, order, below, above } = case(&mut chance);
        let (relation, bound, truth) = match round % 4 {
            0 => ("O", order, Verdict::Holds),
            1 => ("Theta", order, Verdict::Holds),
            2 => ("O", below, Verdict::Refuted),
            _ => ("Omega", above, Verdict::Refuted),
        };
        let rows = rows.into_iter().map(|(n, value)| format!("{n},{}", value * scatter(&mut chance, noise)));
        *match judged(&format!("steps = {relation}({})", bound.text("n")), &table("n,steps", rows)).verdict {
            Verdict::Inconclusive => &mut open,
            verdict if verdict == truth => &mut right,
            Verdict::Holds => &mut wrongly_held,
            Verdict::Refuted => &mut wrongly_refuted,
        } += 1;
    }
    format!("| {name} | {}% | {right} | {wrongly_held} | {wrongly_refuted} | {open} |\n", 100.0 * noise)
}

#[track_caller]
fn assert_published(rows: &[String]) {
    let rows = rows.concat();
    assert!(include_str!("../../../../docs/evidence.md").contains(&rows), "docs/evidence.md should have\n{rows}");
}

#[test]
fn the_published_rates_on_sums_are_the_measured_ones() {
    assert_published(&[0.0, 0.01, 0.05].map(|noise| rates("Sums", noise, sum_of_terms)));
}

#[test]
fn the_published_rates_on_rough_series_are_the_measured_ones() {
    let gaps = [("n^(1/4)", Order::new(0.25, 0.0)), ("log n", Order::new(0.0, 1.0)), ("log log n", Order::LOG_LOG)];
    assert_published(
        &gaps.map(|(name, gap)| rates(&format!("Rough, off by {name}"), 0.01, |chance| rough(chance, gap))),
    );
}
