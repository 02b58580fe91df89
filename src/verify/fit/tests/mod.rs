//! Series of known orders, clean and noisy.

mod pitfalls;
mod reports;

use super::*;
use crate::input::decode;
use crate::verify::Verdict;
use crate::verify::order::Order;

fn judged(claim: &str, text: &str) -> Judged {
    with_options(claim, text, FitOptions::default()).unwrap().0
}

/// The verdict, and all the warnings as one text.
fn with_options(claim: &str, text: &str, options: FitOptions<'_>) -> Result<(Judged, String), Error> {
    fit(&Claim::parse(claim).unwrap(), text, options).map(|(judged, warnings)| (judged, warnings.join("\n")))
}

/// The sizes 2^6 to 2^18, each made into a row.
fn rows(row: impl Fn(f64) -> String) -> impl Iterator<Item = String> {
    (6..=18).map(move |k| row(f64::from(k).exp2()))
}

#[track_caller]
fn assert_verdicts(text: &str, cases: &[(&str, Verdict)]) {
    for (claim, wanted) in cases {
        let found = judged(claim, text);
        assert_eq!(found.verdict, *wanted, "{claim}: {:?}\n{text}", found.reason);
    }
}

/// A factor near 1, whose logarithm is about normal with this deviation.
fn scatter(chance: &mut fastrand::Rng, deviation: f64) -> f64 {
    let normal = (0..12).map(|_| chance.f64()).sum::<f64>() - 6.0;
    (deviation * normal).exp()
}

fn table(header: &str, rows: impl Iterator<Item = String>) -> String {
    [header.to_owned()].into_iter().chain(rows).collect::<Vec<_>>().join("\n")
}

#[test]
fn the_worst_family_decides_even_while_it_is_the_cheaper() {
    let rows = (4..16).map(|k| format!("{0},flat,{1}\n{0},steep,{2}", 1 << k, 900 << k, k << k));
    let text = table("n,family,steps", rows);
    let refuted = judged("steps = O(n)", &text);
    assert_eq!((refuted.verdict, refuted.fits.as_deref()), (Verdict::Refuted, Some("Theta(n*log(n))")));
    assert!(refuted.reason.unwrap().contains("`steep`"));
    assert_eq!(judged("steps = Theta(n * log(n))", &text).verdict, Verdict::Holds);
    assert_eq!(judged("steps = Theta(n) on flat", &text).verdict, Verdict::Holds);
    assert!(judged("steps = O(n^2)", &text).is_loose);
}

#[test]
fn each_variable_is_judged_on_its_own() {
    let grid = (4..14).flat_map(|k| (1..9).map(move |j| format!("{},{},{}", 1 << k, 1 << j, (3 << (k + j)) + k)));
    let text = table("n,h,steps", grid);
    assert_eq!(judged("steps = Theta(n * h)", &text).verdict, Verdict::Holds);
    assert_eq!(judged("steps = O(n * log(h))", &text).fits.as_deref(), Some("in h, Theta(h)"));
    let one_h = table("n,h,steps", (4..14).map(|k| format!("{},4,{}", 1 << k, 12 << k)));
    assert_eq!(judged("steps = O(n * log(h))", &one_h).verdict, Verdict::Inconclusive);
    assert_eq!(judged("steps = O(n * log(h)) where h == 4", &one_h).verdict, Verdict::Holds);
}

#[test]
fn sizes_need_not_be_powers_of_two_nor_values_whole() {
    let text = table("n,seconds", (1..2000).map(|i| format!("{},{}", 50 * i, 1e-9 * f64::from(i).powi(2))));
    assert_eq!(judged("seconds = Theta(n^2)", &text).verdict, Verdict::Holds);
    assert_eq!(judged("seconds = O(n * log(n))", &text).verdict, Verdict::Refuted);
}

#[test]
fn many_sizes_in_a_narrow_range_settle_nothing() {
    let text = table("n,steps", (1000..3000).map(|n| format!("{n},{n}")));
    assert_eq!(judged("steps = O(n)", &text).verdict, Verdict::Inconclusive);
}

