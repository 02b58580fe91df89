//! The problems about dominance: maxima, the ECDF, k-th maxima and layers.

use std::cmp::Reverse;

use super::case::{Case, Verdict, distinct, fields, param, plain, points, same_list, solution};
use super::dominance::{dominators, ecdf};
use super::{BITS, Need, Task, scatter};
use crate::problem::WrongAnswer;
use crate::problem::floor;
use crate::problem::{Answer, Rows, Solution};

pub const MAXIMA: Task = Task {
    name: "maxima",
    tables: &["points"],
    rows: Rows::AnyPoints { least: 2, most: 8 },
    needs: &[Need::MarkedRows("maxima", "[{ point, maximal: bool }; n]")],
    bits: BITS,
    pareto: true,
    families: &[
        scatter::UNIFORM,
        scatter::ANTICHAIN,
        scatter::COLLINEAR,
        scatter::TIES,
        scatter::GRID,
        scatter::SHARED_X,
        scatter::EQUAL,
    ],
    read: |case| solution([("maxima", points(marked(case)?))]),
    judge: |case| {
        let table = &case.instance.tables[0];
        let maximal = table.each_row().zip(dominators(table)).filter(|(_, count)| *count == 0);
        same_list("maxima", &marked(case)?, &distinct(maximal.map(|(row, _)| row)))
    },
    size: None,
    floors: floor::READS_ALL,
};

pub const ECDF: Task = Task {
    name: "ecdf",
    needs: &[Need::Output("ecdf", "[int; n]", 1)],
    read: |case| solution([("ecdf", by_row(case, "ecdf")?)]),
    judge: |case| same_by_row(case, "ecdf", &ecdf(&case.instance.tables[0])),
    floors: floor::GATHERS_ALL,
    ..MAXIMA
};

pub const KTH_MAXIMA: Task = Task {
    name: "kth_maxima",
    rows: Rows::Points(2),
    needs: &[Need::Output("dominators", "[int; n]", 1), Need::Output("contours", "[{ k: int, point: Point }; n]", 3)],
    read: read_contours,
    judge: |case| {
        let counts = dominators(&case.instance.tables[0]);
        same_by_row(case, "dominators", &counts)?;
        let mut contours: Vec<_> = counts.iter().zip(case.rows()).map(|(&k, &[x, y])| [k, x, y]).collect();
        contours.sort_unstable();
        same_list("contours", case.per_row("contours")?, &contours)
    },
    floors: floor::GATHERS_ALL,
    ..MAXIMA
};

pub const LAYERS: Task = Task {
    name: "layers",
    rows: Rows::Points(2),
    needs: &[Need::Param("k", 4), Need::Output("layer", "[int; n]", 1)],
    read: |case| solution([("layer", by_row(case, "layer")?)]),
    judge: |case| same_by_row(case, "layer", &layers(case.rows(), param(case.params, "k"))),
    // With k = 0 the answer does not depend on the rows.
    floors: &[],
    ..MAXIMA
};

fn by_row(case: &Case<'_>, output: &str) -> Result<Answer, WrongAnswer> {
    Ok(Answer::PerRow(case.per_row(output)?.iter().map(|&[value]| plain(value)).collect()))
}

fn same_by_row(case: &Case<'_>, output: &str, wanted: &[i64]) -> Verdict {
    same_list(output, case.per_row::<1>(output)?.as_flattened(), wanted)
}

/// The marked points of `maxima`, in the program's order. Any links must follow that order.
fn marked<'a>(case: &Case<'a>) -> Result<Vec<&'a [i64]>, WrongAnswer> {
    let width = case.instance.tables[0].width;
    let elements = case.words("maxima").chunks_exact(case.maxima_words.max(width + 1)).enumerate();
    let marked: Vec<_> = elements.filter(|(_, element)| element[width] != 0).collect();
    let successors = marked.iter().skip(1).map(|(at, _)| *at as i64).chain([-1]);
    for ((at, element), wanted) in marked.iter().zip(successors) {
        if let Some(link) = element.get(width + 1).filter(|link| **link != wanted) {
            return Err(WrongAnswer(format!(
                "`maxima[{at}]` links to {link}, but the next marked element is {wanted}"
            )));
        }
    }
    Ok(marked.into_iter().map(|(_, element)| &element[..width]).collect())
}

