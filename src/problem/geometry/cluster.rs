//! The densest cluster: the most points within one L∞ ball of a given radius.

use super::case::{Case, Verdict, plain, point, solution};
use super::depth::judge_deepest;
use super::{BITS, Need, Task, scatter};
use crate::problem::Rows;
use crate::problem::floor;

pub const TASK: Task = Task {
    name: "cluster",
    tables: &["points"],
    rows: Rows::Points(2),
    needs: &[Need::Length("radius"), Need::Output("count", "int", 1), Need::Output("center", "Point", 2)],
    bits: BITS,
    pareto: false,
    families: &[scatter::UNIFORM, scatter::TIES, scatter::GRID, scatter::COLLINEAR, scatter::SHARED_X, scatter::EQUAL],
    read: |case| {
        solution([("count", plain(case.single::<1>("count")?[0])), ("center", point(&case.single::<2>("center")?))])
    },
    judge,
    size: None,
    floors: floor::GATHERS_ALL,
};

fn judge(case: &Case<'_>) -> Verdict {
    let r = case.instance.lengths[0];
    let balls: Vec<_> = case.rows().iter().map(|&[x, y]| [x - r, y - r, x + r, y + r]).collect();
    judge_deepest(case, &balls, "count", "center")
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;
    use crate::problem::{Instance, Judgement};

    #[test]
    fn a_ball_is_closed_even_at_the_largest_radius() {
        let corners = Instance { lengths: vec![EDGE], ..instance(&[[-EDGE, -EDGE], [EDGE, EDGE]]) };
        let judge = |count, center: [i64; 2]| judged(&TASK, &corners, &[("count", &[count]), ("center", &center)]);
        assert_eq!(judge(2, [0, 0]), Judgement::Agrees);
        assert_wrong(judge(2, [0, 1]), "at `center` it is 1");
        assert_wrong(judge(1, [0, 1]), "gives 2");
    }
}
