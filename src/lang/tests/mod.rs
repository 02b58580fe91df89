//! What the compiler refuses and warns of, and that nothing makes it panic.

mod cases;
mod damage;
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
