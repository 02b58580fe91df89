//! The machine as a heat map of each count.

use super::{COLUMNS, cells};
use crate::base::wording::counted;
use crate::engine::Activity;
use crate::machine::{Grid, Model};
use crate::report::plot::frame::{MARGIN, TOP};
use crate::report::plot::svg::{Anchor, GREY, Point, Svg, corners};

/// A map has at most so many squares across and down. Beyond that, a square is the mean of several processors.
const MOST_ACROSS: u64 = 128;
const MAP_WIDTH: f64 = 340.0;
const GAP: f64 = 40.0;
/// Shorter rows of processors are not folded.
const LONGEST_ROW: u64 = 16;
const LARGEST_SQUARE: f64 = 44.0;
const SHADES: usize = 32;
/// From pale yellow to dark blue. It darkens evenly, so it also reads in grey.
const RAMP: [[f64; 3]; 4] = [[255.0, 250.0, 205.0], [130.0, 205.0, 187.0], [35.0, 135.0, 190.0], [12.0, 35.0, 100.0]];

/// Which square each processor lies in.
struct Squares {
    grid: Grid,
    /// The processors along one side of a square, or all of its processors if the machine is one row.
    each: u64,
    across: u64,
    down: u64,
}

impl Squares {
    /// One row of processors is folded into a width that is a power of 2, so that strides show as stripes.
    fn new(grid: Grid) -> Squares {
        if grid.rows > 1 {
            let each = grid.rows.max(grid.columns).div_ceil(MOST_ACROSS);
            return Squares { grid, each, across: grid.columns.div_ceil(each), down: grid.rows.div_ceil(each) };
        }
        let each = grid.columns.div_ceil(MOST_ACROSS * MOST_ACROSS).next_power_of_two();
        let count = grid.columns.div_ceil(each);
        let across = count.min(count.isqrt().next_power_of_two().max(LONGEST_ROW));
        Squares { grid, each, across, down: count.div_ceil(across) }
    }

    fn of(&self, id: u64) -> usize {
        let (row, column) = (id / self.grid.columns / self.each, id % self.grid.columns / self.each);
        (row * self.across + column) as usize
    }

    /// Row after row. The last row of a folded machine may be short.
    fn means(&self, values: impl Iterator<Item = u64>) -> Vec<f64> {
        let mut sums = vec![(0.0, 0.0); self.of(self.grid.processors() - 1) + 1];
        for (id, value) in (0..).zip(values) {
            let (sum, count) = &mut sums[self.of(id)];
            (*sum, *count) = (*sum + value as f64, *count + 1.0);
        }
        sums.into_iter().map(|(sum, count)| sum / count).collect()
    }

    fn side(&self) -> f64 {
        (MAP_WIDTH / self.across.max(self.down) as f64).min(LARGEST_SQUARE)
    }

    fn explanation(&self, processor: &str) -> String {
        let square = match self.each {
            1 => format!("A square is one {processor}"),
            each if self.grid.rows > 1 => format!("A square is the mean of {each} x {each} {processor}s"),
            each => format!("A square is the mean of {each} {processor}s"),
        };
        match self.grid.rows {
            1 if self.down > 1 => {
                format!("{square}. They run from the top left, {} to a line.", self.across * self.each)
            }
            1 => format!("{square}, from the left."),
            _ => format!("{square}, and north is up."),
        }
    }
}

fn colour(shade: usize) -> String {
    let place = shade as f64 / (SHADES - 1) as f64 * (RAMP.len() - 1) as f64;
    let below = (place as usize).min(RAMP.len() - 2);
    let mix = |at: usize| RAMP[below][at] + (place - below as f64) * (RAMP[below + 1][at] - RAMP[below][at]);
    format!("#{:02x}{:02x}{:02x}", mix(0) as u8, mix(1) as u8, mix(2) as u8)
}

fn amount(value: f64) -> String {
    format!("{value:.*}", usize::from(value.fract() != 0.0))
}

