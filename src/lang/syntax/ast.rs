//! A program as it is written.

use std::collections::HashSet;

use super::claim::{Claim, Floor};
use crate::base::Span;
use crate::lang::{ProblemName, Role};
use crate::machine::{Kind, Side};

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// One file's declarations.
#[derive(Debug, Default)]
pub struct File {
    pub machine: Option<Machine>,
    pub problem: Option<(ProblemName, Span)>,
    pub claims: Vec<Claim>,
    /// Each without its source, and as it was read.
    pub floors: Vec<(Floor, Claim)>,
    pub uses: Vec<Use>,
    /// What it leaves to the program that uses it to declare.
    pub needs: Vec<Name>,
    pub items: Vec<Item>,
    /// The `//` comments that have a line to themselves.
    pub comments: Vec<Span>,
    /// The words of declarations that could not be read. Any of them may have been meant as a new name.
    pub skipped_words: Vec<Name>,
    /// Declarations may be lost whose names nobody knows: a `use` is broken, or a comment never ends.
    pub incomplete: bool,
    /// The lines with a brace that does not match. What else is wrong there is most likely the same mistake.
    pub mended_lines: HashSet<u32>,
}

/// What is left of a statement or a declaration with a mistake in its syntax.
#[derive(Debug, Default)]
pub struct Broken {
    /// Its words outside braces. Any of them may have been meant as a new name.
    pub words: Vec<Name>,
    /// It declares a variable whose name is missing.
    pub lacks_name: bool,
    pub blocks: Vec<Block>,
}

/// A value, a function and a type may share a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Value,
    Function,
    Type,
}

impl Namespace {
    /// What messages call a name in it.
    pub fn noun(self) -> &'static str {
        match self {
            Namespace::Value => "variable",
            Namespace::Function => "function",
            Namespace::Type => "type",
        }
    }
}

#[derive(Debug)]
pub struct Machine {
    pub kind: Kind,
    /// Nothing, the number of processors, or the rows and the columns.
    pub size: Vec<Expr>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Use {
    pub path: String,
    pub built_in: bool,
    pub span: Span,
}

#[derive(Debug)]
pub struct Item {
    pub name: Name,
    pub kind: ItemKind,
}

#[derive(Debug)]
pub enum ItemKind {
    Param(Expr),
    Const(Option<TypeExpr>, Expr),
    Memory(Role, TypeExpr, Option<(Side, Span)>),
    Counter,
    Record(Vec<(Name, TypeExpr)>),
    Function(Function),
    Broken(Namespace, Broken),
}

impl Item {
    pub fn namespace(&self) -> Namespace {
        match self.kind {
            ItemKind::Function(_) => Namespace::Function,
            ItemKind::Record(_) => Namespace::Type,
            ItemKind::Broken(namespace, _) => namespace,
            ItemKind::Param(_) | ItemKind::Const(..) | ItemKind::Memory(..) | ItemKind::Counter => Namespace::Value,
        }
    }
}

#[derive(Debug)]
pub struct Function {
    pub generics: Vec<Name>,
    pub parameters: Vec<Parameter>,
    pub result: Option<TypeExpr>,
    pub body: Block,
}

impl Function {
    /// Whether it takes only values of fixed types, so that its body means the same at every call.
    pub fn is_plain(&self) -> bool {
        let takes_value = |parameter: &Parameter| {
            let kind = parameter.ty.as_ref().map(|ty| &ty.kind);
            parameter.mode != Mode::Const && matches!(kind, Some(TypeKind::Named(_) | TypeKind::Array(..)))
        };
        self.generics.is_empty() && self.parameters.iter().all(takes_value)
    }
}

#[derive(Debug)]
pub struct Parameter {
    pub name: Name,
    pub mode: Mode,
    /// Only a closure may leave it out.
    pub ty: Option<TypeExpr>,
}

impl Parameter {
    pub fn namespace(&self) -> Namespace {
        match &self.ty {
            Some(TypeExpr { kind: TypeKind::Function(_), .. }) => Namespace::Function,
            _ => Namespace::Value,
        }
    }
}

/// How an argument is passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Value,
    Var,
    Inout,
    Const,
}

impl Mode {
    /// The mode of a closure's parameter, which need not repeat the `inout` or `const` of the `fn` type.
    pub fn under(self, promised: Mode) -> Mode {
        match (self, promised) {
            (Mode::Value, Mode::Inout | Mode::Const) => promised,
            _ => self,
        }
    }
}

