//! SVG elements, in pixels.

use std::collections::BTreeSet;

pub type Point = [f64; 2];

pub const WIDTH: f64 = 760.0;

// Okabe and Ito's colours, which colour-blind readers can tell apart.
pub const BLUE: &str = "#0072b2";
pub const RED: &str = "#d55e00";
pub const GREEN: &str = "#009e73";
pub const PURPLE: &str = "#cc79a7";
pub const ORANGE: &str = "#e69f00";
pub const SKY: &str = "#56b4e9";
pub const BLACK: &str = "#222222";
pub const GREY: &str = "#8c939b";
pub const PALE: &str = "#e6e8eb";

/// Where text stands in relation to its point.
#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// Centred, and read from the bottom up.
    Upright,
}

#[derive(Default)]
pub struct Svg {
    elements: Vec<String>,
}

impl Svg {
    /// Dots that fall on one pixel are drawn once, which bounds the picture's size.
    pub fn dots(&mut self, points: impl IntoIterator<Item = Point>, colour: &str, radius: f64) {
        let pixels: BTreeSet<_> = points.into_iter().map(|point| point.map(|c| c.round() as i32)).collect();
        self.stroke(pixels.iter().map(|[x, y]| format!("M{x} {y}h0")).collect(), colour, 2.0 * radius);
    }

    pub fn lines<L: AsRef<[Point]>>(&mut self, lines: impl IntoIterator<Item = L>, colour: &str, width: f64) {
        self.stroke(lines.into_iter().map(|line| path(line.as_ref())).collect(), colour, width);
    }

    pub fn area(&mut self, corners: &[Point], colour: &str, opacity: f64, outline: f64) {
        let paint =
            format!(r#"fill="{colour}" fill-opacity="{opacity:.3}" stroke="{colour}" stroke-width="{outline}""#);
        if !corners.is_empty() {
            self.elements.push(format!(r#"<path d="{}Z" {paint}/>"#, path(corners)));
        }
    }

    pub fn text(&mut self, [x, y]: Point, anchor: Anchor, text: &str) {
        let place = match anchor {
            Anchor::Start => format!(r#"x="{x:.0}" y="{y:.0}""#),
            Anchor::Middle => format!(r#"x="{x:.0}" y="{y:.0}" text-anchor="middle""#),
            Anchor::End => format!(r#"x="{x:.0}" y="{y:.0}" text-anchor="end""#),
            Anchor::Upright => format!(r#"transform="translate({x:.0} {y:.0}) rotate(-90)" text-anchor="middle""#),
        };
        self.elements.push(format!("<text {place}>{}</text>", escape(text)));
    }

    /// The whole picture, under its title. A long title is set smaller, so that it fits.
    pub fn finish(self, title: &str, height: f64) -> String {
        let size = (17.0 * 68.0 / title.chars().count().max(68) as f64).floor();
        let (title, body) = (escape(title), self.elements.join("\n"));
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height:.0}" viewBox="0 0 {WIDTH} {height:.0}" role="img" font-family="sans-serif" font-size="13" fill="{BLACK}" stroke-linecap="round" stroke-linejoin="round">
<title>{title}</title>
<rect width="100%" height="100%" fill="white"/>
<text x="20" y="28" font-size="{size}" font-weight="bold">{title}</text>
{body}
</svg>
"#
        )
    }

    fn stroke(&mut self, path: String, colour: &str, width: f64) {
        if !path.is_empty() {
            self.elements.push(format!(r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>"#));
        }
    }
}

/// About how wide text of the usual size is.
pub fn text_width(text: &str) -> f64 {
    7.6 * text.chars().count() as f64
}

pub fn corners([x0, y0]: Point, [x1, y1]: Point) -> Vec<Point> {
    vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
}

fn path(points: &[Point]) -> String {
    let step = |(at, [x, y]): (usize, &Point)| format!("{}{x:.1} {y:.1}", if at == 0 { 'M' } else { 'L' });
    points.iter().enumerate().map(step).collect()
}

/// XML has no way to write a control character, U+FFFE or U+FFFF.
pub fn escape(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
