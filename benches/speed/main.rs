//! `cargo bench`: the simulator against native code, in one run. It prints the tables of `docs/performance.md`.

mod native;

use std::hint::black_box;
use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::Value;

const TRIES: usize = 5;

struct Timed {
    seconds: f64,
    processor_steps: f64,
    result: Value,
}

fn command(program: &str, n: usize, flags: &[&str]) -> Command {
    let is_built_in = program.contains('-');
    let own = format!("{}/benches/speed/programs/{program}.lks", env!("CARGO_MANIFEST_DIR"));
    let mut command = Command::new(env!("CARGO_BIN_EXE_lockstep"));
    command.args(["run", if is_built_in { program } else { &own }, "--n", &n.to_string(), "--json"]).args(flags);
    command
}

/// The least time of several tries, and what the last gave.
fn best<T>(mut work: impl FnMut() -> T) -> (f64, T) {
    let mut once = || {
        let start = Instant::now();
        let result = work();
        (start.elapsed().as_secs_f64(), result)
    };
    (1..TRIES).fold(once(), |(least, _), _| {
        let (seconds, result) = once();
        (seconds.min(least), result)
    })
}

/// Times the whole process: compiling, running and printing.
fn simulate(program: &str, n: usize, flags: &[&str]) -> Timed {
    let (seconds, output) = best(|| command(program, n, flags).output().expect("the binary starts"));
    assert!(output.status.success(), "{program}: {}", String::from_utf8_lossy(&output.stderr));
    let result: Value = serde_json::from_slice(&output.stdout).expect("it prints JSON");
    let processor_steps = ["steps", "processors"].map(|key| result[key].as_f64().expect("a count")).iter().product();
    Timed { seconds, processor_steps, result }
}

impl Timed {
    fn billions_a_second(&self) -> f64 {
        self.processor_steps / self.seconds / 1e9
    }
}

/// The most memory that a run holds, in MiB, as Linux reports it while the run lasts.
fn peak_memory(program: &str, n: usize) -> Option<f64> {
    let mut child = command(program, n, &[]).stdout(std::process::Stdio::null()).spawn().expect("the binary starts");
    let mut peak = None;
    while child.try_wait().expect("it can be watched").is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
        peak = line.and_then(|line| line.trim_end_matches("kB").trim().parse::<f64>().ok()).or(peak);
        std::thread::sleep(Duration::from_millis(2));
    }
    peak.map(|kibibytes| kibibytes / 1024.0)
}

/// Each program that has a twin, with its n as a power of 2.
const TWINS: [(&str, u32); 13] = [
    ("scan", 22),
    ("bitonic", 20),
    ("tree", 22),
    ("scatter", 20),
    ("jump", 20),
    ("contest", 20),
    ("product", 18),
    ("tally", 13),
    ("stencil", 18),
    ("butterfly", 18),
    ("heapsort", 20),
    ("mergesort", 20),
    ("smooth", 16),
];

fn against_native() {
    println!(
        "| Program | n | Native | One thread | AVX2 | Portable | Two threads gain |\n|---|---|---|---|---|---|---|"
    );
    let mut product = 1.0;
    for (name, bits) in TWINS {
        let (native, wanted) = best(|| native::run(name, black_box(1 << bits)));
        let [one, avx2, portable, two] =
            [("1", "avx512"), ("1", "avx2"), ("1", "portable"), ("2", "avx512")].map(|(threads, vectors)| {
                let timed = simulate(name, 1 << bits, &["--threads", threads, "--vectors", vectors]);
                let output = timed.result["outputs"].as_object().and_then(|outputs| outputs.values().next());
                assert_eq!(output.and_then(|output| output.get(0).unwrap_or(output).as_i64()), Some(wanted), "{name}");
                timed.seconds / native
            });
        let (milliseconds, gain) = (native * 1e3, one / two);
        println!("| `{name}` | 2^{bits} | {milliseconds:.0} ms | {one:.1} | {avx2:.1} | {portable:.1} | {gain:.1} |");
        product *= one;
    }
    println!("\nThe geometric mean on one thread is {:.1}.", product.powf(1.0 / TWINS.len() as f64));
}

/// Runs that should take about as long as each other.
fn pairs() {
    let trace = format!("{}/phases.ron", env!("CARGO_TARGET_TMPDIR"));
    let time = |name: &str, bits: u32, flags: &[&str]| {
        simulate(name, 1 << bits, &[flags, &["--threads", "1"]].concat()).seconds
    };
    let watched = |name: &str, bits: u32, flags: &[&str]| time(name, bits, flags) / time(name, bits, &[]);
    println!("\n| One run | Against another | Time |\n|---|---|---|");
    for (one, other, ratio) in [
        (
            "`idle` on 2^22 processors",
            "On 2^10",
            time("idle", 22, &["--max-steps", "10000000"]) / time("idle", 10, &[]),
        ),
        (
            "`tally` with 1,024 words each",
            "With 16",
            time("tally", 13, &["--set", "BINS=1024"]) / time("tally", 13, &["--set", "BINS=16"]),
        ),
        ("`exchange` on a hypercube of 2^16", "`shift` on a mesh", time("exchange", 16, &[]) / time("shift", 16, &[])),
        ("`depth-pram --profile` at 2^16", "A plain run", watched("depth-pram", 16, &["--profile"])),
        ("`depth-sweep --profile` at 2^16", "A plain run", watched("depth-sweep", 16, &["--profile"])),
        (
            "`mer-scan --trace-phases-only` at 2^12",
            "A plain run",
            watched("mer-scan", 12, &["--trace-phases-only", "--trace", &trace]),
        ),
    ] {
        println!("| {one} | {other} | {ratio:.1} |");
    }
}

fn papers() {
    println!("\n| Program | n | Time | Processor-steps a second | Against `bitonic` |\n|---|---|---|---|---|");
    let mut yardstick = None;
    for (name, bits) in [("bitonic", 20), ("depth-pram", 16), ("maxima-mesh", 16), ("ler-systolic", 11)] {
        let timed = simulate(name, 1 << bits, &["--threads", "1"]);
        let (rate, milliseconds) = (timed.billions_a_second(), timed.seconds * 1e3);
        let relative = rate / *yardstick.get_or_insert(rate);
        println!("| `{name}` | 2^{bits} | {milliseconds:.0} ms | {rate:.1} billion | {relative:.2} |");
    }
}

fn scaling() {
    println!("\n| `scan` at n | Processor-steps a second | Peak memory | Per processor |\n|---|---|---|---|");
    for (label, n) in [("2^24 / 10", (1 << 24) / 10), ("2^24", 1 << 24), ("2^24 × 10", 10 << 24)] {
        let rate = simulate("scan", n, &[]).billions_a_second();
        let memory =
            peak_memory("scan", n).map(|peak| format!("{peak:.0} MiB | {:.1} bytes", peak * 1_048_576.0 / n as f64));
        println!("| {label} | {rate:.1} billion | {} |", memory.unwrap_or_else(|| "not measured | ".to_owned()));
    }
}

fn main() {
    // `cargo test --all-targets` runs this too, unoptimised and without the flag.
    if std::env::args().any(|argument| argument == "--bench") {
        against_native();
        pairs();
        papers();
        scaling();
    }
}
