//! What a claim may name: that depends on the program and on its problem, but on no run.

use crate::base::Diagnostic;
use crate::lang::claim::Form;
use crate::lang::words::{self, Class};
use crate::lang::{Name, Unit};
use crate::problem::Problem;

/// The quantities that counting gives too.
pub const COUNTABLE: [&str; 5] = ["steps", "processors", "space", "registers", "cost"];

/// The quantities that a claim may name whatever the program declares.
pub fn built_in_quantities() -> Vec<&'static str> {
    words::of(Class::Quantity).collect()
}

/// A mistake for each quantity or variable of `claim` that no run can measure.
pub fn unknown_measures(claim: &Form, unit: &Unit, sizes: &[&str], problem: &dyn Problem) -> Vec<Diagnostic> {
    let from_runs = [&unit.counters(), problem.size_names()].concat();
    let quantities = [built_in_quantities(), from_runs.clone()].concat();
    let variables = [sizes.to_vec(), unit.params(), from_runs].concat();
    let mut mistakes = unknown("quantity", [&claim.quantity], &quantities, unit);
    mistakes.extend(unknown("variable", claim.variables(), &variables, unit));
    mistakes
}

/// A mistake for each name in a floor of the problem's file `unit` that not every program has.
pub fn unknown_in_floor(floor: &Form, unit: &Unit) -> Vec<Diagnostic> {
    let mut mistakes = unknown("quantity", [&floor.quantity], &[&COUNTABLE[..], &["work"]].concat(), unit);
    mistakes.extend(unknown("variable", floor.variables(), &[unit.sizes(), unit.params()].concat(), unit));
    mistakes
}

/// A mistake for each family of `claim` that the problem lacks.
pub fn unknown_families(claim: &Form, unit: &Unit, problem: &dyn Problem) -> Vec<Diagnostic> {
    if claim.families.is_empty() {
        return Vec::new();
    }
    let families = problem.families();
    let known: Vec<&str> = families.iter().map(|family| family.name.as_str()).collect();
    unknown("family", &claim.families, &known, unit)
}

fn unknown<'a>(kind: &str, names: impl IntoIterator<Item = &'a Name>, known: &[&str], unit: &Unit) -> Vec<Diagnostic> {
    let (mut mistakes, mut reported) = (Vec::new(), Vec::new());
    for Name { text: name, span } in names {
        if known.contains(&name.as_str()) || reported.contains(&name) || unit.may_have_lost(name) {
            continue;
        }
        reported.push(name);
        let mistake = Diagnostic::new(*span, format!("there is no {kind} `{name}` here"))
            .help(format!("the choices are {}", known.join(", ")))
            .suggest(name, known.iter().copied().filter(|_| name.len() > 2));
        mistakes.push(mistake);
    }
    mistakes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::claim::UNRESERVED;
    use crate::problem::PORT_QUANTITIES;

    #[test]
    fn the_listed_quantities_are_those_that_are_measured() {
        let measured = [&COUNTABLE[..], &["work"], &UNRESERVED, &PORT_QUANTITIES].concat();
        assert_eq!(std::collections::BTreeSet::from_iter(built_in_quantities()), measured.into_iter().collect());
    }
}
