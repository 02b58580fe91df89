//! How often the most covered of some positions is covered, as closed intervals come and go.

use super::case::distinct;

/// A segment tree in which a node holds what was added to its whole range, plus its larger child.
pub struct Coverage {
    positions: Vec<i64>,
    leaves: usize,
    added: Vec<i32>,
    most: Vec<i32>,
}

impl Coverage {
    pub fn new(positions: impl IntoIterator<Item = i64>) -> Self {
        let positions = distinct(positions);
        let leaves = positions.len().next_power_of_two();
        Coverage { positions, leaves, added: vec![0; 2 * leaves], most: vec![0; 2 * leaves] }
    }

    pub fn add(&mut self, low: i64, high: i64, amount: i32) {
        let start = self.positions.partition_point(|&position| position < low);
        let end = self.positions.partition_point(|&position| position <= high);
        if start < end {
            self.descend(1, (0, self.leaves), (start, end), amount);
        }
    }

    pub fn most(&self) -> usize {
        self.most[1] as usize
    }

    fn descend(&mut self, node: usize, (first, last): (usize, usize), (start, end): (usize, usize), amount: i32) {
        if start <= first && last <= end {
            self.added[node] += amount;
            self.most[node] += amount;
        } else if start < last && first < end {
            let middle = first.midpoint(last);
            self.descend(2 * node, (first, middle), (start, end), amount);
            self.descend(2 * node + 1, (middle, last), (start, end), amount);
            self.most[node] = self.added[node] + self.most[2 * node].max(self.most[2 * node + 1]);
        }
    }
}
