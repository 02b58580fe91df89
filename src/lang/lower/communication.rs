//! Links, the port, broadcasts, agreement, barriers and `within`.

use super::control::ConstructKind;
use super::inference::Property;
use super::places::Root;
use super::value::Value;
use super::{Failure, Lowered, Lowerer};
use crate::base::wording::listed;
use crate::base::{Diagnostic, Span};
use crate::lang::ast::{Block, Expr};
use crate::lang::ir::{Binary, Fact, Op, Operand, Requirement, Unary};
use crate::lang::{Extent, Role};
use crate::machine::{Global, Kind, Side, Wiring};

/// The machines that have a built-in name, in words.
pub fn machines_with(name: &str) -> String {
    listed(Kind::ALL.into_iter().filter(|kind| kind.model().offers(name)).map(Kind::name))
}

impl<'u> Lowerer<'u> {
    pub(super) fn communicate(&mut self, name: &str, arguments: &'u [Expr], span: Span) -> Lowered<Value> {
        self.require_machine(name, span);
        match name {
            "take" => self.take(&arguments[0], span),
            "emit" => self.emit(&arguments[0], &arguments[1], span),
            "broadcast" => self.broadcast(&arguments[0], span),
            "any" | "all" => self.agreement(name, &arguments[0], span),
            "barrier" => {
                self.body.code.span = span;
                self.body.code.emit(Op::Barrier);
                Ok(Value::unit())
            }
            _ => self.link(name, &arguments[0], &arguments[1], span),
        }
    }

    fn require_machine(&mut self, name: &str, span: Span) {
        if self.machine.model().offers(name) {
            return;
        }
        let error = Diagnostic::new(span, format!("the machine `{}` has no `{name}`", self.machine));
        let help = match name {
            "any" | "all" => {
                "cores share no control: let each write its flag to memory, and read them after a `barrier();`"
                    .to_owned()
            }
            _ => format!("it belongs to {}", machines_with(name)),
        };
        self.report_not_on_machine(error.help(help));
    }

    /// The second argument is the edge value, or the bit of an exchange.
    fn link(&mut self, name: &str, variable: &'u Expr, second: &'u Expr, span: Span) -> Lowered<Value> {
        let place = self.locate(variable)?;
        let (Root::Variable(id), None) = (&place.root, &place.dynamic) else {
            return Err(Diagnostic::new(
                variable.span,
                "a link carries a neighbour's variable, or a fixed part of one",
            )
            .help("put this in a variable first, with `let`")
            .into());
        };
        // Links of one name take the same arguments on all machines, so these are checked even if this one lacks it.
        let mut all_links = Kind::ALL.into_iter().flat_map(|kind| kind.model().links);
        let (edge, bit) = match all_links.any(|link| link.name == name && link.wiring == Wiring::Exchange) {
            true => (vec![Operand::Const(0); place.ty.words()], self.bit(second, span)),
            false => (self.typed(second, &place.ty).words, Operand::Const(0)),
        };
        let Some(link) = self.machine.model().link(name) else { return Ok(self.placeholder(place.ty)) };
        self.body.code.span = span;
        // Under `within`, the line ends at the last cell that is awake.
        let looks_right = self.machine.model().links[link].side() == Some(Side::East);
        let last_awake = self.awake().filter(|_| looks_right).map(|cells| {
            let last = self.body.code.binary(Binary::WrappingSub, cells, Operand::Const(1));
            self.body.code.binary(Binary::Eq, Operand::Id, last)
        });
        let cut = if let Some(Operand::Reg(flag)) = last_awake { Some(flag) } else { None };
        let mut words = Vec::new();
        for (word, (edge, is_bool)) in edge.into_iter().zip(place.ty.bool_words()).enumerate() {
            if !self.at.dead {
                self.make_varying(*id, place.offset + word, Property::Linked);
            }
            let (src, code) = (self.register_of(*id, place.offset + word), &mut self.body.code);
            let dst = code.fresh(true, is_bool);
            code.step(Op::Link { dst, link, src, edge, bit, cut });
            words.push(last_awake.map_or(dst.into(), |is_last| code.select(is_last, edge, dst.into(), is_bool)));
        }
        Ok(Value::new(place.ty, words))
    }

    /// The bit of an exchange, and the check that the machine has it.
    fn bit(&mut self, expr: &'u Expr, span: Span) -> Operand {
        let bit = self.int(expr);
        if self.body.code.varies(bit) {
            let mistake = Diagnostic::new(expr.span, "the bit of an exchange must be uniform, but this is varying")
                .help("all processors use one dimension in a step: loop over the bits, and put the exchange under an `if`");
            self.report(Failure::in_context(mistake));
        }
        let code = &mut self.body.code;
        code.span = span;
        let bits = code.fixed(&Extent::Unary(Unary::Log2, Box::new(Extent::Fact(Fact::Processors))));
        let holds = code.binary(Binary::Below, bit, bits);
        code.emit(Op::Check { holds, requirement: Box::new(Requirement::Bit(bit)) });
        bit
    }

