//! The words of the language, each with a line on what it means.
//!
//! The parser and the table of names take their keywords and built-in names from here, and so do highlighting,
//! completion and hover. Tests hold the rest of the list to the parser's source, the machines and the claims.

use std::sync::LazyLock;

/// What a word is, which also says where it may stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// It starts a declaration. Elsewhere all but `fn` may be names.
    Declaration,
    /// A word of statements, which no name may be.
    Keyword,
    /// A word of statements or of a function's head. Elsewhere it may be a name.
    Contextual,
    /// It follows the type of an input or output.
    Stream,
    /// `true` and `false`, which no name may be either.
    Literal,
    Type,
    /// It follows `machine`.
    Machine,
    Value,
    Function,
    /// A function that gives a neighbour's variable.
    Link,
    /// The next three stand only in a claim or a floor.
    ClaimKeyword,
    ClaimFunction,
    Quantity,
}

/// A word that has two meanings, as `int` has, is listed twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    pub text: &'static str,
    pub class: Class,
    /// The word with what follows it, such as `min(a, b)`.
    pub usage: &'static str,
    /// Sentences for one line, with code between backticks.
    pub about: &'static str,
}

pub fn all() -> &'static [Word] {
    static WORDS: LazyLock<Vec<Word>> = LazyLock::new(|| {
        let mut words = Vec::new();
        for (class, rows) in TABLES {
            for (usage, about) in rows {
                let text = usage.split([' ', '(', ';']).next().unwrap_or(usage);
                words.push(Word { text, class, usage, about });
            }
        }
        words
    });
    &WORDS
}

/// The spellings of one class.
pub fn of(class: Class) -> impl Iterator<Item = &'static str> + Clone {
    all().iter().filter(move |word| word.class == class).map(|word| word.text)
}

pub fn find(class: Class, text: &str) -> Option<&'static Word> {
    all().iter().find(|word| word.class == class && word.text == text)
}

/// Whether no name may be spelt like this.
pub fn is_reserved(text: &str) -> bool {
    static RESERVED: LazyLock<Vec<&str>> =
        LazyLock::new(|| of(Class::Keyword).chain(of(Class::Literal)).chain(["fn"]).collect());
    RESERVED.contains(&text)
}

/// Each row is a usage, which starts with the word, and what it means.
type Table = &'static [(&'static str, &'static str)];

const TABLES: [(Class, Table); 13] = [
    (Class::Declaration, DECLARATIONS),
    (Class::Keyword, KEYWORDS),
    (Class::Contextual, CONTEXTUAL),
    (Class::Stream, STREAMS),
    (Class::Literal, LITERALS),
    (Class::Type, TYPES),
    (Class::Machine, MACHINES),
    (Class::Value, VALUES),
    (Class::Function, FUNCTIONS),
    (Class::Link, LINKS),
    (Class::ClaimKeyword, CLAIM_KEYWORDS),
    (Class::ClaimFunction, CLAIM_FUNCTIONS),
    (Class::Quantity, QUANTITIES),
];

const DECLARATIONS: Table = &[
    ("machine erew(n);", "The machine, and its number of processors."),
    ("solves sum;", "The problem that supplies inputs and judges the answer."),
    ("param k = 4;", "An integer that `--set k=8` replaces."),
    ("const LAST = k - 1;", "A value that is worked out at compile time, at no price."),
    ("input a: [int; n];", "Memory that the host fills before the run."),
    ("output total: int;", "Memory that the host prints after the run."),
    ("shared tree: [int; 2 * n];", "Working memory, which starts at zero."),
    ("counter swaps;", "A total that the run reports. `swaps += 1;` adds to it, and nothing can read it."),
    ("claim steps = O(log(n));", "A bound for `lockstep verify` to judge."),
    ("record Point { x: int, y: int }", "A record type."),
    ("fn twice(x: int) -> int { 2 * x }", "A function. Every processor runs `main`."),
    ("use lib::sort;", "The declarations of a built-in file, or of a file beside this one, named in quotes."),
    ("needs d;", "In a used file: the program that uses it declares this name."),
    ("floor steps = Omega(n) on ram;", "In a problem's file: a known lower bound for those machines."),
];

const KEYWORDS: Table = &[
    ("let x = 1;", "A variable that is never assigned again."),
    ("var x = 1;", "A variable that may be assigned again. `var x: T;` starts at zero."),
    ("if c { } else { }", "A choice, which may give a value. In lock step the arms run one after the other."),
    ("else { }", "The arm for the processors on which the test is false."),
    ("while c { }", "Repeats the block as long as the test is true."),
    ("for i in a..b { }", "Counts from `a` to `b - 1`. `a..=b` includes `b`."),
    ("in a..b", "The range of a `for` or a `par`."),
    ("break;", "Leaves the innermost loop."),
    ("continue;", "Goes on with the next round of the innermost loop."),
    ("return x;", "Leaves the function, with its result if it has one."),
];

