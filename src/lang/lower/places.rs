//! Parts of variables, of memory and of values: finding, reading and writing them.
//!
//! With `var p: [Point; 3]`, whose words are x0 y0 x1 y1 x2 y2, the place `p[2].y` has the offset 5. The place `p[i].y`
//! has the offset 1 from a dynamic one, `2 * i`, whose candidates are 0, 2 and 4. Reading it selects among the three.

use std::sync::Arc;

use super::scope::Binding;
use super::value::Value;
use super::{Failure, Lowered, Lowerer};
use crate::base::{Diagnostic, Span};
use crate::lang::ast::{Expr, ExprKind, Name};
use crate::lang::ir::{Address, Binary, Op, Operand, Requirement};
use crate::lang::types::Type;
use crate::machine::{MemoryRule, Ports};

#[derive(Clone)]
pub struct Place {
    pub root: Root,
    pub ty: Type,
    /// The first word, counted from the root's, or from `dynamic` if there is one.
    pub offset: usize,
    pub dynamic: Option<DynamicOffset>,
}

#[derive(Clone)]
pub enum Root {
    Variable(usize),
    Element { array: usize, index: Operand },
    Value(Value),
}

/// An offset that is known only at run time, and every value that it can have.
#[derive(Clone)]
pub struct DynamicOffset {
    pub offset: Operand,
    pub candidates: Vec<usize>,
}

/// What stands before `[`.
enum Indexed {
    Memory(usize),
    /// With the type of its elements, and their number.
    Small(Place, Arc<Type>, usize),
}

impl Place {
    pub fn whole(root: Root, ty: Type) -> Self {
        Place { root, ty, offset: 0, dynamic: None }
    }

    pub fn dynamic_offset(&self) -> Option<Operand> {
        self.dynamic.as_ref().map(|dynamic| dynamic.offset)
    }
}

impl<'u> Lowerer<'u> {
    pub(super) fn place_of(&self, variable: usize) -> Place {
        Place::whole(Root::Variable(variable), self.pass.variables[variable].ty.clone())
    }

    /// Evaluates the indices in `expr`, but reads nothing through them.
    pub(super) fn locate(&mut self, expr: &'u Expr) -> Lowered<Place> {
        let of_value = |value: Value| Place::whole(Root::Value(value.clone()), value.ty);
        let place = self.nested(expr.span, |this| match &expr.kind {
            ExprKind::Name(name) => match this.resolve(name, expr.span)? {
                Binding::Place(place) => Ok(place),
                Binding::Constant(value) => Ok(of_value(value)),
                Binding::Fixed(extent) => {
                    this.body.code.span = expr.span;
                    Ok(of_value(Value::int(this.body.code.fixed(&extent))))
                }
                Binding::Memory(array) if this.globals.arrays[array].single => {
                    Ok(this.element(array, Operand::Const(0), expr.span))
                }
                Binding::Memory(array) if this.globals.arrays[array].shape.is_some() => {
                    Err(needs_two_indices(name, expr.span))
                }
                Binding::Memory(_) => Err(Diagnostic::new(expr.span, format!("`{name}` is an array in memory"))
                    .help(format!(
                        "a step moves one word, so name an element: `{name}[i]`; its length is `len({name})`"
                    ))
                    .into()),
                _ => Err(Diagnostic::new(expr.span, format!("`{name}` is a counter, and nothing can read it"))
                    .help(format!("only `{name} += ...;` is allowed"))
                    .into()),
            },
            ExprKind::Field(record, name) => {
                let record = this.locate(record)?;
                this.observe_owner(name.span, &record.ty);
                field(record, name)
            }
            ExprKind::Index(array, index) => this.index(array, index, expr.span),
            _ => this.expression(expr).map(of_value),
        })?;
        match &expr.kind {
            ExprKind::Name(_) => self.observe_place(expr.span, &place),
            ExprKind::Field(_, name) => self.observe_place(name.span, &place),
            _ => {}
        }
        Ok(place)
    }

    /// The array in memory that `expr` names, if it is the name of one.
    pub(super) fn memory_named(&mut self, expr: &Expr) -> Lowered<Option<usize>> {
        let ExprKind::Name(name) = &expr.kind else { return Ok(None) };
        Ok(if let Binding::Memory(array) = self.resolve(name, expr.span)? { Some(array) } else { None })
    }

    pub(super) fn note_use(&mut self, array: usize) {
        let named = &mut self.pass.phases[self.at.phase].arrays;
        if !self.at.dead && !self.at.constant && !named.contains(&array) {
            named.push(array);
        }
    }

