//! Series on which a false claim would seem to hold.

use super::Verdict::{Holds, Inconclusive, Refuted};
use super::{FitOptions, assert_verdicts, judged, rows, scatter, table, with_options};

/// A time in nanoseconds, as a number below 1000 and a unit.
fn in_units(nanoseconds: f64, between: &str) -> String {
    let thousands = (nanoseconds.log10() / 3.0).floor().min(3.0);
    format!("{:.3}{between}{}", nanoseconds / 1000_f64.powf(thousands), ["ns", "µs", "ms", "s"][thousands as usize])
}

#[test]
fn units_are_converted() {
    for (header, between) in [("n,time,unit", ","), ("n,time,scale", ","), ("n,time", " "), ("n,time", "")] {
        let text = table(header, rows(|n| format!("{n},{}", in_units(2.0 * n * n, between))));
        assert_verdicts(&text, &[("time = O(n)", Refuted), ("time = Theta(n^2)", Holds)]);
    }
    let two = table("n,time,swaps,time_unit", rows(|n| format!("{n},{}", in_units(n * n, &format!(",{n},")))));
    assert_verdicts(&two, &[("time = Theta(n^2)", Holds), ("swaps = Theta(n)", Holds)]);
    let error = with_options("t = O(n)", "n,t,unit\n1,5,ms\n2,5,cycles\n", FitOptions::default()).unwrap_err();
    assert!(error.to_string().contains("line 3: the unit `cycles`"), "{error}");
}

#[test]
fn a_change_of_unit_that_no_column_shows_is_seen() {
    let text = table("n,t", rows(|n| format!("{n},{}", if n < 1e5 { n * n } else { n * n / 1e6 })));
    assert!(judged("t = O(n^2)", &text).reason.unwrap().contains("falls from"));
    assert_ne!(judged("t = O(n)", &text).verdict, Holds);
}

#[test]
fn each_algorithm_is_judged_on_its_own() {
    for (column, fast, slow) in
        [("sorter", "merge", "bubble"), ("build", "v1", "v2"), ("name", "A", "B"), ("algorithm", "1", "2")]
    {
        let fast = rows(|n| format!("{fast},{n},{}", 50.0 * n * n.log2()));
        let text = table(&format!("{column},n,t"), fast.chain(rows(|n| format!("{slow},{n},{}", n * n)).take(4)));
        let (found, warnings) = with_options("t = O(n * log(n))", &text, FitOptions::default()).unwrap();
        assert!(found.verdict == Inconclusive && warnings.contains(column), "{warnings}");
        let pooled = with_options("t = O(n^2)", &text, FitOptions { by: Some(&[]), ..FitOptions::default() }).unwrap();
        assert_eq!((pooled.0.verdict, pooled.1.as_str()), (Holds, ""));
    }
}

#[test]
fn an_algorithm_without_a_label_is_not_hidden_by_another() {
    let fast: Vec<_> = rows(|n| format!("{n},{}", 500.0 * n)).collect();
    let slow: Vec<_> = rows(|n| format!("{n},{}", n * n)).take(5).collect();
    for mixed in [[&fast[..], &slow], [&slow, &fast]] {
        assert_verdicts(&table("n,t", mixed.concat().into_iter()), &[("t = O(n)", Inconclusive)]);
    }
    assert_verdicts(&table("n,t", [&fast, &fast[..7]].concat().into_iter()), &[("t = O(n)", Holds)]);
}

#[test]
fn times_of_day_and_other_measurements_split_nothing() {
    let row = |n: f64| format!("2026-01-05T10:00:0{},run-{n},{n},{n},{} MB", (n / 5e4).floor(), (n / 9e4).ceil());
    let (found, warnings) =
        with_options("t = O(n)", &table("at,id,n,t,memory", rows(row)), FitOptions::default()).unwrap();
    assert_eq!((found.verdict, warnings.as_str()), (Holds, ""));
}

#[test]
fn times_that_are_cut_off_let_no_false_claim_hold() {
    for limit in [10.0, 60.0, 300.0, 1800.0, 10_000.0, 20_000.0] {
        let text = table("n,t", rows(|n| format!("{n},{}", (n * n / 1e6).min(limit + 1.0 / n.log2()))));
        for claim in ["t = O(n)", "t = O(n * log(n))", "t = O(1)"] {
            assert_ne!(judged(claim, &text).verdict, Holds, "{claim} at {limit}");
        }
        assert_ne!(judged("t = Theta(n^2)", &text).verdict, Refuted, "{limit}");
    }
    let capped = table("n,t", rows(|n| format!("{n},{}", (n * n / 1e6).min(60.0))));
    assert!(judged("t = O(n)", &capped).reason.unwrap().contains("stays at 60 from n = 8192"));
    assert_verdicts(&capped, &[("t = O(n) where n < 8192", Refuted), ("t = O(n^2) where n < 8192", Holds)]);
    let marked = table("n,t", rows(|n| if n < 1e5 { format!("{n},{n}") } else { format!("{n},timeout") }));
    assert_verdicts(&marked, &[("t = O(n)", Inconclusive), ("t = O(sqrt(n))", Refuted)]);
}

