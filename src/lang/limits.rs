//! How large a program may be. `docs/limits.md` states these.

/// Bytes in one source file.
pub const SOURCE_BYTES: usize = 1 << 20;
/// Files in one program.
pub const FILES: usize = 256;
/// Brackets, blocks and operators inside one another.
pub const NESTING: usize = 500;
/// The same, counted through expanded calls.
pub const EXPANDED_NESTING: usize = 2_000;
/// Instructions after calls are expanded.
pub const INSTRUCTIONS: usize = 1_000_000;
/// Expressions and instructions handled in all passes together.
pub const EFFORT: usize = 30_000_000;
/// The same for an editor's question, which must be answered at once.
pub const EFFORT_OF_A_QUESTION: usize = 500_000;
/// Words in one value.
pub const VALUE_WORDS: usize = 1_024;
/// Records and arrays inside one another.
pub const TYPE_NESTING: usize = 32;
/// Names in scope in one function.
pub const NAMES_IN_SCOPE: usize = 2_000;
/// Operators in a length, after constants are put in.
pub const EXTENT_NODES: usize = 500;
/// Words and signs in a claim. This also limits how deep all that walks a formula recurses.
pub const CLAIM_TOKENS: usize = 400;
