//! What the word at a place stands for, and where that is declared.

use super::{Analysis, encloses};
use crate::base::Span;
use crate::lang::Type;
use crate::lang::ast::{ItemKind, Name, Namespace};
use crate::lang::names::{ItemId, Meaning, built_in};
use crate::lang::syntax::lexer::Kind;
use crate::lang::words::{self, Class, Word};

#[derive(Clone, Copy)]
pub(super) enum Symbol<'a> {
    Local(usize),
    Item(ItemId),
    /// The record, and the field's name in it.
    Field(ItemId, &'a Name),
    Size(usize),
    Word(&'static Word),
    /// What a `use` names.
    File(u32),
}

impl Analysis {
    /// Where the name at `offset` is declared. For a `use`, that is the start of its file.
    pub fn definition(&self, offset: usize) -> Option<Span> {
        match self.symbol_at(offset)?.1 {
            Symbol::Local(local) => Some(self.resolution.locals[local].span),
            Symbol::Item(id) => Some(id.item(&self.unit.syntax).name.span),
            Symbol::Field(_, name) => Some(name.span),
            // Nothing declares `n`.
            Symbol::Size(size) => (size > 0).then(|| self.unit.declarations.sizes[size].span),
            Symbol::Word(_) => None,
            Symbol::File(file) => Some(Span { file, start: 0, end: 0, line: 1 }),
        }
    }

    /// The word that holds `offset` or ends there, with its meaning. The span of `(x)` is that of the name in it.
    pub(super) fn symbol_at(&self, offset: usize) -> Option<(Span, Symbol<'_>)> {
        let tokens = self.unit.tokens(0).take_while(|token| token.span.start as usize <= offset);
        let words = tokens.filter(|token| matches!(token.kind, Kind::Word | Kind::Text));
        let span = words.last().filter(|token| offset <= token.span.end as usize)?.span;
        if let Some((used, file)) = self.unit.used_files.iter().find(|(used, _)| encloses(*used, span)) {
            return Some((*used, Symbol::File(*file)));
        }
        let top = &self.unit.syntax[0];
        let mut claims = top.claims.iter().chain(top.floors.iter().map(|(_, claim)| claim));
        if claims.any(|claim| encloses(claim.span, span)) {
            return Some((span, self.in_claim(span)?));
        }
        if let Some(used) = self.resolution.uses.iter().find(|used| encloses(used.span, span)) {
            let symbol = match used.meaning {
                Meaning::Local(local) => Symbol::Local(local),
                Meaning::Item(id) => Symbol::Item(id),
                Meaning::Size(size) => Symbol::Size(size),
                Meaning::BuiltIn => {
                    Symbol::Word(built_in::words(used.namespace).find(|word| word.text == self.text(span))?)
                }
                Meaning::Unknown => return None,
            };
            return Some((used.span, symbol));
        }
        Some((span, self.declared_at(span).or_else(|| self.field_at(span)).or_else(|| self.keyword_at(span))?))
    }

    pub(super) fn text(&self, span: Span) -> &str {
        span.text(&self.unit.files)
    }

    fn declared_at(&self, span: Span) -> Option<Symbol<'_>> {
        if let Some(local) = self.resolution.locals.iter().position(|local| local.span == span) {
            return Some(Symbol::Local(local));
        }
        ItemId::all(&self.unit.syntax[..1]).find_map(|(id, item)| match &item.kind {
            _ if item.name.span == span => Some(Symbol::Item(id)),
            ItemKind::Record(fields) => {
                fields.iter().find(|(name, _)| name.span == span).map(|(name, _)| Symbol::Field(id, name))
            }
            _ => None,
        })
    }

    /// In a generic function a field may be that of several records. Then it is that of the one declared first.
    fn field_at(&self, span: Span) -> Option<Symbol<'_>> {
        let owners = self.observations.owners.get(&span)?;
        let fields = owners.iter().flat_map(|owner| self.fields_of(owner));
        let named = fields.filter(|(_, name)| name.text == self.text(span));
        named.min_by_key(|(_, name)| (name.span.file, name.span.start)).map(|(id, name)| Symbol::Field(id, name))
    }

    /// The fields of a record type, as they are declared. A type keeps only names, and two files may use the same.
    pub(super) fn fields_of(&self, ty: &Type) -> Vec<(ItemId, &Name)> {
        let Type::Record(record) = ty else { return Vec::new() };
        let declaration = ItemId::all(&self.unit.syntax).find_map(|(id, item)| {
            let ItemKind::Record(fields) = &item.kind else { return None };
            let has_its_fields = fields.iter().map(|(name, _)| &name.text).eq(record.fields.iter().map(|it| &it.0));
            (item.name.text == record.name && has_its_fields).then_some((id, fields))
        });
        declaration.map_or(Vec::new(), |(id, fields)| fields.iter().map(|(name, _)| (id, name)).collect())
    }

    fn keyword_at(&self, span: Span) -> Option<Symbol<'_>> {
        use Class::*;
        let is_machine = self.unit.syntax[0].machine.as_ref().is_some_and(|machine| encloses(machine.span, span));
        let classes =
            [Declaration, Keyword, Contextual, Stream, Literal].into_iter().chain(is_machine.then_some(Machine));
        // After a dot stands a field, whatever it is called.
        let before = self.unit.files[0].text[..span.start as usize].trim_end();
        let is_field = before.ends_with('.') && !before.ends_with("..");
        let on_its_line = !self.unit.files[0].text[before.len()..span.start as usize].contains('\n');
        word_of(classes, self.text(span)).filter(|_| !(is_field && on_its_line))
    }

    fn in_claim(&self, span: Span) -> Option<Symbol<'_>> {
        let name = self.text(span);
        let is_applied = self.unit.files[0].text[span.end as usize..].trim_start().starts_with('(');
        if is_applied {
            return word_of([Class::ClaimKeyword, Class::ClaimFunction], name);
        }
        if let Ok(Some(id)) = self.unit.declarations.find(&self.unit.syntax, Namespace::Value, name, span)
            && matches!(id.item(&self.unit.syntax).kind, ItemKind::Param(_) | ItemKind::Counter)
        {
            return Some(Symbol::Item(id));
        }
        let size = self.unit.declarations.size(name).map(Symbol::Size);
        size.or_else(|| word_of([Class::Quantity, Class::ClaimKeyword, Class::Machine], name))
    }
}

fn word_of<'a>(classes: impl IntoIterator<Item = Class>, text: &str) -> Option<Symbol<'a>> {
    classes.into_iter().find_map(|class| words::find(class, text)).map(Symbol::Word)
}