#[test]
fn padding_to_a_power_of_four_is_no_limit() {
    let text = table("n,t", rows(|n| format!("{n},{}", 1.5 * 4_f64.powf((n.log2() / 2.0).ceil()) + 0.5)));
    assert_verdicts(&text, &[("t = O(n)", Holds)]);
}

#[test]
fn zeros_measure_nothing() {
    let coarse = table("n,t", rows(|n| format!("{n},{:.2}", 1e-12 * n * n)));
    let (found, warnings) = with_options("t = O(n)", &coarse, FitOptions::default()).unwrap();
    assert!(found.verdict == Inconclusive && warnings.contains("11 rows where `t` is zero"), "{warnings}");
    let skipped = table("n,t", rows(|n| format!("{n},{}", if n < 1e4 { n * n } else { 0.0 })));
    assert_verdicts(&skipped, &[("t = O(n)", Refuted), ("t = Theta(n^2)", Holds)]);
    assert_verdicts(&table("n,t", rows(|n| format!("{n},0.00"))), &[("t = O(1)", Inconclusive)]);
    assert_verdicts(&table("n,t", rows(|n| format!("{n},1"))), &[("t = O(n)", Inconclusive), ("t = O(1)", Holds)]);
}

#[test]
fn a_start_up_cost_hides_no_growth() {
    let mut chance = fastrand::Rng::with_seed(5);
    // The algorithm takes this many times the start-up cost at the largest size.
    for multiple in [0.1, 1.0, 3.0, 10.0, 30.0, 100.0, 1e3, 1e4] {
        let mut series = |cost: fn(f64) -> f64| {
            let sizes = (6..=20).map(|k| f64::from(k).exp2());
            let time = |n: f64| 1e-3 * (1.0 + multiple * cost(n) / cost(20_f64.exp2()));
            table("n,t", sizes.map(|n| format!("{n},{}", time(n) * scatter(&mut chance, 0.005))))
        };
        let (linear, sorting, quadratic) = (series(|n| n), series(|n| n * n.log2()), series(|n| n * n));
        for (text, claim) in [(&linear, "t = O(sqrt(n))"), (&sorting, "t = O(n)"), (&quadratic, "t = O(n * log(n))")] {
            assert_ne!(judged(claim, text).verdict, Holds, "{claim} at {multiple}");
        }
        assert_ne!(judged("t = Theta(n)", &linear).verdict, Refuted, "{multiple}");
        if multiple >= 100.0 {
            assert_verdicts(&linear, &[("t = Theta(n)", Holds), ("t = O(sqrt(n))", Refuted)]);
        }
    }
}

#[test]
fn two_sizes_must_also_grow_together() {
    let grid = |keep: fn(i32, i32) -> bool, cost: fn(f64, f64) -> f64| {
        let pairs = (6..15).flat_map(|k| (6..15).map(move |j| (k, j))).filter(|&(k, j)| keep(k, j));
        let sizes = pairs.map(|(k, j)| (f64::from(k).exp2(), f64::from(j).exp2()));
        table("n,m,t", sizes.map(|(n, m)| format!("{n},{m},{}", cost(n, m))))
    };
    for product in [grid(|_, _| true, |n, m| n * m), grid(|k, j| j < k, |n, m| n * m / 7.0)] {
        assert_verdicts(&product, &[("t = O(n + m)", Refuted), ("t = Theta(n * m)", Holds)]);
    }
    assert_verdicts(
        &grid(|_, _| true, |n, m| (n + 3.0 * m) / 7.0),
        &[("t = O(n + m)", Holds), ("t = Theta(n + m)", Holds)],
    );
    for few in [grid(|k, j| k == 6 || j == 6, |n, m| n * m), grid(|_, j| j < 9, |n, m| n * m)] {
        assert_verdicts(&few, &[("t = O(n + m)", Inconclusive)]);
    }
}

#[test]
fn an_exponential_refutes_every_polynomial() {
    let mut chance = fastrand::Rng::with_seed(8);
    for (sizes, base) in [(10..31, 2.0), (1..31, 2.0), (25..41, 1.618), (8..16, 3.0)] {
        let row = |n: i32| format!("{n},{}", (1e-3 + 1e-7 * f64::powi(base, n)) * scatter(&mut chance, 0.02));
        assert_verdicts(
            &table("n,t", sizes.map(row)),
            &[("t = O(n^3)", Refuted), ("t = Theta(n^2 * log(n))", Refuted)],
        );
    }
    let doubling = table("n,t", (1..31).map(|n| format!("{n},{}", 1_u64 << n)));
    assert_verdicts(&doubling, &[("t = O(n^30)", Refuted), ("t = O(2^n)", Holds)]);
    let steep = table("n,t", (10..31).map(|n| format!("{n},{}", 1e7 + 0.1 * f64::from(n).powi(7))));
    assert_ne!(judged("t = O(n^7)", &steep).verdict, Refuted);
}
