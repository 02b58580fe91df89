//! The types of values, and how they lie in words.
//!
//! `record Best { area: wide, corner: [int; 2] }` has three leaves and seven words: `.area#0` to `.area#4`, then
//! `.corner[0]` and `.corner[1]`.

use std::fmt;
use std::sync::Arc;

use super::ir::WIDE_WORDS;

/// A type. A value is its words in order: a record's fields, an array's elements.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// What a function without a result gives.
    Unit,
    Int,
    Bool,
    Wide,
    Record(Arc<Record>),
    Array(Arc<Type>, usize),
}

/// A record type.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Record {
    pub name: String,
    pub fields: Vec<(String, Type)>,
}

/// A part of a value that has no parts: an `int`, a `bool` or a `wide`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leaf {
    /// How to reach it from the value, such as `.corner[1]`. Empty for the value itself.
    pub path: String,
    pub ty: Type,
}

impl Type {
    pub fn words(&self) -> usize {
        match self {
            Type::Unit => 0,
            Type::Int | Type::Bool => 1,
            Type::Wide => WIDE_WORDS,
            Type::Record(record) => record.fields.iter().map(|(_, ty)| ty.words()).sum(),
            Type::Array(element, length) => element.words() * length,
        }
    }

    pub fn leaves(&self) -> Vec<Leaf> {
        let under = |prefix: String, ty: &Type| {
            ty.leaves().into_iter().map(move |leaf| Leaf { path: format!("{prefix}{}", leaf.path), ty: leaf.ty })
        };
        match self {
            Type::Unit => Vec::new(),
            Type::Int | Type::Bool | Type::Wide => vec![Leaf { path: String::new(), ty: self.clone() }],
            Type::Record(record) => record.fields.iter().flat_map(|(name, ty)| under(format!(".{name}"), ty)).collect(),
            Type::Array(element, length) => (0..*length).flat_map(|i| under(format!("[{i}]"), element)).collect(),
        }
    }

    /// The path of each word. The words of a `wide` end in `#0` to `#4`.
    pub fn word_paths(&self) -> Vec<String> {
        let paths = |leaf: Leaf| match leaf.ty {
            Type::Wide => (0..WIDE_WORDS).map(|limb| format!("{}#{limb}", leaf.path)).collect(),
            _ => vec![leaf.path],
        };
        self.leaves().into_iter().flat_map(paths).collect()
    }

    /// For each word, whether it is a `bool`.
    pub fn bool_words(&self) -> Vec<bool> {
        match self {
            Type::Record(record) => record.fields.iter().flat_map(|(_, ty)| ty.bool_words()).collect(),
            Type::Array(element, length) => element.bool_words().repeat(*length),
            _ => vec![*self == Type::Bool; self.words()],
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Unit => f.write_str("nothing"),
            Type::Int => f.write_str("int"),
            Type::Bool => f.write_str("bool"),
            Type::Wide => f.write_str("wide"),
            Type::Record(record) => f.write_str(&record.name),
            Type::Array(element, length) => write!(f, "[{element}; {length}]"),
        }
    }
}
