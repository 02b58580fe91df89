//! Parameters, constants, memory, counters and records. They may name each other in any order.

use std::collections::HashMap;
use std::sync::Arc;

use super::scope::Binding;
use super::value::Value;
use super::{Lowered, Lowerer, Position};
use crate::base::wording::closest;
use crate::base::{Diagnostic, Span};
use crate::lang::ast::{ExprKind, ItemKind, Name, TypeExpr, TypeKind};
use crate::lang::ir::Operand;
use crate::lang::names::{ItemId, Space};
use crate::lang::types::{Record, Type};
use crate::lang::{Array, Extent, Role};

#[derive(Default)]
pub struct Globals<'u> {
    pub params: Vec<(String, i64)>,
    pub sizes: Vec<String>,
    pub arrays: Vec<Array>,
    pub counters: Vec<String>,
    array_of: HashMap<ItemId, usize>,
    values: HashMap<ItemId, Binding<'u>>,
    records: HashMap<ItemId, Type>,
    /// Declarations that are being worked out.
    open: Vec<ItemId>,
}

impl<'u> Lowerer<'u> {
    pub(super) fn declare_all(&mut self) -> Lowered<()> {
        let files = self.unit.syntax.iter().enumerate();
        let ids = files.flat_map(|(file, syntax)| (0..syntax.items.len()).map(move |index| ItemId { file, index }));
        let ids: Vec<ItemId> = ids.collect();
        self.globals.sizes.push("n".to_owned());
        for &id in &ids {
            if let ItemKind::Memory(role, ty) = &self.item(id).kind {
                self.reserve_memory(id, *role, ty)?;
            }
        }
        for &id in &ids {
            let item = self.item(id);
            match item.kind {
                ItemKind::Function(_) => {}
                ItemKind::Record(_) => drop(self.record_type(id, item.name.span)?),
                _ => drop(self.global_value(id, item.name.span)?),
            }
        }
        let params = self.unit.params();
        let Some(wrong) = self.settings.params.keys().find(|name| !params.contains(&name.as_str())) else {
            return Ok(());
        };
        let help = match closest(wrong, params.iter().copied()) {
            _ if params.is_empty() => "it declares none".to_owned(),
            Some(name) => format!("did you mean `{name}`?"),
            None => format!("it has {}", params.join(", ")),
        };
        Err(Diagnostic::unplaced(format!("the program has no parameter `{wrong}`")).help(help))
    }

    /// Numbers the memory in order of declaration, and finds the sizes that inputs introduce.
    fn reserve_memory(&mut self, id: ItemId, role: Role, ty: &TypeExpr) -> Lowered<()> {
        let Name { text: name, span } = self.item(id).name.clone();
        if role == Role::Shared && !self.machine.model().has_shared_memory() {
            return Err(Diagnostic::new(span, format!("a {} machine has no shared memory", self.machine))
                .help("keep data in variables, and pass it over links"));
        }
        let twin = self.globals.arrays.iter().find(|other| other.name == name && other.role != Role::Shared);
        if let Some(twin) = twin.filter(|_| role != Role::Shared) {
            return Err(Diagnostic::new(span, format!("two inputs or outputs are called `{name}`"))
                .help("rename one of them")
                .note(twin.span, "the other is here"));
        }
        if let (Role::Input, TypeKind::Array(_, length)) = (role, &ty.kind)
            && let ExprKind::Name(size) = &length.kind
            && !matches!(size.as_str(), "processors" | "side")
            && !self.globals.sizes.contains(size)
            && self.declaration(Space::Value, size, length.span)?.is_none()
        {
            self.globals.sizes.push(size.clone());
        }
        self.globals.array_of.insert(id, self.globals.arrays.len());
        let (element, length) = (Type::Int, Extent::Const(1));
        self.globals.arrays.push(Array { name, role, element, length, single: true, emitted: false, span });
        Ok(())
    }

    /// Works out a declaration on its own, whatever the walk was in the middle of.
    fn work_out<T>(&mut self, id: ItemId, used: Span, work: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<T> {
        if self.globals.open.contains(&id) {
            return Err(Diagnostic::new(used, format!("`{}` is defined in terms of itself", self.item(id).name.text))
                .help("to link records, store an index into an array"));
        }
        self.globals.open.push(id);
        let at = self.at;
        self.at = Position { nesting: at.nesting, ..Position::default() };
        let result = self.nested(used, work);
        self.at = at;
        self.globals.open.pop();
        result
    }

    pub(super) fn global_value(&mut self, id: ItemId, used: Span) -> Lowered<Binding<'u>> {
        if let Some(binding) = self.globals.values.get(&id) {
            return Ok(binding.clone());
        }
        let name = &self.item(id).name.text;
        let binding = self.work_out(id, used, |this| match &this.item(id).kind {
            ItemKind::Param(default) => {
                let default = this.constant_int(default, "a parameter")?;
                let value = this.settings.params.get(name).copied().unwrap_or(default);
                this.globals.params.push((name.clone(), value));
                Ok(Binding::Constant(Value::int(Operand::Const(value))))
            }
            ItemKind::Const(ty, value) => this.constant_or_fixed(value, ty.as_ref()),
            ItemKind::Memory(_, ty) => this.memory(this.globals.array_of[&id], ty),
            ItemKind::Counter | ItemKind::Record(_) | ItemKind::Function(_) => {
                this.globals.counters.push(name.clone());
                Ok(Binding::Counter(this.globals.counters.len() - 1))
            }
        })?;
        self.globals.values.insert(id, binding.clone());
        Ok(binding)
    }

    fn memory(&mut self, index: usize, ty: &'u TypeExpr) -> Lowered<Binding<'u>> {
        let (element, length) = match &ty.kind {
            TypeKind::Array(element, length) => (self.type_of(element, None)?, Some(self.extent(length)?)),
            _ => (self.type_of(ty, None)?, None),
        };
        if element.words() == 0 {
            return Err(Diagnostic::new(ty.span, "this memory would hold no words").help("give its elements a field"));
        }
        let array = &mut self.globals.arrays[index];
        (array.element, array.single, array.length) = (element, length.is_none(), length.unwrap_or(Extent::Const(1)));
        Ok(Binding::Memory(index))
    }

    pub(super) fn record_type(&mut self, id: ItemId, used: Span) -> Lowered<Type> {
        if let Some(ty) = self.globals.records.get(&id) {
            return Ok(ty.clone());
        }
        let item = self.item(id);
        let declared = if let ItemKind::Record(fields) = &item.kind { fields.as_slice() } else { &[] };
        let ty = self.work_out(id, used, |this| {
            let mut fields: Vec<(String, Type)> = Vec::new();
            for (name, ty) in declared {
                if fields.iter().any(|(earlier, _)| *earlier == name.text) {
                    return Err(Diagnostic::new(name.span, format!("the field `{}` is declared twice", name.text)));
                }
                fields.push((name.text.clone(), this.type_of(ty, None)?));
            }
            this.within_limits(Type::Record(Arc::new(Record { name: item.name.text.clone(), fields })), item.name.span)
        })?;
        self.globals.records.insert(id, ty.clone());
        Ok(ty)
    }
}
