//! The least directed L∞ Hausdorff distance under translation.
//!
//! Twice the distance is the side of the least square that holds, for each moving point, its
//! offset to some fixed point. That side is an integer, so programs give distance and shift doubled.

use std::collections::BTreeSet;

use num_rational::BigRational;

use super::case::{Case, Verdict, solution, too_large};
use super::coverage::Coverage;
use super::{Need, Task, scatter};
use crate::problem::WrongAnswer;
use crate::problem::floor;
use crate::problem::{Answer, Rows, Solution};

const MOST_PAIRS: usize = 1 << 22;

pub const TASK: Task = Task {
    name: "hausdorff",
    tables: &["moving", "fixed"],
    rows: Rows::Points(2),
    needs: &[Need::Output("twice_distance", "int", 1), Need::Output("twice_shift", "Point", 2)],
    // A doubled offset, widened by a doubled distance, needs three bits more than a coordinate.
    bits: 59,
    pareto: false,
    families: &[scatter::UNIFORM, scatter::TIES, scatter::GRID, scatter::SHARED_X, scatter::EQUAL],
    read,
    judge,
    size: None,
    floors: floor::GATHERS_ALL,
};

fn read(case: &Case<'_>) -> Result<Solution, WrongAnswer> {
    let half = |twice: i64| BigRational::new(twice.into(), 2.into());
    let ([distance], shift) = (case.single("twice_distance")?, case.single::<2>("twice_shift")?);
    let shift = [0, 1].map(|column| Answer::Coordinate { value: half(shift[column]), column });
    solution([("distance", Answer::Measure { value: half(distance), power: 1 }), ("shift", Answer::List(shift.into()))])
}

fn judge(case: &Case<'_>) -> Verdict {
    let (moving, fixed) = (case.rows(), case.instance.tables[1].as_rows());
    if moving.len().saturating_mul(fixed.len()) > MOST_PAIRS {
        return Err(too_large("2^22 pairs of points"));
    }
    let [claimed] = case.single("twice_distance")?;
    let found = twice_distance_at(moving, fixed, case.single("twice_shift")?);
    if found != claimed.into() {
        return Err(format!("`twice_distance` is {claimed}, but at `twice_shift` it is {found}").into());
    }
    // Any square this large holds every offset.
    let closer = (claimed - 1).min(1 << 61);
    if closer >= 0 && square_exists(moving, fixed, closer) {
        return Err(format!("`twice_distance` is {claimed}, but the reference finds a closer shift").into());
    }
    Ok(())
}

fn twice_distance_at(moving: &[[i64; 2]], fixed: &[[i64; 2]], twice_shift: [i64; 2]) -> i128 {
    let gap = |a: [i64; 2], b: [i64; 2], axis: usize| {
        (2 * i128::from(a[axis] - b[axis]) + i128::from(twice_shift[axis])).abs()
    };
    let nearest = |&a| fixed.iter().map(|&b| gap(a, b, 0).max(gap(a, b, 1))).min();
    moving.iter().filter_map(nearest).max().unwrap_or(0)
}

/// Whether a square of this side holds an offset of every moving point. A strip sweeps to the
/// right, and each height of the square's lower side counts the moving points that it serves.
fn square_exists(moving: &[[i64; 2]], fixed: &[[i64; 2]], side: i64) -> bool {
    let offsets_of = |(owner, a): (usize, [i64; 2])| fixed.iter().map(move |b| (b[0] - a[0], b[1] - a[1], owner));
    let mut offsets: Vec<_> = moving.iter().copied().enumerate().flat_map(offsets_of).collect();
    offsets.sort_unstable();
    let mut served = Coverage::new(offsets.iter().map(|offset| offset.1));
    let mut strip = vec![BTreeSet::<(i64, usize)>::new(); moving.len()];
    let mut toggle = |at: usize| {
        let (_, y, owner) = offsets[at];
        let own = &mut strip[owner];
        let leaves = own.remove(&(y, at));
        // Only the heights that its neighbours do not serve already.
        let low = own.range(..(y, at)).next_back().map_or(y - side, |(below, _)| (y - side).max(below + 1));
        let high = own.range((y, at)..).next().map_or(y, |(above, _)| y.min(above - side - 1));
        served.add(low, high, if leaves { -1 } else { 1 });
        if !leaves {
            own.insert((y, at));
        }
        served.most()
    };
    let mut oldest = 0;
    (0..offsets.len()).any(|newest| {
        while offsets[oldest].0 < offsets[newest].0 - side {
            toggle(oldest);
            oldest += 1;
        }
        toggle(newest) == moving.len()
    })
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;
    use crate::problem::{Instance, Judgement};

    #[test]
    fn the_sweep_agrees_with_trying_every_shift() {
        for seed in (0..300).filter(|seed| seed % 4 != 3) {
            let (moving, fixed) = (small_rows(seed, 5), small_rows(seed + 1000, 5));
            let shifts = (-16..=16).flat_map(|x| (-16..=16).map(move |y| [x, y]));
            let least = shifts.map(|shift| twice_distance_at(&moving, &fixed, shift)).min().unwrap() as i64;
            for side in 0..=least + 1 {
                assert_eq!(square_exists(&moving, &fixed, side), side >= least, "{moving:?} {fixed:?}");
            }
        }
    }

    #[test]
    fn the_shift_must_reach_the_distance_and_none_may_beat_it() {
        let far = (1 << TASK.bits) - 1;
        let tables = [instance(&[[-far, 0], [far, 0]]).tables, instance(&[[far, 0]]).tables].concat();
        let pair = Instance { tables, ..Instance::default() };
        let judge = |twice, x| judged(&TASK, &pair, &[("twice_distance", &[twice]), ("twice_shift", &[x, 5])]);
        assert_eq!(judge(2 * far, 2 * far), Judgement::Agrees);
        assert_wrong(judge(2 * far, 0), "at `twice_shift`");
        assert_wrong(judge(4 * far, 0), "closer");
    }
}
