//! Whether a ratio R levels off as the size x grows.
//!
//! With k = log₂ x, a parabola is fitted to ln R over ln k. Its slope e is k·ΔR/R: 1 if R grows like
//! log x, and more if faster. With its bend e′, k·ΔR itself goes like k^q for q = e + e′/e. That is 1
//! for R = a + b·k, 0 for R = log k, and −1 for R = a − b/k, which levels off.

mod ratios;

use super::claim::Side;
use super::curve::Parabola;
use ratios::Ratios;

pub const FEWEST_SIZES: usize = 5;

/// A slope below this is flat. Lower terms hide a missing factor in T/f, but add to its slope in f/T.
fn flat_slope(side: Side) -> f64 {
    if side == Side::Upper { 0.1 } else { 0.25 }
}
/// A slope below this is flat even if it does not decay.
const NEGLIGIBLE_SLOPE: f64 = 0.02;
/// A slope near 1 or more is a whole factor of log x.
const STEEP_SLOPE: f64 = 0.85;
/// Only a slope below this can be that of a ratio which nears its limit.
const GENTLE_SLOPE: f64 = 0.7;
/// k·ΔR persists if q is above the first, and decays if it is below the second. Between them is log log x.
const PERSISTS: f64 = 0.3;
const DECAYS: f64 = -0.4;
/// No ramp rises by more than this factor.
const HIGHEST_RAMP: f64 = 8.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trend {
    Level,
    Grows,
    /// Fewer than [`FEWEST_SIZES`].
    TooShort,
    /// The points scatter too much.
    Noisy,
    /// It still moves, but neither clearly to a limit nor clearly without one.
    Unsettled,
}

/// What a series may look like without being noisy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Smooth,
    /// It is free of noise, so any fall is a tooth that rounding makes.
    Counted,
    /// An algorithm that guesses a size makes R jump at each new guess, and fall until the next.
    Sawtooth,
    /// R may also climb, by a constant factor, as the size nears the guess. Only a far greater rise is growth.
    Ramps,
}

impl Trend {
    /// `ratios` holds sizes, ascending, each with its positive ratio.
    pub fn of(ratios: &[(f64, f64)], side: Side, shape: Shape) -> Trend {
        let ratios = Ratios::new(ratios);
        if ratios.since(0.0).len() < FEWEST_SIZES {
            return Trend::TooShort;
        }
        if shape == Shape::Sawtooth && ratios.has_teeth() {
            return if peaks_level_off(&ratios.peak_slopes()) { Trend::Level } else { Trend::Unsettled };
        }
        let (staircase, octave) = (ratios.is_staircase(), ratios.since(0.5));
        let least_rise = if shape == Shape::Ramps { HIGHEST_RAMP } else { 1.05 };
        let ends_higher = octave[octave.len() - 1].1 > octave[0].1 + least_rise.ln();
        // The largest sizes say the most, so smaller ones are added only as noise demands it.
        let lengths = FEWEST_SIZES..=ratios.since(1.0 / 3.0).len().max(FEWEST_SIZES);
        let curves: Vec<_> = lengths.map(|length| (length, ratios.curve(length))).collect();
        let first_sure_bend = curves.iter().find(|(_, curve)| curve.bend.doubt < 1.0 || curve.bend.surely_above(0.0));
        let lands = ratios.slope_after_the_fall().is_some_and(|slope| slope < NEGLIGIBLE_SLOPE);
        let turns = shape == Shape::Smooth && !lands && first_sure_bend.is_some_and(|(_, curve)| turns_up(curve));
        if ratios.never_rises() && !staircase && !turns {
            return Trend::Level;
        }
        let (mut rises, mut is_steep) = (false, false);
        for (length, curve) in &curves {
            if ends_higher && grows(curve) {
                // A ratio that dips and then nears its limit from below steepens over all sizes, but not over the last.
                let largest = &curves[0].1;
                let eases = largest.bend.value < 0.0 && largest.last_slope().value < GENTLE_SLOPE;
                return if eases { Trend::Unsettled } else { Trend::Grows };
            }
            let is_level = if staircase {
                *length >= octave.len() && is_flat(curve, side)
            } else {
                !rises && is_flat(curve, side) || !is_steep && nears_a_limit(curve, side)
            };
            if is_level && !turns {
                // A few noisy points can look level by chance.
                let is_contradicted = ends_higher && grows(&curves[curves.len() - 1].1);
                return if is_contradicted { Trend::Unsettled } else { Trend::Level };
            }
            // What the largest sizes show, a longer curve cannot explain away.
            rises |= curve.slope.surely_above(flat_slope(side));
            is_steep |= rises && curve.slope.value > GENTLE_SLOPE;
        }
        let has_flat_peaks = ratios.peak_slopes().first().is_some_and(|slope| *slope < NEGLIGIBLE_SLOPE);
        if shape == Shape::Counted && has_flat_peaks && octave.windows(2).any(|pair| pair[1].1 < pair[0].1) {
            Trend::Level
        } else if staircase || turns || curves.iter().any(|(_, curve)| curve.slope.surely_above(0.0)) {
            Trend::Unsettled
        } else {
            Trend::Noisy
        }
    }

