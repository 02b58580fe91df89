//! Results as people and scripts read them: tables, JSON, plots, pictures and pages.

pub mod answer;
pub mod claims;
pub mod formats;
pub mod grades;
pub mod json;
pub mod picture;
pub mod profile;
mod script;
pub mod viewer;
