//! A finished run as a problem sees it, and the words for what it finds there.

use std::fmt::Debug;

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::lang::{Outputs, Role, Signature};
use crate::problem::{Answer, Instance, Judgement, Solution, WrongAnswer};

/// `Ok` is agreement, so that `?` can end a judge at its first objection.
pub type Verdict = Result<(), Judgement>;

impl From<String> for Judgement {
    fn from(reason: String) -> Self {
        Judgement::Wrong(reason)
    }
}

/// An input and a program's outputs for it. The outputs may hold anything.
pub struct Case<'a> {
    pub instance: &'a Instance,
    pub outputs: &'a Outputs,
    pub params: &'a [(String, i64)],
    /// The words in an element of the output `maxima`, which a program may choose.
    pub maxima_words: usize,
}

impl<'a> Case<'a> {
    pub fn new(program: &'a Signature, instance: &'a Instance, outputs: &'a Outputs) -> Self {
        let maxima_words = program.array("maxima", Role::Output).map_or(0, |array| array.element.words());
        Case { instance, outputs, params: &program.params, maxima_words }
    }

    /// The first file's rows.
    pub fn rows<const W: usize>(&self) -> &'a [[i64; W]] {
        self.instance.tables[0].as_rows()
    }

    pub fn words(&self, output: &str) -> &'a [i64] {
        self.outputs.words(output)
    }

    pub fn list<const W: usize>(&self, output: &str) -> &'a [[i64; W]] {
        self.words(output).as_chunks().0
    }

    pub fn single<const W: usize>(&self, output: &str) -> Result<[i64; W], WrongAnswer> {
        match self.list(output) {
            [value] => Ok(*value),
            values => Err(WrongAnswer(format!("`{output}` holds {} values, not one", values.len()))),
        }
    }

    /// An output with an element for each row. Any further ones are a mesh's padding.
    pub fn per_row<const W: usize>(&self, output: &str) -> Result<&'a [[i64; W]], WrongAnswer> {
        let (values, n) = (self.list(output), self.instance.tables[0].row_count());
        values.get(..n).ok_or_else(|| WrongAnswer(format!("`{output}` holds {} values for {n} rows", values.len())))
    }
}

/// The box of a problem that has one.
pub fn bounds<const W: usize>(instance: &Instance) -> [i64; W] {
    instance.bounds.as_deref().and_then(<[i64]>::first_chunk).copied().unwrap_or([0; W])
}

/// A parameter that counts something.
pub fn param(params: &[(String, i64)], name: &str) -> i64 {
    params.iter().find(|(own, _)| own == name).map_or(0, |(_, value)| *value).max(0)
}

pub fn same<T: PartialEq + Debug>(what: &str, got: T, wanted: T) -> Verdict {
    if got == wanted { Ok(()) } else { Err(format!("{what} is {got:?}, but the reference gives {wanted:?}").into()) }
}

pub fn same_list<T: PartialEq + Debug>(name: &str, got: &[T], wanted: &[T]) -> Verdict {
    match got.iter().zip(wanted).position(|(got, wanted)| got != wanted) {
        Some(at) => same(&format!("`{name}[{at}]`"), &got[at], &wanted[at]),
        None => same(&format!("the length of `{name}`"), got.len(), wanted.len()),
    }
}

pub fn too_large(limit: &str) -> Judgement {
    Judgement::Unchecked(format!("the reference answer takes at most {limit}"))
}

pub fn fields<const N: usize>(fields: [(&str, Answer); N]) -> Vec<(String, Answer)> {
    fields.into_iter().map(|(name, answer)| (name.to_owned(), answer)).collect()
}

pub fn solution<const N: usize>(outputs: [(&str, Answer); N]) -> Result<Solution, WrongAnswer> {
    Ok(Solution { outputs: fields(outputs), refused_row: None })
}

pub fn plain(value: impl Into<BigInt>) -> Answer {
    Answer::Plain(value.into())
}

pub fn measure(value: impl Into<BigInt>, power: u32) -> Answer {
    Answer::Measure { value: BigRational::from_integer(value.into()), power }
}

/// One or more points of this many dimensions, as one list.
pub fn coordinates(values: &[i64], dimensions: usize) -> Answer {
    let coordinate = |(at, &value): (usize, &i64)| Answer::Coordinate {
        value: BigRational::from_integer(value.into()),
        column: at % dimensions,
    };
    Answer::List(values.iter().enumerate().map(coordinate).collect())
}

pub fn point(values: &[i64]) -> Answer {
    coordinates(values, values.len())
}

pub fn points<P: AsRef<[i64]>>(points: impl IntoIterator<Item = P>) -> Answer {
    Answer::List(points.into_iter().map(|values| point(values.as_ref())).collect())
}

pub fn distinct<T: Ord>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_unstable();
    values.dedup();
    values
}
