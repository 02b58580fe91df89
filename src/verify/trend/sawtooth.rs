//! The one shape that no sum fits. An algorithm that guesses a size by squaring makes T/f jump at each new guess, and
//! fall until the next. Each tooth is twice as long as the last, so the sizes that can be run have about three.

use super::{Datum, thinned};

/// A change by more than this factor is the edge of a tooth.
const JUMP: f64 = 1.1;
/// The peaks of two teeth are at least this factor apart in log x.
const TOOTH_LENGTH: f64 = 1.6;
/// Peaks are flat if they rise more slowly than this power of log x.
const FLAT_SLOPE: f64 = 0.1;

/// log₂ x, and the logarithm of the ratio there.
type Mark = (f64, f64);

/// `None` unless T/f is a sawtooth. Three peaks can show no more than that they rise more slowly than log x, and ever
/// more slowly.
pub fn peaks_level_off(data: &[Datum]) -> Option<bool> {
    let marks: Vec<Mark> = thinned(data).iter().map(|datum| (datum.size.log2(), datum.ratio().ln())).collect();
    let top = marks.last()?.0;
    let (early, late) = marks.split_at(marks.partition_point(|(log, _)| *log < 0.45 * top));
    if early.is_empty() || !has_teeth(late) {
        return None;
    }
    let peak = |marks: &[Mark]| marks.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1));
    let before = |later: &Mark| peak(&marks[..marks.partition_point(|(log, _)| TOOTH_LENGTH * log <= later.0)]);
    let last = peak(&marks[marks.partition_point(|(log, _)| *log <= top / 2.0)..]);
    let peaks: Vec<_> = std::iter::successors(last, before).take(3).collect();
    let slopes: Vec<_> = peaks.windows(2).map(|pair| (pair[0].1 - pair[1].1) / (pair[0].0 / pair[1].0).ln()).collect();
    Some(match slopes[..] {
        [last, ..] if last < FLAT_SLOPE => true,
        [last, before] => last < before.min(1.0),
        _ => false,
    })
}

/// Whether the ratio has a jump, and falls apart from its jumps upwards.
fn has_teeth(marks: &[Mark]) -> bool {
    let changes: Vec<_> = marks.windows(2).map(|pair| pair[1].1 - pair[0].1).collect();
    let others: Vec<_> = changes.iter().copied().filter(|change| *change < JUMP.ln()).collect();
    let mostly_falls = others.len() >= 3 && 2 * others.len() >= changes.len() && others.iter().sum::<f64>() < 0.0;
    mostly_falls && changes.iter().any(|change| change.abs() > JUMP.ln())
}
