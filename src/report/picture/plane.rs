//! The problems about shapes in the plane.

use std::collections::BTreeMap;

use super::figure::{Axes, Figure, Marks};
use super::scene::{Scene, field, items, magnitude};
use super::svg::{BLACK, BLUE, GREY, Point, RED, corners};
use crate::base::wording::{counted, counted_as};
use crate::input::{DELETE, INSERT};
use crate::problem::Answer;

pub fn depth(scene: &Scene<'_>) -> Option<Figure> {
    let rects = scene.rows::<4>(0)?;
    let mut figure = Figure::new(counted(rects.len(), "rectangle"), Axes::Equal);
    let point = scene.output("point").and_then(|point| scene.numbers::<2>(point));
    let (over, others): (Vec<_>, Vec<_>) = rects.iter().partition(|rect| point.is_some_and(|point| holds(rect, point)));
    // The deepest pile comes out equally dark, however deep it is.
    let opacity = (0.5 / over.len().max(4) as f64).max(0.004);
    let outline = (10.0 / (rects.len() as f64).sqrt()).clamp(0.3, 1.25);
    let areas =
        |rects: Vec<&[f64; 4]>| Marks::Areas { areas: rects.into_iter().map(outline_of).collect(), opacity, outline };
    figure.add("rectangle", GREY, areas(others));
    figure.add("over the point", BLUE, areas(over));
    if let (Some(depth), Some(witness)) = (scene.output("depth"), scene.output("point")) {
        figure.title += &format!(": depth {} at {}", scene.text(depth), scene.text(witness));
        figure.add("", "white", Marks::Dots { points: Vec::from_iter(point), radius: 6.5 });
        figure.add("deepest point", RED, Marks::bold_dots(Vec::from_iter(point)));
    }
    Some(figure)
}

pub fn cluster(scene: &Scene<'_>) -> Option<Figure> {
    let (points, radius) = (scene.rows::<2>(0)?, *scene.instance.lengths.first()?);
    let mut figure = scatter(points.clone());
    if let (Some(count), Some(center)) = (scene.output("count"), scene.output("center")) {
        let (count, within) = (scene.text(count), scene.length_text(radius));
        figure.title += &format!(": {count} within {within} of {}", scene.text(center));
        let ball = square(scene.numbers(center)?, radius as f64);
        figure.add("densest square", RED, answer_area(outline_of(&ball)));
        let n = points.len();
        figure.add("", RED, Marks::dots(points.into_iter().filter(|&point| holds(&ball, point)).collect(), n));
    }
    Some(figure)
}

pub fn hausdorff(scene: &Scene<'_>) -> Option<Figure> {
    let (moving, fixed) = (scene.rows::<2>(0)?, scene.rows::<2>(1)?);
    let (n, m) = (moving.len(), fixed.len());
    let mut figure = Figure::new(format!("{} onto {m}", counted(n, "point")), Axes::Equal);
    let mut moved = Vec::new();
    if let (Some(distance), Some(shift)) = (scene.output("distance"), scene.output("shift")) {
        figure.title += &format!(": distance {} after the shift {}", scene.text(distance), scene.text(shift));
        let (reach, [dx, dy]) = (magnitude(distance)?, items(shift).first_chunk()?.each_ref().map(magnitude));
        let (dx, dy) = dx.zip(dy)?;
        moved = moving.iter().map(|[x, y]| [x + dx, y + dy]).collect();
        let areas = fixed.iter().map(|&point| outline_of(&square(point, reach))).collect();
        figure.add("within the distance", BLUE, Marks::Areas { areas, opacity: 0.08, outline: 0.4 });
    }
    figure.add("moving, as given", GREY, Marks::dots(moving, n + m));
    figure.add("fixed", BLUE, Marks::dots(fixed, n + m));
    figure.add("moving, shifted", RED, Marks::dots(moved, n + m));
    Some(figure)
}

pub fn rectangle(scene: &Scene<'_>) -> Option<Figure> {
    empty_rectangle(scene, scene.rows(0)?, scene.output("area").zip(scene.output("rectangle")))
}

