//! The convex hull in space: its extreme points, and its facets as maximal polygons.

mod families;
mod reference;

use super::case::{Case, Verdict, points, same, same_list, solution};
use super::{BITS, Need, Task};
use crate::problem::floor;
use crate::problem::{Answer, Rows};
use reference::{Point, Polytope};

pub const TASK: Task = Task {
    name: "hull3",
    tables: &["points"],
    rows: Rows::Points(3),
    needs: &[
        Need::Output("vertices", "[Point3; n]", 3),
        Need::Output("facets", "[{ facet: int, corner: Point3 }; 6 * n]", 4),
    ],
    bits: BITS,
    pareto: false,
    families: &families::ALL,
    read: |case| {
        let facets = Answer::List(facets(case).iter().map(points).collect());
        solution([("vertices", points(case.list::<3>("vertices"))), ("facets", facets)])
    },
    judge,
    size: Some((&["h"], |instance| Some(Polytope::of(instance.tables[0].as_rows()).vertices.len() as u64))),
    floors: floor::READS_ALL,
};

fn facets(case: &Case<'_>) -> Vec<Vec<Point>> {
    let corners = |facet: &[[i64; 4]]| facet.iter().map(|&[_, x, y, z]| [x, y, z]).collect();
    case.list::<4>("facets").chunk_by(|a, b| a[0] == b[0]).map(corners).collect()
}

/// Facets may come in any order, and start at any corner.
fn judge(case: &Case<'_>) -> Verdict {
    let wanted = Polytope::of(case.rows());
    same_list("vertices", case.list("vertices"), &wanted.vertices)?;
    let given = reference::in_order(facets(case));
    if let Some(stray) = given.iter().find(|facet| wanted.facets.binary_search(facet).is_err()) {
        return Err(format!("{stray:?} is not a whole facet, counter-clockwise from outside").into());
    }
    if let Some(missing) = wanted.facets.iter().find(|facet| given.binary_search(facet).is_err()) {
        return Err(format!("the facet {missing:?} is missing").into());
    }
    same("the number of facets", given.len(), wanted.facets.len())
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;
    use crate::problem::Judgement;

    #[test]
    fn facets_may_come_in_any_order_but_must_face_outwards() {
        let [o, z, y, x] = [[0, 0, 0], [0, 0, 1], [0, 1, 0], [1, 0, 0]];
        let judge = |facets: &[[Point; 3]]| {
            let numbered = facets.iter().zip(0..).flat_map(|(facet, number)| facet.map(|[x, y, z]| [number, x, y, z]));
            let facets: Vec<_> = numbered.flatten().collect();
            judged(&TASK, &instance(&[x, y, z, o]), &[("vertices", &[o, z, y, x].concat()), ("facets", &facets)])
        };
        assert_eq!(judge(&[[y, z, x], [o, y, x], [z, y, o], [o, x, z]]), Judgement::Agrees);
        assert_wrong(judge(&[[z, y, x], [o, y, x], [z, y, o], [o, x, z]]), "counter-clockwise");
        assert_wrong(judge(&[[o, y, x], [z, y, o], [o, x, z]]), "missing");
        assert_wrong(judge(&[[y, z, x], [o, y, x], [z, y, o], [o, x, z], [y, z, x]]), "number of facets");
    }
}
