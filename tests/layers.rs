//! The boundaries that `docs/architecture.md` draws, checked on the source text.

use std::fs;
use std::path::{Path, PathBuf};

/// A layer may name only those after it.
const LAYERS: [&str; 14] = [
    "cli", "lsp", "api", "report", "verify", "trace", "driver", "problem", "input", "engine", "cost", "lang",
    "machine", "base",
];

struct File {
    /// Under `src`, such as `["engine", "tiles", "mod.rs"]`.
    path: Vec<String>,
    /// Without comment lines.
    code: String,
}

impl File {
    fn new(path: &str, text: &str) -> File {
        let lines: Vec<_> = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        File { path: path.split(['/', '\\']).map(str::to_owned).collect(), code: lines.join("\n") }
    }

    fn name(&self) -> String {
        self.path.join("/")
    }

    fn is_test(&self) -> bool {
        self.path.iter().any(|part| part.starts_with("test") || part == "fuzz.rs")
    }

    /// The code before the file's own tests.
    fn product(&self) -> &str {
        if self.is_test() { "" } else { self.code.split("#[cfg(test)]\nmod tests {").next().unwrap() }
    }

    /// What follows each path to the crate's root: a layer, or else something that hides which layer it is.
    fn named_at_root(&self) -> Vec<&str> {
        let depth = self.path.len() - usize::from(self.path.last().unwrap() == "mod.rs");
        let up_to_root = "super::".repeat(depth);
        let after = self.code.split("crate::").skip(1).chain(self.product().split(&up_to_root).skip(1));
        after.map(|rest| rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()).collect()
    }

    fn upward_imports(&self) -> Vec<&str> {
        let own = LAYERS.iter().position(|layer| *layer == self.path[0]).expect("every folder is a layer");
        self.named_at_root().into_iter().filter(|name| !LAYERS[own..].contains(name)).collect()
    }
}

fn sources() -> Vec<File> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut folders, mut files): (Vec<PathBuf>, _) = (vec![root.clone()], Vec::new());
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if folder != root && path.extension().is_some_and(|ending| ending == "rs") {
                let name = path.strip_prefix(&root).unwrap().to_str().unwrap();
                files.push(File::new(name, &fs::read_to_string(&path).unwrap()));
            }
        }
    }
    assert!(LAYERS.iter().all(|layer| files.iter().any(|file| file.path[0] == *layer)));
    files
}

/// Fails if product code holds one of `words` at the start of a name, unless its path begins with one of `allowed`.
#[track_caller]
fn only_in(allowed: &[&str], words: &[&str]) {
    let mut found = Vec::new();
    for file in sources().iter().filter(|file| !allowed.iter().any(|start| file.name().starts_with(start))) {
        let code = file.product();
        let starts_name = |at: usize| !code[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_');
        for word in words {
            if code.match_indices(word).any(|(at, _)| starts_name(at)) {
                found.push(format!("{}: {word}", file.name()));
            }
        }
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn imports_point_down_the_list() {
    for file in sources() {
        assert!(file.upward_imports().is_empty(), "{} names {:?}", file.name(), file.upward_imports());
    }
}

#[test]
fn an_upward_import_is_seen_however_it_is_spelled() {
    let is_caught = |path, text| !File::new(path, text).upward_imports().is_empty();
    assert!(is_caught("cost/outline.rs", "use crate::engine::Run;"));
    assert!(is_caught("cost/outline.rs", "fn f() { crate::verify::verify(); }"));
    assert!(is_caught("cost/outline.rs", "use crate::{engine, lang};"));
    assert!(is_caught("cost/outline.rs", "use crate::Compiler;"));
    assert!(is_caught("cost/outline.rs", "use super::super::engine::Run;"));
    assert!(is_caught("cost/mod.rs", "use super::engine::Run;"));
    assert!(!is_caught("cost/outline.rs", "use super::Count;\nuse crate::lang::ir;\n// crate::engine"));
}

#[test]
fn problems_and_readers_know_no_engine() {
    for file in sources().iter().filter(|file| ["problem", "input"].contains(&file.path[0].as_str())) {
        assert!(!file.named_at_root().contains(&"engine"), "{}", file.name());
    }
}

#[test]
fn only_the_driver_starts_an_engine() {
    only_in(&["driver", "engine"], &["Simulator"]);
}

#[test]
fn only_the_models_and_replay_tell_machines_apart() {
    let kinds =
        ["Ram", "Erew", "Crew", "Crcw", "Cores", "Mesh", "Systolic", "*", "{"].map(|name| format!("Kind::{name}"));
    only_in(&["machine", "trace/replay"], &kinds.each_ref().map(String::as_str));
}

#[test]
fn only_the_command_line_prints_or_opens_files() {
    only_in(
        &["cli"],
        &["std::fs", "std::env", "std::process", "stdin(", "stdout(", "stderr(", "println!", "eprintln!"],
    );
}

#[test]
fn files_are_read_and_written_only_where_inputs_are_protected() {
    only_in(
        &["cli/load.rs", "cli/save"],
        &["File::open", "File::create", "File::options", "OpenOptions", "fs::write("],
    );
    only_in(&["cli/load.rs"], &["fs::read(", "fs::read_to_string("]);
    // A grading process reads its job from a pipe, which is no file.
    only_in(&["cli/load.rs", "cli/grade/worker.rs"], &["stdin()"]);
}

#[test]
fn threads_start_only_where_the_feature_guards_them() {
    only_in(&["cli", "lsp", "base/parallel.rs", "engine/tiles"], &["std::thread", "rayon"]);
}

#[test]
fn no_function_fails_with_a_bare_string() {
    // `Machine::from_str` is public, and was released that way.
    for file in sources().iter().filter(|file| file.name() != "machine/kind.rs") {
        let fails_so =
            |line: &&str| line.contains("Result<") && line.contains(", String>") || line.contains("Err = String");
        assert_eq!(file.product().lines().find(fails_so), None, "{}", file.name());
    }
}

#[test]
fn the_manual_lists_the_layers_in_this_order() {
    let rows = include_str!("../docs/architecture.md").lines().filter_map(|line| line.strip_prefix("| `src/"));
    assert_eq!(rows.map(|row| row.split('`').next().unwrap()).collect::<Vec<_>>(), LAYERS);
}
