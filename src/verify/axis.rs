//! Where the points of a series lie, and what shape to expect of them.

use super::order::Scale;

/// What a series may look like without being noisy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    #[default]
    Smooth,
    /// An algorithm that guesses a size makes T/f jump at each new guess, and fall until the next.
    Sawtooth,
    /// T/f may also climb, by a constant factor, as the size nears the guess. Only a far greater rise is growth.
    Ramps,
}

/// Where the sizes of a series lie. Many programs are at their best, or their worst, at powers of 2.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sizes {
    #[default]
    Powers,
    Below,
    Above,
    Between,
}

impl Sizes {
    pub const OTHERS: [Sizes; 3] = [Sizes::Below, Sizes::Above, Sizes::Between];

    /// The size that stands for this power of 2.
    pub fn near(self, power: u64) -> u64 {
        match self {
            Sizes::Powers => power,
            Sizes::Below => power - 1,
            Sizes::Above => power + 1,
            Sizes::Between => power / 4 * 3,
        }
    }

    /// The power of 2 that a size stands for.
    pub fn power(self, size: f64) -> f64 {
        match self {
            Sizes::Powers => size,
            Sizes::Below => size + 1.0,
            Sizes::Above => size - 1.0,
            Sizes::Between => size / 3.0 * 4.0,
        }
    }

    /// Whether some series has this size.
    pub fn include(n: u64) -> bool {
        let powers = [n.next_power_of_two(), n.next_power_of_two() / 2];
        powers.into_iter().any(|power| power == n || power > 0 && Sizes::OTHERS.iter().any(|own| own.near(power) == n))
    }
}

/// How the sizes of a series are chosen, and so how it is to be read.
#[derive(Clone, Debug, Default)]
pub struct Axis {
    /// The variable that is varied.
    pub along: String,
    pub shape: Shape,
    pub scale: Scale,
    pub sizes: Sizes,
    /// Below this size the program behaves otherwise, so those points are only shown.
    pub from: u64,
}
