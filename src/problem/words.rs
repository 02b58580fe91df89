//! Between a program's memory and numbers: filling inputs, and reading outputs as they are declared.

use super::Answer;
use crate::base::Error;
use crate::lang::arithmetic::wide_value;
use crate::lang::{Array, Input, Outputs, Role, Signature, Type};

/// The run's input, with the sizes at which every array has just the words given for it.
/// `generated` is n, if that is known.
pub fn fill(program: &Signature, arrays: Vec<(String, Vec<i64>)>, generated: Option<u64>) -> Result<Input, Error> {
    let mut given = Vec::new();
    for (name, words) in &arrays {
        let at = program.arrays.iter().position(|array| array.name == *name && array.role == Role::Input);
        let at = at.ok_or_else(|| Error::input(format!("the program has no input `{name}`")))?;
        given.push((at, (words.len() / program.arrays[at].element.words().max(1)) as u64));
    }
    let sizes = find_sizes(program, &given, generated);
    let layout = program.layout(&sizes)?;
    for &(at, rows) in &given {
        let (array, wanted) = (&program.arrays[at], layout.lengths[at]);
        if rows != wanted {
            let place = format!("{}:{}", program.files[array.span.file as usize].name, array.span.line);
            return Err(Error::input(format!(
                "{rows} rows were given for `{}`, but {place} declares {wanted} when n = {}",
                array.name, sizes[0]
            )));
        }
    }
    Ok(Input { sizes, arrays: arrays.into_iter().collect(), ..Input::default() })
}

/// `given` holds each array's index and its number of rows.
fn find_sizes(program: &Signature, given: &[(usize, u64)], generated: Option<u64>) -> Vec<u64> {
    let named = |size| {
        let lengths = given.iter().filter_map(|&(at, rows)| Some((program.arrays[at].length.size_and_offset()?, rows)));
        let ((_, offset), rows) =
            lengths.filter(|((own, _), _)| *own == size).min_by_key(|((_, offset), _)| *offset != 0)?;
        rows.checked_add_signed(offset.checked_neg()?)
    };
    let sizes_at = |n| (0..program.sizes.len().max(1)).map(|size| named(size).unwrap_or(n)).collect::<Vec<_>>();
    let fits = |&n: &u64| {
        let layout = program.layout(&sizes_at(n));
        layout.is_ok_and(|layout| given.iter().all(|&(at, rows)| layout.lengths[at] == rows))
    };
    if let Some(n) = named(0).or(generated).or_else(|| given.first().map(|&(_, rows)| rows).filter(fits)) {
        return sizes_at(n);
    }
    // A length such as n * n: bisect for the least n that gives every input room.
    let has_room = |n| match program.layout(&sizes_at(n)) {
        Ok(layout) => given.iter().all(|&(at, rows)| layout.lengths[at] >= rows),
        Err(_) => n > 1,
    };
    let (mut low, mut high) = (1, u64::from(u32::MAX));
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if has_room(middle) { (low, middle) } else { (middle + 1, high) };
    }
    sizes_at(low)
}

/// An output as its declaration describes it.
pub fn output(array: &Array, outputs: &Outputs) -> (String, Answer) {
    let elements = Elements { ty: array.element.clone(), words: outputs.words(&array.name).to_vec() };
    let single = elements.get(0).filter(|_| array.single);
    (array.name.clone(), single.unwrap_or(Answer::Declared(elements)))
}

/// An output array, still in words: as answers its millions of elements would take ten times the memory.
#[derive(Clone, Debug, PartialEq)]
pub struct Elements {
    ty: Type,
    words: Vec<i64>,
}

impl Elements {
    pub fn count(&self) -> usize {
        self.words.len() / self.ty.words().max(1)
    }

    pub fn get(&self, index: usize) -> Option<Answer> {
        self.words.chunks_exact(self.ty.words().max(1)).nth(index).map(|words| value(&self.ty, words))
    }
}

fn value(ty: &Type, mut words: &[i64]) -> Answer {
    let mut next = |ty: &Type| {
        let (first, rest) = words.split_at(ty.words());
        words = rest;
        value(ty, first)
    };
    match ty {
        Type::Record(record) => {
            Answer::Object(record.fields.iter().map(|(name, ty)| (name.clone(), next(ty))).collect())
        }
        Type::Array(element, length) => Answer::List((0..*length).map(|_| next(element)).collect()),
        Type::Unit => Answer::List(Vec::new()),
        Type::Int => Answer::Plain(words[0].into()),
        Type::Bool => Answer::Bool(words[0] != 0),
        Type::Wide => Answer::Plain(wide_value(words)),
    }
}
