//! The table from each use of a name to its declaration.
//!
//! ```text
//! shared a: [int; n];             `int` BuiltIn, `n` Size(0)
//! fn main() {
//!     var x = id;                 locals[0] is this `x`; `id` BuiltIn
//!     x = a[x];                   `x` Local(0), assigned; `a` Item(file 0, index 0); `x` Local(0), read
//! }
//! ```

use super::ItemId;
use crate::base::Span;
use crate::lang::ast::Namespace;

#[derive(Debug, Default)]
pub struct Resolution {
    /// In source order.
    pub uses: Vec<Use>,
    pub locals: Vec<Local>,
}

#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub span: Span,
    pub namespace: Namespace,
    pub meaning: Meaning,
    pub usage: Usage,
    /// The declaration that it stands in, unless that is `machine`.
    pub within: Option<ItemId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// Index into [`Resolution::locals`].
    Local(usize),
    Item(ItemId),
    /// Index into [`Declarations::sizes`](super::Declarations::sizes).
    Size(usize),
    BuiltIn,
    /// It has none. That is reported, or follows from a mistake that is.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    Read,
    /// On the left of a plain `=`.
    Assigned,
    Called,
}

/// A name that is declared inside a function, or in its head.
#[derive(Clone, Copy, Debug)]
pub struct Local {
    pub span: Span,
    pub namespace: Namespace,
    pub kind: LocalKind,
    /// From where it can first be used to the end of its block.
    pub scope: Span,
    /// The variable of the same name that was in scope until here.
    pub hides: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LocalKind {
    /// A `let`, or a `var`.
    Variable {
        mutable: bool,
    },
    /// Of this function.
    Parameter(ItemId),
    ClosureParameter,
    LoopCounter,
    TypeParameter,
}

impl Resolution {
    /// What the name at exactly `span` means, if a name is used there.
    pub fn meaning_at(&self, span: Span) -> Option<Meaning> {
        let found = self.uses.binary_search_by_key(&(span.file, span.start), |it| (it.span.file, it.span.start));
        let found = &self.uses[found.ok()?];
        (found.span == span).then_some(found.meaning)
    }
}
