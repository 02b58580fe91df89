//! What the compiler refuses and warns of, and that nothing makes it panic.

mod cases;
pub mod damage;
mod refusals;

use super::catalog::{Embedded, Loader};
use super::{Settings, Unit};
use crate::base::Source;

fn unit(text: &str) -> Unit {
    Unit::parse(Source { name: "test.lks".to_owned(), text: text.to_owned() }, &Embedded)
}

#[test]
fn built_in_files_have_no_mistake_and_raise_no_warning() {
    for file in Embedded.built_in() {
        let (unit, settings) = (unit(&file.text), Settings::default());
        let is_library = file.name.starts_with("lib/");
        let found = if is_library { unit.check_library(&settings) } else { unit.check(&settings).diagnostics };
        assert!(found.is_empty(), "{}\n{}", file.name, found[0].render(&unit.files));
    }
}

#[test]
fn a_thorough_check_makes_the_same_code() {
    for (name, file) in Embedded.programs() {
        let (unit, settings) = (unit(&file.text), Settings::default());
        let (quick, thorough) = (unit.compile(&settings).unwrap(), unit.check(&settings).program.unwrap());
        assert!(quick.functions == thorough.functions, "{name}");
    }
}

#[test]
fn the_table_of_loops_gives_each_ones_line_and_parent() {
    let text = "machine crew(n); output o: [int; n];
        fn twice() { for i in 0..2 { o[id] += i; } }
        fn main() {
            while o[id] < 9 {
                twice();
            }
            par j in 0..n { o[j] = 0; }
        }";
    let program = unit(text).compile(&Settings::default()).unwrap();
    let (code, loops) = (&program.functions[0].code, &program.functions[0].loops);
    let lines: Vec<_> =
        loops.all.iter().map(|it| (it.span.line, it.parent.map(|up| loops.all[up].span.line))).collect();
    assert_eq!(lines, [(7, None), (4, None), (2, Some(4))]);

    let first_store = code.iter().position(|instr| matches!(instr.op, super::ir::Op::Store { .. })).unwrap();
    assert_eq!(loops.around(first_store).map(|it| it.span.line).collect::<Vec<_>>(), [2, 4]);
    assert_eq!(loops.around(code.len() - 1).count(), 0);
}
