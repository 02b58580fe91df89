//! Whether the header's processors and lengths are those that its sizes give.

use super::{arithmetic, networks};
use crate::trace::format::{Header, Term};

/// The first number in the header that its formula does not give, in words.
pub fn disagreement(header: &Header) -> Option<String> {
    let (asked, lengths) = header.formulas.split_first()?;
    let sizes: Vec<String> = header.sizes.iter().map(|(name, size)| format!("{name} = {size}")).collect();
    let sizes = sizes.join(", ");
    let processors = evaluate(header, asked).and_then(|asked| networks::rounded(header.machine, asked));
    if processors != Some(header.processors.into()) {
        return Some(format!("at {sizes} the machine does not have {} processors", header.processors));
    }
    if let Some(columns) = header.columns
        && lengths.last().and_then(|formula| evaluate(header, formula)) != Some(columns.into())
    {
        return Some(format!("at {sizes} the machine does not have {columns} columns"));
    }
    let mut arrays = header.arrays.iter().zip(lengths);
    let (array, _) = arrays.find(|(array, formula)| evaluate(header, formula) != Some(array.length as i64))?;
    Some(format!("at {sizes}, {:?} does not have {} elements", array.name, array.length))
}

/// `None` if the formula is damaged, or has no value at these sizes.
fn evaluate(header: &Header, formula: &[Term]) -> Option<i64> {
    let mut stack: Vec<i64> = Vec::new();
    for term in formula {
        let value = match *term {
            Term::Const(value) => value,
            Term::Size(size) => i64::try_from(header.sizes.get(size)?.1).ok()?,
            Term::Processors => header.processors.into(),
            Term::Side => networks::shape(header).1.into(),
            Term::Apply(op, operands) => {
                let operands = stack.split_off(stack.len().checked_sub(operands)?);
                *arithmetic::apply(op, &operands, 1)?.ok()?.first()?
            }
        };
        stack.push(value);
    }
    stack.pop().filter(|_| stack.is_empty())
}
