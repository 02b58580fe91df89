//! The page that steps through a run.
