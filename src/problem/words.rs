//! Between a program's memory and numbers: filling inputs, and reading outputs as they are declared.

use std::collections::BTreeMap;

use super::Answer;
use crate::base::Error;
use crate::lang::arithmetic::wide_value;
use crate::lang::ir::Fact;
use crate::lang::{Array, Extent, Input, Layout, Outputs, Role, Signature, Type};

/// What was given for one input.
struct Given<'a> {
    array: &'a Array,
    /// Each length that the array declares, with the value that it must have: one, or the rows and columns of a matrix.
    lengths: Vec<(&'a Extent, u64)>,
}

/// The run's input, with the sizes at which every array has just the words given for it.
/// `generated` is n, if that is known.
pub fn fill(program: &Signature, arrays: Vec<(String, Vec<i64>)>, generated: Option<u64>) -> Result<Input, Error> {
    fill_shaped(program, arrays, &BTreeMap::new(), generated)
}

/// The same, where the `columns` of some matrices are known too.
pub fn fill_shaped(
    program: &Signature,
    arrays: Vec<(String, Vec<i64>)>,
    columns: &BTreeMap<String, u64>,
    generated: Option<u64>,
) -> Result<Input, Error> {
    let mut given = Vec::new();
    for (name, words) in &arrays {
        let array = program.array(name, Role::Input);
        let array = array.ok_or_else(|| Error::input(format!("the program has no input `{name}`")))?;
        let elements = (words.len() / array.element.words().max(1)) as u64;
        let lengths = match (&array.shape, columns.get(name)) {
            (Some(shape), Some(&columns @ 1..)) => vec![(&shape[0], elements / columns), (&shape[1], columns)],
            _ => vec![(&array.length, elements)],
        };
        given.push(Given { array, lengths });
    }
    let lengths: Vec<_> = given.iter().flat_map(|given| given.lengths.iter().copied()).collect();
    let sizes = find_sizes(program, &lengths, generated);
    let layout = program.layout(&sizes)?;
    match given.iter().find(|given| !all_fit(&layout, &given.lengths, u64::eq)) {
        Some(wrong) => Err(misfit(program, &layout, wrong, &given)),
        None => Ok(Input { sizes, arrays: arrays.into_iter().collect(), ..Input::default() }),
    }
}

/// Whether each declared length stands in this `relation` to the given one.
fn all_fit(layout: &Layout, lengths: &[(&Extent, u64)], relation: fn(&u64, &u64) -> bool) -> bool {
    lengths.iter().all(|(extent, given)| layout.evaluate(extent).is_ok_and(|own| relation(&(own as u64), given)))
}

fn misfit(program: &Signature, layout: &Layout, wrong: &Given<'_>, all: &[Given<'_>]) -> Error {
    let shape = |lengths: &mut dyn Iterator<Item = u64>| Vec::from_iter(lengths.map(|it| it.to_string())).join(" x ");
    let given = |given: &Given<'_>| shape(&mut given.lengths.iter().map(|(_, length)| *length));
    let wanted = shape(&mut wrong.lengths.iter().map(|(extent, _)| layout.evaluate(extent).unwrap_or(0) as u64));
    let Array { name, span, .. } = wrong.array;
    let (place, n) = (format!("{}:{}", program.files[span.file as usize].name, span.line), layout.sizes[0]);
    if all.iter().all(|given| given.array.shape.is_none()) {
        let rows = given(wrong);
        return Error::input(format!(
            "{rows} rows were given for `{name}`, but {place} declares {wanted} when n = {n}"
        ));
    }
    let has = |own: &Given<'_>| format!("`{}` has {} elements", own.array.name, given(own));
    let sizes = program.sizes.iter().zip(&layout.sizes).map(|(name, size)| format!("{name} = {size}"));
    let (all, sizes) = (Vec::from_iter(all.iter().map(has)).join(" and "), Vec::from_iter(sizes).join(", "));
    Error::input(format!("the shapes do not fit: {all}, but {place} declares {wanted} for `{name}` when {sizes}"))
}

