//! Families of points in any dimension, which several problems share.

use num_integer::Roots;

use crate::problem::family::{Draw, Recipe};

pub const UNIFORM: Recipe = Recipe::random("uniform", "uniformly random", |draw| draw.cells(0, draw.span()));

pub const TIES: Recipe = Recipe::random("ties", "random on a small grid, so that ties and duplicates abound", ties);

pub const EQUAL: Recipe = Recipe::fixed("equal", "copies of one point", |draw| draw.cells(1, 1));

pub const GRID: Recipe = Recipe::fixed("grid", "a square or cubic grid", |draw| {
    let side = grid_side(draw);
    draw.rows(|draw, i| (0..draw.width as u32).map(move |axis| i / side.saturating_pow(axis) % side))
});

pub const COLLINEAR: Recipe =
    Recipe::fixed("collinear", "a rising line: each point dominates the one before", |draw| {
        draw.rows(|draw, i| std::iter::repeat_n(i, draw.width))
    });

pub const SHARED_X: Recipe = Recipe::random("shared_x", "random, but all with one x", |draw| {
    let mut cells = draw.cells(0, draw.span());
    cells.iter_mut().step_by(draw.width).for_each(|x| *x = 0);
    cells
});

pub const ANTICHAIN: Recipe = Recipe::random("antichain", "random with one sum, so that all are maximal", |draw| {
    let span = draw.span();
    let mut cells = draw.cells(0, span);
    for row in cells.chunks_exact_mut(draw.width) {
        row[0] = row[1..].iter().map(|cell| span - cell).sum();
    }
    cells
});

/// The side of the least grid that holds n points.
fn grid_side(draw: &Draw) -> i64 {
    (draw.n - 1).nth_root(draw.width as u32) + 1
}

/// The box is the grid's own, so that points lie on it.
pub fn ties(draw: &mut Draw) -> Vec<i64> {
    let reach = grid_side(draw).max(2);
    draw.bounds = Some([vec![0; draw.width], vec![reach; draw.width]].concat());
    draw.cells(0, reach)
}
