//! Independent jobs side by side, where the feature `threads` is on, and otherwise one after another.

/// The result of each item, in order. Each is a job of its own, since their sizes differ widely.
#[cfg(feature = "threads")]
pub fn map<'a, T: Sync, U: Send>(items: &'a [T], job: impl Fn(&'a T) -> U + Sync + Send) -> Vec<U> {
    use rayon::prelude::*;
    items.par_iter().with_max_len(1).map(job).collect()
}

#[cfg(not(feature = "threads"))]
pub fn map<'a, T: Sync, U: Send>(items: &'a [T], job: impl Fn(&'a T) -> U + Sync + Send) -> Vec<U> {
    items.iter().map(job).collect()
}