    pub fn is_unclear(self) -> bool {
        !matches!(self, Trend::Level | Trend::Grows)
    }
}

/// Each tooth is twice as long as the last, so a measured sawtooth has about three. Their peaks can
/// show no more than that they rise more slowly than log x, and ever more slowly.
fn peaks_level_off(slopes: &[f64]) -> bool {
    match *slopes {
        [last, ..] if last < flat_slope(Side::Upper) => true,
        [last, before] => last < before.min(1.0),
        _ => false,
    }
}

fn persists(curve: &Parabola) -> bool {
    curve.slope.surely_above(0.0) && curve.estimate(|e, bend| e * (e - PERSISTS) + bend).surely_above(0.0)
}

fn grows(curve: &Parabola) -> bool {
    let (slope, last) = (curve.slope, curve.last_slope());
    // A lower term that is dying away also makes a steep slope, but one that falls fast.
    let stays_steep =
        slope.surely_above(STEEP_SLOPE) && last.value > STEEP_SLOPE && curve.bend.value > -0.6 * slope.value;
    let steepens = persists(curve) && last.value > flat_slope(Side::Upper) && curve.bend.value > 0.0;
    stays_steep || steepens
}

/// A large lower term that is dying away may hide a rise, which shows as a slope about to turn.
fn turns_up(curve: &Parabola) -> bool {
    let slope_after = |distance: f64| curve.last_slope().value + distance * curve.bend.value;
    // Lower terms that differ only by logarithms never bend the slope by 1, so such a bend is followed further.
    curve.bend.surely_above(0.0) && slope_after(0.25) > 0.3 || curve.bend.surely_above(1.0) && slope_after(0.5) > 0.0
}

fn is_flat(curve: &Parabola, side: Side) -> bool {
    let slope = if curve.bend.surely_above(0.0) { curve.last_slope() } else { curve.slope };
    let limit = if slope.value < flat_slope(side) / 2.0 { 2.5 * flat_slope(side) } else { flat_slope(side) };
    slope.surely_below(NEGLIGIBLE_SLOPE) || slope.surely_below(limit) && !persists(curve)
}

