//! Parameters, constants, memory, counters and records. They may name each other in any order.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::scope::Binding;
use super::value::Value;
use super::{Failure, Lowered, Lowerer, Position};
use crate::base::wording::closest;
use crate::base::{Diagnostic, Span};
use crate::lang::ast::{ItemKind, Name, TypeExpr, TypeKind};
use crate::lang::flow;
use crate::lang::ir::{Binary, Fact, Function, Op, Operand, Requirement};
use crate::lang::names::ItemId;
use crate::lang::types::{Record, Type};
use crate::lang::{Array, Extent, Role};
use crate::machine::{Ports, Side};

#[derive(Default)]
pub struct Globals<'u> {
    pub params: Vec<(String, i64)>,
    pub arrays: Vec<Array>,
    /// Any further `arrays` stand in for the parameters of a function that is not called.
    declared_arrays: usize,
    pub counters: Vec<String>,
    array_of: HashMap<ItemId, usize>,
    /// These two have `None` for a declaration with a mistake.
    values: HashMap<ItemId, Option<Binding<'u>>>,
    records: HashMap<ItemId, Option<Type>>,
    /// Declarations that are being worked out.
    open: Vec<ItemId>,
}

impl Globals<'_> {
    pub fn is_stand_in(&self, array: usize) -> bool {
        array >= self.declared_arrays
    }
}

impl<'u> Lowerer<'u> {
    pub(super) fn declare_all(&mut self) {
        for (id, item) in ItemId::all(&self.unit.syntax) {
            if let ItemKind::Memory(role, _, side) = item.kind {
                self.reserve_memory(id, role, side);
            }
        }
        self.globals.declared_arrays = self.globals.arrays.len();
        for (id, item) in ItemId::all(&self.unit.syntax) {
            match item.kind {
                ItemKind::Function(_) | ItemKind::Broken(..) => {}
                ItemKind::Record(_) => _ = self.attempt(|this| this.record_type(id, item.name.span)),
                _ => _ = self.attempt(|this| this.global_value(id, item.name.span)),
            }
        }
        self.check_given_params();
    }

    fn check_given_params(&mut self) {
        let params = self.unit.params();
        let is_wrong = |name: &&String| !params.contains(&name.as_str()) && !self.unit.may_have_lost(name);
        let Some(wrong) = self.settings.params.keys().find(is_wrong) else { return };
        let help = match closest(wrong, params.iter().copied()) {
            _ if params.is_empty() => "it declares none".to_owned(),
            Some(name) => format!("did you mean `{name}`?"),
            None => format!("it has {}", params.join(", ")),
        };
        self.report(Diagnostic::unplaced(format!("the program has no parameter `{wrong}`")).help(help));
    }

    /// The program's own objection to the parameters that it is given: an assertion on constants that every run fails.
    pub(super) fn refusal_of_params(&self, entry: &Function) -> Option<Diagnostic> {
        if self.settings.params.is_empty() {
            return None;
        }
        let mut skipped_until = 0;
        for (pc, instr) in entry.code.iter().enumerate() {
            if let Op::Check { holds: Operand::Const(0), requirement } = &instr.op
                && let Requirement::Assertion(why) = &**requirement
                && instr.mask.is_none()
                && pc >= skipped_until
            {
                let given: Vec<_> =
                    self.settings.params.iter().map(|(name, value)| format!("{name} = {value}")).collect();
                let why = why.as_deref().unwrap_or("this assertion would fail");
                let message = format!("the program cannot run with {}: {why}", given.join(", "));
                return Some(Diagnostic::new(instr.span, message).help("choose another value"));
            }
            skipped_until = skipped_until.max(flow::target(&instr.op).unwrap_or(0));
        }
        None
    }

    /// Numbers the memory in order of declaration.
    fn reserve_memory(&mut self, id: ItemId, role: Role, side: Option<(Side, Span)>) {
        let Name { text: name, span } = self.item(id).name.clone();
        if role == Role::Shared && !self.machine.model().has_shared_memory() {
            let mistake = Diagnostic::new(span, format!("a {} machine has no shared memory", self.machine));
            self.report(mistake.help("keep data in variables, and pass it over links"));
        }
        if let Some((_, span)) = side.filter(|_| self.machine.model().ports != Ports::Sides && !self.any_machine) {
            let mistake = Diagnostic::new(span, format!("the machine `{}` has no ports on its sides", self.machine));
            self.report(mistake.help("leave this out, or use `machine systolic_grid(rows, columns);`"));
        }
        // Two in one file have been reported as declared twice.
        let is_twin = |other: &&Array| other.name == name && other.role != Role::Shared && other.span.file != span.file;
        if let Some(twin) = self.globals.arrays.iter().find(is_twin).filter(|_| role != Role::Shared) {
            let mistake = Diagnostic::new(span, format!("two inputs or outputs are called `{name}`"));
            self.report(mistake.help("rename one of them").note(twin.span, "the other is here"));
        }
        self.globals.array_of.insert(id, self.globals.arrays.len());
        let (element, length) = (Type::Int, Extent::Const(1));
        self.globals.arrays.push(Array {
            name,
            role,
            element,
            length,
            shape: None,
            single: true,
            emitted: false,
            side: side.map(|(side, _)| side),
            span,
        });
    }

