//! The integer grid onto which numbers are scaled.

use super::decimal::Decimal;

/// The multiples of 10^-`decimals`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    pub decimals: i32,
    /// How many numbers lie between its points.
    pub rounded: usize,
    /// The number that allows no finer grid, if a finer one was wanted.
    pub largest: Option<Decimal>,
}

impl Grid {
    /// The grid that holds all the numbers exactly, or else the finest on which they are less than
    /// 2^`bits` in magnitude. Whole numbers that fit stay as they are.
    pub fn fit(numbers: impl Iterator<Item = Decimal> + Clone, bits: u32) -> Grid {
        let mut decimals = numbers.clone().map(Decimal::places).max().unwrap_or(0);
        let mut largest = None;
        for number in numbers.clone() {
            while number.scaled(decimals).is_none_or(|value| u128::from(value.unsigned_abs()) >> bits != 0) {
                decimals -= 1;
                largest = Some(number);
            }
        }
        Grid { decimals, rounded: numbers.filter(|number| !number.is_whole_at(decimals)).count(), largest }
    }

    /// The nearest point to one of the numbers that the grid was fitted to.
    pub fn place(&self, number: Decimal) -> i64 {
        number.scaled(self.decimals).expect("the grid was fitted to this number")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The decimals, how many numbers were rounded, and the numbers on the grid.
    fn fit(numbers: &str, bits: u32) -> (i32, usize, Vec<i64>) {
        let numbers = numbers.split(' ').map(|text| text.parse().unwrap());
        let grid = Grid::fit(numbers.clone(), bits);
        (grid.decimals, grid.rounded, numbers.map(|number| grid.place(number)).collect())
    }

    #[test]
    fn the_grid_is_no_finer_than_needed() {
        assert_eq!(fit("100 -2000 0", 62), (0, 0, vec![100, -2000, 0]));
        assert_eq!(fit("1.50 -0.25 3", 62), (2, 0, vec![150, -25, 300]));
    }

    #[test]
    fn both_sides_of_the_last_bit() {
        assert_eq!(fit("-10.23 0.01", 10), (2, 0, vec![-1023, 1]));
        assert_eq!(fit("-10.24 0.01 1", 10), (1, 2, vec![-102, 0, 10]));
        assert_eq!(fit("10.236", 10), (1, 1, vec![102]), "rounding up must not cross the limit");
    }

    #[test]
    fn a_coarse_grid_can_be_exact() {
        assert_eq!(fit("1e30 -3e29 0", 10), (-27, 0, vec![1000, -300, 0]));
    }
}