/// One map with its heading and its scale, from the top left corner. Gives its height.
fn paint(svg: &mut Svg, [x, y]: Point, name: &str, squares: &Squares, means: &[f64], skips_first: bool) -> f64 {
    // The scale starts at 0, or else loads that are all but equal would look far apart.
    let high = means[usize::from(skips_first)..].iter().copied().fold(0.0, f64::max);
    let shade = |mean: f64| ((mean / high.max(1e-9)).min(1.0) * (SHADES - 1) as f64).round() as usize;
    let (side, top) = (squares.side(), y + 22.0);
    svg.text([x, y + 14.0], Anchor::Start, name);

    let mut by_shade = vec![Vec::new(); SHADES];
    for (row, means) in (0..).zip(means.chunks(squares.across as usize)) {
        let (mut left, y) = (x, top + f64::from(row) * side);
        for alike in means.chunk_by(|a, b| shade(*a) == shade(*b)) {
            let right = left + alike.len() as f64 * side;
            by_shade[shade(alike[0])].push([[left, y], [right, y + side]]);
            left = right;
        }
    }
    by_shade.iter().enumerate().for_each(|(shade, boxes)| svg.boxes(boxes, &colour(shade)));
    let bottom = top + squares.down as f64 * side;
    if side >= 10.0 {
        let corner = |at: u64| [x + (at % squares.across) as f64 * side, top + (at / squares.across) as f64 * side];
        let outline = |[x, y]: Point| [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]];
        svg.lines((0..means.len() as u64).map(corner).map(outline), GREY, 0.5);
    } else {
        svg.area(&corners([x, top], [x + squares.across as f64 * side, bottom]), GREY, 0.0, 0.5);
    }

    let (base, start, step) = (bottom + 22.0, x + 14.0, 4.0);
    svg.text([x, base], Anchor::Start, "0");
    for shade in 0..SHADES {
        let left = start + shade as f64 * step;
        svg.boxes(&[[[left, base - 11.0], [left + step, base + 1.0]]], &colour(shade));
    }
    svg.text([start + SHADES as f64 * step + 6.0, base], Anchor::Start, &amount(high));
    base + 16.0 - y
}

pub fn heat_map(program: &str, model: &Model, grid: Grid, processors: &[Activity]) -> String {
    let (mut svg, squares) = (Svg::default(), Squares::new(grid));
    let is_shown = |column: &usize| *column == 0 || processors.iter().any(|own| cells(own)[*column] > 0);
    let shown: Vec<usize> = (0..COLUMNS.len()).filter(is_shown).collect();
    // The control's steps would leave the other processors no room on the scale.
    let skips_first = model.in_lock_step() && processors.len() > 1;
    let mut y = TOP;
    for pair in shown.chunks(2) {
        let mut height = 0.0;
        for (x, &column) in [MARGIN, MARGIN + MAP_WIDTH + GAP].into_iter().zip(pair) {
            let means = squares.means(processors.iter().map(|own| cells(own)[column]));
            let name = if column == 0 { "busy steps" } else { COLUMNS[column] };
            height = paint(&mut svg, [x, y], name, &squares, &means, skips_first && column == 0);
        }
        y += height;
    }
    let mut notes = vec![squares.explanation(model.processor)];
    if skips_first {
        let (word, busy) = (model.processor, counted(processors[0].busy, "step"));
        notes.push(format!("With the control's steps, {word} 0 is busy for {busy}. The scale leaves it out."));
    }
    for note in notes {
        y += 18.0;
        svg.text([MARGIN, y], Anchor::Start, &note);
    }
    svg.finish(&format!("{program}: what each {} did", model.processor), y + MARGIN)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_square_of_a_large_machine_is_the_mean_of_its_block() {
        let mesh = Squares::new(Grid { rows: 256, columns: 256 });
        let means = mesh.means((0..256 * 256).map(|id| id % 256 + 1000 * (id / 256)));
        assert_eq!((means.len(), means[0], means[1], means[128]), (128 * 128, 500.5, 502.5, 2500.5));
        let row = Squares::new(Grid { rows: 1, columns: 40_001 });
        let means = row.means(0..40_001);
        assert_eq!((row.across, means[0], means[1], means[means.len() - 1]), (128, 1.5, 5.5, 40_000.0));
    }
}
