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

fn against_native() {
    println!("| Program | n | Native | All threads | One thread | AVX2 | Portable |\n|---|---|---|---|---|---|---|");
    for (name, bits) in [("scan", 22), ("bitonic", 20), ("scatter", 20), ("stencil", 18), ("heapsort", 20)] {
        let (native, wanted) = best(|| native::run(name, black_box(1 << bits)));
        let ways: [&[&str]; 4] = [&[], &["--threads", "1"], &["--vectors", "avx2"], &["--vectors", "portable"]];
        let ratios = ways.map(|flags| {
            let timed = simulate(name, 1 << bits, flags);
            let output = timed.result["outputs"].as_object().and_then(|outputs| outputs.values().next());
            assert_eq!(output.and_then(|output| output.get(0).unwrap_or(output).as_i64()), Some(wanted), "{name}");
            format!("{:.1}", timed.seconds / native)
        });
        println!("| `{name}` | 2^{bits} | {:.0} ms | {} |", native * 1e3, ratios.join(" | "));
    }
}

fn papers() {
    println!("\n| Program | n | Time | Processor-steps a second | Against `bitonic` |\n|---|---|---|---|---|");
    let mut yardstick = None;
    for (name, bits) in [("bitonic", 20), ("depth-pram", 16), ("maxima-mesh", 16), ("ler-scan-systolic", 12)] {
        let timed = simulate(name, 1 << bits, &[]);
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
        papers();
        scaling();
    }
}
