//! The reports of benchmark tools. Each has a linear benchmark, and most have a quadratic one too.

use serde_json::json;

use super::Verdict::{Holds, Inconclusive, Refuted};
use super::{FitOptions, assert_verdicts, rows, table, with_options};

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(",\n"))
}

#[test]
fn hyperfine_names_its_parameters() {
    let csv = rows(|n| format!("./scan {n},{0},0.1,{n},scan\n./pairs {n},{1},0.1,{n},pairs", 1e-6 * n, 1e-9 * n * n));
    let csv = table("command,mean,stddev,parameter_items,parameter_program", csv);
    let result = |n: f64, program: &str, mean: f64| {
        let parameters = json!({ "items": n.to_string() });
        let command = format!("./{program} in{n}.txt");
        json!({ "command": command, "mean": mean, "times": [mean], "exit_codes": [0], "parameters": parameters })
    };
    let results = rows(|n| format!("{},{}", result(n, "scan", 1e-6 * n), result(n, "pairs", 1e-9 * n * n)));
    for text in [csv, format!("{{\"results\": {}}}", list(results))] {
        assert_verdicts(&text, &[("mean = O(n)", Refuted), ("mean = O(n^2)", Holds), ("mean = Theta(n^2)", Refuted)]);
    }
}

#[test]
fn a_command_that_timed_out_leaves_the_claim_open() {
    let result =
        |n: f64| json!({ "mean": n, "exit_codes": [0, if n < 2e5 { 0 } else { 124 }], "parameters": { "n": n } });
    let text = format!("{{\"results\": {}}}", list(rows(|n| result(n).to_string())));
    assert_verdicts(
        &text,
        &[("mean = O(n)", Inconclusive), ("mean = O(n) where n < 2^18", Holds), ("mean = O(1)", Refuted)],
    );
}

#[test]
fn the_size_may_be_part_of_a_command() {
    let body = rows(|n| format!("| `sort -k 2 in{n}.txt` | {:.1} ± 0.3 | 1.00 |", n / 10.0));
    let text = table("| Command | Mean [ms] | Relative |\n|:---|---:|---:|", body);
    let (judged, warnings) = with_options("mean = Theta(n)", &text, FitOptions::default()).unwrap();
    assert!(judged.verdict == Holds && warnings.contains("as 64 from `sort -k 2 in64.txt`"), "{warnings}");
}

pub fn google_json() -> String {
    fn run(name: String, kind: &str, time: f64, unit: &str) -> serde_json::Value {
        json!({ "name": name, "run_type": kind, "threads": 1, "cpu_time": time, "time_unit": unit })
    }
    let runs = rows(|n| {
        let (time, unit) = if n < 5e3 { (n * n, "ns") } else { (n * n / 1e6, "ms") };
        let scan = run(format!("BM_Scan/{n}"), "iteration", 3.1 * n, "ns");
        let spread = run(format!("BM_Scan/{n}_stddev"), "aggregate", n * n, "ns");
        format!("{scan},{spread},{}", run(format!("BM_Pairs<int>/n:{n}/real_time_mean"), "aggregate", time, unit))
    });
    let failed = json!({ "name": "BM_Scan/524288", "run_type": "iteration", "error_occurred": true, "cpu_time": 0.0 });
    let order = json!({ "name": "BM_Scan_BigO", "run_type": "aggregate", "cpu_coefficient": 3.1, "time_unit": "ns" });
    let benchmarks = list(runs.chain([failed.to_string(), order.to_string()]));
    format!("{{\"context\": {{\"caches\": [{{\"size\": 1}}]}}, \"benchmarks\": {benchmarks}}}")
}

