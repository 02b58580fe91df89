//! The prover, held against the counter and the engines.

use num_traits::ToPrimitive;

use super::agreement::seeds;
use super::compile_for;
use super::generator::{Generator, Manner};
use super::nests::Nests;
use crate::cost::prover::{Obstacle, Proof, Quantity, Question, Size, prove};
use crate::cost::{Counter, Forecast};
use crate::engine::{Counts, Engine, Options, Simulator};
use crate::lang::Input;
use crate::machine::Kind::{self, *};

/// The first `growing` sizes grow on their own, and the others with n.
fn proof(simulator: &Simulator, quantity: Quantity, growing: usize, latest: u64) -> Result<Proof, Obstacle> {
    let names = simulator.program().sizes[..growing].to_vec();
    let sizes = (0..simulator.program().sizes.len()).map(|at| Size::Variable(if at < growing { at } else { 0 }));
    prove(simulator.program(), &Question { quantity, sizes: sizes.collect(), names, latest })
}

/// Tells whether the proof speaks of these sizes.
#[track_caller]
fn encloses(proof: &Proof, sizes: &[u64], amount: f64, text: &str) -> bool {
    let real: Vec<f64> = sizes.iter().map(|size| *size as f64).collect();
    for bounds in [&proof.bounds].into_iter().chain(&proof.simple) {
        assert_eq!(bounds.broken_by(&real, amount), None, "{amount} at {sizes:?}\n{text}");
    }
    sizes.iter().all(|size| *size >= proof.bounds.from)
}

/// Holds the proofs of steps, work, traffic and cost against runs on a few inputs. Gives the number of comparisons.
fn compare_with_runs(simulator: &Simulator, growing: usize, seed: u64, text: &str) -> usize {
    use Quantity::{Cost, Reads, Steps, Transfers, Work, Writes};
    let proofs =
        [Steps, Work, Reads, Writes, Transfers, Cost].map(|quantity| proof(simulator, quantity, growing, 4).ok());
    let (mut chance, mut compared) = (fastrand::Rng::with_seed(seed), 0);
    for n in [2, 3, 4, 5, 9, chance.u64(10..70)] {
        let sizes = &[n, chance.u64(2..12)][..growing];
        let length = simulator.program().layout(sizes).unwrap().lengths[0];
        let data = (0..length).map(|_| [-9, 0, 4, 40, chance.i64(-9..9)][chance.usize(n as usize % 4..5)]).collect();
        let input = Input { sizes: sizes.to_vec(), arrays: [("data".to_owned(), data)].into(), ..Input::default() };
        let options = Options { engine: Engine::Reference, max_steps: Some(20_000), ..Options::default() };
        let Ok(run) = simulator.run(&input, &options) else { continue };
        let Counts { steps, work, reads, writes, transfers, processors, .. } = run.counts;
        for (proof, amount) in proofs.iter().zip([steps, work, reads, writes, transfers, steps * processors]) {
            compared += usize::from(proof.as_ref().is_some_and(|proof| encloses(proof, sizes, amount as f64, text)));
        }
    }
    compared
}

#[test]
fn proofs_enclose_the_counts_at_small_odd_and_huge_sizes() {
    let (mut compared, mut huge, mut tight, mut bounded) = (0, 0, 0, 0);
    for seed in seeds(200) {
        let machine = [Erew, Erew, Ram, Mesh, Systolic, Cores, CrcwCommon, Ring, Torus, Hypercube, SystolicGrid]
            [seed as usize % 11];
        let (text, growing) = (Nests::program(seed, machine, false), 1 + usize::from(seed % 4 == 0));
        let simulator = compile_for(&text, None);
        let Ok(proof) = proof(&simulator, Quantity::Steps, growing, u64::MAX) else { continue };
        (tight, bounded) =
            (tight + u64::from(proof.order.is_some()), bounded + u64::from(proof.bounds.upper.is_some()));
        let counter = Counter::new(simulator.program());
        let (from, mut chance) = (proof.bounds.from, fastrand::Rng::with_seed(seed));
        let around = [3, 4, 6, 10, 21, 33, 40].into_iter().flat_map(|log| [(1 << log) - 1, 1 << log, (1 << log) + 1]);
        for n in [from, from + 1, from + 3].into_iter().chain(around.filter(|n| *n > from)) {
            let sizes = &[n, [from, n, chance.u64(from..=2 * n)][chance.usize(..3)]][..growing];
            let Ok(layout) = simulator.program().layout(sizes) else { break };
            let Forecast::Steps(steps) = counter.forecast(simulator.program(), &layout) else { break };
            assert!(encloses(&proof, sizes, steps.to_f64().unwrap(), &text));
            (compared, huge) = (compared + 1, huge + u64::from(n > 1 << 30));
        }
    }
    let all = seeds(200).end;
    println!("{all} programs, {bounded} with both bounds, {tight} of one order; {compared} counts, {huge} past 2^30");
    assert!(3 * tight > all && 3 * bounded > 2 * all && compared > 10 * all && huge > all);
}

