//! `lockstep run`.

use super::failure::{Failure, Status};

#[derive(clap::Args)]
pub struct Args {}

pub fn execute(_args: Args, _json: bool) -> Result<Status, Failure> {
    todo!()
}