/// The points that were held at the last report, or else at the end of the script.
pub fn online_rectangle(scene: &Scene<'_>) -> Option<Figure> {
    let reports = scene.output("reports").map_or(&[][..], items);
    let (mut copies, mut reported) = (BTreeMap::<&[i64], i64>::new(), 0);
    for (&kind, point) in scene.instance.tables.first()?.each_row().filter_map(<[i64]>::split_first) {
        match kind {
            INSERT => *copies.entry(point).or_default() += 1,
            DELETE => *copies.entry(point).or_default() -= 1,
            _ if reported + 1 == reports.len() => break,
            _ => reported += 1,
        }
    }
    let held = copies.into_iter().flat_map(|(point, count)| (0..count).filter_map(|_| scene.position(point)));
    let answer = reports.last().and_then(|report| field(report, "area").zip(field(report, "rectangle")));
    let mut figure = empty_rectangle(scene, held.collect(), answer)?;
    let when = if answer.is_some() { format!("At report {}", reports.len()) } else { "At the end".to_owned() };
    figure.title = format!("{when}, {}", figure.title);
    Some(figure)
}

fn empty_rectangle(scene: &Scene<'_>, points: Vec<Point>, answer: Option<(&Answer, &Answer)>) -> Option<Figure> {
    let mut figure = scatter(points);
    figure.add("box", BLACK, Marks::Areas { areas: vec![outline_of(&scene.bounds()?)], opacity: 0.0, outline: 1.25 });
    if let Some((area, rectangle)) = answer {
        figure.title += &format!(": an empty rectangle of area {}", scene.text(area));
        figure.add("largest empty rectangle", RED, answer_area(outline_of(&scene.numbers(rectangle)?)));
    }
    Some(figure)
}

pub fn hull(scene: &Scene<'_>) -> Option<Figure> {
    let mut figure = scatter(scene.rows(0)?);
    if let Some(vertices) = scene.output("hull").map(|hull| scene.points(hull)) {
        figure.title += &format!(": a hull of {}", counted_as(vertices.len(), "vertex", "vertices"));
        figure.add("hull", RED, Marks::Areas { areas: vec![vertices.clone()], opacity: 0.06, outline: 2.0 });
        figure.add("vertex", RED, Marks::bold_dots(vertices));
    }
    Some(figure)
}

pub fn envelope(scene: &Scene<'_>) -> Option<Figure> {
    let segments = scene.rows::<4>(0)?;
    let mut figure = Figure::new(counted(segments.len(), "segment"), Axes::Free);
    let lines = segments.iter().map(|&[x0, y0, x1, y1]| vec![[x0, y0], [x1, y1]]).collect();
    figure.add(
        "segment",
        GREY,
        Marks::Lines { lines, width: (10.0 / (segments.len() as f64).sqrt()).clamp(0.2, 1.25) },
    );
    if let Some(pieces) = scene.output("envelope").map(items) {
        let line = |piece: &Answer| {
            let &[x0, y0, x1, y1] = segments.get(magnitude(field(piece, "segment")?)? as usize)?;
            let on_segment = |x: f64| [x, if x0 == x1 { y0 } else { y0 + (y1 - y0) * ((x - x0) / (x1 - x0)) }];
            ["from", "to"].iter().map(|end| scene.number(field(piece, end)?).map(on_segment)).collect()
        };
        let lines: Vec<Vec<_>> = pieces.iter().filter_map(line).collect();
        figure.title += &format!(": a lower envelope of {}", counted(pieces.len(), "piece"));
        let ends = Marks::dots(lines.concat(), 10 * pieces.len());
        figure.add("lower envelope", RED, Marks::Lines { lines, width: 2.5 });
        figure.add("end of a piece", BLACK, ends);
    }
    Some(figure)
}

fn scatter(points: Vec<Point>) -> Figure {
    let n = points.len();
    let mut figure = Figure::new(counted(n, "point"), Axes::Equal);
    figure.add("point", BLUE, Marks::dots(points, n));
    figure
}

fn answer_area(corners: Vec<Point>) -> Marks {
    Marks::Areas { areas: vec![corners], opacity: 0.2, outline: 2.0 }
}

fn square([x, y]: Point, radius: f64) -> [f64; 4] {
    [x - radius, y - radius, x + radius, y + radius]
}

fn outline_of(&[x0, y0, x1, y1]: &[f64; 4]) -> Vec<Point> {
    corners([x0, y0], [x1, y1])
}

fn holds(&[x0, y0, x1, y1]: &[f64; 4], [x, y]: Point) -> bool {
    x0 <= x && x <= x1 && y0 <= y && y <= y1
}
