//! Expressions, and those that build records and arrays.

use std::sync::Arc;

use super::places::no_such_field;
use super::value::Value;
use super::{Lowered, Lowerer};
use crate::base::{Diagnostic, Span};
use crate::lang::ast::{Expr, ExprKind, Name, Operator, Rest};
use crate::lang::ir::Operand;
use crate::lang::types::Type;

impl<'u> Lowerer<'u> {
    pub(super) fn expression(&mut self, expr: &'u Expr) -> Lowered<Value> {
        let span = expr.span;
        self.nested(span, |this| match &expr.kind {
            ExprKind::Int(value) => Ok(Value::int(Operand::Const(*value))),
            ExprKind::Bool(value) => Ok(Value::bool(Operand::Const(i64::from(*value)))),
            ExprKind::Text(_) => Err(Diagnostic::new(span, "text is not a value")
                .help("only a phase's name and the message of `assert` are text")),
            ExprKind::Closure(_) => {
                Err(Diagnostic::new(span, "a closure is not a value").help("pass it to a parameter of a `fn` type"))
            }
            ExprKind::Name(_) | ExprKind::Field(..) | ExprKind::Index(..) => {
                let place = this.locate(expr)?;
                this.read(&place, span)
            }
            ExprKind::Negate(operand) => {
                let operand = this.expression(operand)?;
                this.negate(operand, span)
            }
            ExprKind::Not(operand) => {
                let operand = this.expression(operand)?;
                this.invert(operand, span)
            }
            ExprKind::Binary(operator @ (Operator::AndAlso | Operator::OrElse), left, right) => {
                this.short_circuit(*operator, left, right, span)
            }
            ExprKind::Binary(operator, left, right) => {
                let [left, right] = this.pair(left, right)?;
                this.operate(*operator, left, right, span)
            }
            ExprKind::Call(name, arguments) => this.call(name, arguments, span),
            ExprKind::Record(name, fields, rest) => this.record(name, fields, rest, span),
            ExprKind::Array(elements) => this.array(elements, span),
            ExprKind::Repeat(element, length) => {
                let (element, length) = (this.value(element)?, this.array_length(length)?);
                let ty = this.within_limits(Type::Array(Arc::new(element.ty), length), span)?;
                Ok(Value::new(ty, element.words.repeat(length)))
            }
            ExprKind::If(condition, then, otherwise) => this.conditional(condition, then, otherwise.as_deref()),
            ExprKind::Block(block) => this.block(block),
        })
    }

    /// An expression that must give something.
    pub(super) fn value(&mut self, expr: &'u Expr) -> Lowered<Value> {
        let value = self.expression(expr)?;
        if value.ty == Type::Unit {
            return Err(Diagnostic::new(expr.span, "this has no value")
                .help("a function needs `-> TYPE`, an `if` needs an `else`, and a result takes no `;`"));
        }
        Ok(value)
    }

    pub(super) fn typed(&mut self, expr: &'u Expr, ty: &Type) -> Lowered<Value> {
        let value = self.expression(expr)?;
        self.coerce(value, ty, expr.span)
    }

    pub(super) fn int(&mut self, expr: &'u Expr) -> Lowered<Operand> {
        Ok(self.typed(expr, &Type::Int)?.words[0])
    }

    pub(super) fn condition(&mut self, expr: &'u Expr) -> Lowered<Operand> {
        Ok(self.typed(expr, &Type::Bool)?.words[0])
    }

    /// Evaluates from left to right. A later expression may assign what an earlier one read.
    pub(super) fn values(&mut self, exprs: impl IntoIterator<Item = &'u Expr>) -> Lowered<Vec<Value>> {
        let mut held = Vec::new();
        for expr in exprs {
            held.push((self.value(expr)?, self.body.code.slot()));
        }
        held.iter_mut().for_each(|(value, slot)| self.body.code.preserve(*slot, &mut value.words));
        Ok(held.into_iter().map(|(value, _)| value).collect())
    }

    pub(super) fn pair(&mut self, left: &'u Expr, right: &'u Expr) -> Lowered<[Value; 2]> {
        let (mut left, slot) = (self.value(left)?, self.body.code.slot());
        let right = self.value(right)?;
        self.body.code.preserve(slot, &mut left.words);
        Ok([left, right])
    }

    fn array(&mut self, elements: &'u [Expr], span: Span) -> Lowered<Value> {
        let values = self.values(elements)?;
        let element = values.iter().find(|value| value.ty == Type::Wide).unwrap_or(&values[0]).ty.clone();
        let ty = self.within_limits(Type::Array(Arc::new(element.clone()), values.len()), span)?;
        let mut words = Vec::new();
        for (value, expr) in values.into_iter().zip(elements) {
            words.extend(self.coerce(value, &element, expr.span)?.words);
        }
        Ok(Value::new(ty, words))
    }

    fn record(&mut self, name: &Name, given: &'u [(Name, Expr)], rest: &'u Rest, span: Span) -> Lowered<Value> {
        let ty = self.named_type(&name.text, name.span, self.at.scope)?;
        let Type::Record(record) = ty.clone() else {
            return Err(Diagnostic::new(name.span, format!("`{ty}` is not a record")));
        };
        let base = if let Rest::From(base) = rest { Some(&**base) } else { None };
        let mut values = self.values(given.iter().map(|(_, value)| value).chain(base))?;
        let mut words = match base.and_then(|base| values.pop().zip(Some(base.span))) {
            Some((value, span)) => self.coerce(value, &ty, span)?.words,
            None => Value::zero(ty.clone()).words,
        };
        let mut missing: Vec<&str> = record.fields.iter().map(|(field, _)| field.as_str()).collect();
        for ((field, expr), value) in given.iter().zip(values) {
            let position = record.fields.iter().position(|(known, _)| *known == field.text);
            let position = position.ok_or_else(|| no_such_field(&ty, field))?;
            if !missing.contains(&field.text.as_str()) {
                return Err(Diagnostic::new(field.span, format!("the field `{}` is given twice", field.text)));
            }
            missing.retain(|known| *known != field.text);
            let value = self.coerce(value, &record.fields[position].1, expr.span)?;
            let offset: usize = record.fields[..position].iter().map(|(_, ty)| ty.words()).sum();
            words[offset..offset + value.words.len()].copy_from_slice(&value.words);
        }
        if matches!(rest, Rest::None) && !missing.is_empty() {
            return Err(Diagnostic::new(span, format!("this `{ty}` lacks {}", missing.join(", ")))
                .help("give every field, or end with `..` to make the rest zero"));
        }
        Ok(Value::new(ty, words))
    }
}
