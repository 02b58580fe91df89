//! Limits hold: a job that is too large is refused or cut short, and one that fits is not.

use crate::Scratch;

#[test]
fn an_array_that_no_instruction_names_counts_as_space_but_needs_no_memory() {
    let scratch = Scratch::new();
    for machine in ["ram", "cores(1)", "erew(1)"] {
        let declared = "input a: [int; n]; output o: int; shared unused: [[int; 3]; n * n * n * n * n];";
        scratch.write("p.lks", format!("machine {machine}; {declared} fn main() {{ o = len(unused); }}"));
        for engine in ["fast", "reference"] {
            let run = scratch.ask(&format!("run p.lks --n 1000 --engine {engine}"));
            assert_eq!(run["outputs"]["o"], 10_u64.pow(15));
            assert_eq!(run["space"], 3 * 10_u64.pow(15) + 1001);
        }
        assert!(scratch.expect(2, "run p.lks --n 6000").stderr.contains("space does not fit"));
    }
}

/// The status and the JSON of a command that has this much address space.
#[cfg(target_os = "linux")]
fn within(scratch: &Scratch, mebibytes: u64, line: &str) -> (Option<i32>, serde_json::Value) {
    let mut command = scratch.shell(&format!("ulimit -v {}; exec $0 {line} --json", mebibytes << 10));
    let done = command.env("RAYON_NUM_THREADS", "400").output().unwrap();
    (done.status.code(), serde_json::from_slice(&done.stdout).unwrap_or_default())
}

#[cfg(target_os = "linux")]
#[test]
fn a_lack_of_memory_is_a_refusal() {
    let scratch = Scratch::new();
    scratch.write("rows.txt", "1 2\n".repeat(6_000_000));
    let (status, answer) = within(&scratch, 100, "run hull-graham rows.txt --output hull.csv");
    assert_eq!(status, Some(2));
    assert!(answer["error"]["message"].as_str().unwrap().contains("too little memory"), "{answer}");
    assert_eq!(std::fs::read_dir(scratch.path()).unwrap().count(), 1);
}

#[cfg(target_os = "linux")]
#[test]
fn where_threads_are_short_fewer_give_the_same_result() {
    let scratch = Scratch::new();
    for line in ["verify sum-pram", "run sum-pram --n 2^20 --threads 400"] {
        assert_eq!(within(&scratch, 600, line), (Some(0), scratch.ask(line)), "{line}");
    }
}
