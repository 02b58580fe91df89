//! The measured test: whether a series stays within its bound, on either side.
//!
//! The larger sizes are fitted by every sum of up to three usual terms, such as a·n·log n + b·n. A sum's score is its
//! error, with a penalty for each term, and one more if its leading term does not show in the data. The best sum that
//! keeps to the bound meets the best that does not. If neither wins clearly, the series is unclear.

mod sawtooth;
mod sums;
#[cfg(test)]
mod tests;

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::claim::Side;
use super::order::Order;
use super::statistics::mean;
pub use sawtooth::peaks_level_off;
use sums::Sum;

pub const FEWEST_SIZES: usize = 5;

/// The sizes that are fitted: those from the cube root of the largest on, or from this one on, and at least so many.
pub const LARGE_SIZE: f64 = 4096.0;
const LEAST_FITTED: usize = 7;
/// Errors below this are not told apart, since real costs have more terms than a sum.
const LEAST_ERROR: f64 = 5e-4;
/// With m sizes, a term must cut the error by the factor 1 + `PENALTY` / m to pay for itself.
const PENALTY: f64 = 8.0;
/// A winner leads by half a term's penalty, and by this many times the best error.
const CAUTION: f64 = 15.0;
/// A ratio that changes by less than this factor over the later half of the sizes is flat.
const FLAT: f64 = 1.02;
/// A ratio that changes there like this power of log x is not near a limit, whatever fits.
const STEEP: f64 = 0.85;

/// What the ratio does: T/f for an upper bound, f/T for a lower one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trend {
    Level,
    Grows,
    Unclear,
    /// Fewer than [`FEWEST_SIZES`].
    TooShort,
}

/// The quantity and the bound at one size.
#[derive(Clone, Copy, Debug)]
pub struct Datum {
    pub size: f64,
    pub value: f64,
    pub bound: f64,
    /// The standard error of the value, as a share of it. It is 0 if nothing is known.
    pub noise: f64,
}

impl Datum {
    fn ratio(&self) -> f64 {
        self.value / self.bound
    }
}

/// The larger sizes of a series, at most about one for each doubling.
pub struct Window(Vec<Datum>);

/// The best score of the sums below the bound, of its order, and above it.
pub struct Fit {
    scores: [f64; 3],
    /// By what factor a score must be the better to decide.
    lead: f64,
    movement: Ordering,
    is_steep: bool,
    /// The ratio has been followed for long enough, or has moved far enough, to break a bound.
    can_refute: bool,
    least_error: f64,
    /// The leading term of the best sum that a usual one leads, and of the best of all.
    pub orders: [Option<Order>; 2],
}

/// Sizes that lie close together as one, by their geometric means. A quantity of zero stands for the least that is not.
fn thinned(data: &[Datum]) -> Vec<Datum> {
    let least = data.iter().map(|datum| datum.value).filter(|value| *value > 0.0).reduce(f64::min).unwrap_or(0.0);
    let (mut rest, mut kept) = (&data[data.partition_point(|datum| datum.size < 2.0)..], Vec::new());
    while let Some(last) = rest.last() {
        let close;
        (rest, close) = rest.split_at(rest.partition_point(|datum| datum.size < last.size / 1.45));
        let centre = |part: &dyn Fn(&Datum) -> f64| match close {
            [only] => part(only),
            _ => mean(close.iter().map(|datum| part(datum).ln())).exp(),
        };
        let value = centre(&|datum| datum.value.max(least));
        let noise = mean(close.iter().map(|datum| datum.noise));
        kept.push(Datum { noise, size: centre(&|datum| datum.size), value, bound: centre(&|datum| datum.bound) });
    }
    kept.reverse();
    kept
}

