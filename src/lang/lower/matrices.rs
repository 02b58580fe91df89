//! Memory of two dimensions. Its rows follow each other, so `a[i][j]` is element `i * m + j`, at that price:
//!
//! ```text
//! w1 = i * m                      price 1
//! Check(i < n and j < m)          without signs, so no negative index passes
//! w2 = w1 + j                     price 1
//! ```

use super::places::Place;
use super::{Lowered, Lowerer};
use crate::base::Span;
use crate::lang::ast::{Expr, ExprKind, TypeExpr, TypeKind};
use crate::lang::ir::{Binary, Op, Operand, Requirement};
use crate::lang::types::Type;
use crate::lang::{Extent, limits};
use crate::machine::MemoryRule;

impl<'u> Lowerer<'u> {
    /// If an array of `row`s is a matrix, the type of its elements and its columns. A row that can be a small array is one,
    /// unless the array has a side, where each row or column is a stream.
    pub(super) fn matrix_row(&mut self, row: &'u TypeExpr, has_side: bool) -> Lowered<Option<(&'u TypeExpr, Extent)>> {
        let TypeKind::Array(element, length) = &row.kind else { return Ok(None) };
        Ok(match self.extent(length)? {
            Extent::Const(length) if length <= limits::VALUE_WORDS as i64 && !has_side => None,
            columns => Some((element, columns)),
        })
    }

    /// The matrix that `expr` is the name of, with its rows and columns. Any mistake in the name is left to the caller.
    pub(super) fn matrix_named(&mut self, expr: &Expr) -> Option<(usize, [Extent; 2])> {
        let array = self.memory_named(expr).ok().flatten()?;
        Some((array, self.globals.arrays[array].shape.clone()?))
    }

    /// `len(a)` is the rows of a matrix, and `len(a[i])` its columns.
    pub(super) fn length_in_matrix(&mut self, expr: &'u Expr) -> Option<Operand> {
        let (name, row) = match &expr.kind {
            ExprKind::Index(name, row) => (&**name, Some(&**row)),
            _ => (expr, None),
        };
        let (array, shape) = self.matrix_named(name)?;
        row.into_iter().for_each(|row| _ = self.int(row));
        Some(match self.globals.is_stand_in(array) {
            true => self.placeholder(Type::Int).words[0],
            false => self.body.code.fixed(&shape[usize::from(row.is_some())]),
        })
    }

    pub(super) fn matrix_element(
        &mut self,
        (array, shape): (usize, [Extent; 2]),
        [row, column]: [&'u Expr; 2],
        span: Span,
    ) -> Place {
        let (mut row, wait) = (self.int(row), self.begin_wait());
        let column = self.int(column);
        self.end_wait(wait, std::slice::from_mut(&mut row));
        self.body.code.span = span;
        let [rows, columns] = shape.map(|side| self.body.code.fixed(&side));
        let start = self.pay_for(Binary::WrappingMul, row, columns);

        let mut tests = vec![(Binary::Below, row, rows), (Binary::Below, column, columns)];
        // `print` may read any element.
        let model = self.machine.model();
        if model.memory == MemoryRule::OwnElement && model.arrangement.has_rows() && !self.at.constant {
            tests.push((Binary::Eq, row, self.built_in_value("row", span)));
            tests.push((Binary::Eq, column, self.built_in_value("col", span)));
        }
        let code = &mut self.body.code;
        let tests: Vec<Operand> = tests.into_iter().map(|(op, a, b)| code.binary(op, a, b)).collect();
        let holds = tests[1..].iter().fold(tests[0], |so_far, test| code.logic(Binary::And, so_far, *test));
        code.emit(Op::Check { holds, requirement: Box::new(Requirement::Element { array, row, column }) });

        let index = self.pay_for(Binary::Add, start, column);
        self.element(array, index, span)
    }
}