const CONTEXTUAL: Table = &[
    ("par i in a..b { }", "Deals the range out to the processors, in rounds if it is longer than they are many."),
    ("phase \"merge\" { }", "A block whose counts are reported under this name."),
    ("within m { }", "The first `m` cells of a line act as a line of their own."),
    ("at_most K", "A uniform bound on a loop's rounds. A processor that needs more is a fault."),
    ("reverse(a..b)", "In a `for`: counts down from `b - 1` to `a`."),
    ("inout x: T", "A parameter that stands for the caller's `var`, which the function may change."),
];

const STREAMS: Table = &[
    ("from west", "The side of a systolic grid at which an input enters. A matrix has a stream for each cell there."),
    ("to east", "The side of a systolic grid at which an output leaves. A matrix has a stream for each cell there."),
];

const LITERALS: Table = &[("true", "The `bool` that holds."), ("false", "The `bool` that does not hold.")];

const TYPES: Table = &[
    ("int", "A signed integer of 64 bits. Overflow is a fault."),
    ("bool", "`true` or `false`."),
    ("wide", "A signed integer of 320 bits, for exact products. It has no division."),
];

const MACHINES: Table = &[
    ("ram", "One processor."),
    ("erew(p)", "A PRAM on which no two processors read one word in one step, and no two write one."),
    ("crew(p)", "A PRAM on which no two processors write one word in one step."),
    ("crcw_common(p)", "A PRAM on which the writers of one word must agree."),
    ("crcw_arbitrary(p)", "A PRAM on which any one of a word's writers may win."),
    ("crcw_priority(p)", "A PRAM on which the writer with the lowest `id` wins."),
    ("cores(k)", "Cores that share memory, and run at their own pace between barriers."),
    ("mesh(p)", "The least square grid that holds `p` processors and whose side is a power of 2."),
    ("systolic(p)", "A line of cells, with one port at cell 0."),
    ("systolic_grid(rows, columns)", "A grid of cells, with ports on its sides."),
    ("ring(p)", "A row of processors whose two ends are neighbours."),
    ("torus(p)", "A mesh whose rows and columns close to rings."),
    ("hypercube(p)", "The least power of 2 that holds `p` processors. The numbers of neighbours differ in one bit."),
];

const VALUES: Table = &[
    ("id", "The processor's number, from 0."),
    ("processors", "The size of the machine."),
    ("row", "The processor's row in a grid, from 0 in the north."),
    ("col", "The processor's column in a grid, from 0 in the west."),
    ("side", "The number of rows, and of columns, of a square grid."),
    ("INT_MIN", "The least `int`, which is -2^63."),
    ("INT_MAX", "The greatest `int`, which is 2^63 - 1."),
];

const FUNCTIONS: Table = &[
    ("min(a, b)", "The lesser of two values. Records and arrays are ordered word by word."),
    ("max(a, b)", "The greater of two values. Records and arrays are ordered word by word."),
    ("abs(x)", "The absolute value of an `int` or a `wide`."),
    ("log2(x)", "The logarithm to base 2, rounded up. It is 0 at 0 and 1."),
    ("isqrt(x)", "The square root, rounded down."),
    ("random(k)", "One of 0 to `k - 1`, each as likely. Each processor draws for itself."),
    ("int(b)", "1 for `true`, and 0 for `false`."),
    ("wide(x)", "An `int` as a `wide`."),
    ("len(a)", "The declared length of an array."),
    ("assert(c, \"why\")", "A fault if `c` is false. The message may be left out."),
    ("print(\"x is\", x)", "A line for each active processor. It is free, and changes no count."),
    ("take(a)", "The next element of an input, through the port."),
    ("emit(out, v)", "Appends a value to an output, through the port."),
    ("broadcast(x)", "Processor 0's value, made uniform."),
    ("any(c)", "Whether `c` is true on some processor. It is uniform."),
    ("all(c)", "Whether `c` is true on every processor. It is uniform."),
    ("barrier()", "Waits for all cores."),
];

const LINKS: Table = &[
    ("north(x, edge)", "The variable `x` of the neighbour one row up, or `edge` where there is none."),
    ("south(x, edge)", "The variable `x` of the neighbour one row down, or `edge` where there is none."),
    ("west(x, edge)", "The variable `x` of the neighbour one column to the left, or `edge` where there is none."),
    ("east(x, edge)", "The variable `x` of the neighbour one column to the right, or `edge` where there is none."),
    ("left(x, edge)", "The variable `x` of the processor before this one, or `edge` where there is none."),
    ("right(x, edge)", "The variable `x` of the processor after this one, or `edge` where there is none."),
    ("across(x, bit)", "The variable `x` of processor `id ^ (1 << bit)` of a hypercube. `bit` must be uniform."),
];