    fn at_port(&mut self, name: &Expr, role: Role, what: &str) -> Lowered<usize> {
        let array = self.memory_named(name)?;
        let array = array.filter(|array| self.globals.arrays[*array].role == role || self.globals.is_stand_in(*array));
        let array = array.ok_or_else(|| Diagnostic::new(name.span, format!("expected the name of an {what}")))?;
        self.note_use(array);
        Ok(array)
    }

    fn take(&mut self, input: &Expr, span: Span) -> Lowered<Value> {
        let array = self.at_port(input, Role::Input, "`input`")?;
        self.count_registers();
        let (ty, code) = (self.globals.arrays[array].element.clone(), &mut self.body.code);
        code.span = span;
        let mut words = Vec::new();
        for (word, is_bool) in ty.bool_words().into_iter().enumerate() {
            let dst = code.fresh(true, is_bool);
            code.step(Op::Take { dst, array, word });
            words.push(dst.into());
        }
        Ok(Value::new(ty, words))
    }

    fn emit(&mut self, output: &Expr, value: &'u Expr, span: Span) -> Lowered<Value> {
        let Some(array) = self.attempt(|this| this.at_port(output, Role::Output, "`output`")) else {
            self.value(value)?;
            return Err(Failure::Unknown);
        };
        let declared = &mut self.globals.arrays[array];
        declared.emitted |= !self.pass.findings.advisory && !declared.has_several_streams();
        let value = self.typed(value, &self.globals.arrays[array].element.clone());
        self.body.code.span = span;
        for (word, src) in value.words.into_iter().enumerate() {
            self.body.code.step(Op::Emit { array, word, src });
        }
        Ok(Value::unit())
    }

    fn first(&mut self, src: Operand) -> Operand {
        let dst = self.body.code.fresh(false, false);
        self.body.code.emit(Op::First { dst, src });
        dst.into()
    }

    fn broadcast(&mut self, value: &'u Expr, span: Span) -> Lowered<Value> {
        self.require_uniform_control("`broadcast`", span);
        let mut value = self.value(value)?;
        self.body.code.span = span;
        let extent = self.processors();
        for word in &mut value.words {
            *word = self.first(*word);
            self.body.code.emit(Op::Global { what: Global::Broadcast, extent });
        }
        Ok(value)
    }

    /// `any` or `all`: a step for the test, and then the price of agreement. `all(c)` is `!any(!c)`.
    fn agreement(&mut self, name: &str, test: &'u Expr, span: Span) -> Lowered<Value> {
        if self.body.constructs.iter().any(|construct| construct.kind == ConstructKind::Par) {
            let mistake =
                Diagnostic::new(span, format!("`{name}` is over the processors, and not over the indices of a `par`"))
                    .help(format!("note the outcome in a variable inside the `par`, and ask `{name}` after it"));
            self.report(Failure::in_context(mistake));
        } else {
            self.require_uniform_control(&format!("`{name}`"), span);
        }
        let cond = self.condition(test)?;
        self.body.code.span = span;
        if !self.machine.model().in_lock_step() {
            let dst = self.body.code.fresh(false, true);
            self.body.code.step(Op::Move { dst, src: cond });
            return Ok(Value::bool(dst.into()));
        }
        self.body.code.step(Op::Idle).uniform = false;
        let (flag, extent) = (self.narrow(cond, name == "any"), self.processors());
        let code = &mut self.body.code;
        let dst = code.fresh(false, true);
        code.emit(Op::Any { dst, flag });
        code.emit(Op::Global { what: Global::Agree, extent });
        Ok(Value::bool(if name == "any" { dst.into() } else { code.not(dst.into()) }))
    }

    pub(super) fn within(&mut self, cells: &'u Expr, body: &'u Block) {
        self.require_machine("within", cells.span);
        self.require_uniform_control("`within`", cells.span);
        let wanted = self.int(cells);
        self.body.code.span = cells.span;
        let (extent, all) = (self.first(wanted), self.processors());
        let code = &mut self.body.code;
        let beyond = code.binary(Binary::Below, all, extent);
        let holds = code.not(beyond);
        code.step(Op::Check { holds, requirement: Box::new(Requirement::Extent) });
        code.emit(Op::Global { what: Global::Enter, extent });
        let (cond, end) = (code.binary(Binary::Lt, Operand::Const(0), extent), code.label());
        code.emit(Op::Branch { cond, otherwise: end });
        let awake = code.unmasked(|code| code.binary(Binary::Lt, Operand::Id, extent));
        let mask = if let Operand::Reg(mask) = awake { Some(mask) } else { None };
        self.open(ConstructKind::Within(extent), mask, true);
        self.block_statement(body);
        self.close();
        self.at.exited = false;
        self.body.code.place(end);
    }
}
