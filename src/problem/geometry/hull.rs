//! The convex hull in the plane: its extreme points, counter-clockwise from the least.

use super::case::{distinct, points, same_list, solution};
use super::{BITS, Need, Task, scatter};
use crate::problem::Rows;
use crate::problem::family::{Draw, Recipe};
use crate::problem::floor;

pub const TASK: Task = Task {
    name: "hull",
    tables: &["points"],
    rows: Rows::Points(2),
    needs: &[Need::Output("hull", "[Point; n]", 2)],
    bits: BITS,
    pareto: false,
    families: &[
        scatter::UNIFORM,
        Recipe::random("polygon", "h points on a circle, the rest at random inside", filled).steering("h"),
        Recipe::random("nested", "h points on a circle, the rest on a smaller one", nested).steering("h"),
        Recipe::random("edges", "h points on a circle, the rest on the hull's edges or copies", edges).steering("h"),
        Recipe::fixed("circle", "all on a circle, in order", |draw| polygon(draw.n, radius(draw.n)).into_flattened()),
        scatter::TIES,
        scatter::GRID,
        scatter::COLLINEAR,
        scatter::EQUAL,
    ],
    read: |case| solution([("hull", points(case.list::<2>("hull")))]),
    judge: |case| same_list("hull", case.list("hull"), &hull(case.rows())),
    size: Some((&["h"], |instance| Some(hull(instance.tables[0].as_rows()).len() as u64))),
    floors: floor::READS_ALL,
};

/// A radius at which rounding leaves a polygon of this many corners strictly convex.
pub fn radius(corners: i64) -> i64 {
    (corners * corners).max(1000)
}

/// Corners near a circle around the origin, counter-clockwise. Each quarter is ((1 − t²), 2t) / (1 + t²)
/// for evenly spaced t, which needs no floating point.
pub fn polygon(corners: i64, radius: i64) -> Vec<[i64; 2]> {
    let corner = |i: i64| {
        let (t, one) = (i128::from(4 * i % corners), i128::from(corners));
        let [x, y] = [one * one - t * t, 2 * t * one].map(|c| (i128::from(radius) * c / (one * one + t * t)) as i64);
        [[x, y], [-y, x], [-x, -y], [y, -x]][(4 * i / corners) as usize]
    };
    (0..corners).map(corner).collect()
}

/// The same, on multiples of [`PARTS`], so that [`on_an_edge`] is exact.
pub fn coarse_polygon(corners: i64) -> Vec<[i64; 2]> {
    polygon(corners, radius(corners)).into_iter().map(|corner| corner.map(|c| c * PARTS)).collect()
}

pub const PARTS: i64 = 8;

/// A corner, or a point exactly on an edge.
pub fn on_an_edge(draw: &mut Draw, polygon: &[[i64; 2]]) -> [i64; 2] {
    let (at, along) = (draw.index(polygon.len()), draw.between(0, PARTS - 1));
    let (a, b) = (polygon[at], polygon[(at + 1) % polygon.len()]);
    [0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) / PARTS * along)
}

/// A point strictly inside, about uniformly.
pub fn inside(draw: &mut Draw, polygon: &[[i64; 2]]) -> [i64; 2] {
    let at = draw.index(polygon.len());
    let (a, b) = (polygon[at], polygon[(at + 1) % polygon.len()]);
    let (u, v) = (draw.between(0, 1_000_000), draw.between(0, 1_000_000));
    let (of_a, of_b) = (i128::from(u.min(v)), i128::from((u - v).abs()));
    [0, 1].map(|axis| ((of_a * i128::from(a[axis]) + of_b * i128::from(b[axis])) / 1_020_000) as i64)
}

fn filled(draw: &mut Draw) -> Vec<i64> {
    let h = draw.output_size(3);
    let corners = polygon(h, radius(h).max(draw.span()));
    draw.hide(&corners, |draw, _| inside(draw, &corners))
}

/// Every subset has a large hull, although the whole has not.
fn nested(draw: &mut Draw) -> Vec<i64> {
    let h = draw.output_size(3);
    let inner = polygon(draw.n - h, radius(draw.n));
    draw.hide(&polygon(h, 3 * radius(draw.n)), |_, i| inner[i])
}

fn edges(draw: &mut Draw) -> Vec<i64> {
    let corners = coarse_polygon(draw.output_size(3));
    draw.hide(&corners, |draw, _| on_an_edge(draw, &corners))
}

fn turns_left(a: [i64; 2], b: [i64; 2], c: [i64; 2]) -> bool {
    i128::from(b[0] - a[0]) * i128::from(c[1] - a[1]) > i128::from(b[1] - a[1]) * i128::from(c[0] - a[0])
}

/// Andrew's monotone chains.
pub fn hull(points: &[[i64; 2]]) -> Vec<[i64; 2]> {
    let sorted = distinct(points.iter().copied());
    if sorted.len() < 3 {
        return sorted;
    }
    let chain = |points: &mut dyn Iterator<Item = &[i64; 2]>| {
        let mut chain = Vec::new();
        for &point in points {
            while chain.last_chunk().is_some_and(|&[a, b]| !turns_left(a, b, point)) {
                chain.pop();
            }
            chain.push(point);
        }
        chain.pop();
        chain
    };
    [chain(&mut sorted.iter()), chain(&mut sorted.iter().rev())].concat()
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;
    use crate::problem::Judgement;

    #[test]
    fn the_hull_has_the_edges_that_leave_every_point_on_their_left() {
        for seed in 0..400 {
            let points = distinct(stretched(&small_rows(seed, 25)).0);
            let is_edge = |a: [i64; 2], b: [i64; 2]| {
                let between = |p| !turns_left(b, a, p) && a.min(b) <= p && p <= a.max(b);
                (a != b || points.len() == 1) && points.iter().all(|&p| turns_left(a, b, p) || between(p))
            };
            let mut wanted = vec![points[0]];
            while let Some(&next) = points[1..].iter().find(|&&next| is_edge(wanted[wanted.len() - 1], next)) {
                wanted.push(next);
            }
            assert_eq!(hull(&points), wanted);
        }
    }

    #[test]
    fn every_polygon_is_strictly_convex() {
        for corners in (1..200).chain([20_000]) {
            assert_eq!(hull(&polygon(corners, radius(corners))).len() as i64, corners);
        }
    }

    #[test]
    fn the_order_and_the_start_are_the_programs_work() {
        let triangle = instance(&[[0, 0], [0, 2], [1, 0], [2, 0]]);
        let judge = |hull: &[i64]| judged(&TASK, &triangle, &[("hull", hull)]);
        assert_eq!(judge(&[0, 0, 2, 0, 0, 2]), Judgement::Agrees);
        assert_wrong(judge(&[2, 0, 0, 2, 0, 0]), "hull[0]");
        assert_wrong(judge(&[0, 0, 1, 0, 2, 0, 0, 2]), "hull[1]");
    }
}
