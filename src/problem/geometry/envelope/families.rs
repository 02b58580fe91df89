//! Segments with an envelope of a chosen size.

use super::super::scatter;
use crate::problem::family::{Draw, Recipe};

pub const ALL: [Recipe; 9] = [
    scatter::UNIFORM,
    Recipe::random("arch", "h segments that cross to form an arch, the rest at random above", arch).steering("h"),
    Recipe::random("nested", "an arch of h segments under an arch of the rest", nested).steering("h"),
    Recipe::random("comb", "one long segment cut into h pieces by short ones, the rest above", comb).steering("h"),
    Recipe::random("overlaps", "a zigzag of h segments, the rest copies, parts, uprights and touching ones", overlaps)
        .steering("h"),
    Recipe::random("disjoint", "side by side with gaps, so that h is n", |draw| {
        draw.hide(&[], |draw, i| [2 * i as i64, draw.between(0, draw.n), 2 * i as i64 + 1, draw.between(0, draw.n)])
    }),
    Recipe::fixed("fan", "all through one point", |draw| draw.rows(|draw, i| [-draw.n, -i, draw.n, i])),
    Recipe::random("ties", "random ends on a small grid", scatter::ties),
    Recipe::fixed("equal", "copies of one segment", |draw| draw.rows(|_, _| [0, 0, 2, 1])),
];

/// Tangents of y = lift − x², across the whole width from −reach to reach. Each is lowest near its point of contact.
fn tangents(count: i64, reach: i64, lift: i64) -> Vec<[i64; 4]> {
    let tangent = |i: i64| {
        let at = (2 * i + 1) * reach / count - reach;
        [-reach, lift + at * at + 2 * at * reach, reach, lift + at * at - 2 * at * reach]
    };
    (0..count).map(tangent).collect()
}

/// A random segment within the given ranges of x and y.
fn within(draw: &mut Draw, (left, right): (i64, i64), (low, high): (i64, i64)) -> [i64; 4] {
    [draw.between(left, right), draw.between(low, high), draw.between(left, right), draw.between(low, high)]
}

fn arch(draw: &mut Draw) -> Vec<i64> {
    let reach = 4 * draw.n;
    let floor = tangents(draw.output_size(1), reach, 0);
    draw.hide(&floor, |draw, _| within(draw, (-reach, reach), (reach * reach, 3 * reach * reach)))
}

/// Every subset has a large envelope, although the whole has not.
fn nested(draw: &mut Draw) -> Vec<i64> {
    let (h, reach) = (draw.output_size(1), 4 * draw.n);
    let upper = tangents(draw.n - h, reach, 2 * reach * reach);
    draw.hide(&tangents(h, reach, 0), |_, i| upper[i])
}

fn comb(draw: &mut Draw) -> Vec<i64> {
    let (teeth, step) = (draw.output_size(1) / 2, 16);
    let width = (2 * teeth + 1) * step;
    let tooth = |i: i64| [(2 * i + 1) * step, -step, (2 * i + 2) * step, -step - i % 3];
    let visible: Vec<_> = std::iter::once([0, 0, width, 0]).chain((0..teeth).map(tooth)).collect();
    draw.hide(&visible, |draw, _| within(draw, (0, width), (1, 8 * step)))
}

/// The zigzag comes first, since of overlapping segments the lowest row counts.
fn overlaps(draw: &mut Draw) -> Vec<i64> {
    let h = draw.output_size(1);
    let on_zigzag = |x: i64| [x, (x % 8 - 4).abs()];
    draw.rows(|draw, i| {
        let start = 4 * if i < h { i } else { draw.between(0, h - 1) };
        let [[x0, y0], [x1, y1]] = [start + draw.between(0, 4), start + draw.between(0, 4)].map(on_zigzag);
        match if i < h { 0 } else { draw.between(0, 3) } {
            0 => [on_zigzag(start + 4), on_zigzag(start)],
            1 => [[x0, y0], [x1, y1]],
            2 => [[x0, y0 - 2], [x0, y0 + 2]],
            _ => [[x0, y0], [draw.between(0, 4 * h), 5 + 4 * h]],
        }
        .concat()
    })
}