    pub(super) fn element(&mut self, array: usize, index: Operand, span: Span) -> Place {
        if self.machine.model().memory == MemoryRule::PortOnly {
            let error = Diagnostic::new(span, "a cell of a systolic array cannot reach memory").help(
                match self.machine.model().ports {
                    Ports::Sides => {
                        "all data passes the sides: a cell there may `take(input)` and `emit(output, value)`"
                    }
                    _ => "all data passes the port: cell 0 may `take(input)` and `emit(output, value)`",
                },
            );
            self.report_not_on_machine(error);
        }
        self.note_use(array);
        Place::whole(Root::Element { array, index }, self.globals.arrays[array].element.clone())
    }

    fn indexed(&mut self, array: &'u Expr) -> Lowered<Indexed> {
        if let Some(memory) = self.memory_named(array)?.filter(|memory| self.globals.arrays[*memory].dimensions() == 1)
        {
            return Ok(Indexed::Memory(memory));
        }
        let place = self.locate(array)?;
        match place.ty.clone() {
            Type::Array(element, length) => Ok(Indexed::Small(place, element, length)),
            other => Err(Diagnostic::new(array.span, format!("`{other}` is not an array")).into()),
        }
    }

    fn index(&mut self, array: &'u Expr, index: &'u Expr, span: Span) -> Lowered<Place> {
        if let ExprKind::Index(name, row) = &array.kind
            && let Some(matrix) = self.matrix_named(name)
        {
            return Ok(self.matrix_element(matrix, [row, index], span));
        }
        let (mut place, element, length) = match self.attempt(|this| this.indexed(array)) {
            Some(Indexed::Memory(memory)) => {
                let index = self.int(index);
                return Ok(self.element(memory, index, span));
            }
            Some(Indexed::Small(place, element, length)) => (place, element, length),
            None => {
                self.int(index);
                return Err(Failure::Unknown);
            }
        };
        let (wait, first_peak) = (self.begin_wait(), self.body.peaks.len());
        let position = self.int(index);
        self.count_held(first_peak, place.dynamic_offset().as_slice());
        match &mut place.root {
            Root::Element { index, .. } => self.end_wait(wait, std::slice::from_mut(index)),
            Root::Value(value) => self.end_wait(wait, &mut value.words),
            Root::Variable(_) => {}
        }
        let stride = element.words();
        place.ty = (*element).clone();
        if let Operand::Const(position) = position {
            let Some(position) = usize::try_from(position).ok().filter(|position| *position < length) else {
                let mistake = Diagnostic::new(index.span, format!("index {position} is outside an array of {length}"));
                return Err(Failure::if_reached(mistake.help(format!("the indices are 0 to {}", length - 1))));
            };
            place.offset += stride * position;
            return Ok(place);
        }
        let code = &mut self.body.code;
        code.span = span;
        let mark = code.len();
        let holds = code.binary(Binary::Below, position, Operand::Const(length as i64));
        code.charge(mark, 1, code.varies(position));
        code.emit(Op::Check { holds, requirement: Box::new(Requirement::Index(length)) });
        let mut offset = code.binary(Binary::WrappingMul, position, Operand::Const(stride as i64));
        let mut bases = vec![0];
        if let Some(outer) = place.dynamic {
            (offset, bases) = (code.binary(Binary::WrappingAdd, outer.offset, offset), outer.candidates);
        }
        let candidates = bases.iter().flat_map(|base| (0..length).map(move |i| base + i * stride)).collect();
        Ok(Place { dynamic: Some(DynamicOffset { offset, candidates }), ..place })
    }

    fn address(&mut self, place: &Place, array: usize, index: Operand, word: usize) -> Address {
        let mut word = Operand::Const((place.offset + word) as i64);
        if let Some(dynamic) = &place.dynamic {
            word = self.body.code.binary(Binary::WrappingAdd, dynamic.offset, word);
        }
        Address { array, index, word }
    }

    pub(super) fn read(&mut self, place: &Place, span: Span) -> Lowered<Value> {
        self.body.code.span = span;
        let bools = place.ty.bool_words();
        let range = match &place.root {
            Root::Element { array, index } => {
                let mut words = Vec::new();
                for (word, is_bool) in bools.into_iter().enumerate() {
                    let (at, dst) = (self.address(place, *array, *index, word), self.body.code.fresh(true, is_bool));
                    self.body.code.step(Op::Load { dst, at });
                    words.push(dst.into());
                }
                return Ok(Value::new(place.ty.clone(), words));
            }
            Root::Variable(id) => self.check_reachable(*id, span).map(|()| self.pass.variables[*id].range.clone())?,
            Root::Value(value) => value.range.clone(),
        };
        let words_at = |this: &Self, base: usize| -> Vec<Operand> {
            let words = base + place.offset..base + place.offset + bools.len();
            match &place.root {
                Root::Variable(id) => words.map(|word| this.register_of(*id, word).into()).collect(),
                Root::Value(value) => value.words[words].to_vec(),
                Root::Element { .. } => unreachable!("memory was read above"),
            }
        };
        let mut words = words_at(self, 0);
        if let Some(dynamic) = place.dynamic.as_ref().filter(|dynamic| dynamic.candidates.len() > 1) {
            let others: Vec<_> = dynamic.candidates[1..].iter().map(|&base| (base, words_at(self, base))).collect();
            let code = &mut self.body.code;
            // Each result is changed in place, so that an element which is not chosen leaves no mark.
            let mut results = Vec::new();
            for (nth, (first, is_bool)) in words.iter().zip(&bools).enumerate() {
                let varying = code.any_varies(&[dynamic.offset, *first])
                    || others.iter().any(|(_, other)| code.varies(other[nth]));
                results.push(code.copy(*first, varying, *is_bool));
            }
            for (base, other) in others {
                let mark = code.len();
                let cond = code.binary(Binary::Eq, dynamic.offset, Operand::Const(base as i64));
                for (&dst, yes) in results.iter().zip(other) {
                    code.emit(Op::Select { dst, cond, yes, no: dst.into() });
                }
                code.mark_candidate(mark);
            }
            words = results.into_iter().map(Operand::from).collect();
        }
        Ok(Value { ty: place.ty.clone(), words, range })
    }

