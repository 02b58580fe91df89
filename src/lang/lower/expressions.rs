//! Expressions, and those that build records and arrays.

use std::sync::Arc;

use super::places::no_such_field;
use super::value::Value;
use super::{Failure, Lowered, Lowerer};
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
                .help("only a phase's name, the message of `assert` and an argument of `print` are text")
                .into()),
            ExprKind::Closure(_) => Err(Diagnostic::new(span, "a closure is not a value")
                .help("pass it to a parameter of a `fn` type")
                .into()),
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
            ExprKind::Call(name, arguments) => {
                this.call(name, arguments, span).inspect(|result| this.observe_value(name.span, result))
            }
            ExprKind::Record(name, fields, rest) => this.record(name, fields, rest, span),
            ExprKind::Array(elements) => this.array(elements, span),
            ExprKind::Repeat(element, length) => {
                let (element, length) = (this.value(element)?, this.array_length(length)?);
                let ty = this.within_limits(Type::Array(Arc::new(element.ty), length), span)?;
                Ok(Value::new(ty, element.words.repeat(length)))
            }
            ExprKind::If(condition, then, otherwise) => this.conditional(condition, then, otherwise.as_deref()),
            ExprKind::Block(block) => this.block(block),
            ExprKind::Broken(broken) => {
                this.check_broken(broken);
                Err(Failure::Unknown)
            }
        })
    }

    /// An expression that must give something.
    pub(super) fn value(&mut self, expr: &'u Expr) -> Lowered<Value> {
        let value = self.expression(expr)?;
        if value.ty == Type::Unit {
            return Err(Diagnostic::new(expr.span, "this has no value")
                .help("a function needs `-> TYPE`, an `if` needs an `else`, and a result takes no `;`")
                .into());
        }
        Ok(value)
    }

    /// An expression of a known type. After a mistake in it, a placeholder lets the rest be checked.
    pub(super) fn typed(&mut self, expr: &'u Expr, ty: &Type) -> Value {
        let value = self.attempt(|this| this.expression(expr));
        self.coerce_or_placeholder(value, ty, expr.span)
    }

    pub(super) fn int(&mut self, expr: &'u Expr) -> Operand {
        self.typed(expr, &Type::Int).words[0]
    }

    /// A test has no placeholder, because it matters whether it is a constant.
    pub(super) fn condition(&mut self, expr: &'u Expr) -> Lowered<Operand> {
        let value = self.expression(expr)?;
        Ok(self.coerce(value, &Type::Bool, expr.span)?.words[0])
    }

    /// Evaluates from left to right. A later expression may assign what an earlier one read.
    fn values(&mut self, exprs: impl IntoIterator<Item = &'u Expr>) -> Vec<Option<Value>> {
        let mut held = Vec::new();
        for expr in exprs {
            held.push((self.attempt(|this| this.value(expr)), self.begin_wait()));
        }
        for (value, wait) in &mut held {
            value.iter_mut().for_each(|value| self.end_wait(*wait, &mut value.words));
        }
        held.into_iter().map(|(value, _)| value).collect()
    }

    pub(super) fn pair(&mut self, left: &'u Expr, right: &'u Expr) -> Lowered<[Value; 2]> {
        let (left, wait) = (self.attempt(|this| this.value(left)), self.begin_wait());
        let right = self.value(right)?;
        let mut left = left.ok_or(Failure::Unknown)?;
        self.end_wait(wait, &mut left.words);
        Ok([left, right])
    }

    fn array(&mut self, elements: &'u [Expr], span: Span) -> Lowered<Value> {
        let values: Vec<Value> = self.values(elements).into_iter().collect::<Option<_>>().ok_or(Failure::Unknown)?;
        let element = values.iter().find(|value| value.ty == Type::Wide).unwrap_or(&values[0]).ty.clone();
        let ty = self.within_limits(Type::Array(Arc::new(element.clone()), values.len()), span)?;
        let mut words = Vec::new();
        for (value, expr) in values.into_iter().zip(elements) {
            words.extend(self.coerce(value, &element, expr.span)?.words);
        }
        Ok(Value::new(ty, words))
    }

    fn record(&mut self, name: &Name, given: &'u [(Name, Expr)], rest: &'u Rest, span: Span) -> Lowered<Value> {
        let record = self.attempt(|this| match this.named_type(&name.text, name.span, this.at.scope)? {
            Type::Record(record) => Ok(record),
            other => Err(Diagnostic::new(name.span, format!("`{other}` is not a record")).into()),
        });
        let base = if let Rest::From(base) = rest { Some(&**base) } else { None };
        let mut values = self.values(given.iter().map(|(_, value)| value).chain(base));
        let record = record.ok_or(Failure::Unknown)?;
        let ty = Type::Record(record.clone());
        let mut result = Value::zero(ty.clone());
        if let Some(base) = base {
            result = self.coerce_or_placeholder(values.pop().flatten(), &ty, base.span);
        }
        let mut missing: Vec<&str> = record.fields.iter().map(|(field, _)| field.as_str()).collect();
        // A field that is misspelt, or given twice, is most likely the one that is missing.
        let mut has_wrong_field = false;
        for ((field, expr), value) in given.iter().zip(values) {
            self.observe_owner(field.span, &ty);
            let Some(position) = record.fields.iter().position(|(known, _)| *known == field.text) else {
                self.report(no_such_field(&ty, field));
                has_wrong_field = true;
                continue;
            };
            if !missing.contains(&field.text.as_str()) {
                self.report(Diagnostic::new(field.span, format!("the field `{}` is given twice", field.text)));
                has_wrong_field = true;
                continue;
            }
            missing.retain(|known| *known != field.text);
            let value = self.coerce_or_placeholder(value, &record.fields[position].1, expr.span);
            let offset: usize = record.fields[..position].iter().map(|(_, ty)| ty.words()).sum();
            result.words[offset..offset + value.words.len()].copy_from_slice(&value.words);
        }
        if matches!(rest, Rest::None) && !missing.is_empty() && !has_wrong_field {
            let mistake = Diagnostic::new(span, format!("this `{ty}` lacks {}", missing.join(", ")));
            self.report(mistake.help("give every field, or end with `..` to make the rest zero"));
        }
        Ok(Value::new(ty, result.words))
    }

    fn coerce_or_placeholder(&mut self, value: Option<Value>, ty: &Type, span: Span) -> Value {
        let value = value.and_then(|value| self.attempt(|this| this.coerce(value, ty, span)));
        value.unwrap_or_else(|| self.placeholder(ty.clone()))
    }
}
