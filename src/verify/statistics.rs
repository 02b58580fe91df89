//! Means and their confidence intervals.

/// Student's t at 97.5%, for 1 to 10 degrees of freedom.
const STUDENT: [f64; 10] = [12.71, 4.30, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26, 2.23];
const NORMAL: f64 = 1.96;

/// Past the table, t nears the normal quantile like 1 / `freedom`.
fn student(freedom: usize) -> f64 {
    STUDENT.get(freedom - 1).copied().unwrap_or(NORMAL + (STUDENT[9] - NORMAL) * 10.0 / freedom as f64)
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
    Some(student(freedom) * (variance / values.len() as f64).sqrt())
}

/// That of a mean of `count` values with this margin.
pub fn standard_error(margin: f64, count: usize) -> f64 {
    margin / student(count - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_margin_of_three_values_is_as_worked_by_hand() {
        // The deviation is 2, so the margin is 4.30 · 2 / √3.
        assert!((margin(&[8.0, 10.0, 12.0]).unwrap() - 4.965).abs() < 0.001);
        assert_eq!(margin(&[8.0]), None);
    }
}
