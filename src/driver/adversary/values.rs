//! Numbers that get their values as late as possible.
//!
//! An *open* number is above all that have a value. When two open ones meet, one takes the next value from 0: the one
//! that last came out of a comparison still open, for that is likely to be a pivot. So every pivot turns out the least.

use std::cmp::Ordering;

/// `[word, 0]` is a known word. `[number, 1]` is a copy of that number of the input, which may have got its value since.
/// `[number, 2 + other]` is the difference of two, since `a - b < 0` is a comparison too.
/// As an array, it can lie in zeroed memory that costs nothing until it is touched.
pub type Value = [i64; 2];

pub fn known(word: i64) -> Value {
    [word, 0]
}

pub fn open(number: usize) -> Value {
    [number as i64, 1]
}

/// `a - b`, if both are copies.
pub fn difference(a: Value, b: Value) -> Option<Value> {
    (a[1] == 1 && b[1] == 1).then(|| [a[0], 2 + b[0]])
}

fn terms([number, kind]: Value) -> Option<(Value, Value)> {
    (kind >= 2).then(|| ([number, 1], [kind - 2, 1]))
}

/// The input's numbers. In the end they are 0 to their count less one, in some order.
pub struct Values {
    given: Vec<Option<i64>>,
    next: i64,
    likely_pivot: Option<usize>,
}

impl Values {
    pub fn new(count: usize) -> Values {
        Values { given: vec![None; count], next: 0, likely_pivot: None }
    }

    /// The word, or else which open number it is. A difference gives both its terms their values.
    #[inline]
    fn look(&mut self, value: Value) -> Result<i64, usize> {
        match (value, terms(value)) {
            (_, Some((a, b))) => Ok(self.word(a) - self.word(b)),
            ([number, 1], _) => self.given[number as usize].ok_or(number as usize),
            ([word, _], _) => Ok(word),
        }
    }

    fn close(&mut self, number: usize) -> i64 {
        self.given[number] = Some(self.next);
        self.next += 1;
        self.next - 1
    }

    /// The word, which an open number gets now.
    #[inline]
    pub fn word(&mut self, value: Value) -> i64 {
        self.look(value).unwrap_or_else(|number| self.close(number))
    }

    #[inline]
    pub fn compare(&mut self, a: Value, b: Value) -> Ordering {
        let (a, b) = match (terms(a), terms(b)) {
            (None, None) => (a, b),
            (Some((x, y)), _) if b == known(0) => (x, y),
            (_, Some((x, y))) if a == known(0) => (y, x),
            _ => (known(self.word(a)), known(self.word(b))),
        };
        match (self.look(a), self.look(b)) {
            (Ok(a), Ok(b)) => a.cmp(&b),
            (Err(a), Ok(b)) => self.compare_open(a, b),
            (Ok(a), Err(b)) => self.compare_open(b, a).reverse(),
            (Err(a), Err(b)) if a == b => Ordering::Equal,
            (Err(a), Err(b)) if self.likely_pivot == Some(a) => {
                let a = self.close(a);
                self.compare_open(b, a).reverse()
            }
            (Err(a), Err(b)) => {
                let b = self.close(b);
                self.compare_open(a, b)
            }
        }
    }

    /// An open number stays so unless `word` is among the values that it may yet get.
    fn compare_open(&mut self, number: usize, word: i64) -> Ordering {
        if word >= self.given.len() as i64 {
            return Ordering::Less;
        }
        if word >= self.next {
            return self.close(number).cmp(&word);
        }
        self.likely_pivot = Some(number);
        Ordering::Greater
    }

    /// Two numbers of the input are never equal, so asking that gives neither a value.
    #[inline]
    pub fn are_equal(&mut self, a: Value, b: Value) -> bool {
        match (a, b) {
            ([a, 1], [b, 1]) => a == b,
            _ => self.compare(a, b).is_eq(),
        }
    }

    /// Every number's value.
    pub fn finish(mut self) -> Vec<i64> {
        (0..self.given.len()).map(|number| self.word(open(number))).collect()
    }
}
