//! A cache that threads share.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A result for each key. Two threads may both work one out, so that none ever waits for another.
pub struct Memo<K, V>(Mutex<HashMap<K, V>>);

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    pub fn new() -> Self {
        Memo(Mutex::default())
    }

    pub fn known(&self) -> MutexGuard<'_, HashMap<K, V>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn get(&self, key: K, make: impl FnOnce() -> V) -> V {
        let known = self.known().get(&key).cloned();
        known.unwrap_or_else(|| {
            let made = make();
            self.known().entry(key).or_insert(made).clone()
        })
    }
}
