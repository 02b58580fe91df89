//! From the series of a claim to its verdict, and the reason for it.

use super::claim::{Claim, Relation, Side};
use super::formula::Formula;
use super::proof::Attempt;
use super::series::{Point, Series};
use super::trend::{FEWEST_SIZES, Trend};

/// What the evidence says of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// The evidence is for it.
    Holds,
    /// The evidence is too weak, or the program failed.
    Inconclusive,
    /// The evidence is against it.
    Refuted,
}

impl Verdict {
    /// The name in JSON, such as `holds`.
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Holds => "holds",
            Verdict::Inconclusive => "inconclusive",
            Verdict::Refuted => "refuted",
        }
    }
}

/// The series of all families in one direction.
#[derive(Clone, Debug)]
pub struct Sweep {
    pub along: String,
    /// What the other variables are meanwhile, such as `n = 4096`.
    pub setting: Option<String>,
    /// An algorithm's guesses may make this sweep too uneven to level off, so it can only refute.
    pub only_refutes: bool,
    pub series: Vec<Series>,
}

/// A claim with its verdict and the evidence.
#[derive(Clone, Debug)]
pub struct Judged {
    pub claim: Claim,
    pub verdict: Verdict,
    /// The verdict compares exact formulas with the bound.
    pub is_exact: bool,
    /// What the prover made of the claim.
    pub proof: Option<Attempt>,
    /// The verdict rests on that proof.
    pub is_proved: bool,
    /// The quantity in terms of n, if one formula gives it on every family.
    pub formula: Option<Formula>,
    /// Why it is refuted or inconclusive, or what qualifies that it holds.
    pub reason: Option<String>,
    /// It holds, but the quantity is of another order than the bound.
    pub is_loose: bool,
    /// What fits instead of a bound that is refuted or loose, such as `Theta(n*log(n))`.
    pub fits: Option<String>,
    /// The phase that outgrows a refuted bound.
    pub phase: Option<String>,
    /// The series that refutes it or leaves it open, as indices into `sweeps` and into that sweep's series.
    pub decided_by: Option<(usize, usize)>,
    /// The arguments after `run PROGRAM` that give the failing or the worst run again, if there is one.
    pub repeat: Vec<String>,
    /// The largest n that was run with the rules and the answer checked.
    pub simulated_to: Option<u64>,
    pub counted_to: Option<u64>,
    pub sweeps: Vec<Sweep>,
}

/// A sweep's verdict on one side, and the series that decides it.
pub struct Finding<'a> {
    pub verdict: Verdict,
    side: Side,
    sweep: &'a Sweep,
    series: Option<&'a Series>,
}

impl Sweep {
    /// The worst family decides: all must stay below an upper bound, and one must reach a lower bound.
    /// A mean must reach it on each family that the claim names.
    pub fn finding(&self, claim: &Claim, side: Side) -> Finding<'_> {
        let worst = |wanted: &dyn Fn(&Series) -> bool| {
            let among = self.series.iter().rev().filter(|series| wanted(series));
            among.max_by(|a, b| a.last().ratio().total_cmp(&b.last().ratio()))
        };
        let level = worst(&|series| series.trend(side) == Trend::Level);
        // A measured rise far below a family that levels off may be a climb towards that one.
        let is_doubtful = |series: &Series| !series.is_exact && self.is_overshadowed(series, side);
        let grows = worst(&|series| series.trend(side) == Trend::Grows && !is_doubtful(series));
        let unclear = worst(&|series| match series.trend(side) {
            Trend::Grows => is_doubtful(series),
            trend => trend.is_unclear() && !self.is_overshadowed(series, side),
        });
        let refuted = grows.map(|series| (Verdict::Refuted, series));
        let open = unclear.map(|series| (Verdict::Inconclusive, series));
        let holds = level.map(|series| (Verdict::Holds, series));
        let found =
            if side == Side::Upper || claim.mean { refuted.or(open).or(holds) } else { holds.or(open).or(refuted) };
        let verdict = match found.map_or(Verdict::Inconclusive, |(verdict, _)| verdict) {
            Verdict::Inconclusive if self.only_refutes => Verdict::Holds,
            verdict => verdict,
        };
        Finding { verdict, side, sweep: self, series: found.map(|(_, series)| series) }
    }

    /// Whether `series` would stay below a family that levels off, even if it rose as much again.
    fn is_overshadowed(&self, series: &Series, side: Side) -> bool {
        let peak = |series: &Series| series.tail().iter().map(Point::ratio).fold(0.0, f64::max);
        let rise = (series.last().ratio() - series.tail()[0].ratio()).max(0.0);
        let mut level = self.series.iter().filter(|other| other.trend(Side::Upper) == Trend::Level);
        side == Side::Upper && level.any(|other| peak(series) + rise <= peak(other))
    }

    /// The formula of every series, if they have the same.
    fn formula(&self) -> Option<&Formula> {
        let first = self.series.first()?.formula.as_ref()?;
        let is_same = |series: &Series| series.formula.as_ref().is_some_and(|own| own.to_string() == first.to_string());
        self.series.iter().all(is_same).then_some(first)
    }
}