impl Window {
    /// `data` ascends in size. `None` if it has too few sizes.
    pub fn of(data: &[Datum]) -> Option<Window> {
        let mut data = thinned(data);
        let from = (data.last()?.size.cbrt() * (1.0 - 1e-9)).min(LARGE_SIZE);
        let skipped = data.partition_point(|datum| datum.size < from).min(data.len().saturating_sub(LEAST_FITTED));
        data.drain(..skipped);
        (data.len() >= FEWEST_SIZES).then_some(Window(data))
    }

    /// The factor by which T/f changes over the later half. Neighbours are averaged, to cancel a zigzag.
    pub fn late_change(&self) -> f64 {
        let around = |at: usize| self.0[at - 1].ratio() + self.0[at].ratio();
        around(self.0.len() - 1) / around(self.0.len() / 2)
    }

    fn is_steep(&self) -> bool {
        let log = |at: usize| self.0[at - 1].size.log2() + self.0[at].size.log2();
        self.late_change().ln().abs() > STEEP * (log(self.0.len() - 1) / log(self.0.len() / 2)).ln()
    }

    /// The factor by which T/f changes from the first size to the last.
    pub fn change(&self) -> f64 {
        self.0[self.0.len() - 1].ratio() / self.0[0].ratio()
    }

    /// Whether T/f still rises, falls or is flat.
    pub fn movement(&self) -> Ordering {
        match self.late_change() {
            change if change > FLAT => Greater,
            change if change > 1.0 / FLAT => Equal,
            _ => Less,
        }
    }

    /// `bound` is the bound's order in the size, if it has one. Otherwise the terms are multiples of the bound.
    pub fn fit(&self, bound: Option<Order>) -> Fit {
        let (penalty, movement) = (1.0 + PENALTY / self.0.len() as f64, self.movement());
        let mut fit = Fit {
            scores: [f64::INFINITY; 3],
            lead: 1.0,
            movement,
            is_steep: self.is_steep(),
            can_refute: self.0.len() >= LEAST_FITTED || self.late_change().log2().abs() >= 1.0,
            least_error: f64::INFINITY,
            orders: [None; 2],
        };
        if self.0[0].value == 0.0 {
            return Fit { scores: [0.0, 1.0, 1.0], movement: Less, ..fit };
        }
        // A sum that fits better than the values are known is only lucky.
        let floor = LEAST_ERROR.hypot(mean(self.0.iter().map(|datum| datum.noise)) / 2.0);
        let mut best = [f64::INFINITY; 2];
        sums::each(&self.0, bound, |Sum { terms, leading, is_usual, share, error }| {
            let side = leading.compare(bound.unwrap_or_default());
            let shows =
                is_usual && (0.5..1.5).contains(&share) && if side == Equal { !fit.is_steep } else { side == movement };
            let score = error.hypot(floor) * penalty.powi(terms as i32 + i32::from(!shows));
            fit.scores[place(side)] = fit.scores[place(side)].min(score);
            fit.least_error = fit.least_error.min(error);
            for (best, order) in best.iter_mut().zip(&mut fit.orders).skip(usize::from(!is_usual)) {
                if score < *best {
                    (*best, *order) = (score, Some(leading));
                }
            }
        });
        Fit { lead: penalty.sqrt() * (1.0 + CAUTION * fit.least_error), ..fit }
    }
}

fn place(side: Ordering) -> usize {
    (side as isize + 1) as usize
}

impl Fit {
    /// Whether the ratio moves as fast as a logarithm, or some sum fits nearly as well as any can.
    pub fn is_plain(&self) -> bool {
        self.is_steep || self.least_error < 2.0 * LEAST_ERROR
    }

    pub fn trend(&self, side: Side) -> Trend {
        let beyond = if side == Side::Upper { Greater } else { Less };
        let keeps = self.scores[place(Equal)].min(self.scores[place(beyond.reverse())]);
        let breaks = self.scores[place(beyond)];
        if breaks > self.lead * keeps && !(self.is_steep && self.movement == beyond) {
            Trend::Level
        } else if keeps > self.lead * breaks && self.movement == beyond && self.can_refute {
            Trend::Grows
        } else {
            Trend::Unclear
        }
    }
}
