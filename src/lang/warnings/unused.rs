//! Names that are declared and never used.
//!
//! Some need no use: what a file declares for others, inputs and outputs, the counter of a loop, the parameters that a
//! caller's `fn` type dictates, and any name that starts with `_`.

use rustc_hash::FxHashSet;

use crate::base::{Diagnostic, Span};
use crate::lang::ast::{ItemKind, Mode};
use crate::lang::names::{ItemId, Local, LocalKind, Meaning, Resolution, Usage};
use crate::lang::unit::is_entry;
use crate::lang::{Role, Unit};

pub fn unused_names(unit: &Unit, resolution: &Resolution, is_library: bool) -> Vec<Diagnostic> {
    let uses = Uses::new(resolution);
    let mut warnings = Vec::new();
    for (index, local) in resolution.locals.iter().enumerate() {
        if !uses.read.contains(&index) && !local.span.text(&unit.files).starts_with('_') {
            warnings.extend(unused_local(unit, resolution, &uses, index));
        }
    }
    let claims = unit.claims().iter().filter_map(|claim| claim.form.as_ref().ok());
    let claimed = claims.flat_map(|claim| claim.variables());
    let claimed: FxHashSet<&String> = claimed.map(|name| &name.text).collect();
    for (id, item) in ItemId::all(&unit.syntax[..usize::from(!is_library)]) {
        let name = &item.name.text;
        let (what, intent) = match item.kind {
            _ if uses.items.contains(&id) || name.starts_with('_') => continue,
            ItemKind::Function(_) if !is_entry(name) => ("function", "call it"),
            // A problem may read any parameter.
            ItemKind::Param(_) if unit.problem.is_none() && !claimed.contains(name) => {
                ("parameter", "put it where its value is meant")
            }
            ItemKind::Const(..) => ("constant", "put it where its value is meant"),
            ItemKind::Memory(Role::Shared, ..) => ("memory", "it counts as space: use it"),
            ItemKind::Counter => ("counter", "it stays 0: add to it with `+=`"),
            ItemKind::Record(_) => ("record", "use it as a type"),
            _ => continue,
        };
        warnings.push(never_used(what, name, item.name.span).help(format!("{intent}, or remove it")));
    }
    warnings
}

#[derive(Default)]
struct Uses {
    /// Indices into [`Resolution::locals`].
    read: FxHashSet<usize>,
    assigned: FxHashSet<usize>,
    /// Used outside their own declaration.
    items: FxHashSet<ItemId>,
    /// Used in any way but a call, as a function is that is passed to another.
    passed: FxHashSet<ItemId>,
}

impl Uses {
    fn new(resolution: &Resolution) -> Self {
        let mut uses = Uses::default();
        for used in &resolution.uses {
            match used.meaning {
                Meaning::Local(local) if used.usage == Usage::Assigned => _ = uses.assigned.insert(local),
                Meaning::Local(local) => _ = uses.read.insert(local),
                Meaning::Item(id) => {
                    uses.items.extend((used.within != Some(id)).then_some(id));
                    uses.passed.extend((used.usage != Usage::Called).then_some(id));
                }
                Meaning::Size(_) | Meaning::BuiltIn | Meaning::Unknown => {}
            }
        }
        uses
    }
}

fn never_used(what: &str, name: &str, span: Span) -> Diagnostic {
    Diagnostic::warning(span, format!("the {what} `{name}` is never used"))
}

/// The warning for a local that nothing reads, if it needs one.
fn unused_local(unit: &Unit, resolution: &Resolution, uses: &Uses, index: usize) -> Option<Diagnostic> {
    let Local { span, kind, hides, .. } = resolution.locals[index];
    let (name, is_assigned) = (span.text(&unit.files), uses.assigned.contains(&index));
    let never_read = Diagnostic::warning(span, format!("`{name}` is assigned, but never read"));
    let remove = format!("remove it, or call it `_{name}` if that is meant");
    match kind {
        LocalKind::Variable { .. } => {
            let warning = if is_assigned { never_read } else { never_used("variable", name, span) };
            Some(match hides.map(|outer| resolution.locals[outer]) {
                Some(outer) if outer.kind == (LocalKind::Variable { mutable: true }) => warning
                    .help(format!("this declares a second `{name}`; to change the first, write `{name} = ...;`"))
                    .note(outer.span, "the first is here"),
                _ => warning.help(format!("another name may stand where it was meant; if not, {remove}")),
            })
        }
        LocalKind::Parameter(id) => {
            let item = id.item(&unit.syntax);
            let ItemKind::Function(function) = &item.kind else { return None };
            let parameter = function.parameters.iter().find(|parameter| parameter.name.span == span)?;
            if uses.passed.contains(&id) || is_entry(&item.name.text) {
                return None;
            }
            match is_assigned {
                false => Some(never_used("parameter", name, span).help(remove)),
                true if parameter.mode == Mode::Var => {
                    Some(never_read.help("a `var` parameter is a copy; to change the caller's variable, write `inout`"))
                }
                true => None,
            }
        }
        LocalKind::ClosureParameter | LocalKind::LoopCounter | LocalKind::TypeParameter => None,
    }
}