impl Judged {
    /// The first sweep is along n.
    pub fn new(claim: &Claim, sweeps: Vec<Sweep>) -> Judged {
        let findings = |sides: &[Side]| -> Vec<_> {
            sweeps.iter().flat_map(|sweep| sides.iter().map(|side| sweep.finding(claim, *side))).collect()
        };
        let claimed = findings(claim.relation.sides());
        let Some(decisive) = claimed.iter().rev().max_by_key(|finding| finding.verdict) else {
            return Judged::unjudged(claim, "nothing was measured".to_owned());
        };
        let mut judged = Judged { verdict: decisive.verdict, ..Judged::unjudged(claim, decisive.reason(claim)) };
        let position = |(at, sweep): (usize, &Sweep)| {
            let is_decisive = |series: &Series| decisive.series.is_some_and(|own| std::ptr::eq(own, series));
            Some((at, sweep.series.iter().position(is_decisive)?))
        };
        judged.decided_by = sweeps.iter().enumerate().find_map(position).filter(|_| judged.verdict != Verdict::Holds);
        let is_toothed = sweeps.iter().flat_map(|sweep| &sweep.series).any(Series::has_rising_peaks);
        match decisive.verdict {
            // The peaks rule out only a whole logarithm more, and the next usual order is nearer than that.
            Verdict::Holds if is_toothed && claim.bound.has_part_of_a_log() => {
                let reason = "the ratio is a sawtooth whose peaks still rise, which can settle only whole powers of \
                              a logarithm; round the bound up to one, or measure more teeth";
                judged = Judged::unjudged(claim, reason.to_owned());
            }
            Verdict::Holds => {
                judged.is_exact = claimed.iter().all(|finding| finding.sweep.series.iter().all(Series::is_conclusive));
                let opposite = findings(if claim.relation == Relation::O { &[Side::Lower] } else { &[Side::Upper] });
                judged.is_loose =
                    opposite.iter().all(|finding| finding.verdict == Verdict::Refuted || finding.sweep.only_refutes);
                judged.fits = opposite[0].fits(claim).filter(|_| judged.is_loose);
                let loose = judged.is_loose.then(|| match &judged.fits {
                    Some(fits) => format!("the bound is loose: {fits} fits"),
                    None => "the bound is loose".to_owned(),
                });
                let caution = "the ratio is a sawtooth whose peaks still rise, so a factor that grows more slowly than a logarithm would not show";
                judged.reason = loose.or(is_toothed.then(|| caution.to_owned()));
            }
            Verdict::Refuted => {
                judged.is_exact = decisive.series.is_some_and(Series::is_conclusive);
                judged.fits = decisive.fits(claim);
                let overgrown = decisive.series.filter(|_| decisive.side == Side::Upper);
                judged.phase = overgrown.and_then(Series::overgrown_phase).map(str::to_owned);
                let phase = judged.phase.iter().map(|phase| format!("phase `{phase}` grows too fast"));
                let fits = judged.fits.iter().map(|fits| format!("{fits} fits instead"));
                judged.reason = Some(judged.reason.into_iter().chain(phase).chain(fits).collect::<Vec<_>>().join("; "));
            }
            Verdict::Inconclusive => {}
        }
        Judged { formula: sweeps[0].formula().cloned(), sweeps, ..judged }
    }

    /// A claim that is inconclusive for want of any evidence.
    pub fn unjudged(claim: &Claim, reason: String) -> Judged {
        Judged {
            claim: claim.clone(),
            verdict: Verdict::Inconclusive,
            is_exact: false,
            proof: None,
            is_proved: false,
            formula: None,
            reason: Some(reason),
            is_loose: false,
            fits: None,
            phase: None,
            decided_by: None,
            repeat: Vec::new(),
            simulated_to: None,
            counted_to: None,
            sweeps: Vec::new(),
        }
    }

