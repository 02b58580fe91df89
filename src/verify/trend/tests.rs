//! Ratios of known shapes.

use super::*;

/// T = x·`ratio`(log x) against the bound x.
fn data(top: u32, ratio: impl Fn(f64) -> f64) -> Vec<Datum> {
    let datum = |log: f64| Datum { size: log.exp2(), value: log.exp2() * ratio(log), bound: log.exp2(), noise: 0.0 };
    (2..=top).map(|log| datum(log.into())).collect()
}

/// The upper and the lower side.
fn trends(top: u32, ratio: impl Fn(f64) -> f64) -> [Trend; 2] {
    let fit = Window::of(&data(top, ratio)).unwrap().fit(Some(Order::new(1.0, 0.0)));
    [Side::Upper, Side::Lower].map(|side| fit.trend(side))
}

#[test]
fn a_ratio_may_near_its_limit_from_either_side() {
    for ratio in [|_| 3.0, |k: f64| 3.0 + 400.0 / k.exp2(), |k: f64| 3.0 - 2.0 / k.exp2().sqrt()] {
        assert_eq!(trends(16, ratio), [Trend::Level; 2]);
    }
}

#[test]
fn a_missing_factor_shows_under_a_larger_lower_term() {
    for ratio in [|k| k + 50.0, |k| k - 1.5, |k: f64| 1000.0 + 3.0 * k.exp2().sqrt()] {
        assert_eq!(trends(16, ratio), [Trend::Grows, Trend::Level]);
    }
    assert_ne!(trends(16, |k| 5.0 + k.log2())[0], Trend::Level);
}

#[test]
fn a_ratio_that_falls_may_be_about_to_turn() {
    assert_eq!(trends(14, |k| 10.0 + 130.0 * k / k.exp2())[0], Trend::Level);
    assert_ne!(trends(12, |k| 1e8 / k.exp2() + k.exp2())[0], Trend::Level);
    assert_ne!(trends(14, |k| k + 5000.0 * k / k.exp2())[0], Trend::Level);
}

#[test]
fn a_bound_that_is_too_large_is_seen_from_below() {
    assert_eq!(trends(16, |k| k * k / k.exp2().sqrt()), [Trend::Level, Trend::Grows]);
    assert_eq!(trends(16, |_| 0.0)[0], Trend::Level);
}

#[test]
fn one_outlier_or_few_sizes_decide_nothing() {
    assert_eq!(trends(16, |k| if k == 16.0 { 9.0 } else { 2.0 })[0], Trend::Unclear);
    assert!(Window::of(&data(5, |k| k)).is_none());
}

#[test]
fn a_rounded_log_log_or_log_star_is_no_constant() {
    for top in [16, 24, 32, 60] {
        assert_ne!(trends(top, |k| k.log2().ceil())[0], Trend::Level, "{top}");
    }
    assert_ne!(trends(60, |k| if k > 16.0 { 5.0 } else { 4.0 })[0], Trend::Level);
}

#[test]
fn a_zigzag_hides_no_trend() {
    assert_eq!(trends(16, |k| 5.0 + 0.2 * (k % 2.0))[0], Trend::Level);
    assert_eq!(trends(16, |k| k + 30.0 + 2.0 * (k % 2.0))[0], Trend::Grows);
}

#[test]
fn a_sawtooth_is_judged_by_its_peaks() {
    let guesses = |k: f64| 2.0 * k.log2().ceil().exp2() - 2.0;
    assert_eq!(peaks_level_off(&data(12, |k| guesses(k) / k)), Some(true));
    assert_eq!(peaks_level_off(&data(12, |k| guesses(k).powi(2) / k)), Some(false));
    assert_eq!(peaks_level_off(&data(12, |k| k)), None);
}