    /// The variable that `place` lies in, if it may be assigned.
    pub(super) fn assignable(&self, place: &Place, span: Span) -> Lowered<usize> {
        let Root::Variable(id) = place.root else {
            return Err(Diagnostic::new(span, "this is not a variable").help("copy it into a `var` first").into());
        };
        self.check_reachable(id, span)?;
        let variable = &self.pass.variables[id];
        if !variable.mutable {
            let name = variable.span.text(&self.unit.files);
            return Err(Diagnostic::new(span, format!("`{name}` cannot be assigned"))
                .help("declare it with `var`; a parameter may be `var` or `inout`; a loop's counter never changes")
                .note(variable.span, "it is declared here")
                .into());
        }
        Ok(id)
    }

    pub(super) fn check_writable(&self, place: &Place, span: Span) -> Lowered<()> {
        match place.root {
            Root::Element { .. } => Ok(()),
            _ => self.assignable(place, span).map(drop),
        }
    }

    /// `value` has the place's type.
    pub(super) fn write(&mut self, place: &Place, mut value: Value, target: Span, span: Span) -> Lowered<()> {
        self.body.code.span = span;
        if let Root::Element { array, index } = place.root {
            for (word, src) in value.words.into_iter().enumerate() {
                let at = self.address(place, array, index, word);
                self.body.code.step(Op::Store { at, src });
            }
            return Ok(());
        }
        let id = self.assignable(place, target)?;
        // In `p = Point { x: p.y, y: p.x }` a later word reads what an earlier one overwrites.
        let before = self.body.code.slot();
        let Some(dynamic) = &place.dynamic else {
            for word in 0..value.words.len() {
                self.body.code.preserve(before, &mut value.words[word..=word]);
                self.assign_word(id, place.offset + word, value.words[word], true);
            }
            return Ok(());
        };
        let mut varying = false;
        for &base in &dynamic.candidates {
            let mark = self.body.code.len();
            let chosen = self.body.code.binary(Binary::Eq, dynamic.offset, Operand::Const(base as i64));
            for (word, is_bool) in place.ty.bool_words().into_iter().enumerate() {
                let at = base + place.offset + word;
                self.body.code.preserve(before, &mut value.words[word..=word]);
                let old = self.register_of(id, at).into();
                let new = self.body.code.select(chosen, value.words[word], old, is_bool);
                self.assign_word(id, at, new, false);
                varying |= self.body.code.varies(self.register_of(id, at).into());
            }
            self.body.code.mark_candidate(mark);
        }
        self.body.code.charge(self.body.code.len(), value.words.len(), varying);
        Ok(())
    }
}

fn needs_two_indices(name: &str, span: Span) -> Failure {
    let help = format!(
        "a step moves one word, so name an element: `{name}[i][j]`; it has `len({name})` rows of `len({name}[0])`"
    );
    Diagnostic::new(span, format!("`{name}` is memory of two dimensions")).help(help).into()
}

fn field(record: Place, name: &Name) -> Lowered<Place> {
    let fields = if let Type::Record(record) = &record.ty { record.fields.as_slice() } else { &[] };
    let Some(position) = fields.iter().position(|(field, _)| *field == name.text) else {
        return Err(no_such_field(&record.ty, name).into());
    };
    let offset = record.offset + fields[..position].iter().map(|(_, ty)| ty.words()).sum::<usize>();
    Ok(Place { ty: fields[position].1.clone(), offset, ..record })
}

pub fn no_such_field(ty: &Type, name: &Name) -> Diagnostic {
    let error = Diagnostic::new(name.span, format!("`{ty}` has no field `{}`", name.text));
    let Type::Record(record) = ty else { return error };
    let fields: Vec<&str> = record.fields.iter().map(|(field, _)| field.as_str()).collect();
    error.help(format!("its fields are {}", fields.join(", ")))
}
