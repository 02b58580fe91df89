//! `^` where a power was meant. It is exclusive or, which is common in parallel programs too:
//!
//! ```text
//! a power         2^id    10 ^ 6    n + 2^k - 1    x^2    dx ^ 2    x^3    3^k    n^k
//! exclusive or    id ^ 1    id ^ bit    id ^ 2    x ^ 3    a[i^2]    (i^2) & mask    x ^ 0b10
//! ```

use crate::base::{Diagnostic, Source};
use crate::lang::ast::{Expr, ExprKind, File, Operator};
use crate::lang::syntax::walk;

pub fn xor_as_power(trees: &[File], files: &[Source]) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for tree in trees {
        for count in tree.machine.iter().flat_map(|machine| &machine.size) {
            let mut xors = Vec::new();
            walk::expression(count, None, &mut |expr, parent| xors.extend(Xor::of(expr, parent)));
            warnings.extend(judge(&xors, files));
        }
        for item in &tree.items {
            let mut xors = Vec::new();
            walk::item(item, &mut |expr, parent| xors.extend(Xor::of(expr, parent)));
            warnings.extend(judge(&xors, files));
        }
    }
    warnings
}

/// The warnings for one declaration. One that has an `^ 1` is written by somebody who knows the operator.
fn judge(xors: &[Xor<'_>], files: &[Source]) -> Vec<Diagnostic> {
    let flips_bits = xors.iter().any(|xor| matches!(xor.exponent.kind, ExprKind::Int(1)));
    let powers = xors.iter().filter(|xor| xor.is_power(flips_bits, files));
    powers.map(|xor| xor.warning(files)).collect()
}

/// One `^`, with the operands that a reader would take for base and exponent: `2` and `k` in `n + 2^k - 1`.
struct Xor<'a> {
    base: &'a Expr,
    exponent: &'a Expr,
    /// No space stands around it, as is usual for a power.
    tight: bool,
    /// The result is an index, or goes into another operator on bits.
    used_as_bits: bool,
}

impl<'a> Xor<'a> {
    fn of(expr: &'a Expr, parent: Option<&'a Expr>) -> Option<Self> {
        let ExprKind::Binary(Operator::Xor, left, right) = &expr.kind else { return None };
        let tight = left.span.end + 1 == right.span.start;
        // Nobody who writes `i / 2 ^ j` or `i % 2 ^ j` with spaces means a power.
        let arithmetic = |expr: &'a Expr| match &expr.kind {
            ExprKind::Binary(_, a, _) if a.span.start != expr.span.start => None,
            ExprKind::Binary(Operator::Add | Operator::Sub | Operator::Mul, a, b) => Some((&**a, &**b)),
            ExprKind::Binary(Operator::Div | Operator::Rem, a, b) if tight => Some((&**a, &**b)),
            _ => None,
        };
        let (mut base, mut exponent) = (&**left, &**right);
        // `x^2 + y^2` is `(x ^ (2 + y)) ^ 2`.
        if let ExprKind::Binary(Operator::Xor, first, last) = &left.kind
            && first.span.start == left.span.start
        {
            base = last;
        }
        while let Some((_, last)) = arithmetic(base) {
            base = last;
        }
        while let Some((first, _)) = arithmetic(exponent) {
            exponent = first;
        }
        let used_as_bits = match parent.map(|parent| &parent.kind) {
            Some(ExprKind::Binary(operator, ..)) => matches!(operator, Operator::And | Operator::Or | Operator::Shr),
            Some(ExprKind::Index(..)) => true,
            _ => false,
        };
        Some(Xor { base, exponent, tight, used_as_bits })
    }

    fn is_power(&self, flips_bits: bool, files: &[Source]) -> bool {
        let is_size = matches!(&self.base.kind, ExprKind::Name(name) if name == "n");
        let is_position = matches!(&self.base.kind, ExprKind::Name(name) if matches!(&**name, "id" | "row" | "col"));
        match (decimal(self.base, files), decimal(self.exponent, files)) {
            _ if matches!(self.exponent.kind, ExprKind::Int(..=1)) => false,
            _ if self.exponent.span.text(files).starts_with('0') => false,
            (Some(2 | 10), _) => true,
            _ if flips_bits || self.used_as_bits => false,
            (Some(-1 | 3..=9), _) => self.tight,
            (_, Some(2)) => self.tight || !is_position,
            (_, Some(3)) => is_size || self.tight && !is_position,
            (_, Some(4..=9)) | (_, None) => is_size && self.tight,
            _ => false,
        }
    }

    fn warning(&self, files: &[Source]) -> Diagnostic {
        let short =
            |expr: &Expr, otherwise| Some(expr.span.text(files)).filter(|text| text.len() <= 24).unwrap_or(otherwise);
        let (base, exponent) = (short(self.base, "x"), short(self.exponent, "k"));
        let exact = |base: i64, exponent: i64| base.checked_pow(exponent.try_into().ok()?);
        let intent = match (decimal(self.base, files), decimal(self.exponent, files)) {
            (Some(2), _) => format!("write `(1 << {exponent})`"),
            (Some(base), Some(exponent)) if let Some(power) = exact(base, exponent) => format!("write `{power}`"),
            (_, Some(2)) => format!("write `{base} * {base}`"),
            (_, Some(3)) => format!("write `{base} * {base} * {base}`"),
            _ => "multiply in a loop".to_owned(),
        };
        Diagnostic::warning(self.base.span.to(self.exponent.span), "`^` is exclusive or, not a power")
            .help(format!("for the power, {intent}; if bits are meant, write the number in binary, such as `0b10`"))
    }
}

/// The value of a number that is written in base 10. Any other base is about bits.
fn decimal(expr: &Expr, files: &[Source]) -> Option<i64> {
    let ExprKind::Int(value) = expr.kind else { return None };
    (!expr.span.text(files).contains(['x', 'b'])).then_some(value)
}
