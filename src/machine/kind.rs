//! The kinds of machine that a program can name.

use std::fmt;
use std::str::FromStr;

/// A kind of machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// One processor.
    Ram,
    /// A PRAM with exclusive reads and exclusive writes.
    Erew,
    /// A PRAM with concurrent reads and exclusive writes.
    Crew,
    /// A PRAM whose concurrent writers must agree.
    CrcwCommon,
    /// A PRAM on which a seeded one of the concurrent writers wins.
    CrcwArbitrary,
    /// A PRAM on which the lowest concurrent writer wins.
    CrcwPriority,
    /// Cores that run at their own pace between barriers.
    Cores,
    /// A square grid.
    Mesh,
    /// A line of cells with a port at cell 0.
    Systolic,
}

const NAMES: [(Kind, &str); 9] = [
    (Kind::Ram, "ram"),
    (Kind::Erew, "erew"),
    (Kind::Crew, "crew"),
    (Kind::CrcwCommon, "crcw_common"),
    (Kind::CrcwArbitrary, "crcw_arbitrary"),
    (Kind::CrcwPriority, "crcw_priority"),
    (Kind::Cores, "cores"),
    (Kind::Mesh, "mesh"),
    (Kind::Systolic, "systolic"),
];

impl Kind {
    /// The name that programs use.
    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }

    /// Whether all processors share one program counter.
    pub(crate) fn in_lock_step(self) -> bool {
        !matches!(self, Kind::Ram | Kind::Cores)
    }

    /// Whether processors talk over links instead of through memory.
    pub(crate) fn is_network(self) -> bool {
        matches!(self, Kind::Mesh | Kind::Systolic)
    }

    pub(crate) fn is_pram(self) -> bool {
        self.in_lock_step() && !self.is_network()
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Kind {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        NAMES.iter().find(|(_, name)| *name == text).map(|(kind, _)| *kind).ok_or_else(|| {
            let names = NAMES.map(|(_, name)| name).join(", ");
            format!("there is no machine `{text}`; the machines are {names}")
        })
    }
}
