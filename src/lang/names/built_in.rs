//! The names that need no declaration. A program may take any of them for itself.

use crate::lang::ast::Namespace;
use crate::lang::words::{self, Class, Word};

/// Those of all machines. Whether this machine has one is the lowering's question.
pub fn words(namespace: Namespace) -> impl Iterator<Item = &'static Word> {
    let classes: &[Class] = match namespace {
        Namespace::Value => &[Class::Value],
        Namespace::Function => &[Class::Function, Class::Link],
        Namespace::Type => &[Class::Type],
    };
    words::all().iter().filter(|word| classes.contains(&word.class))
}

pub fn all(namespace: Namespace) -> impl Iterator<Item = &'static str> {
    words(namespace).map(|word| word.text)
}

pub fn has(namespace: Namespace, name: &str) -> bool {
    all(namespace).any(|known| known == name)
}
