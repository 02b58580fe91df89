//! A ratio R over k = log₂ x, and the shapes that rounding and guessing give it.

use crate::verify::curve::{Parabola, mean};

/// A change by more than this factor is the edge of a tooth.
const JUMP: f64 = 1.1;
/// The peaks of two teeth are at least this factor apart in k.
const TOOTH_LENGTH: f64 = 1.6;
/// A zigzag shows in this many turns.
const ZIGZAG_TURNS: usize = 6;

/// Pairs of k and ln R, ascending, at most about one for each doubling of the size.
pub struct Ratios(Vec<(f64, f64)>);

fn centre(points: &[(f64, f64)]) -> (f64, f64) {
    (mean(points.iter().map(|point| point.0)), mean(points.iter().map(|point| point.1)))
}

/// Whether R turns up and down in turn, by like amounts, as a cost does that depends on the parity of k.
fn is_zigzag(points: &[(f64, f64)]) -> bool {
    let turns = points.windows(3).rev().take(ZIGZAG_TURNS).map(|run| run[0].1 - 2.0 * run[1].1 + run[2].1);
    let turns: Vec<_> = turns.collect();
    turns.len() == ZIGZAG_TURNS && turns.windows(2).all(|pair| (-2.0..-0.5).contains(&(pair[0] / pair[1])))
}

impl Ratios {
    pub fn new(ratios: &[(f64, f64)]) -> Ratios {
        let points: Vec<_> =
            ratios.iter().filter(|(x, _)| *x >= 2.0).map(|(x, ratio)| (x.log2(), ratio.ln())).collect();
        let (mut rest, mut merged) = (&points[..], Vec::new());
        while let Some(&(top, _)) = rest.last() {
            let close;
            (rest, close) = rest.split_at(rest.partition_point(|(k, _)| *k < top - 0.55));
            merged.push(centre(close));
        }
        merged.reverse();
        Ratios(if is_zigzag(&merged) { merged.windows(2).map(centre).collect() } else { merged })
    }

    /// The parabola of ln R over ln k through the last `length` points.
    pub fn curve(&self, length: usize) -> Parabola {
        Parabola::fit(&self.0[self.0.len() - length..].iter().map(|&(k, ratio)| (k.ln(), ratio)).collect::<Vec<_>>())
    }

    /// The points whose k is at least this share of the last one's.
    pub fn since(&self, share: f64) -> &[(f64, f64)] {
        self.between(share, 1.0)
    }

    fn between(&self, low: f64, high: f64) -> &[(f64, f64)] {
        let top = self.0.last().map_or(0.0, |(k, _)| *k);
        &self.0[self.0.partition_point(|(k, _)| *k < low * top)..self.0.partition_point(|(k, _)| *k <= high * top)]
    }

    /// Whether R never passes its value one size before, or else two sizes before, at the largest sizes.
    pub fn never_rises(&self) -> bool {
        [(6, 1), (8, 2)].iter().any(|&(length, lag)| {
            let last = &self.0[self.0.len().saturating_sub(length)..];
            last.len() >= lag + 4 && last.windows(lag + 1).all(|run| run[lag].1 <= run[0].1 + 1e-12)
        })
    }

    /// If R's last falls shrink geometrically, the slope k·ΔR/R that they tend to, by Aitken's rule.
    /// Noise seldom lets five falls in a row do that.
    pub fn slope_after_the_fall(&self) -> Option<f64> {
        let ratios: [f64; 6] = self.0.last_chunk()?.map(|(_, ratio)| ratio.exp());
        let falls: [f64; 5] = std::array::from_fn(|at| ratios[at + 1] - ratios[at]);
        let shrink = falls.windows(2).all(|pair| pair[0] < 0.0 && (0.45..0.7).contains(&(pair[1] / pair[0])));
        let [.., first, second, third] = falls;
        let limit = (first * third - second * second) / (first + third - 2.0 * second);
        shrink.then_some(self.0.last()?.0 * limit / ratios[5])
    }

    /// Whether R jumps as high each time that k doubles, as a rounded log log x does.
    pub fn is_staircase(&self) -> bool {
        let jump = |points: &[(f64, f64)]| {
            let highest = points.windows(2).map(|pair| pair[1].1.exp() - pair[0].1.exp()).fold(0.0, f64::max);
            let (first, last) = (points.first()?.1.exp(), points.last()?.1.exp());
            (points.len() > 3 && last > 1.03 * first && highest > 0.7 * (last - first)).then_some(last - first)
        };
        jump(self.between(0.25, 0.5)).zip(jump(self.since(0.5))).is_some_and(|(early, late)| late > 0.8 * early)
    }

    /// Whether the last doubling of k has a jump, and R falls apart from its jumps upwards.
    pub fn has_teeth(&self) -> bool {
        let changes = self.since(0.45).windows(2).map(|pair| pair[1].1 - pair[0].1);
        let others: Vec<_> = changes.clone().filter(|change| *change < JUMP.ln()).collect();
        let mostly_falls = others.len() >= 3 && 2 * others.len() >= changes.len() && others.iter().sum::<f64>() < 0.0;
        mostly_falls && changes.into_iter().any(|change| change.abs() > JUMP.ln())
    }

    /// The slopes of ln R over ln k between the last three peaks, the latest first.
    pub fn peak_slopes(&self) -> Vec<f64> {
        let peak = |points: &[(f64, f64)]| points.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1));
        let before = |later: &(f64, f64)| peak(&self.0[..self.0.partition_point(|(k, _)| TOOTH_LENGTH * k <= later.0)]);
        let last = peak(&self.0[self.between(0.0, 0.5).len()..]);
        let peaks: Vec<_> = std::iter::successors(last, before).take(3).collect();
        peaks.windows(2).map(|pair| (pair[0].1 - pair[1].1) / (pair[0].0 / pair[1].0).ln()).collect()
    }
}
