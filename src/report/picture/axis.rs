//! One axis: from positions to pixels, with round ticks in the file's units.

use num_rational::BigRational;

use super::scene::Scene;
use super::svg::text_width;

/// The room between the marks and the frame, as a share of their range.
const PADDING: f64 = 0.04;

pub struct Axis {
    /// The positions at its ends.
    range: [f64; 2],
    /// Where the file's least and greatest values go.
    pixels: [f64; 2],
    column: usize,
    negated: bool,
}

/// A range with room at both ends, and so never empty.
pub fn padded([low, high]: [f64; 2]) -> [f64; 2] {
    let room = if high > low { (high - low) * PADDING } else { 1.0 };
    let room = room.max(high.abs().max(low.abs()) * 1e-9);
    [low - room, high + room]
}

impl Axis {
    pub fn new(scene: &Scene<'_>, column: usize, range: [f64; 2], pixels: [f64; 2]) -> Self {
        Axis { range, pixels, column, negated: scene.units.negated.contains(&column) }
    }

    pub fn pixel(&self, position: f64) -> f64 {
        let share = (position - self.range[0]) / (self.range[1] - self.range[0]);
        self.pixels[0] + (self.pixels[1] - self.pixels[0]) * if self.negated { 1.0 - share } else { share }
    }

    /// Multiples of 1, 2 or 5 times a power of ten, as close as their labels allow.
    pub fn ticks(&self, scene: &Scene<'_>) -> Vec<(f64, String)> {
        let origin = i128::from(scene.origin(self.column));
        let [low, high] =
            [self.range[0].ceil(), self.range[1].floor()].map(|end| origin + end.clamp(-1e30, 1e30) as i128);
        let label = |value: i128| scene.units.coordinate(&BigRational::from_integer(value.into()), self.column);
        let ticks_every = |step: i128| {
            let values = (-(-low).div_euclid(step)..=high.div_euclid(step)).map(|multiple| multiple * step);
            values.map(|value| (self.pixel((value - origin) as f64), label(value))).collect::<Vec<_>>()
        };
        let room = |text: &str| if self.column == 0 { text_width(text) + 16.0 } else { 36.0 };
        let legible = |ticks: &Vec<(f64, String)>| {
            ticks.array_windows().all(|[a, b]| (a.0 - b.0).abs() >= room(&a.1).max(room(&b.1)))
        };
        let steps = (0..32).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i128.pow(power)));
        steps.filter(|step| (high - low) / step <= 10).map(ticks_every).find(legible).unwrap_or_default()
    }
}
