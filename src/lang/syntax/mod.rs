//! Text to a syntax tree. Source is read here and nowhere else: declarations, claims and comments alike.
//!
//! Parsing never fails. It gives a tree together with its mistakes, and what it could not read stays in the tree as a
//! [`Broken`](ast::Broken) part, about which the later passes keep quiet.

pub mod ast;
mod braces;
pub mod claim;
mod comments;
pub mod lexer;
mod parser;
pub mod walk;

pub use comments::summary;
pub use parser::{names_machine, parse, parse_claim, starts_declaration};
