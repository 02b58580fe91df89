//! Sets of processors.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Processors, as ascending ranges that include both ends: `[(0, 3), (7, 7)]`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Lanes(Vec<(u32, u32)>);

impl Lanes {
    /// The union of any ranges.
    pub fn union(mut ranges: Vec<(u32, u32)>) -> Self {
        ranges.sort_unstable();
        let mut lanes = Lanes::default();
        for (first, last) in ranges {
            lanes.push(first, last);
        }
        lanes
    }

    fn push(&mut self, first: u32, last: u32) {
        match self.0.last_mut() {
            Some((_, end)) if first <= end.saturating_add(1) => *end = last.max(*end),
            _ => self.0.push((first, last)),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = u32> + '_ {
        self.0.iter().flat_map(|&(first, last)| first..=last)
    }

    pub fn count(&self) -> u64 {
        self.0.iter().map(|&(first, last)| u64::from(last - first) + 1).sum()
    }

    pub fn contains(&self, processor: u32) -> bool {
        let after = self.0.partition_point(|&(_, last)| last < processor);
        self.0.get(after).is_some_and(|&(first, _)| first <= processor)
    }

    pub fn intersect(&self, other: &Lanes) -> Lanes {
        let shared = |&(a, b): &(u32, u32)| other.0.iter().map(move |&(c, d)| (a.max(c), b.min(d)));
        Lanes(self.0.iter().flat_map(shared).filter(|(first, last)| first <= last).collect())
    }

    /// Whether the ranges ascend and lie within a machine of this size.
    pub fn fit(&self, processors: u32) -> bool {
        self.0.iter().all(|&(first, last)| first <= last && last < processors)
            && self.0.windows(2).all(|pair| pair[0].1 < pair[1].0)
    }
}

impl FromIterator<u32> for Lanes {
    /// The processors must ascend.
    fn from_iter<I: IntoIterator<Item = u32>>(processors: I) -> Self {
        let mut lanes = Lanes::default();
        processors.into_iter().for_each(|processor| lanes.push(processor, processor));
        lanes
    }
}

impl fmt::Display for Lanes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let range = |&(first, last): &(u32, u32)| match first == last {
            true => first.to_string(),
            false => format!("{first}-{last}"),
        };
        f.write_str(&self.0.iter().map(range).collect::<Vec<_>>().join(","))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn lanes_behave_as_sets() {
        let mut chance = fastrand::Rng::with_seed(1);
        let mut sample = || {
            let ranges: Vec<_> = (0..4).map(|_| chance.u32(0..30)).map(|first| (first, first + first % 5)).collect();
            (ranges.iter().flat_map(|&(a, b)| a..=b).collect::<BTreeSet<_>>(), Lanes::union(ranges))
        };
        for _ in 0..200 {
            let ((set, lanes), (other_set, other)) = (sample(), sample());
            assert_eq!(lanes, set.iter().copied().collect());
            assert_eq!(lanes.count(), set.len() as u64);
            assert!(lanes.fit(35) && (0..35).all(|p| lanes.contains(p) == set.contains(&p)));
            assert!(lanes.intersect(&other).iter().eq(set.intersection(&other_set).copied()));
        }
    }
}
