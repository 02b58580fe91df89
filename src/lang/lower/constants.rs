//! Values at compile time: an expression is lowered as usual, and its instructions are then run.

use std::collections::HashMap;

use super::builder::CodeItem;
use super::control::ConstructKind;
use super::scope::{Binding, Scope};
use super::typing::mismatch;
use super::value::Value;
use super::{Failure, Lowered, Lowerer, Position, allocate};
use crate::base::{Diagnostic, Span};
use crate::lang::arithmetic::Trap;
use crate::lang::ast::{Expr, TypeExpr};
use crate::lang::ir::{Fact, Instr, Op, Operand, Reg};
use crate::lang::types::Type;
use crate::lang::{Extent, limits};

const USE_CONSTANTS: &str = "use numbers, a `param`, a `const` or a `const` parameter";

impl<'u> Lowerer<'u> {
    /// A value that may not depend on the run. `what` names its purpose.
    pub(super) fn constant(&mut self, expr: &'u Expr, ty: Option<(&'u TypeExpr, Scope)>, what: &str) -> Lowered<Value> {
        let (ty, words) = self.evaluate(expr, ty, what)?;
        self.all_constant(ty, &words, expr.span, what)
    }

    pub(super) fn constant_int(&mut self, expr: &'u Expr, what: &str) -> Lowered<i64> {
        match self.constant(expr, None, what)? {
            Value { ty: Type::Int, words, .. } if let [Operand::Const(value)] = words[..] => Ok(value),
            other => Err(mismatch(&Type::Int, &other.ty, expr.span)),
        }
    }

    pub(super) fn constant_or_fixed(&mut self, expr: &'u Expr, ty: Option<&'u TypeExpr>) -> Lowered<Binding<'u>> {
        match self.evaluate(expr, ty.map(|ty| (ty, None)), "a `const`")? {
            (Type::Int, mut words) if !matches!(words[0], Extent::Const(_)) => Ok(Binding::Fixed(words.remove(0))),
            (ty, words) => self.all_constant(ty, &words, expr.span, "a `const`").map(Binding::Constant),
        }
    }

    /// A length of memory, in terms of the run's sizes.
    pub(super) fn extent(&mut self, expr: &'u Expr) -> Lowered<Extent> {
        match self.evaluate(expr, None, "a size")? {
            (Type::Int, mut words) => Ok(words.remove(0)),
            (other, _) => Err(mismatch(&Type::Int, &other, expr.span)),
        }
    }

    pub(super) fn machine_size(&mut self, expr: &'u Expr) -> Lowered<Extent> {
        let extent = self.extent(expr)?;
        if any_node(&extent, &mut |node| matches!(node, Extent::Fact(Fact::Processors | Fact::Side))) {
            let mistake = Diagnostic::new(expr.span, "the size of the machine is defined in terms of itself");
            return Err(mistake.help("write it in terms of `n` and parameters").into());
        }
        Ok(extent)
    }

    fn all_constant(&mut self, ty: Type, words: &[Extent], span: Span, what: &str) -> Lowered<Value> {
        let known = |word: &Extent| if let Extent::Const(value) = word { Some(Operand::Const(*value)) } else { None };
        let words = words.iter().map(known).collect::<Option<_>>().ok_or_else(|| {
            Diagnostic::new(span, format!("{what} cannot depend on the size of the input or of the machine"))
                .help(format!("{USE_CONSTANTS}; what grows with `n` belongs in memory"))
        })?;
        Ok(Value::new(ty, words))
    }

    fn evaluate(
        &mut self,
        expr: &'u Expr,
        ty: Option<(&'u TypeExpr, Scope)>,
        what: &str,
    ) -> Lowered<(Type, Vec<Extent>)> {
        let (at, mark, failures) = (self.at, self.body.code.len(), self.pass.findings.failures);
        self.at = Position { constant: true, ..at };
        self.open(ConstructKind::Constant, self.body.code.mask, false);
        let mut value = self.expression(expr)?;
        if let Some((ty, scope)) = ty {
            value = self.conform(value, ty, scope, expr.span)?;
        }
        self.close();
        self.at = at;
        let items = self.body.code.split_off(mark);
        if self.pass.findings.failures > failures {
            return Err(Failure::Unknown);
        }
        let jumps = items.iter().any(|item| matches!(item, CodeItem::Label(_)));
        let (code, labels) = allocate::flatten(Vec::new(), items, if jumps { self.body.code.labels } else { 0 });
        let mut evaluator = Evaluator { lowerer: self, registers: HashMap::new(), what, span: expr.span };
        let run = evaluator.run(&code, &labels);
        let words = run.and_then(|()| value.words.iter().map(|word| evaluator.read(*word)).collect::<Evaluated<_>>());
        if self.effort > self.most_effort() {
            return Err(self.limit_passed(Diagnostic::new(expr.span, format!("{what} takes too long to work out"))));
        }
        words.map(|words| (value.ty, words)).map_err(Failure::if_reached)
    }
}