#[derive(Debug)]
pub struct TypeExpr {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum TypeKind {
    Named(String),
    Array(Box<TypeExpr>, Box<Expr>),
    /// `[T]`: an array in memory.
    Memory(Box<TypeExpr>),
    Function(Box<FunctionType>),
}

#[derive(Debug)]
pub struct FunctionType {
    pub parameters: Vec<(Mode, TypeExpr)>,
    pub result: Option<TypeExpr>,
}

#[derive(Debug)]
pub struct Block {
    pub statements: Vec<Statement>,
    /// The last expression, if no semicolon follows it.
    pub tail: Option<Box<Expr>>,
    /// The closing brace.
    pub end: Span,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    /// For a statement with a block, its head.
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Declare { name: Name, mutable: bool, ty: Option<TypeExpr>, value: Option<Expr> },
    Assign { place: Expr, operator: Option<Operator>, value: Expr },
    Expr(Expr),
    While { condition: Expr, bound: Option<Expr>, body: Block },
    For { range: Box<Range>, bound: Option<Expr>, body: Block },
    Par { range: Box<Range>, body: Block },
    Break,
    Continue,
    Return(Option<Expr>),
    Phase(String, Block),
    Within(Expr, Block),
}

/// `i in a..b`.
#[derive(Debug)]
pub struct Range {
    pub name: Name,
    pub from: Expr,
    pub to: Expr,
    pub inclusive: bool,
    pub reversed: bool,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

impl Expr {
    /// Moves the content out, which [`Drop`] forbids to do directly.
    pub fn take_kind(&mut self) -> ExprKind {
        std::mem::replace(&mut self.kind, ExprKind::Int(0))
    }
}

/// Chains of operators inside one another make a tree far deeper than the parser's own recursion.
impl Drop for Expr {
    fn drop(&mut self) {
        if !matches!(self.kind, ExprKind::Int(_) | ExprKind::Name(_)) {
            let kind = self.take_kind();
            crate::base::stack::recurse(|| drop(kind));
        }
    }
}

#[derive(Debug)]
pub enum ExprKind {
    Int(i64),
    Bool(bool),
    Text(String),
    Name(String),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Call(Name, Vec<Expr>),
    Field(Box<Expr>, Name),
    Index(Box<Expr>, Box<Expr>),
    Record(Name, Vec<(Name, Expr)>, Rest),
    Array(Vec<Expr>),
    Repeat(Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    Block(Block),
    Closure(Box<Function>),
    Broken(Box<Broken>),
}

/// The fields that a record's literal does not name.
#[derive(Debug)]
pub enum Rest {
    None,
    Zero,
    From(Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Mul,
    Div,
    Rem,
    Add,
    Sub,
    Shl,
    Shr,
    And,
    Xor,
    Or,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    AndAlso,
    OrElse,
}

/// Each operator with its symbol and how tightly it binds.
const OPERATORS: [(Operator, &str, u8); 18] = [
    (Operator::Mul, "*", 9),
    (Operator::Div, "/", 9),
    (Operator::Rem, "%", 9),
    (Operator::Add, "+", 8),
    (Operator::Sub, "-", 8),
    (Operator::Shl, "<<", 7),
    (Operator::Shr, ">>", 7),
    (Operator::And, "&", 6),
    (Operator::Xor, "^", 5),
    (Operator::Or, "|", 4),
    (Operator::Eq, "==", 3),
    (Operator::Ne, "!=", 3),
    (Operator::Lt, "<", 3),
    (Operator::Le, "<=", 3),
    (Operator::Gt, ">", 3),
    (Operator::Ge, ">=", 3),
    (Operator::AndAlso, "&&", 2),
    (Operator::OrElse, "||", 1),
];

impl Operator {
    pub fn from_symbol(symbol: &str) -> Option<Operator> {
        OPERATORS.iter().find(|entry| entry.1 == symbol).map(|entry| entry.0)
    }

    pub fn symbol(self) -> &'static str {
        OPERATORS[self as usize].1
    }

    pub fn precedence(self) -> u8 {
        OPERATORS[self as usize].2
    }

    pub fn compares(self) -> bool {
        self.precedence() == Operator::Eq.precedence()
    }
}
