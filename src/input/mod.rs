//! Bytes to exact numbers.

mod units;

pub use units::Units;