#[test]
fn google_benchmark_in_every_form() {
    let host = "2026-01-05T10:00:00+00:00\nRun on (2 X 2596.12 MHz CPU s)\nLoad Average: 1.41, 1.46, 0.70\n";
    let csv = rows(|n| {
        format!(
            "\"BM_Scan/{n}\",9,1,{},ns,,\n\"BM_Scan/{n}_cv\",3,1,{1},ns,,\n\"BM_Pairs<int>/{n}\",9,1,{1},us,,",
            3.1 * n,
            n * n
        )
    });
    let csv = table(&format!("{host}name,iterations,real_time,cpu_time,time_unit,label,error_occurred"), csv);
    let printed =
        rows(|n| format!("BM_Scan/{n}  1 ns  {} ns  9 rate=4G/s\nBM_Pairs<int>/{n}  1 us  {} us  9", 3.1 * n, n * n));
    let printed = table(&format!("{host}-----\nBenchmark  Time  CPU  Iterations\n-----"), printed);
    for text in [google_json(), csv + "\n\"BM_Scan_BigO\",,3.1,3.1,N,,", printed + "\nBM_Scan_BigO  3.1 N  3.1 N"] {
        let cases = [
            ("cpu_time = O(n)", Refuted),
            ("cpu_time = Theta(n) on BM_Scan", Holds),
            ("cpu_time = Theta(n^2) on BM_Pairs_int", Holds),
        ];
        assert_verdicts(&text, &cases);
    }
}

#[test]
fn arguments_without_names_are_the_variables_in_order() {
    let grid = (3..10)
        .flat_map(|k| (3..10).map(move |j| format!("BM_Join/{}/{},1,1,{},ns", 1 << k, 1 << j, 1 << (2 * k + j))));
    let text = table("name,iterations,real_time,cpu_time,time_unit", grid);
    assert_verdicts(&text, &[("cpu_time = Theta(n^2 * m)", Holds), ("cpu_time = O(n * m^2)", Refuted)]);
}

/// `1234567.00` as `1,234,567.00`.
fn grouped(number: f64, places: usize) -> String {
    let mut text = format!("{number:.places$}");
    let mut end = text.find('.').unwrap_or(text.len());
    while end > 3 {
        end -= 3;
        text.insert(end, ',');
    }
    text
}

pub fn nanobench() -> String {
    let part = |title: &str, name: &str, power: i32| {
        let header = format!("| complexityN | ns/op | err% | {title}\n|--:|--:|--:|:--");
        let body = rows(|n| {
            let name = if n == 256.0 {
                format!(":wavy_dash: `{name}` (Unstable with ~1,024.5 iters.)")
            } else {
                format!("`{name}`")
            };
            format!("| {} | {} | 0.3% | {name}", grouped(n, 0), grouped(2.5 * n.powi(power), 2))
        });
        table(&header, body)
    };
    let orders = "| coefficient | err% | complexity\n|--:|--:|---\n| 2.5e-09 | 0.1% | O(n)";
    format!(
        "Warning, results might be unstable:\n\n{}\n\n{}\n\n{orders}\n",
        part("Fast", "scan", 1),
        part("Slow", "pairs", 2)
    )
}

#[test]
fn nanobench_writes_markdown_with_thousands() {
    let cases = [("ns_op = Theta(n) on scan", Holds), ("ns = O(n)", Refuted), ("ns = Theta(n^2) on pairs", Holds)];
    assert_verdicts(&nanobench(), &cases);
}

#[test]
fn the_size_and_the_series_can_be_named() {
    let text = table("items,kind,cost", rows(|n| format!("{n},1,{n}\n{n},2,{}", n * n)));
    let error = with_options("cost = O(n)", &text, FitOptions::default()).unwrap_err();
    assert!(error.message().contains("--size"), "{error}");
    let verdict = |by| with_options("cost = Theta(n^2)", &text, FitOptions { size: Some("items"), by, decimal: None });
    assert_eq!(verdict(None).unwrap().0.verdict, Holds);
    assert!(verdict(Some(&["kind"])).unwrap().0.reason.unwrap().contains("on `kind = 1`"));
}

#[test]
fn runs_that_do_not_belong_are_refused() {
    let run = |program: &str| json!({ "program": program, "n": 1, "steps": 1, "reference": { "verdict": "agrees" } });
    let cases = [
        (json!({ "program": "a", "fault": { "kind": "race" } }).to_string(), "line 2: this run failed"),
        (run("b").to_string(), "line 2: the file mixes runs of `a` and of `b`"),
        ("{\"n\": 2, \"h".to_owned(), "line 2: not valid JSON"),
    ];
    for (second, cause) in cases {
        let error =
            with_options("steps = O(n)", &format!("{}\n{second}", run("a")), FitOptions::default()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
