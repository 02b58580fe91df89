//! The reference hull: randomised insertion into a surface of triangles, whose coplanar ones are then joined.

use std::cmp::Ordering;
use std::collections::HashMap;

use petgraph::unionfind::UnionFind;

use super::super::case::distinct;
use super::super::exact::Exact;
use super::super::hull::hull;

pub type Point = [i64; 3];

#[derive(Debug, PartialEq, Eq)]
pub struct Polytope {
    /// Ascending.
    pub vertices: Vec<Point>,
    /// Counter-clockwise from outside, and [`in_order`].
    pub facets: Vec<Vec<Point>>,
}

impl Polytope {
    pub fn of(points: &[Point]) -> Self {
        let sorted = distinct(points.iter().copied());
        let (first, last) = (sorted[0], sorted[sorted.len() - 1]);
        let Some(&third) = sorted.iter().find(|&&point| Plane::through(first, last, point).normal != [0; 3]) else {
            return Polytope { vertices: distinct([first, last]), facets: Vec::new() };
        };
        let (front, back) = (Plane::through(first, last, third), Plane::through(last, first, third));
        let facets = match sorted.iter().find(|&&point| front.side(point).is_ne()) {
            None => vec![front.polygon(&sorted), back.polygon(&sorted)],
            Some(&apex) if front.side(apex).is_lt() => Surface::around(sorted, [first, last, third, apex]).facets(),
            Some(&apex) => Surface::around(sorted, [last, first, third, apex]).facets(),
        };
        Polytope { vertices: distinct(facets.iter().flatten().copied()), facets: in_order(facets) }
    }
}

/// Each facet from its least corner, and the facets ascending.
pub fn in_order(mut facets: Vec<Vec<Point>>) -> Vec<Vec<Point>> {
    for facet in &mut facets {
        let least = (0..facet.len()).min_by_key(|&at| facet[at]).unwrap_or(0);
        facet.rotate_left(least);
    }
    facets.sort_unstable();
    facets
}

#[derive(Clone, Copy)]
struct Plane {
    origin: Point,
    normal: [i128; 3],
}

impl Plane {
    /// The normal points to the side from which the three run counter-clockwise.
    fn through(a: Point, b: Point, c: Point) -> Self {
        let term = |i: usize, j: usize| i128::from(b[i] - a[i]) * i128::from(c[j] - a[j]);
        Plane { origin: a, normal: [(1, 2), (2, 0), (0, 1)].map(|(i, j)| term(i, j) - term(j, i)) }
    }

    /// `Greater` is the normal's side.
    fn side(&self, point: Point) -> Ordering {
        let term = |axis: usize| Exact::of(self.normal[axis]) * Exact::of(point[axis] - self.origin[axis]);
        (term(0) + term(1) + term(2)).sign()
    }

    /// The hull of points in this plane, counter-clockwise from the normal's side.
    fn polygon(&self, points: &[Point]) -> Vec<Point> {
        let axis = (0..3).find(|&axis| self.normal[axis] != 0).unwrap_or(0);
        let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
        let (u, v) = if self.normal[axis] > 0 { (u, v) } else { (v, u) };
        let originals: HashMap<_, _> = points.iter().map(|&point| ([point[u], point[v]], point)).collect();
        hull(&originals.keys().copied().collect::<Vec<_>>()).iter().map(|shadow| originals[shadow]).collect()
    }
}

struct Triangle {
    corners: [Point; 3],
    plane: Plane,
    /// `beyond[i]` shares the edge from corner i to the next.
    beyond: [usize; 3],
    /// Points still to come that see this triangle. Each waits at one triangle only.
    waiting: Vec<usize>,
    removed: bool,
}

struct Surface {
    points: Vec<Point>,
    triangles: Vec<Triangle>,
    /// Where each point waits, unless it is inside.
    waits_at: Vec<Option<usize>>,
}

impl Surface {
    /// `d` lies behind the triangle a, b, c.
    fn around(mut points: Vec<Point>, [a, b, c, d]: [Point; 4]) -> Self {
        fastrand::Rng::with_seed(0).shuffle(&mut points);
        // A corner with very many edges is cheapest to insert early, and is often an extreme one.
        for (slot, (axis, sign)) in [(1, 1), (1, -1), (2, 1), (2, -1)].into_iter().enumerate() {
            let extreme = (slot..points.len()).max_by_key(|&at| sign * points[at][axis]).unwrap_or(slot);
            points.swap(slot, extreme);
        }
        let mut surface = Surface { waits_at: vec![None; points.len()], points, triangles: Vec::new() };
        for (corners, beyond) in
            [([a, b, c], [1, 2, 3]), ([b, a, d], [0, 3, 2]), ([c, b, d], [0, 1, 3]), ([a, c, d], [0, 2, 1])]
        {
            surface.add(corners, beyond);
        }
        (0..surface.points.len()).for_each(|point| surface.seat(point, 0..4));
        for point in 0..surface.points.len() {
            if let Some(seen) = surface.waits_at[point] {
                surface.insert(surface.points[point], seen);
            }
        }
        surface
    }