const CLAIM_KEYWORDS: Table = &[
    ("refuted", "The claim is tempting but false. `verify` fails if it holds."),
    ("mean", "The claim is about the mean over inputs and coins, and not about the worst."),
    ("on sorted, uniform", "Only these input families. After `floor`, only these machines."),
    ("where k <= n", "Only sizes that meet these comparisons."),
    ("O(f)", "From some size on, at most a constant times `f`."),
    ("Omega(f)", "From some size on, at least a constant times `f`."),
    ("Theta(f)", "Both `O(f)` and `Omega(f)`."),
];

const CLAIM_FUNCTIONS: Table = &[
    ("log(x)", "The logarithm to base 2, and at least 1."),
    ("logstar(x)", "How often the logarithm must be taken to reach 1, and at least 1."),
    ("sqrt(x)", "The square root."),
    ("min(x, y)", "The least of the formulas."),
    ("max(x, y)", "The greatest of the formulas."),
];

const QUANTITIES: Table = &[
    ("steps", "The time of the run."),
    ("processors", "The size of the machine."),
    ("space", "The words of declared memory, and of the deepest stack."),
    ("registers", "The most words that one processor holds at once."),
    ("cost", "`steps` times `processors`."),
    ("work", "The active processors, summed over the steps."),
    ("reads", "The words read from memory, by all processors together."),
    ("writes", "The words written to memory, by all processors together."),
    ("transfers", "The words that active processors receive over links."),
    ("period", "The most steps from taking one element at the port to taking the next."),
    ("report_steps", "The steps from taking a `report` command to emitting its last word."),
];

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use include_dir::include_dir;

    use super::*;
    use crate::machine::Kind;

    #[test]
    fn the_machines_and_links_are_those_of_the_models() {
        assert_eq!(BTreeSet::from_iter(of(Class::Machine)), Kind::ALL.map(Kind::name).into());
        let links = Kind::ALL.iter().flat_map(|kind| kind.model().links).map(|link| link.name);
        assert_eq!(BTreeSet::from_iter(of(Class::Link)), links.collect());
    }

    #[test]
    fn every_word_that_the_parser_quotes_is_listed() {
        // The parser knows these only to advise those who are used to another language.
        let foreign = "and or not as mut def func function void struct import include elif elsif elseif long auto";
        let mut quoted = BTreeSet::new();
        for file in include_dir!("$CARGO_MANIFEST_DIR/src/lang/syntax/parser").files() {
            let is_word = |text: &&str| {
                text.starts_with(char::is_alphabetic) && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            };
            quoted.extend(file.contents_utf8().unwrap().split('"').filter(is_word));
        }
        for text in &quoted {
            let is_listed = all().iter().any(|word| word.text == *text);
            assert!(is_listed || foreign.split(' ').any(|word| word == *text), "`{text}` is not listed");
        }
        let read_by_the_parser = [Class::Keyword, Class::Contextual, Class::Stream, Class::ClaimKeyword];
        for text in read_by_the_parser.into_iter().chain([Class::ClaimFunction]).flat_map(of) {
            assert!(quoted.contains(text), "the parser does not know `{text}`");
        }
    }

    #[test]
    fn the_textmate_grammar_has_each_class_whole() {
        let grammar = include_str!("../../editors/vscode/lockstep.tmLanguage.json");
        for (class, _) in TABLES {
            let pattern = format!("({})", of(class).collect::<Vec<_>>().join("|"));
            assert!(grammar.contains(&pattern), "for {class:?}, the grammar in editors/ needs {pattern}");
        }
    }

    #[test]
    fn the_viewer_colours_every_keyword() {
        let script = include_str!("../report/viewer/page/source.js");
        let list = script.split_once("const KEYWORDS =").unwrap().1.split_once(';').unwrap().0;
        let coloured = list.split(|c: char| !c.is_alphabetic() && c != '_').filter(|word| !word.is_empty());
        let keywords = [Class::Declaration, Class::Keyword, Class::Contextual].into_iter().flat_map(of);
        assert_eq!(BTreeSet::from_iter(coloured), keywords.collect());
    }

    #[test]
    fn each_word_is_listed_once_in_its_class_and_the_manual_has_it() {
        let manual = [
            include_str!("../../docs/language.md"),
            include_str!("../../docs/machines.md"),
            include_str!("../../docs/claims.md"),
        ];
        let in_manual: BTreeSet<&str> =
            manual.iter().flat_map(|page| page.split(|c: char| !c.is_alphanumeric() && c != '_')).collect();
        for word in all() {
            assert_eq!(find(word.class, word.text), Some(word));
            assert!(in_manual.contains(word.text), "{word:?}");
        }
    }
}