    /// The same evidence, found too weak.
    pub(super) fn in_doubt(self, reason: String) -> Judged {
        Judged { formula: self.formula, sweeps: self.sweeps, ..Judged::unjudged(&self.claim, reason) }
    }

    /// What the variables other than n are in the formula, such as `k = 4`.
    pub fn held(&self) -> Option<&str> {
        self.formula.as_ref().and(self.sweeps.first()?.setting.as_deref())
    }

    /// Whether it is refuted though it should hold, or holds though it is marked `refuted`.
    pub fn is_surprise(&self) -> bool {
        self.verdict == if self.claim.expects_refutation { Verdict::Holds } else { Verdict::Refuted }
    }
}

impl Finding<'_> {
    fn fits(&self, claim: &Claim) -> Option<String> {
        let bound = self.series?.fitting_bound()?;
        let is_whole_story = self.sweep.along == "n" && claim.bound.variables().iter().all(|name| *name == "n");
        Some(if is_whole_story { bound } else { format!("in {}, {bound}", self.sweep.along) })
    }

    fn reason(&self, claim: &Claim) -> String {
        let (quantity, along) = (&claim.quantity, &self.sweep.along);
        let setting = self.sweep.setting.as_ref().map(|setting| format!("with {setting}, ")).unwrap_or_default();
        let Some(series) = self.series else {
            return format!(
                "{setting}no value of {along} gives `{quantity}`, meets the conditions and has a positive bound"
            );
        };
        let family = series.family.as_ref().map(|family| format!("on `{family}`, ")).unwrap_or_default();
        let (first, last) = (&series.tail()[0], series.last());
        let bound = bracketed(&claim.bound_text);
        let ratio = if bound == "1" { quantity.clone() } else { format!("{quantity} / {bound}") };
        let sizes = format!("{along} = {} to {}", size_text(first.size), size_text(last.size));
        let change = format!("from {} to {} over {sizes}", rounded(first.ratio()), rounded(last.ratio()));
        let direction = if last.ratio() > first.ratio() { "rises" } else { "falls" };
        let body = match (series.trend(self.side), &series.formula) {
            (Trend::Grows, Some(formula)) if series.is_exact => {
                let end = if self.side == Side::Upper { "grows without bound" } else { "tends to 0" };
                format!(
                    "{ratio} {end}, by the formula that fits from {along} = {} to {}",
                    formula.from,
                    size_text(last.size)
                )
            }
            (Trend::Grows, _) if self.verdict == Verdict::Inconclusive => {
                format!(
                    "{ratio} {direction} {change}, far below a family that levels off; larger sizes would settle it"
                )
            }
            (Trend::Grows, _) => format!("{ratio} {direction} {change}, and does not level off"),
            (Trend::Level, _) => format!("{ratio} levels off"),
            (Trend::Unsettled, _) => {
                format!("{ratio} {direction} {change}, and may or may not level off; larger sizes would settle it")
            }
            (Trend::Noisy, _) => {
                format!("{ratio} scatters too much over {sizes}; more runs or larger sizes would settle it")
            }
            (Trend::TooShort, _) => format!(
                "{along} reaches only from {} to {}; {FEWEST_SIZES} sizes, each about twice the last, are the least that can settle it",
                size_text(series.points[0].size),
                size_text(last.size)
            ),
        };
        format!("{family}{setting}{body}")
    }
}

pub fn bracketed(bound: &str) -> String {
    if bound.contains(['+', '-', '*', '/']) { format!("({bound})") } else { bound.to_owned() }
}

/// `4096`, but `2^40`.
pub fn size_text(size: f64) -> String {
    if size > 1e4 && size.log2().fract() == 0.0 { format!("2^{}", size.log2()) } else { rounded(size) }
}

/// Three significant digits, or all that stand before the point.
pub fn rounded(number: f64) -> String {
    if number != 0.0 && !(1e-3..1e9).contains(&number) {
        format!("{number:.2e}")
    } else if number.fract() == 0.0 {
        format!("{number}")
    } else {
        format!("{number:.*}", (2.0 - number.log10().floor()).max(0.0) as usize)
    }
}
