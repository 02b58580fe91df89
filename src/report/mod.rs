//! Results as people and scripts read them: tables, JSON, plots, pictures and pages.

pub mod activity;
pub mod answer;
pub mod catalog;
pub mod claims;
pub mod comparison;
pub mod formats;
pub mod grades;
pub mod json;
mod markup;
pub mod picture;
pub mod plot;
pub mod profile;
mod script;
mod table;
pub mod viewer;
