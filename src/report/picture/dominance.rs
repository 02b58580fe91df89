//! The problems about dominance. Points of more than two dimensions show their first two.

use std::collections::BTreeMap;

use super::figure::{Axes, Figure, Marks};
use super::scene::{Scene, extent, items, magnitude};
use super::svg::{BLUE, GREEN, GREY, ORANGE, PURPLE, Point, RED, SKY};
use crate::base::wording::{counted, counted_as};

const CONTOUR_COLOURS: [&str; 6] = [RED, BLUE, GREEN, PURPLE, ORANGE, SKY];

/// From light to dark, so that the order survives any colour blindness.
const RAMP: [&str; 5] = ["#d9c327", "#5ec962", "#21918c", "#3b528b", "#440154"];

pub fn maxima(scene: &Scene<'_>) -> Option<Figure> {
    let (mut figure, points) = scatter(scene)?;
    if let Some(maxima) = scene.output("maxima").map(|maxima| scene.points(maxima)) {
        figure.title += &format!(": {}", counted_as(maxima.len(), "maximum", "maxima"));
        if scene.dimensions() == 2 {
            figure.add("contour", RED, staircase(maxima.clone(), &points));
        }
        figure.add("maximum", RED, Marks::bold_dots(maxima));
    }
    Some(figure)
}

pub fn ecdf(scene: &Scene<'_>) -> Option<Figure> {
    let (input, points) = scatter(scene)?;
    let Some(classes) = by_value(scene, "ecdf", &points) else { return Some(input) };
    let mut figure = Figure::new(input.title + ": how many rows are ≤ each", Axes::Free);
    let band = (classes.keys().last()?.clamp(&1, &(1 << 40)) + 4) / RAMP.len() as i64;
    for (colour, low) in RAMP.into_iter().zip((0..).map(|at| at * band + 1)) {
        let label = if band == 1 { low.to_string() } else { format!("{low} to {}", low + band - 1) };
        let members = classes.range(low..low + band).flat_map(|(_, members)| members.iter().copied());
        figure.add(&label, colour, Marks::dots(members.collect(), points.len()));
    }
    Some(figure)
}

pub fn kth_maxima(scene: &Scene<'_>) -> Option<Figure> {
    contours(scene, "dominators", "the first contours", |k| counted(k, "dominator"))
}

pub fn layers(scene: &Scene<'_>) -> Option<Figure> {
    contours(scene, "layer", "the first layers", |layer| format!("layer {layer}"))
}

fn contours(scene: &Scene<'_>, output: &str, title: &str, label: fn(i64) -> String) -> Option<Figure> {
    let (mut figure, points) = scatter(scene)?;
    if let Some(classes) = by_value(scene, output, &points) {
        figure.title += &format!(": {title}");
        // The last class of `layers` may hold all the deeper points, and is no staircase then.
        let first = classes.into_iter().take_while(|(_, members)| is_antichain(members)).zip(CONTOUR_COLOURS);
        for ((value, members), colour) in first {
            figure.add(&label(value), colour, staircase(members.clone(), &points));
            figure.add("", colour, Marks::dots(members, points.len() / 10));
        }
    }
    Some(figure)
}

fn scatter(scene: &Scene<'_>) -> Option<(Figure, Vec<Point>)> {
    let points = scene.rows::<2>(0)?;
    let mut figure = Figure::new(counted(points.len(), "point"), Axes::Free);
    if scene.dimensions() > 2 {
        figure.title += &format!(", in 2 of their {} dimensions", scene.dimensions());
    }
    figure.add("point", GREY, Marks::dots(points.clone(), points.len()));
    Some((figure, points))
}

/// The points that have each value of a per-row output, ascending.
fn by_value(scene: &Scene<'_>, output: &str, points: &[Point]) -> Option<BTreeMap<i64, Vec<Point>>> {
    let mut classes = BTreeMap::<_, Vec<_>>::new();
    for (value, &point) in items(scene.output(output)?).iter().zip(points) {
        classes.entry(magnitude(value)? as i64).or_default().push(point);
    }
    for members in classes.values_mut() {
        members.sort_by(|a, b| a[0].total_cmp(&b[0]).then(b[1].total_cmp(&a[1])));
    }
    Some(classes)
}

fn is_antichain(ascending: &[Point]) -> bool {
    ascending.array_windows().all(|[a, b]| a[1] >= b[1])
}

/// The edge of the region that these points dominate, as far as `all` reach.
fn staircase(ascending: Vec<Point>, all: &[Point]) -> Marks {
    let [[mut left, _], [bottom, _]] = extent(all);
    let mut line = Vec::new();
    for [x, y] in ascending {
        line.extend([[left, y], [x, y]]);
        left = x;
    }
    if !line.is_empty() {
        line.push([left, bottom]);
    }
    Marks::Lines { lines: vec![line], width: 1.75 }
}
