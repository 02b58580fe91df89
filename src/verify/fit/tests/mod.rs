//! Series of known orders, clean and noisy.

mod pitfalls;
mod rates;
mod reports;

use super::*;
use crate::input::decode;
use crate::verify::Verdict;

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