#[test]
fn no_file_makes_fit_panic() {
    let csv = table("n,family,h,steps", (1..9).map(|k| format!("{},a,{k},{}", 1 << k, 5 << k)));
    let runs = (1..9).map(|k| format!("{{\"n\": {}, \"steps\": {k}, \"sizes\": {{\"h\": 2}}}}\n", 1 << k)).collect();
    let samples = [csv, runs, reports::google_json(), reports::nanobench()];
    let pieces: Vec<&[u8]> =
        b"0 -1 1e99 1e-400 9999999999999999999999 NA , ; \n \" { } [ \xff\xfe \0 . n".split(|b| *b == b' ').collect();
    let claims = ["steps = Theta(n * log(h))", "mean h = O(2^n - 4)", "cpu_time = O(n)", "ns = O(n)"]
        .map(|text| Claim::parse(text).unwrap());
    let (mut chance, mut verdicts) = (fastrand::Rng::with_seed(3), 0);
    for round in 0..3000 {
        let mut bytes = samples[round % samples.len()].clone().into_bytes();
        for _ in 0..chance.usize(1..4) {
            let start = chance.usize(..bytes.len());
            let end = bytes.len().min(start + chance.usize(..4));
            bytes.splice(start..end, pieces[chance.usize(..pieces.len())].iter().copied());
        }
        let claim = &claims[chance.usize(..claims.len())];
        verdicts += usize::from(decode(bytes).and_then(|text| fit(claim, &text, FitOptions::default())).is_ok());
    }
    assert!(verdicts > 100);
}

/// Counts of right, wrong and inconclusive verdicts on 2,000 series. Each is a
/// leading term with a coefficient from 1 to 10, and up to two lower terms with coefficients to 100.
/// Half the claims are its true order, and the others are one class too small or too large.
fn rates(noise: f64, logs: &[u32]) -> [usize; 3] {
    let classes: Vec<_> = [0.0, 0.5, 1.0, 2.0].iter().flat_map(|a| (0..3).map(|b| Order::new(*a, b.into()))).collect();
    let (mut chance, mut tally) = (fastrand::Rng::with_seed(13), [0; 3]);
    for round in 0..2000 {
        let class = chance.u32(1..classes.len() as u32 - 1);
        let mut terms = vec![(chance.u32(1..=10), class)];
        terms.extend((0..chance.u32(..3)).map(|_| (chance.u32(1..=100), chance.u32(..class))));
        let rows = logs.iter().map(|&k| {
            let term = |&(c, class): &(u32, u32)| f64::from(c) * classes[class as usize].at(f64::from(k).exp2());
            format!("{},{}", 1_u64 << k, terms.iter().map(term).sum::<f64>() * scatter(&mut chance, noise))
        });
        let (relation, claimed, truth) = match round % 4 {
            0 => ("O", class, Verdict::Holds),
            1 => ("Theta", class, Verdict::Holds),
            2 => ("O", class - 1, Verdict::Refuted),
            _ => ("Omega", class + 1, Verdict::Refuted),
        };
        let claim = format!("steps = {relation}({})", classes[claimed as usize].text("n"));
        let verdict = judged(&claim, &table("n,steps", rows)).verdict;
        tally[if verdict == Verdict::Inconclusive { 2 } else { usize::from(verdict != truth) }] += 1;
    }
    tally
}

#[test]
fn the_published_rates_are_the_measured_ones() {
    let (fours, twos): (Vec<_>, Vec<_>) = ((2..=16).map(|j| 2 * j).collect(), (4..=20).collect());
    let row = |sizes: &str, logs: &[u32], noise: f64| {
        let [right, wrong, inconclusive] = rates(noise, logs);
        format!("| {sizes} | {}% | {right} | {wrong} | {inconclusive} |\n", 100.0 * noise)
    };
    let noisy = [0.0, 0.001, 0.01, 0.05].map(|noise| row("2^4 to 2^20", &twos, noise));
    let rows = row("4^2 to 4^16", &fours, 0.0) + &noisy.concat();
    assert!(include_str!("../../../../docs/claims.md").contains(&rows), "docs/claims.md should have\n{rows}");
}
