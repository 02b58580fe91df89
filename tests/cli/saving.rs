//! Nothing is lost: no output replaces an input, a file is whole or absent, and a failure to write is reported.

use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};

use crate::Scratch;

const COPY: &str = "use \"twice.lks\"; machine erew(n); input a: [int; n]; output b: [int; n]; claim steps = O(1);
    fn main() { b[id] = twice(a[id]); }";

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("copy.lks", COPY).write("a.csv", "1\n2\n");
    scratch.write("twice.lks", "fn twice(x: int) -> int { 2 * x }").write("times.csv", "n,t\n1,1\n2,2\n4,4\n");
    scratch
}

fn drafts(scratch: &Scratch) -> Vec<fs::DirEntry> {
    let files = fs::read_dir(scratch.path()).unwrap().flatten();
    files.filter(|file| file.file_name().to_string_lossy().starts_with('.')).collect()
}

#[test]
fn no_output_replaces_a_file_that_is_read_under_any_name() {
    let scratch = scratch();
    scratch.write("problem.lks", scratch.expect(0, "show problems::sum").stdout);
    scratch.expect(0, "run copy.lks --n 2 --trace t.ron");
    let cases = [
        ("copy.lks", "run copy.lks --output out.csv"),
        ("twice.lks", "run copy.lks --picture out.svg"),
        ("a.csv", "run copy.lks --input a=a.csv --trace out.csv"),
        ("problem.lks", "run sum-pram --solves problem.lks --output out.csv"),
        ("twice.lks", "verify copy.lks --report out.html"),
        ("copy.lks", "verify copy.lks sum-pram --report out.html"),
        ("times.csv", "fit times.csv --claim t=O(n) --report out.html"),
        ("t.ron", "export t.ron out.csv"),
    ];
    for (input, command) in cases {
        let (before, output) = (scratch.read(input), scratch.path().join(command.split(' ').next_back().unwrap()));
        for link in [symlink, fs::hard_link] {
            link(scratch.path().join(input), &output).unwrap();
            let refusal = scratch.expect(2, command).stderr;
            assert!(refusal.contains("would overwrite the input") && refusal.contains(input), "{command}: {refusal}");
            assert_eq!(fs::read_to_string(&output).unwrap(), before);
            fs::remove_file(&output).unwrap();
        }
    }
}

#[test]
fn the_file_behind_standard_input_is_an_input() {
    let scratch = scratch();
    let rows = File::open(scratch.path().join("a.csv")).unwrap();
    let done = scratch.command().args(["run", "copy.lks", "-", "--output", "a.csv"]).stdin(rows).output().unwrap();
    assert_eq!((done.status.code(), scratch.read("a.csv").as_str()), (Some(2), "1\n2\n"));
}

#[test]
fn a_link_to_a_new_file_is_followed_and_a_circle_is_refused() {
    let scratch = scratch();
    symlink("new.csv", scratch.path().join("link.csv")).unwrap();
    scratch.expect(2, "run copy.lks a.csv --output link.csv --trace new.csv");
    scratch.expect(0, "run copy.lks a.csv --output link.csv");
    assert_eq!(scratch.read("new.csv"), "b\n2\n4\n");
    symlink("circle.csv", scratch.path().join("circle.csv")).unwrap();
    assert!(scratch.expect(2, "run copy.lks a.csv --output circle.csv").stderr.contains("in a circle"));
}

#[test]
fn a_log_behind_a_descriptor_is_added_to() {
    let scratch = scratch();
    for output in ["/dev/stdout >> log", "/dev/stderr 2>> log", "/dev/fd/3 3>> log", "log 2>> log"] {
        scratch.write("log", "kept\n");
        assert!(scratch.shell(&format!("$0 run copy.lks a.csv --output {output}")).output().unwrap().status.success());
        let log = scratch.read("log");
        assert!(log.starts_with("kept\n") && log.contains("b\n2\n4\n"), "{output}: {log}");
    }
}

#[test]
fn a_file_that_may_not_be_written_is_kept() {
    let scratch = scratch();
    let path = scratch.write("b.csv", "kept").path().join("b.csv");
    fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(0o444)).unwrap();
    scratch.expect(2, "run copy.lks a.csv --output b.csv");
    assert_eq!(scratch.read("b.csv"), "kept");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let scratch = scratch();
    for command in ["run copy.lks", "run copy.lks --json", "verify copy.lks", "list", "--help", "completions bash"] {
        let done = scratch.shell(&format!("$0 {command} > /dev/full")).output().unwrap();
        assert_eq!(done.status.code(), Some(2), "{command}");
        assert!(String::from_utf8_lossy(&done.stderr).contains("cannot write to standard output"), "{command}");
    }
    scratch.expect(2, "run copy.lks --output /dev/full");
}

/// An export that has begun to write, and waits for the rest of its trace.
fn half_done_export(scratch: &Scratch, setup: &str) -> (Child, String) {
    scratch.expect(0, "run copy.lks --n 2 --trace t.ron");
    let trace = scratch.read("t.ron");
    let mut command = scratch.shell(&format!("{setup} exec $0 export - out.csv"));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    let (head, tail) = trace.split_at(trace.len() - 10);
    std::io::Write::write_all(child.stdin.as_mut().unwrap(), head.as_bytes()).unwrap();
    while drafts(scratch).is_empty() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    (child, tail.to_owned())
}

fn send(signal: i32, child: &Child) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap().success());
}

#[test]
fn a_signal_ends_the_process_and_leaves_no_file_also_under_nohup() {
    for (setup, signal) in [("", libc::SIGTERM), ("", libc::SIGALRM), ("trap '' HUP;", libc::SIGTERM)] {
        let scratch = scratch();
        let (mut child, _) = half_done_export(&scratch, setup);
        let _open = child.stdin.take();
        send(signal, &child);
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert!(drafts(&scratch).is_empty() && !scratch.path().join("out.csv").exists());
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let scratch = scratch();
    let (mut child, rest) = half_done_export(&scratch, "trap '' HUP;");
    send(libc::SIGHUP, &child);
    std::io::Write::write_all(&mut child.stdin.take().unwrap(), rest.as_bytes()).unwrap();
    assert!(child.wait().unwrap().success() && scratch.read("out.csv").starts_with("step,"));
}
