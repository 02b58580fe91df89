//! Known lower bounds of the problems whose references are in Rust. A problem's file states its own.

use crate::lang::claim::Floor;
use crate::lang::parse_claim;

/// A floor as it would follow `floor` in a problem's file, and its source.
pub type Stated = (&'static str, &'static str);

const READ: &str = "In the worst case every row must be read.";

/// For a problem in which any one row can change the answer.
pub const READS_ALL: &[Stated] = &[("work = Omega(n)", READ), ("steps = Omega(n) on ram, systolic", READ)];

/// For a problem in which any one row can change the same word of the answer.
pub const GATHERS_ALL: &[Stated] = &[
    READS_ALL[0],
    READS_ALL[1],
    (
        "steps = Omega(log(n)) on erew, crew, cores",
        "It is as hard as the OR of n bits (Cook, Dwork and Reischuk, 1986).",
    ),
    ("steps = Omega(sqrt(n)) on mesh", "One word of the answer depends on rows that are that many links away."),
];

pub fn floors(stated: &[Stated]) -> Vec<Floor> {
    let floor = |(text, source): &Stated| Floor::new(parse_claim(text).form?, (*source).to_owned());
    stated.iter().map(floor).collect::<Result<_, _>>().expect("a test reads every problem's floors")
}
