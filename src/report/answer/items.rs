//! A list's items as they are shown: with the skipped rows counted back in, and in the file's order.

use std::borrow::Cow;

use num_rational::BigRational;

use super::coordinates;
use crate::input::Units;
use crate::problem::{Answer, Elements};

/// `None` for a row that was skipped.
pub type Item<'a> = Option<Cow<'a, Answer>>;

pub enum Items<'a> {
    Listed(Vec<Option<&'a Answer>>),
    Declared(&'a Elements),
}

impl<'a> Items<'a> {
    /// `None` if the answer is no list.
    pub fn of(answer: &'a Answer, units: &Units) -> Option<Self> {
        match answer {
            Answer::Declared(elements) => Some(Items::Declared(elements)),
            Answer::PerRow(rows) => {
                let (mut kept, mut skipped) = (rows.iter(), units.skipped.iter().peekable());
                let item = |row| if skipped.next_if_eq(&&row).is_some() { None } else { kept.next() };
                Some(Items::Listed((0..rows.len() + units.skipped.len()).map(item).collect()))
            }
            Answer::List(list) => {
                let mut items: Vec<_> = list.iter().collect();
                // Points that ascend for the program do not ascend once `--minimize` is undone.
                if !units.negated.is_empty() && list.iter().all(|item| coordinates(item).is_some()) {
                    items.sort_by_cached_key(|point| restored(point, units));
                }
                Some(Items::Listed(items.into_iter().map(Some).collect()))
            }
            _ => None,
        }
    }

    pub fn count(&self) -> usize {
        match self {
            Items::Listed(items) => items.len(),
            Items::Declared(elements) => elements.count(),
        }
    }

    pub fn get(&self, index: usize) -> Item<'a> {
        match self {
            Items::Listed(items) => items.get(index).copied().flatten().map(Cow::Borrowed),
            Items::Declared(elements) => elements.get(index).map(Cow::Owned),
        }
    }

    pub fn each(&self) -> impl Iterator<Item = Item<'a>> {
        (0..self.count()).map(|index| self.get(index))
    }
}

/// A point's coordinates with the signs that they have in the file.
fn restored(point: &Answer, units: &Units) -> Vec<BigRational> {
    let restore = |part: &Answer| match part {
        Answer::Coordinate { value, column } if units.negated.contains(column) => Some(-value),
        Answer::Coordinate { value, .. } => Some(value.clone()),
        _ => None,
    };
    coordinates(point).into_iter().flatten().filter_map(restore).collect()
}