fn any_node(extent: &Extent, test: &mut impl FnMut(&Extent) -> bool) -> bool {
    test(extent)
        || match extent {
            Extent::Const(_) | Extent::Fact(_) => false,
            Extent::Unary(_, a) => any_node(a, test),
            Extent::Binary(_, a, b) => any_node(a, test) || any_node(b, test),
        }
}

type Evaluated<T> = Result<T, Diagnostic>;

/// Runs the instructions of a constant. What depends on the sizes stays a formula: `2 * n` is `Mul(2, Size(0))`.
struct Evaluator<'a, 'u> {
    lowerer: &'a mut Lowerer<'u>,
    registers: HashMap<Reg, Extent>,
    what: &'a str,
    span: Span,
}

impl Evaluator<'_, '_> {
    fn unknown(&self) -> Diagnostic {
        Diagnostic::new(self.span, format!("{} must be known at compile time", self.what)).help(USE_CONSTANTS)
    }

    fn read(&self, operand: Operand) -> Evaluated<Extent> {
        let extent = match operand {
            Operand::Const(value) => return Ok(Extent::Const(value)),
            Operand::Reg(reg) => self.registers.get(&reg).or_else(|| self.lowerer.body.code.fixed_in(reg)),
            Operand::Id => None,
        };
        match extent.ok_or_else(|| self.unknown())? {
            Extent::Fact(Fact::Length(array)) => Ok(self.lowerer.globals.arrays[*array].length.clone()),
            extent => Ok(extent.clone()),
        }
    }

    fn number(&self, operand: Operand) -> Evaluated<i64> {
        match self.read(operand)? {
            Extent::Const(value) => Ok(value),
            _ => Err(self
                .unknown()
                .help("a size may use operators, `min`, `max`, `abs`, `log2` and `isqrt`, but no test")),
        }
    }

    fn run(&mut self, code: &[Instr], labels: &[usize]) -> Evaluated<()> {
        let mut pc = 0;
        while let Some(instr) = code.get(pc).filter(|_| self.lowerer.effort <= self.lowerer.most_effort()) {
            pc += 1;
            // These steps are far slower than those that the limit was set for.
            self.lowerer.effort += 10;
            match instr.op {
                Op::Jump(label) | Op::Repeat(label) => pc = labels[label],
                Op::Branch { cond, otherwise } if self.number(cond)? == 0 => pc = labels[otherwise],
                Op::Check { holds, .. } if self.number(holds)? == 0 => {
                    return Err(Diagnostic::new(instr.span, "this check fails at compile time"));
                }
                Op::Idle | Op::Branch { .. } | Op::Check { .. } => {}
                _ => self.compute(instr)?,
            }
        }
        Ok(())
    }

    fn compute(&mut self, instr: &Instr) -> Evaluated<()> {
        let trapped = |trap| match trap {
            Trap::Overflow => Diagnostic::new(instr.span, "this overflows at compile time"),
            Trap::DivisionByZero => Diagnostic::new(instr.span, "this divides by zero at compile time"),
        };
        let (dst, result) = match instr.op {
            Op::Move { dst, src } => (dst, self.read(src)?),
            Op::Select { dst, cond, yes, no } => (dst, self.read(if self.number(cond)? != 0 { yes } else { no })?),
            Op::Unary { op, dst, a } => match self.read(a)? {
                Extent::Const(a) => (dst, Extent::Const(op.apply(a).map_err(trapped)?)),
                a => (dst, Extent::Unary(op, Box::new(a))),
            },
            Op::Binary { op, dst, a, b } => match (self.read(a)?, self.read(b)?) {
                (Extent::Const(a), Extent::Const(b)) => (dst, Extent::Const(op.apply(a, b).map_err(trapped)?)),
                (a, b) => (dst, Extent::Binary(op, Box::new(a), Box::new(b))),
            },
            Op::Wide(ref wide) => {
                let numbers =
                    |words: &[Operand]| words.iter().map(|word| self.number(*word)).collect::<Evaluated<Vec<_>>>();
                let mut result = vec![0; wide.dst.len()];
                wide.op.apply(&numbers(&wide.a)?, &numbers(&wide.b)?, &mut result).map_err(trapped)?;
                self.registers.extend(wide.dst.iter().copied().zip(result.into_iter().map(Extent::Const)));
                return Ok(());
            }
            _ => return Err(self.unknown()),
        };
        let mut nodes = 0..limits::EXTENT_NODES;
        if any_node(&result, &mut |_| nodes.next().is_none()) {
            return Err(Diagnostic::new(self.span, format!("a size has at most {} operators", limits::EXTENT_NODES)));
        }
        self.registers.insert(dst, result);
        Ok(())
    }
}
