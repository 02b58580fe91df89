//! Visiting every expression, for a pass that cares for neither scopes nor types.

use super::ast::{Block, Expr, ExprKind, Item, ItemKind, Rest, StatementKind, TypeExpr, TypeKind};
use crate::base::stack::recurse;

/// Gets an expression, and the one that it stands in, if any.
type Visit<'v, 'a> = dyn FnMut(&'a Expr, Option<&'a Expr>) + 'v;

/// Visits each expression of a declaration before its parts.
pub fn item<'a>(item: &'a Item, visit: &mut Visit<'_, 'a>) {
    match &item.kind {
        ItemKind::Param(value) | ItemKind::Const(_, value) => expression(value, None, visit),
        ItemKind::Memory(_, ty, _) => lengths(ty, visit),
        ItemKind::Record(fields) => fields.iter().for_each(|(_, ty)| lengths(ty, visit)),
        ItemKind::Function(function) => block(&function.body, visit),
        ItemKind::Broken(_, broken) => broken.blocks.iter().for_each(|body| block(body, visit)),
        ItemKind::Counter => {}
    }
}

fn lengths<'a>(ty: &'a TypeExpr, visit: &mut Visit<'_, 'a>) {
    if let TypeKind::Array(element, length) = &ty.kind {
        recurse(|| lengths(element, visit));
        expression(length, None, visit);
    }
}

fn block<'a>(body: &'a Block, visit: &mut Visit<'_, 'a>) {
    for statement in &body.statements {
        let (parts, inner) = match &statement.kind {
            StatementKind::Declare { ty, value, .. } => {
                ty.iter().for_each(|ty| lengths(ty, visit));
                ([value.as_ref(), None, None], None)
            }
            StatementKind::Assign { place, value, .. } => ([Some(place), Some(value), None], None),
            StatementKind::Expr(value) => ([Some(value), None, None], None),
            StatementKind::While { condition, bound, body } => ([Some(condition), bound.as_ref(), None], Some(body)),
            StatementKind::For { range, bound, body } => {
                ([Some(&range.from), Some(&range.to), bound.as_ref()], Some(body))
            }
            StatementKind::Par { range, body } => ([Some(&range.from), Some(&range.to), None], Some(body)),
            StatementKind::Return(value) => ([value.as_ref(), None, None], None),
            StatementKind::Phase(_, body) => ([None; 3], Some(body)),
            StatementKind::Within(cells, body) => ([Some(cells), None, None], Some(body)),
            StatementKind::Break | StatementKind::Continue => continue,
        };
        parts.into_iter().flatten().for_each(|part| expression(part, None, visit));
        if let Some(inner) = inner {
            recurse(|| block(inner, visit));
        }
    }
    if let Some(tail) = &body.tail {
        expression(tail, None, visit);
    }
}

pub fn expression<'a>(expr: &'a Expr, parent: Option<&'a Expr>, visit: &mut Visit<'_, 'a>) {
    visit(expr, parent);
    let mut part = |part: &'a Expr| expression(part, Some(expr), visit);
    match &expr.kind {
        ExprKind::Int(_) | ExprKind::Bool(_) | ExprKind::Text(_) | ExprKind::Name(_) => {}
        ExprKind::Negate(a) | ExprKind::Not(a) | ExprKind::Field(a, _) => recurse(|| part(a)),
        ExprKind::Binary(_, a, b) | ExprKind::Index(a, b) | ExprKind::Repeat(a, b) => recurse(|| {
            part(a);
            part(b);
        }),
        ExprKind::Call(_, parts) | ExprKind::Array(parts) => recurse(|| parts.iter().for_each(part)),
        ExprKind::Record(_, fields, rest) => recurse(|| {
            fields.iter().for_each(|(_, value)| part(value));
            if let Rest::From(base) = rest {
                part(base);
            }
        }),
        ExprKind::If(test, then, otherwise) => {
            recurse(|| [test, then].into_iter().chain(otherwise).for_each(|arm| part(arm)));
        }
        ExprKind::Block(body) => recurse(|| block(body, visit)),
        ExprKind::Closure(function) => recurse(|| block(&function.body, visit)),
        ExprKind::Broken(broken) => recurse(|| broken.blocks.iter().for_each(|body| block(body, visit))),
    }
}