#[test]
fn proofs_enclose_the_steps_and_the_work_of_runs() {
    let mut compared = 0;
    for seed in seeds(200) {
        let machine =
            [Ram, Erew, Ram, Cores, CrcwCommon, Mesh, Ring, Torus, Hypercube, SystolicGrid, Ram][seed as usize % 11];
        let text = Nests::program(seed, machine, seed % 5 > 0);
        compared += compare_with_runs(&compile_for(&text, None), 1 + usize::from(seed % 7 == 0), seed, &text);
    }
    for seed in seeds(100) {
        let text = Generator::program(seed, Kind::ALL[seed as usize % Kind::ALL.len()], Manner::Any);
        compared += compare_with_runs(&compile_for(&text, None), 1, seed, &text);
    }
    println!("{} programs, {compared} comparisons", seeds(300).end);
    assert!(compared > 5 * seeds(300).end as usize);
}

/// The order that is proved of the steps, or the obstacle.
fn outcome(machine: &str, body: &str) -> String {
    let text = format!("machine {machine}; input a: [int; n];\nfn main() {{ var x = id;\n{body} }}");
    let simulator = compile_for(&text, None);
    let explain = |obstacle: Obstacle| obstacle.explain(&simulator.program().files);
    match proof(&simulator, Quantity::Steps, 1, u64::MAX) {
        Ok(proof) => proof.order.unwrap_or_else(|| explain(proof.obstacle.unwrap())),
        Err(obstacle) => explain(obstacle),
    }
}

#[test]
fn textbook_loops_get_their_orders() {
    for (body, order) in [
        ("for i in 0..n { for j in i..n { for k in 0..j {} } }", "n^3"),
        ("for i in 0..n >> 30 {}", "n"),
        ("for h in 0..log2(n) { for i in 0..1 << h { for j in h..log2(n) {} } }", "n"),
        ("for bit in reverse(0..log2(n)) { for hop in 0..1 << bit / 2 {} }", "sqrt(n)"),
        ("var v = n; while v > 1 { for i in 0..v {} v /= 2; }", "n"),
        ("var v = 1; while v < n { v *= 3; }", "log(n)"),
        ("var v = 1; while v * v < n { v += 1; } for i in 0..v * v * v {}", "n^(3/2)"),
        ("var k = 0; while 1 << k < n { k += 1; } for i in 0..k * k {}", "log(n)^2"),
        ("var v = 2; while v < n { v *= v; }", "log(log(n))"),
        ("for i in 0..isqrt(n) {}", "sqrt(n)"),
        ("let root = isqrt(n); for i in 0..root { for j in 0..n / root {} }", "n"),
        ("var v = n; while v > 2 { for i in 0..isqrt(n * n * n) {} v /= 2; }", "n^(3/2)*log(n)"),
        ("for i in 0..n / log2(n) {}", "n/log(n)"),
        ("for r in 0..62 { for i in 0..n >> r {} }", "n"),
        ("for i in 0..n { if n > 1 << 30 { for j in 0..n {} } }", "n^2"),
        ("par i in 0..n * n { x += 1; }", "n"),
    ] {
        assert_eq!(outcome("erew(n)", body), order, "{body}");
    }
    assert_eq!(outcome("erew(max(1, n / max(1, log2(n))))", "par i in 0..n { x += a[i]; }"), "log(n)");
    assert_eq!(outcome("erew(isqrt(n))", "par i in 0..n { x += a[i]; }"), "sqrt(n)");
    assert_eq!(outcome("ram", "for i in 0..n + random(n) {}"), "n");
    assert_eq!(outcome("cores(4)", "for r in 0..log2(n) { for i in 0..n / 4 {} barrier(); }"), "n*log(n)");
}