fn read_contours(case: &Case<'_>) -> Result<Solution, WrongAnswer> {
    let contour = |members: &[[i64; 3]]| {
        Answer::Object(fields([
            ("k", plain(members[0][0])),
            ("points", points(members.iter().map(|member| &member[1..]))),
        ]))
    };
    let contours = case.per_row("contours")?.chunk_by(|a: &[i64; 3], b| a[0] == b[0]).map(contour).collect();
    solution([("dominators", by_row(case, "dominators")?), ("contours", Answer::List(contours))])
}

/// Each point's layer, or `k` for a deeper one. From the right, a point joins the first layer whose
/// highest point so far does not dominate it.
fn layers(points: &[[i64; 2]], k: i64) -> Vec<i64> {
    let mut leftwards: Vec<_> = (0..points.len()).collect();
    leftwards.sort_unstable_by_key(|&row| Reverse(points[row]));
    let (mut highest, mut layers) = (Vec::new(), vec![0; points.len()]);
    for copies in leftwards.chunk_by(|&a, &b| points[a] == points[b]) {
        let y = points[copies[0]][1];
        let layer = highest.partition_point(|&top| top >= y);
        highest.resize(highest.len().max(layer + 1), y);
        highest[layer] = y;
        copies.iter().for_each(|&row| layers[row] = k.min(layer as i64));
    }
    layers
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;
    use crate::problem::Judgement;

    #[test]
    fn layers_agree_with_peeling() {
        for seed in 0..200 {
            let points = small_rows::<2>(seed, 30);
            let mut wanted = vec![4; points.len()];
            for layer in 0..4 {
                let left: Vec<_> = (0..points.len()).filter(|&row| wanted[row] == 4).collect();
                let beats = |q: [i64; 2], p: [i64; 2]| q != p && q[0] >= p[0] && q[1] >= p[1];
                for &row in left.iter().filter(|&&row| !left.iter().any(|&other| beats(points[other], points[row]))) {
                    wanted[row] = layer;
                }
            }
            assert_eq!(layers(&points, 4), wanted);
        }
    }

    #[test]
    fn maxima_must_come_distinct_ascending_and_linked() {
        let input = instance(&[[0, 0], [2, 1], [1, 2], [2, 1]]);
        let judge = |elements: &[[i64; 4]]| judged(&MAXIMA, &input, &[("maxima", elements.as_flattened())]);
        assert_eq!(judge(&[[0, 0, 0, 9], [1, 2, 1, 3], [2, 1, 0, 9], [2, 1, 1, -1]]), Judgement::Agrees);
        assert_wrong(judge(&[[0, 0, 0, 9], [1, 2, 1, 2], [2, 1, 0, 9], [2, 1, 1, -1]]), "links to 2");
        assert_wrong(judge(&[[1, 2, 1, 1], [2, 1, 1, 2], [2, 1, 1, -1]]), "length");
        assert_wrong(judge(&[[2, 1, 1, 1], [1, 2, 1, -1]]), "maxima[0]");
    }

    #[test]
    fn dominators_and_layers_differ() {
        let input = instance(&[[0, 0], [2, 1], [1, 2]]);
        let kth =
            |contours: [i64; 9]| judged(&KTH_MAXIMA, &input, &[("dominators", &[2, 0, 0]), ("contours", &contours)]);
        assert_eq!(kth([0, 1, 2, 0, 2, 1, 2, 0, 0]), Judgement::Agrees);
        assert_wrong(kth([0, 2, 1, 0, 1, 2, 2, 0, 0]), "contours[0]");
        assert_eq!(judged(&LAYERS, &input, &[("layer", &[1, 0, 0])]), Judgement::Agrees);
        assert_wrong(judged(&LAYERS, &input, &[("layer", &[2, 0, 0])]), "layer[0]");
    }
}
