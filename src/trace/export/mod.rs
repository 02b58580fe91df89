//! One writer for each format. The viewer, which also draws pictures, is in `report`.

mod csv;
mod dot;
mod perfetto;
mod ron;
mod vcd;

pub use self::csv::Csv;
pub use self::dot::Dot;
pub use self::perfetto::Perfetto;
pub use self::ron::Ron;
pub use self::vcd::Vcd;
