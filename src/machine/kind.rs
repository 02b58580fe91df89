//! The kinds of machine that a program can name.

use std::fmt;
use std::str::FromStr;

use super::model::Model;
use super::{cores, hypercube, mesh, pram, ram, ring, systolic};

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
    /// A grid of cells, with ports on its sides.
    SystolicGrid,
    /// A row whose two ends are neighbours.
    Ring,
    /// A square grid whose rows and columns close to rings.
    Torus,
    /// A power of two processors, which are neighbours if their numbers differ in one bit.
    Hypercube,
}

impl Kind {
    pub(crate) const ALL: [Kind; 13] = [
        Kind::Ram,
        Kind::Erew,
        Kind::Crew,
        Kind::CrcwCommon,
        Kind::CrcwArbitrary,
        Kind::CrcwPriority,
        Kind::Cores,
        Kind::Mesh,
        Kind::Systolic,
        Kind::SystolicGrid,
        Kind::Ring,
        Kind::Torus,
        Kind::Hypercube,
    ];

    /// The name that programs use.
    pub fn name(self) -> &'static str {
        self.model().name
    }

    pub(crate) fn model(self) -> &'static Model {
        match self {
            Kind::Ram => &ram::RAM,
            Kind::Erew => &pram::EREW,
            Kind::Crew => &pram::CREW,
            Kind::CrcwCommon => &pram::CRCW_COMMON,
            Kind::CrcwArbitrary => &pram::CRCW_ARBITRARY,
            Kind::CrcwPriority => &pram::CRCW_PRIORITY,
            Kind::Cores => &cores::CORES,
            Kind::Mesh => &mesh::MESH,
            Kind::Systolic => &systolic::LINE,
            Kind::SystolicGrid => &systolic::GRID,
            Kind::Ring => &ring::RING,
            Kind::Torus => &mesh::TORUS,
            Kind::Hypercube => &hypercube::HYPERCUBE,
        }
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
        Kind::ALL.into_iter().find(|kind| kind.name() == text).ok_or_else(|| {
            let names = Kind::ALL.map(Kind::name).join(", ");
            format!("there is no machine `{text}`; the machines are {names}")
        })
    }
}
