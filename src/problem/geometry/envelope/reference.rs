//! The reference envelope: halves are merged, with every crossing kept as an exact fraction.

use std::cmp::Ordering;

use num_rational::BigRational;

use super::super::exact::Exact;

/// An x value. `under` is positive.
#[derive(Clone, Debug)]
pub struct Fraction {
    over: Exact,
    under: Exact,
}

impl Fraction {
    fn whole(x: i64) -> Self {
        Fraction { over: Exact::of(x), under: Exact::of(1) }
    }

    fn compare(&self, other: &Fraction) -> Ordering {
        (self.over.clone() * other.under.clone() - other.over.clone() * self.under.clone()).sign()
    }

    pub fn ratio(&self) -> BigRational {
        BigRational::new(self.over.clone().big(), self.under.clone().big())
    }
}

#[derive(Clone, Debug)]
pub struct Piece {
    pub row: usize,
    pub from: Fraction,
    pub to: Fraction,
}

/// y = (rise · x + offset) / run, with run > 0.
#[derive(Clone, Copy)]
struct Line {
    rise: i64,
    run: i64,
    offset: i128,
}

pub fn envelope(segments: &[[i64; 4]]) -> Vec<Piece> {
    let (mut lines, mut envelopes) = (Vec::new(), Vec::new());
    for (row, &[a, b, c, d]) in segments.iter().enumerate() {
        let ((x0, y0), (x1, y1)) = ((a, b).min((c, d)), (a, b).max((c, d)));
        let (rise, run) = (y1 - y0, x1 - x0);
        lines.push(Line { rise, run, offset: i128::from(y0) * i128::from(run) - i128::from(rise) * i128::from(x0) });
        if run > 0 {
            envelopes.push(vec![Piece { row, from: Fraction::whole(x0), to: Fraction::whole(x1) }]);
        }
    }
    while envelopes.len() > 1 {
        envelopes =
            envelopes.chunks(2).map(|pair| merge(&lines, &pair[0], pair.get(1).map_or(&[], Vec::as_slice))).collect();
    }
    envelopes.pop().unwrap_or_default()
}

/// `first` has the lower rows.
fn merge(lines: &[Line], first: &[Piece], second: &[Piece]) -> Vec<Piece> {
    let mut stops: Vec<_> = first.iter().chain(second).flat_map(|piece| [&piece.from, &piece.to]).collect();
    // The stable sort finds the two sorted runs, and merges them in linear time.
    stops.sort_by(|a, b| a.compare(b));
    stops.dedup_by(|a, b| a.compare(b).is_eq());
    let mut merged = Vec::new();
    let mut rests = [first, second];
    for &[from, to] in stops.array_windows() {
        let rows = rests.each_mut().map(|rest| {
            if rest.first().is_some_and(|piece| piece.to.compare(from).is_le()) {
                *rest = &rest[1..];
            }
            rest.first().filter(|piece| piece.from.compare(from).is_le()).map(|piece| piece.row)
        });
        match rows {
            [Some(a), Some(b)] => append_lower(&mut merged, lines, [a, b], from, to),
            [Some(row), None] | [None, Some(row)] => append(&mut merged, row, from, to),
            [None, None] => {}
        }
    }
    merged
}

/// Appends the lower of two segments that both span `from` to `to`. Row `a` wins a tie.
fn append_lower(merged: &mut Vec<Piece>, lines: &[Line], [a, b]: [usize; 2], from: &Fraction, to: &Fraction) {
    let (p, q) = (lines[a], lines[b]);
    // p lies above q where slope · x + gap > 0.
    let slope = Exact::of(p.rise) * Exact::of(q.run) - Exact::of(q.rise) * Exact::of(p.run);
    let gap = Exact::of(p.offset) * Exact::of(q.run) - Exact::of(q.offset) * Exact::of(p.run);
    let (crossing, before, after) = match slope.sign() {
        Ordering::Equal => return append(merged, if gap.sign().is_gt() { b } else { a }, from, to),
        Ordering::Greater => (Fraction { over: Exact::of(0) - gap, under: slope }, a, b),
        Ordering::Less => (Fraction { over: gap, under: Exact::of(0) - slope }, b, a),
    };
    if crossing.compare(from).is_le() {
        append(merged, after, from, to);
    } else if crossing.compare(to).is_ge() {
        append(merged, before, from, to);
    } else {
        append(merged, before, from, &crossing);
        append(merged, after, &crossing, to);
    }
}

/// A segment has no gap, so two pieces of one row in succession touch.
fn append(merged: &mut Vec<Piece>, row: usize, from: &Fraction, to: &Fraction) {
    match merged.last_mut() {
        Some(last) if last.row == row => last.to = to.clone(),
        _ => merged.push(Piece { row, from: from.clone(), to: to.clone() }),
    }
}

#[cfg(test)]
mod tests {
    use num_rational::Ratio;

    use super::super::super::case::distinct;
    use super::super::super::testing::*;
    use super::*;

    /// The lowest segment in the middle of each gap between ends and crossings.
    fn by_midpoints(segments: &[[i64; 4]]) -> Vec<(usize, Ratio<i64>, Ratio<i64>)> {
        let slanted = segments.iter().enumerate().filter(|(_, s)| s[0] != s[2]);
        let lines: Vec<_> = slanted
            .map(|(row, &[a, b, c, d])| (row, Ratio::new(d - b, c - a), Ratio::new(b * c - a * d, c - a)))
            .collect();
        let crossings =
            lines.iter().flat_map(|p| lines.iter().filter(|q| p.1 < q.1).map(|q| (q.2 - p.2) / (p.1 - q.1)));
        let stops = distinct(crossings.chain(segments.iter().flat_map(|s| [s[0].into(), s[2].into()])));
        let mut pieces: Vec<(usize, _, _)> = Vec::new();
        for &[from, to] in stops.array_windows() {
            let x = (from + to) / 2;
            let spanning =
                lines.iter().filter(|line| (x > segments[line.0][0].into()) != (x > segments[line.0][2].into()));
            match (spanning.min_by_key(|line| line.1 * x + line.2), pieces.last_mut()) {
                (Some(line), Some(last)) if last.0 == line.0 => last.2 = to,
                (Some(line), _) => pieces.push((line.0, from, to)),
                (None, _) => {}
            }
        }
        pieces
    }

    #[test]
    fn merging_agrees_with_probing_every_gap() {
        for seed in 0..300 {
            let segments = small_rows(seed, 12);
            for (rows, scale) in [(segments.clone(), 1), stretched(&segments)] {
                let big =
                    |x: Ratio<i64>| BigRational::new(num_bigint::BigInt::from(*x.numer()) * scale, (*x.denom()).into());
                let wanted: Vec<_> =
                    by_midpoints(&segments).into_iter().map(|(row, from, to)| (row, big(from), big(to))).collect();
                let found: Vec<_> =
                    envelope(&rows).iter().map(|piece| (piece.row, piece.from.ratio(), piece.to.ratio())).collect();
                assert_eq!(found, wanted, "{segments:?}");
            }
        }
    }
}
