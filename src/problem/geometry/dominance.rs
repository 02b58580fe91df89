//! Counting, for each point, the points that are no larger on any axis: O(n log^(d-1) n) time.

use std::collections::HashMap;

use crate::problem::Table;

/// Up to this many events, comparing all pairs is faster than dividing.
const FEW: usize = 24;

/// A row takes part twice: once to be counted, and once to count.
#[derive(Clone, Copy)]
struct Event {
    row: usize,
    counts: bool,
}

struct Counter<'a> {
    table: &'a Table,
    totals: Vec<i64>,
}

/// For each row, the rows ≤ it, itself and its copies included.
pub fn ecdf(table: &Table) -> Vec<i64> {
    let n = table.row_count();
    let mut counter = Counter { table, totals: vec![0; n] };
    counter.count((0..n).flat_map(|row| [false, true].map(|counts| Event { row, counts })).collect(), 0);
    counter.totals
}

/// For each row, the rows ≥ it that differ from it.
pub fn dominators(table: &Table) -> Vec<i64> {
    let mut copies = HashMap::<&[i64], i64>::new();
    table.each_row().for_each(|row| *copies.entry(row).or_default() += 1);
    let negated = Table { width: table.width, cells: table.cells.iter().map(|cell| -cell).collect() };
    ecdf(&negated).into_iter().zip(table.each_row()).map(|(total, row)| total - copies[row]).collect()
}

impl<'a> Counter<'a> {
    fn point(&self, event: Event) -> &'a [i64] {
        &self.table.cells[event.row * self.table.width..][..self.table.width]
    }

    /// Among these events, the axes before `axis` are settled.
    fn count(&mut self, mut events: Vec<Event>, axis: usize) {
        events.sort_unstable_by_key(|&event| (self.point(event)[axis], event.counts));
        if axis + 2 >= self.table.width {
            self.sweep(&events);
        } else {
            self.divide(&events, axis);
        }
    }

    fn divide(&mut self, sorted: &[Event], axis: usize) {
        if sorted.len() <= FEW {
            for &event in sorted.iter().filter(|event| event.counts) {
                let below = |other: Event| {
                    self.point(other)[axis..].iter().zip(&self.point(event)[axis..]).all(|(a, b)| a <= b)
                };
                let earlier = sorted.iter().take_while(|other| other.row != event.row || !other.counts);
                self.totals[event.row] += earlier.filter(|&&other| !other.counts && below(other)).count() as i64;
            }
            return;
        }
        let (lower, upper) = sorted.split_at(sorted.len() / 2);
        self.divide(lower, axis);
        self.divide(upper, axis);
        let across = lower.iter().filter(|event| !event.counts).chain(upper.iter().filter(|event| event.counts));
        self.count(across.copied().collect(), axis + 1);
    }

    /// Only the last axis is left, and a Fenwick tree counts along it.
    fn sweep(&mut self, sorted: &[Event]) {
        let last = self.table.width - 1;
        let mut heights: Vec<_> =
            sorted.iter().filter(|event| !event.counts).map(|&event| self.point(event)[last]).collect();
        heights.sort_unstable();
        let mut tree = vec![0; heights.len() + 1];
        for &event in sorted {
            let own = self.point(event)[last];
            let mut node = heights.partition_point(|&height| height <= own);
            while event.counts && node > 0 {
                self.totals[event.row] += tree[node];
                node &= node - 1;
            }
            while !event.counts && node < tree.len() {
                tree[node] += 1;
                node += node & node.wrapping_neg();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;

    fn agrees_with_all_pairs<const D: usize>() {
        for seed in 0..40 {
            let rows = stretched(&small_rows::<D>(seed, 150)).0;
            let below = |a: &[i64; D], b: &[i64; D]| a.iter().zip(b).all(|(a, b)| a <= b);
            let at_most: Vec<_> = rows.iter().map(|p| rows.iter().filter(|q| below(q, p)).count() as i64).collect();
            let above: Vec<_> =
                rows.iter().map(|p| rows.iter().filter(|q| *q != p && below(p, q)).count() as i64).collect();
            let table = &instance(&rows).tables[0];
            assert_eq!((ecdf(table), dominators(table)), (at_most, above));
        }
    }

    #[test]
    fn counts_agree_with_comparing_all_pairs() {
        agrees_with_all_pairs::<1>();
        agrees_with_all_pairs::<2>();
        agrees_with_all_pairs::<3>();
        agrees_with_all_pairs::<5>();
    }
}