    /// Works out a declaration on its own, whatever the pass was in the middle of. Its own mistakes are reported here.
    fn work_out<T>(
        &mut self,
        id: ItemId,
        used: Span,
        work: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<Option<T>> {
        if self.globals.open.contains(&id) {
            let item = self.item(id);
            let mistake = Diagnostic::new(used, format!("`{}` is defined in terms of itself", item.name.text));
            let is_record = matches!(item.kind, ItemKind::Record(_));
            return Err(if is_record {
                mistake.help("to link records, store an index into an array")
            } else {
                mistake
            }
            .into());
        }
        self.globals.open.push(id);
        let (at, advisory) = (self.at, std::mem::take(&mut self.pass.findings.advisory));
        self.at = Position { nesting: at.nesting, ..Position::default() };
        let result = self.attempt(|this| this.nested(used, work));
        (self.at, self.pass.findings.advisory) = (at, advisory);
        self.globals.open.pop();
        Ok(result)
    }

    pub(super) fn global_value(&mut self, id: ItemId, used: Span) -> Lowered<Binding<'u>> {
        if let Some(binding) = self.globals.values.get(&id) {
            return binding.clone().ok_or(Failure::Unknown);
        }
        let name = &self.item(id).name.text;
        let binding = self.work_out(id, used, |this| match &this.item(id).kind {
            ItemKind::Param(default) => {
                let default = this.constant_int(default, "a parameter")?;
                let value =
                    this.settings.params.get(name).or(this.settings.defaults.get(name)).copied().unwrap_or(default);
                this.globals.params.push((name.clone(), value));
                Ok(Binding::Constant(Value::int(Operand::Const(value))))
            }
            ItemKind::Const(ty, value) => this.constant_or_fixed(value, ty.as_ref()),
            ItemKind::Memory(_, ty, _) => this.memory(this.globals.array_of[&id], ty),
            ItemKind::Record(_) | ItemKind::Function(_) | ItemKind::Broken(..) => unreachable!("`{name}` is no value"),
            ItemKind::Counter => {
                this.globals.counters.push(name.clone());
                Ok(Binding::Counter(this.globals.counters.len() - 1))
            }
        })?;
        self.globals.values.insert(id, binding.clone());
        binding.ok_or(Failure::Unknown)
    }

    fn memory(&mut self, index: usize, ty: &'u TypeExpr) -> Lowered<Binding<'u>> {
        let (mut columns, has_side) = (None, self.globals.arrays[index].side.is_some());
        let (element, length) = match &ty.kind {
            TypeKind::Array(element, length) => {
                let element = self.attempt(|this| match this.matrix_row(element, has_side)? {
                    Some((element, length)) => {
                        columns = Some(length);
                        this.type_of(element, None)
                    }
                    None => this.type_of(element, None),
                });
                // Without its length, the uses of the array can still be checked.
                let length = self.attempt(|this| this.extent(length)).unwrap_or(Extent::Fact(Fact::Size(0)));
                (element.ok_or(Failure::Unknown)?, Some(length))
            }
            _ => (self.type_of(ty, None)?, None),
        };
        if element.words() == 0 {
            return Err(Diagnostic::new(ty.span, "this memory would hold no words")
                .help("give its elements a field")
                .into());
        }
        let array = &mut self.globals.arrays[index];
        (array.element, array.single, array.length) = (element, length.is_none(), length.unwrap_or(Extent::Const(1)));
        if let Some(columns) = columns {
            let rows = array.length.clone();
            array.length = Extent::Binary(Binary::Mul, Box::new(rows.clone()), Box::new(columns.clone()));
            array.shape = Some([rows, columns]);
        }
        Ok(Binding::Memory(index))
    }

    pub(super) fn record_type(&mut self, id: ItemId, used: Span) -> Lowered<Type> {
        if let Some(ty) = self.globals.records.get(&id) {
            return ty.clone().ok_or(Failure::Unknown);
        }
        let item = self.item(id);
        let declared = if let ItemKind::Record(fields) = &item.kind { fields.as_slice() } else { &[] };
        let ty = self.work_out(id, used, |this| {
            let mut fields: Vec<(String, Type)> = Vec::new();
            let mut names = HashSet::new();
            for (name, ty) in declared {
                if !names.insert(&name.text) {
                    this.report(Diagnostic::new(name.span, format!("the field `{}` is declared twice", name.text)));
                } else if let Some(ty) = this.attempt(|this| this.type_of(ty, None)) {
                    fields.push((name.text.clone(), ty));
                }
            }
            if fields.len() < declared.len() {
                return Err(Failure::Unknown);
            }
            this.within_limits(Type::Record(Arc::new(Record { name: item.name.text.clone(), fields })), item.name.span)
        })?;
        self.globals.records.insert(id, ty.clone());
        ty.ok_or(Failure::Unknown)
    }
}
