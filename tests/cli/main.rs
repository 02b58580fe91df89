//! Tests that drive the binary as a user would.

mod baselines;
mod basics;
mod check;
mod coins;
mod cole;
mod commands;
mod compare;
mod constants;
mod course;
mod cube;
mod depth;
mod depth3;
mod docs;
mod grade;
mod graphs;
mod hostile;
mod hull;
mod hull3;
mod input;
mod judge;
mod ler;
mod library;
mod limits;
mod lsp;
mod matrices;
mod mer;
mod mesh;
mod networks;
mod printing;
mod problems;
mod proofs;
mod run;
#[cfg(unix)]
mod saving;
mod search;
mod sizes;
mod systolic;
mod trace;
mod traffic;
mod verify;

use std::collections::HashMap;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use serde_json::value::RawValue;

/// An empty folder to run commands in.
pub struct Scratch(tempfile::TempDir);

/// How a command ended.
pub struct Done {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Scratch {
    pub fn new() -> Self {
        Scratch(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path().join(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lockstep"));
        command.current_dir(self.path());
        command
    }

    /// A line for the shell, in which `$0` is the binary.
    #[cfg(unix)]
    pub fn shell(&self, line: &str) -> Command {
        let mut command = Command::new("sh");
        command.current_dir(self.path()).args(["-c", &line.replace("$0", "\"$0\""), env!("CARGO_BIN_EXE_lockstep")]);
        command
    }

    pub fn call(&self, args: &[&str]) -> Done {
        let output = self.command().args(args).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Done { status: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// Runs a command line whose words are separated by spaces, and expects an exit status.
    #[track_caller]
    pub fn expect(&self, status: i32, line: &str) -> Done {
        let done = self.call(&line.split_whitespace().collect::<Vec<_>>());
        assert_eq!(done.status, status, "`lockstep {line}`\n{}{}", done.stdout, done.stderr);
        done
    }

    /// The JSON of a command line that succeeds.
    #[track_caller]
    pub fn ask(&self, line: &str) -> Value {
        self.expect(0, &format!("{line} --json")).json()
    }
}

impl Default for Scratch {
    fn default() -> Self {
        Self::new()
    }
}

impl Done {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }

    /// The JSON under these keys as it was printed. A `Value` would round a number beyond 64 bits.
    pub fn raw(&self, keys: &[&str]) -> &str {
        let members = |text| serde_json::from_str::<HashMap<String, &RawValue>>(text).unwrap();
        keys.iter().fold(&self.stdout, |text, key| members(text)[*key].get())
    }
}