fn nears_a_limit(curve: &Parabola, side: Side) -> bool {
    // For T/f = a + b/k, the slope e of f/T falls at the rate e′/e = e − 1.
    let decay = match side {
        Side::Upper => curve.estimate(|e, bend| e * (e - DECAYS) + bend),
        Side::Lower => curve.estimate(|e, bend| 0.25 * e + bend),
    };
    curve.slope.surely_above(0.0) && curve.last_slope().surely_below(GENTLE_SLOPE) && decay.surely_below(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `ratio` takes k.
    fn trend(top: u32, side: Side, shape: Shape, ratio: impl Fn(f64) -> f64) -> Trend {
        Trend::of(&(2..=top).map(|k| (f64::from(k).exp2(), ratio(k.into()))).collect::<Vec<_>>(), side, shape)
    }

    fn upper(ratio: impl Fn(f64) -> f64) -> Trend {
        trend(16, Side::Upper, Shape::Smooth, ratio)
    }

    fn lower(ratio: impl Fn(f64) -> f64) -> Trend {
        trend(16, Side::Lower, Shape::Smooth, ratio)
    }

    #[test]
    fn a_ratio_may_near_its_limit_from_either_side() {
        assert_eq!(upper(|_| 3.0), Trend::Level);
        assert_eq!(upper(|k| 3.0 + 40.0 / k), Trend::Level);
        assert_eq!(upper(|k| 3.0 - 5.0 / k), Trend::Level);
        assert_eq!(upper(|k| 3.0 - 2.0 / k.exp2().sqrt()), Trend::Level);
        assert_eq!(lower(|k| k / (k + 20.0)), Trend::Level);
    }

    #[test]
    fn a_missing_logarithm_shows_under_a_larger_lower_term() {
        assert_eq!(upper(|k| k + 50.0), Trend::Grows);
        assert_eq!(upper(|k| k - 1.5), Trend::Grows);
        assert_eq!(upper(|k| k + 100.0 / k), Trend::Grows);
        assert_eq!(upper(|k| 1000.0 + k.exp2().sqrt() * 3.0), Trend::Grows);
        assert_eq!(lower(|k| k * k / (k + 5.0)), Trend::Grows);
    }

    #[test]
    fn what_cannot_be_told_yet_is_left_open() {
        assert_eq!(upper(f64::log2), Trend::Unsettled);
        assert_eq!(upper(|k| k + 400.0), Trend::Unsettled);
        assert_eq!(lower(|k| k / (k + 60.0)), Trend::Unsettled);
        assert_eq!(trend(5, Side::Upper, Shape::Smooth, |k| k), Trend::TooShort);
        assert_eq!(upper(|k| if k == 16.0 { 9.0 } else { 2.0 }), Trend::Noisy);
    }

    #[test]
    fn a_lower_power_of_n_dies_away_and_leaves_what_lies_under_it() {
        assert_eq!(trend(14, Side::Upper, Shape::Smooth, |k| 10.0 + 130.0 * k / k.exp2()), Trend::Level);
        assert_ne!(trend(14, Side::Upper, Shape::Smooth, |k| k + 5000.0 * k / k.exp2()), Trend::Level);
    }

    #[test]
    fn a_dip_and_a_slow_return_is_no_growth() {
        // The steps of a quadratic scan over n², on inputs of which ever fewer are dropped.
        let ratios = [8.726, 7.973, 7.901, 7.421, 7.634, 7.836, 8.112, 8.338, 8.587, 8.786, 8.899];
        let sizes = (5..).map(|k| f64::from(k).exp2());
        assert_ne!(Trend::of(&sizes.zip(ratios).collect::<Vec<_>>(), Side::Upper, Shape::Smooth), Trend::Grows);
    }

    #[test]
    fn a_rounded_log_log_is_no_constant() {
        for top in [16, 24, 32, 60] {
            assert!(trend(top, Side::Upper, Shape::Counted, |k| k.log2().ceil()).is_unclear(), "{top}");
        }
        assert_eq!(trend(60, Side::Upper, Shape::Counted, |k| k.log2().ceil() / k.log2()), Trend::Level);
        assert_eq!(trend(60, Side::Lower, Shape::Counted, |k| k.log2() / k.log2().ceil()), Trend::Level);
    }

    #[test]
    fn a_sawtooth_is_judged_by_its_peaks() {
        let guesses = |k: f64| 2.0 * k.log2().ceil().exp2() - 2.0;
        assert_eq!(trend(12, Side::Upper, Shape::Sawtooth, |k| guesses(k) / k), Trend::Level);
        assert_ne!(trend(12, Side::Upper, Shape::Sawtooth, |k| guesses(k).powi(2) / k), Trend::Level);
        assert_ne!(trend(14, Side::Upper, Shape::Sawtooth, |k| (guesses(k) + 8.0) / k.log2()), Trend::Level);
        assert_eq!(trend(12, Side::Upper, Shape::Sawtooth, |k| k), Trend::Grows);
    }

    #[test]
    fn a_zigzag_hides_no_trend() {
        assert_eq!(upper(|k| 5.0 - 8.0 / k + 0.2 * (k % 2.0)), Trend::Level);
        assert_eq!(upper(|k| k + 30.0 + 2.0 * (k % 2.0)), Trend::Grows);
    }

    #[test]
    fn a_ramp_up_to_the_guess_is_no_growth() {
        assert_ne!(trend(8, Side::Upper, Shape::Ramps, |k| 1.0 + 3.0 * k.exp2() / 256.0), Trend::Grows);
        assert_eq!(trend(10, Side::Upper, Shape::Ramps, |k| k.exp2() / k), Trend::Grows);
    }
}
