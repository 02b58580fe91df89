//! Least squares and confidence intervals.

/// Student's t for 1 to 10 degrees of freedom, at 97.5% and at 99.5%.
const T_975: [f64; 10] = [12.71, 4.30, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26, 2.23];
const T_995: [f64; 10] = [63.66, 9.92, 5.84, 4.60, 4.03, 3.71, 3.50, 3.36, 3.25, 3.17];

/// Past the table, t nears the normal quantile like 1 / `freedom`.
fn student(table: &[f64; 10], normal: f64, freedom: usize) -> f64 {
    table.get(freedom - 1).copied().unwrap_or(normal + (table[9] - normal) * 10.0 / freedom as f64)
}

pub fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

/// Half the width of the mean's 95% confidence interval. One value has none.
pub fn margin(values: &[f64]) -> Option<f64> {
    let freedom = values.len().checked_sub(1).filter(|freedom| *freedom > 0)?;
    let centre = mean(values.iter().copied());
    let variance = values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / freedom as f64;
    Some(student(&T_975, 1.96, freedom) * (variance / values.len() as f64).sqrt())
}

/// An estimate, and how far the truth may lie to either side at 99% confidence.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub value: f64,
    pub doubt: f64,
}

impl Estimate {
    pub fn surely_above(self, limit: f64) -> bool {
        self.value - self.doubt > limit
    }

    pub fn surely_below(self, limit: f64) -> bool {
        self.value + self.doubt < limit
    }
}

/// A parabola through points. Its two estimates are independent of each other.
#[derive(Clone, Copy, Debug)]
pub struct Parabola {
    /// The slope of the best straight line, which is the parabola's own near the middle.
    pub slope: Estimate,
    /// The second derivative.
    pub bend: Estimate,
    /// From where the slope is taken to the last point.
    reach: f64,
}

impl Parabola {
    /// Needs four or more points, ascending in x.
    pub fn fit(points: &[(f64, f64)]) -> Parabola {
        let sum = |term: &dyn Fn(f64, f64) -> f64| points.iter().map(|&(x, y)| term(x, y)).sum::<f64>();
        let (middle, level) = (mean(points.iter().map(|point| point.0)), mean(points.iter().map(|point| point.1)));
        // A line and a parabola that are orthogonal to a constant and to each other over these points.
        let line = |x: f64| x - middle;
        let line_norm = sum(&|x, _| line(x).powi(2));
        let skew = sum(&|x, _| line(x).powi(3)) / line_norm;
        let curve = |x: f64| line(x) * (line(x) - skew) - line_norm / points.len() as f64;
        let curve_norm = sum(&|x, _| curve(x).powi(2));
        let slope = sum(&|x, y| (y - level) * line(x)) / line_norm;
        let curvature = sum(&|x, y| (y - level) * curve(x)) / curve_norm;
        let freedom = points.len() - 3;
        let residue = sum(&|x, y| (y - level - slope * line(x) - curvature * curve(x)).powi(2));
        let noise = student(&T_995, 2.58, freedom) * (residue / freedom as f64).sqrt().max(1e-11);
        Parabola {
            slope: Estimate { value: slope, doubt: noise / line_norm.sqrt() },
            bend: Estimate { value: 2.0 * curvature, doubt: 2.0 * noise / curve_norm.sqrt() },
            reach: line(points[points.len() - 1].0) - skew / 2.0,
        }
    }

    /// A smooth function of the slope and the bend.
    pub fn estimate(&self, function: impl Fn(f64, f64) -> f64) -> Estimate {
        let (slope, bend) = (self.slope, self.bend);
        let by_slope =
            function(slope.value + slope.doubt, bend.value) - function(slope.value - slope.doubt, bend.value);
        let by_bend = function(slope.value, bend.value + bend.doubt) - function(slope.value, bend.value - bend.doubt);
        Estimate { value: function(slope.value, bend.value), doubt: by_slope.hypot(by_bend) / 2.0 }
    }

    pub fn last_slope(&self) -> Estimate {
        self.estimate(|slope, bend| slope + bend * self.reach)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_exact_parabola_has_its_own_slope_and_bend() {
        let points = [0.0, 1.0, 1.5, 4.0, 5.0].map(|x| (x, 3.0 * x * x - 2.0 * x + 7.0));
        let parabola = Parabola::fit(&points);
        assert!((parabola.bend.value - 6.0).abs() < 1e-9 && parabola.bend.doubt < 1e-6);
        assert!((parabola.last_slope().value - 28.0).abs() < 1e-9);
    }

    #[test]
    fn the_margin_of_three_values_is_as_worked_by_hand() {
        // The deviation is 2, so the margin is 4.30 · 2 / √3.
        assert!((margin(&[8.0, 10.0, 12.0]).unwrap() - 4.965).abs() < 0.001);
        assert_eq!(margin(&[8.0]), None);
    }
}