/// `given` holds each length that an input declares, with the value that it must have.
fn find_sizes(program: &Signature, given: &[(&Extent, u64)], generated: Option<u64>) -> Vec<u64> {
    let named = |size| {
        let lengths = given.iter().filter_map(|&(extent, rows)| Some((extent.size_and_offset()?, rows)));
        let ((_, offset), rows) =
            lengths.filter(|((own, _), _)| *own == size).min_by_key(|((_, offset), _)| *offset != 0)?;
        rows.checked_add_signed(offset.checked_neg()?)
    };
    // A size of which only the root is given is n if that has the same root, and else the square.
    let squared = |size, n: u64| {
        let is_root = |extent: &Extent| extent.square() == Some(&Extent::Fact(Fact::Size(size)));
        let (_, root) = given.iter().find(|(extent, _)| size > 0 && is_root(extent))?;
        root.checked_mul(*root).filter(|_| n.isqrt() != *root)
    };
    let size_at = |size, n| named(size).or_else(|| squared(size, n)).unwrap_or(n);
    let sizes_at = |n| (0..program.sizes.len().max(1)).map(|size| size_at(size, n)).collect::<Vec<_>>();
    let fits = |&n: &u64| program.layout(&sizes_at(n)).is_ok_and(|layout| all_fit(&layout, given, u64::eq));
    if let Some(n) = named(0).or(generated).or_else(|| given.first().map(|&(_, rows)| rows).filter(fits)) {
        return sizes_at(n);
    }
    // A length such as n * n: bisect for the least n that gives every input room.
    let has_room = |n| program.layout(&sizes_at(n)).map_or(n > 1, |layout| all_fit(&layout, given, u64::ge));
    let (mut low, mut high) = (1, u64::from(u32::MAX));
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if has_room(middle) { (low, middle) } else { (middle + 1, high) };
    }
    sizes_at(low)
}

/// An output as its declaration describes it.
pub fn output(array: &Array, outputs: &Outputs) -> (String, Answer) {
    let columns = outputs.columns.get(&array.name).map(|columns| *columns as usize);
    let elements = Elements {
        kind: Element::Declared(array.element.clone()),
        columns,
        words: outputs.words(&array.name).to_vec(),
    };
    let single = elements.get(0).filter(|_| array.single);
    (array.name.clone(), single.unwrap_or(Answer::Declared(elements)))
}

/// An output array, still in words: as answers its millions of elements would take ten times the memory.
#[derive(Clone, Debug, PartialEq)]
pub struct Elements {
    kind: Element,
    /// A matrix is a list of its rows, of which the last is short if `emit` has not filled it.
    columns: Option<usize>,
    words: Vec<i64>,
}

#[derive(Clone, Debug, PartialEq)]
enum Element {
    Declared(Type),
    Vertex,
    /// Two vertices and a weight.
    Edge,
}

impl Elements {
    pub(super) fn vertices(words: Vec<i64>) -> Self {
        Elements { kind: Element::Vertex, columns: None, words }
    }

    pub(super) fn edges(words: Vec<i64>) -> Self {
        Elements { kind: Element::Edge, columns: None, words }
    }

    pub fn words(&self) -> &[i64] {
        &self.words
    }

    fn width(&self) -> usize {
        match &self.kind {
            Element::Declared(ty) => ty.words().max(1),
            Element::Vertex => 1,
            Element::Edge => 3,
        }
    }

    pub fn count(&self) -> usize {
        self.items().len()
    }

    fn items(&self) -> std::slice::Chunks<'_, i64> {
        self.words.chunks((self.width() * self.columns.unwrap_or(1)).max(1))
    }

    pub fn get(&self, index: usize) -> Option<Answer> {
        let mut elements = self.items().nth(index)?.chunks_exact(self.width()).map(|words| self.element(words));
        if self.columns.is_some() { Some(Answer::List(elements.collect())) } else { elements.next() }
    }

    fn element(&self, words: &[i64]) -> Answer {
        let vertex = |at: usize| Answer::Vertex(words[at] as usize);
        match &self.kind {
            Element::Declared(ty) => value(ty, words),
            Element::Vertex => vertex(0),
            Element::Edge => {
                let weight = Answer::Measure { value: num_bigint::BigInt::from(words[2]).into(), power: 1 };
                Answer::Object(vec![("u".into(), vertex(0)), ("v".into(), vertex(1)), ("weight".into(), weight)])
            }
        }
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

/// Fails if the program lacks a declaration, which is `missing`, or has an input that the problem has not `supplied`.
pub fn check_declarations(
    problem: &str,
    program: &Signature,
    missing: Option<String>,
    supplied: impl Fn(&str) -> bool,
) -> Result<(), Error> {
    if let Some(declaration) = missing {
        return Err(Error::compile(format!("a program that solves `{problem}` must declare `{declaration}`")));
    }
    match program.declared(Role::Input).find(|array| !supplied(&array.name)) {
        Some(extra) => Err(Error::compile(format!("the problem `{problem}` has no input `{}`", extra.name))),
        None => Ok(()),
    }
}
