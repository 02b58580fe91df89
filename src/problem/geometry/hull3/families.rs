//! Points in space with a hull of a chosen size.

use super::super::hull::{PARTS, coarse_polygon, inside, on_an_edge};
use super::super::scatter;
use super::reference::Point;
use crate::problem::family::{Draw, Recipe};

/// Large enough that rounding leaves random points on the sphere extreme.
const RADIUS: i64 = 1 << 30;

pub const ALL: [Recipe; 11] = [
    scatter::UNIFORM,
    Recipe::random("polytope", "h points on a sphere, the rest at random inside", filled).steering("h"),
    Recipe::random("nested", "h points on a sphere, the rest on a smaller one", nested).steering("h"),
    Recipe::random("prism", "a prism with h corners, the rest on its facets and edges", prism).steering("h"),
    Recipe::random("cone", "a pyramid whose apex has h - 1 edges, the rest on its facets", cone).steering("h"),
    Recipe::random("coplanar", "a tilted polygon with h corners, the rest in it", coplanar).steering("h"),
    Recipe::random("sphere", "all on a sphere", |draw| draw.rows(|draw, _| on_sphere(draw, RADIUS))),
    scatter::TIES,
    scatter::GRID,
    scatter::COLLINEAR,
    scatter::EQUAL,
];

fn on_sphere(draw: &mut Draw, radius: i64) -> Point {
    loop {
        let direction = [(); 3].map(|()| draw.between(-RADIUS, RADIUS));
        let length = direction.iter().map(|c| c * c).sum::<i64>().isqrt();
        if (RADIUS / 2..RADIUS).contains(&length) {
            return direction.map(|c| c * radius / length);
        }
    }
}

/// The first four form a regular tetrahedron, which holds the ball of a third of the radius.
fn corners(draw: &mut Draw) -> Vec<Point> {
    let c = (RADIUS * RADIUS / 3).isqrt();
    let tetrahedron = [[c, c, c], [c, -c, -c], [-c, c, -c], [-c, -c, c]];
    tetrahedron.into_iter().chain((4..draw.output_size(4)).map(|_| on_sphere(draw, RADIUS))).collect()
}

fn filled(draw: &mut Draw) -> Vec<i64> {
    let corners = corners(draw);
    draw.hide(&corners, |draw, _| {
        // The weights sum to less than the divisor, which draws the point towards the centre.
        let parts = [(); 3].map(|()| (draw.pick(&corners), draw.between(1, 1 << 20)));
        let divisor = parts.iter().map(|(_, weight)| weight).sum::<i64>() + draw.between(1 << 15, 1 << 20);
        [0, 1, 2].map(|axis| parts.iter().map(|(corner, weight)| corner[axis] * weight).sum::<i64>() / divisor)
    })
}

/// Every subset has a large hull, although the whole has not.
fn nested(draw: &mut Draw) -> Vec<i64> {
    let corners = corners(draw);
    draw.hide(&corners, |draw, _| on_sphere(draw, RADIUS / 10 * 3))
}

fn in_or_on(draw: &mut Draw, polygon: &[[i64; 2]]) -> [i64; 2] {
    if draw.between(0, 1) == 0 { inside(draw, polygon) } else { on_an_edge(draw, polygon) }
}

fn prism(draw: &mut Draw) -> Vec<i64> {
    let base = coarse_polygon((draw.output_size(6) / 2).max(3));
    let step = base[0][0] / PARTS;
    let corners: Vec<_> = base.iter().flat_map(|&[x, y]| [[x, y, 0], [x, y, step * PARTS]]).collect();
    draw.hide(&corners, |draw, _| {
        let level = draw.between(0, PARTS);
        let [x, y] = if level % PARTS == 0 { in_or_on(draw, &base) } else { on_an_edge(draw, &base) };
        [x, y, step * level]
    })
}

fn cone(draw: &mut Draw) -> Vec<i64> {
    let base = coarse_polygon((draw.output_size(4) - 1).max(3));
    let height = base[0][0];
    let corners: Vec<_> = base.iter().map(|&[x, y]| [2 * x, 2 * y, 0]).chain([[0, 0, 2 * height]]).collect();
    draw.hide(&corners, |draw, i| {
        let [x, y] = in_or_on(draw, &base);
        if i % 2 == 0 { [2 * x, 2 * y, 0] } else { [x, y, height] }
    })
}

fn coplanar(draw: &mut Draw) -> Vec<i64> {
    let polygon = coarse_polygon(draw.output_size(3));
    let tilted = |[x, y]: [i64; 2]| [x, y, x - y];
    draw.hide(&polygon.iter().copied().map(tilted).collect::<Vec<_>>(), |draw, _| tilted(in_or_on(draw, &polygon)))
}