    fn add(&mut self, corners: [Point; 3], beyond: [usize; 3]) -> usize {
        let plane = Plane::through(corners[0], corners[1], corners[2]);
        self.triangles.push(Triangle { corners, plane, beyond, waiting: Vec::new(), removed: false });
        self.triangles.len() - 1
    }

    fn seat(&mut self, point: usize, mut candidates: std::ops::Range<usize>) {
        self.waits_at[point] = candidates.find(|&at| self.triangles[at].plane.side(self.points[point]).is_gt());
        if let Some(at) = self.waits_at[point] {
            self.triangles[at].waiting.push(point);
        }
    }

    /// Replaces the triangles that `apex` sees, of which `seen` is one, by a fan from their horizon.
    fn insert(&mut self, apex: Point, seen: usize) {
        let first_new = self.triangles.len();
        let (mut to_remove, mut orphans, mut starting_at) = (vec![seen], Vec::new(), HashMap::new());
        self.triangles[seen].removed = true;
        while let Some(old) = to_remove.pop() {
            orphans.extend(std::mem::take(&mut self.triangles[old].waiting));
            for edge in 0..3 {
                let Triangle { corners, beyond, .. } = self.triangles[old];
                let (from, to, other) = (corners[edge], corners[(edge + 1) % 3], beyond[edge]);
                if self.triangles[other].removed {
                    continue;
                }
                if self.triangles[other].plane.side(apex).is_gt() {
                    self.triangles[other].removed = true;
                    to_remove.push(other);
                } else {
                    let new = self.add([from, to, apex], [other; 3]);
                    let kept = &mut self.triangles[other];
                    (0..3).filter(|&at| kept.corners[at] == to).for_each(|at| kept.beyond[at] = new);
                    starting_at.insert(from, new);
                }
            }
        }
        let fan = first_new..self.triangles.len();
        for new in fan.clone() {
            let next = starting_at[&self.triangles[new].corners[1]];
            self.triangles[new].beyond[1] = next;
            self.triangles[next].beyond[2] = new;
        }
        orphans.into_iter().for_each(|point| self.seat(point, fan.clone()));
    }

    fn facets(&self) -> Vec<Vec<Point>> {
        let present = || self.triangles.iter().enumerate().filter(|(_, triangle)| !triangle.removed);
        let mut coplanar = UnionFind::new(self.triangles.len());
        for (at, triangle) in present() {
            for other in triangle.beyond.into_iter().filter(|&other| other < at) {
                if self.triangles[other].corners.iter().all(|&corner| triangle.plane.side(corner).is_eq()) {
                    coplanar.union(at, other);
                }
            }
        }
        let mut corners = HashMap::<usize, Vec<Point>>::new();
        present().for_each(|(at, triangle)| corners.entry(coplanar.find_mut(at)).or_default().extend(triangle.corners));
        corners.into_iter().map(|(at, corners)| self.triangles[at].plane.polygon(&corners)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::super::super::testing::*;
    use super::*;

    #[test]
    fn the_facets_are_those_of_the_planes_that_have_every_point_behind_them() {
        for seed in 0..300 {
            let mut points = small_rows::<3>(seed, 14);
            if seed % 7 == 0 {
                points.iter_mut().for_each(|point| point[2] = point[0] - point[1]);
            }
            let pairs = points.iter().flat_map(|&a| points.iter().map(move |&b| (a, b)));
            let planes = pairs.flat_map(|(a, b)| points.iter().map(move |&c| Plane::through(a, b, c)));
            let supporting =
                planes.filter(|plane| plane.normal != [0; 3] && points.iter().all(|&p| plane.side(p).is_le()));
            let facet = |plane: Plane| {
                plane.polygon(&points.iter().copied().filter(|&p| plane.side(p).is_eq()).collect::<Vec<_>>())
            };
            let wanted = distinct(in_order(supporting.map(facet).collect()));

            let (large, scale) = stretched(&points);
            let shrink = |facet: &Vec<Point>| facet.iter().map(|corner| corner.map(|c| c / scale)).collect::<Vec<_>>();
            assert_eq!(Polytope::of(&points).facets, wanted);
            assert_eq!(Polytope::of(&large).facets.iter().map(shrink).collect::<Vec<_>>(), wanted);
        }
    }

    #[test]
    fn a_grid_has_eight_vertices_and_six_squares() {
        let grid: Vec<_> = (0..125).map(|i| [i % 5, i / 5 % 5, i / 25]).collect();
        let cube = Polytope::of(&grid);
        assert_eq!((cube.vertices.len(), cube.facets.len()), (8, 6));
        assert!(cube.facets.contains(&vec![[0, 0, 4], [4, 0, 4], [4, 4, 4], [0, 4, 4]]));
    }

    #[test]
    fn a_line_has_its_ends_and_no_facet() {
        let line = Polytope::of(&[[2, 2, 2], [1, 1, 1], [0, 0, 0], [2, 2, 2]]);
        assert_eq!(line, Polytope { vertices: vec![[0, 0, 0], [2, 2, 2]], facets: Vec::new() });
        assert_eq!(Polytope::of(&[[1, 2, 3]; 2]).vertices, [[1, 2, 3]]);
    }
}