#[test]
fn what_is_outside_the_domain_is_named_by_its_line() {
    for (body, reason) in [
        ("while a[x] > 0 { x += 1; }", "no test on the sizes bounds the rounds of the loop in line 3"),
        ("var v = n;\nwhile v > 1 { v = log2(v); }", "the loop in line 4 changes its variables"),
        ("let all = 1 << n;\nfor s in 0..all {}", "no formula for a value in line 3"),
        ("for i in 0..n {\nif a[i] < 0 { break; } }", "the loop in line 3 may end early"),
        ("if a[0] < 0 {\nfor i in 0..n {} }", "a branch may skip the loop in line 4"),
        ("\nassert(n < 1 << 40);", "the check in line 4 fails at every large size"),
        ("x = down(n); } fn down(k: int) -> int { if k > 0 { down(k - 1) } else { 0 }", "line 3 is of a recursive"),
    ] {
        let found = outcome("ram", body);
        assert!(found.contains(reason), "{body}: {found}");
    }
}

/// Nobody takes the branch. Its first test is on an undefined value, so the second counts as false too.
#[test]
fn a_value_that_is_undefined_for_nobody_leaves_no_false_proof() {
    for undefined in ["100 / (n - n)", "log2(-n)", "isqrt(0 - n)", "1 << (0 - n)", "n >> 64", "INT_MAX + 1"] {
        for (then, otherwise) in [("for i in 0..n * n {}", ""), ("", "for i in 0..n * n {}")] {
            for first in ["if U > 0 {}", "while U > 0 {}"].map(|test| test.replace('U', undefined)) {
                let body = format!("if id > n {{ {first} if n > 0 {{ {then} }} else {{ {otherwise} }} }}");
                let text = format!("machine erew(n); input data: [int; n]; fn main() {{ {body} }}");
                compare_with_runs(&compile_for(&text, None), 1, 0, &text);
                assert!(outcome("erew(n)", &body).contains("line 3 may be undefined"), "{body}");
            }
        }
    }
    assert_eq!(outcome("erew(n)", "if id > 0 { for i in 0..n * n / (n - 1) {} }"), "n");
}

#[test]
fn a_program_that_would_take_long_to_prove_is_given_up() {
    // Each of these loops is walked twice for each walk of the one around it.
    let open = |depth| format!("var v{depth} = 0; while true {{");
    let close = |depth| format!("v{depth} += 1; if v{depth} >= n {{ break; }} }}");
    let nest: String = (0..30).map(open).chain((0..30).rev().map(close)).collect();
    assert!(outcome("ram", &nest).contains("too large for the prover"));
    let squares = "v = v * v + v / 3 + log2(v);".repeat(200);
    assert!(outcome("ram", &format!("var v = n; {squares} for i in 0..v {{}}")).contains("line 3"));
}

#[test]
fn a_loop_has_a_share_although_another_has_no_bound() {
    let text = "machine ram; input a: [int; n];
        fn main() { var x = 0; for i in 0..n { for j in 0..i {} while a[x] > 0 { for k in 0..3 { x += 1; } } } }";
    let shares = proof(&compile_for(text, None), Quantity::Steps, 1, u64::MAX).unwrap().loops;
    // The loops are listed by their ends, the last first. The one over j costs 1 + 2i for each i.
    let texts: Vec<_> = shares.iter().map(|share| share.as_ref().map(|share| share.text.as_str())).collect();
    assert_eq!(texts, [None, None, None, Some("n^2")]);
}
