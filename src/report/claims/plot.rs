//! A line plot as one `<svg>` element that needs no style sheet, so that it can be saved on its own.

use crate::report::picture::escape;
use crate::verify::rounded;

const WIDTH: f64 = 440.0;
/// The edges of the area that holds the lines.
const LEFT: f64 = 54.0;
const RIGHT: f64 = WIDTH - 16.0;
const TOP: f64 = 32.0;
const BOTTOM: f64 = 232.0;
const LEGEND_TOP: f64 = BOTTOM + 52.0;
const LEGEND_ROW: f64 = 16.0;
const LETTER_WIDTH: f64 = 6.8;
const MOST_TICKS: f64 = 8.0;

const GREY: &str = "#555";
/// The first six are Okabe and Ito's, which colour-blind readers can tell apart.
const COLOURS: [&str; 10] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#8c564b", "#999933", "#222"];

#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub x: f64,
    pub y: f64,
    /// Half the height of its error bar.
    pub margin: f64,
    /// It was counted but not simulated.
    pub hollow: bool,
}

impl Mark {
    pub fn at(x: f64, y: f64) -> Mark {
        Mark { x, y, margin: 0.0, hollow: false }
    }
}

#[derive(Clone, Debug)]
pub struct Line {
    pub label: String,
    pub marks: Vec<Mark>,
    pub style: Style,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Plain,
    /// It is what the plot is there to show, so it lies on top.
    Bold,
    /// Dashed and without marks, to compare the others with.
    Guide,
}

/// x is always on a logarithmic scale.
#[derive(Clone, Debug)]
pub struct Plot {
    /// What tells it from the other plots of its claim or program, in the name of its file.
    pub name: String,
    pub title: String,
    pub x_label: String,
    /// Otherwise y is linear, from 0.
    pub log_y: bool,
    pub lines: Vec<Line>,
}

/// From values to places, between two edges.
struct Axis {
    is_log: bool,
    low: f64,
    high: f64,
    step: f64,
    edges: (f64, f64),
}

impl Axis {
    fn new(values: impl Iterator<Item = f64> + Clone, is_log: bool, edges: (f64, f64)) -> Axis {
        let (least, most) = (values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN_POSITIVE, f64::max));
        if is_log {
            let high = most.log2().ceil();
            let low = least.log2().floor().min(high - 1.0);
            return Axis { is_log, low, high, step: ((high - low) / MOST_TICKS).ceil(), edges };
        }
        let most = if most > f64::MIN_POSITIVE { most * 1.05 } else { 1.0 };
        let unit = 10_f64.powf((most / MOST_TICKS).log10().floor());
        let step = [1.0, 2.0, 5.0].iter().map(|factor| factor * unit).find(|step| most / step <= MOST_TICKS);
        let step = step.unwrap_or(10.0 * unit);
        Axis { is_log, low: 0.0, high: (most / step).ceil() * step, step, edges }
    }

    fn place_scaled(&self, scaled: f64) -> f64 {
        self.edges.0 + (self.edges.1 - self.edges.0) * ((scaled - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    fn place(&self, value: f64) -> f64 {
        self.place_scaled(if self.is_log { value.max(f64::MIN_POSITIVE).log2() } else { value })
    }

    /// Each tick's place and markup.
    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let counts = (self.low / self.step).ceil() as i32..=(self.high / self.step + 1e-9).floor() as i32;
        counts.map(|count| f64::from(count) * self.step).map(|scaled| {
            let label = match self.is_log {
                true if (0.0..=12.0).contains(&self.high) && self.low >= 0.0 => rounded(scaled.exp2()),
                true => format!("2<tspan dy=\"-5\" font-size=\"9\">{scaled}</tspan>"),
                false if (1e-3..1e6).contains(&self.high) => format!("{}", (scaled * 1e6).round() / 1e6),
                false => format!("{scaled:.1e}"),
            };
            (self.place_scaled(scaled), label)
        })
    }
}

impl Plot {
    pub fn svg(&self) -> String {
        let is_drawn = |mark: &&Mark| mark.x > 0.0 && mark.y.is_finite() && (mark.y > 0.0 || !self.log_y);
        let marks = self.lines.iter().flat_map(|line| &line.marks).filter(is_drawn);
        let x = Axis::new(marks.clone().map(|mark| mark.x), true, (LEFT, RIGHT));
        let y = Axis::new(marks.clone().map(|mark| mark.y), self.log_y, (BOTTOM, TOP));
        let mut body = self.frame(&x, &y);
        let (mut legend, mut on_top) = (Vec::new(), String::new());
        let mut colours = COLOURS.iter().copied().cycle();
        for line in &self.lines {
            let colour = if line.style == Style::Guide { GREY } else { colours.next().unwrap_or(GREY) };
            let layer = if line.style == Style::Bold { &mut on_top } else { &mut body };
            *layer += &draw(line.style, &line.marks.iter().filter(is_drawn).collect::<Vec<_>>(), colour, &x, &y);
            legend.push((line.label.as_str(), format!("<path d=\"M0 0h16\" {}/>", stroke(line.style, colour))));
        }
        if marks.clone().any(|mark| mark.hollow) {
            let dot = |fill| format!("<circle cx=\"10\" r=\"2.5\" stroke=\"{GREY}\" fill=\"{fill}\"/>");
            legend.extend([("simulated", dot(GREY)), ("only counted", dot("#fff"))]);
        }
        let (legend, height) = lay_out(&legend);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {height}\" width=\"{WIDTH}\" \
             height=\"{height}\" font-family=\"sans-serif\" font-size=\"11\" role=\"img\"><title>{}</title>\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>{body}{on_top}{legend}</svg>",
            escape(&self.title)
        )
    }

    fn frame(&self, x: &Axis, y: &Axis) -> String {
        let (mut grid, mut labels) = (String::new(), String::new());
        for (place, label) in x.ticks() {
            grid += &format!("M{place:.1} {TOP}V{BOTTOM}");
            labels += &format!("<text x=\"{place:.1}\" y=\"{}\">{label}</text>", BOTTOM + 17.0);
        }
        for (place, label) in y.ticks() {
            grid += &format!("M{LEFT} {place:.1}H{RIGHT}");
            labels +=
                &format!("<text x=\"{}\" y=\"{:.1}\" text-anchor=\"end\">{label}</text>", LEFT - 6.0, place + 4.0);
        }
        let title_size = ((WIDTH - 20.0) / (0.64 * self.title.chars().count() as f64)).min(13.0);
        format!(
            "<path d=\"{grid}\" stroke=\"#e6e6e6\"/><path d=\"M{LEFT} {TOP}V{BOTTOM}H{RIGHT}\" fill=\"none\" stroke=\"#999\"/>\
             <g text-anchor=\"middle\" fill=\"#333\">{labels}<text x=\"{middle}\" y=\"{}\">{}</text>\
             <text x=\"{}\" y=\"18\" font-size=\"{title_size:.1}\" font-weight=\"bold\">{}</text></g>",
            BOTTOM + 34.0,
            escape(&self.x_label),
            WIDTH / 2.0,
            escape(&self.title),
            middle = (LEFT + RIGHT) / 2.0,
        )
    }
}

fn stroke(style: Style, colour: &str) -> String {
    let width = if style == Style::Bold { 3.2 } else { 1.3 };
    let dashes = if style == Style::Guide { " stroke-dasharray=\"5 3\"" } else { "" };
    format!("stroke=\"{colour}\" stroke-width=\"{width}\"{dashes}")
}

fn draw(style: Style, marks: &[&Mark], colour: &str, x: &Axis, y: &Axis) -> String {
    let (mut path, mut bars, mut dots) = (String::new(), String::new(), String::new());
    // A hollow mark must stay hollow inside a bold line.
    let radius = if style == Style::Bold { 3.4 } else { 2.2 };
    for mark in marks {
        let (across, up) = (x.place(mark.x), y.place(mark.y));
        path += &format!("{}{across:.1} {up:.1}", if path.is_empty() { 'M' } else { 'L' });
        if mark.margin > 0.0 {
            bars += &format!("M{across:.1} {:.1}V{:.1}", y.place(mark.y - mark.margin), y.place(mark.y + mark.margin));
        }
        if style != Style::Guide {
            let fill = if mark.hollow { " fill=\"#fff\"" } else { "" };
            dots += &format!("<circle cx=\"{across:.1}\" cy=\"{up:.1}\" r=\"{radius}\"{fill}/>");
        }
    }
    format!(
        "<g fill=\"{colour}\" {}><path d=\"{path}{bars}\" fill=\"none\"/><g stroke-width=\"1.3\">{dots}</g></g>",
        stroke(style, colour)
    )
}

/// The labels with their keys, in rows, and the height of the whole plot.
fn lay_out(legend: &[(&str, String)]) -> (String, f64) {
    let (mut markup, mut x, mut y) = (String::new(), LEFT, LEGEND_TOP);
    for (label, key) in legend {
        let width = 32.0 + LETTER_WIDTH * label.chars().count() as f64;
        if x > LEFT && x + width > WIDTH {
            (x, y) = (LEFT, y + LEGEND_ROW);
        }
        let text = format!("<text x=\"20\" y=\"4\" fill=\"#333\">{}</text>", escape(label));
        markup += &format!("<g transform=\"translate({x:.0} {y})\">{key}{text}</g>");
        x += width;
    }
    (markup, y + LEGEND_ROW)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_axis_holds_its_values_and_has_round_ticks() {
        let linear = Axis::new([3.0, 47.0].into_iter(), false, (0.0, 100.0));
        assert_eq!(linear.ticks().map(|tick| tick.1).collect::<Vec<_>>(), ["0", "10", "20", "30", "40", "50"]);
        assert_eq!(linear.place(25.0), 50.0);
        let log = Axis::new([4.0, 50.0].into_iter(), true, (0.0, 100.0));
        assert_eq!(log.ticks().map(|tick| tick.1).collect::<Vec<_>>(), ["4", "8", "16", "32", "64"]);
        assert_eq!(log.place(16.0), 50.0);
    }

    #[test]
    fn a_plot_of_one_value_or_of_none_has_only_finite_places() {
        for (marks, log_y) in [(vec![], true), (vec![Mark::at(4.0, 0.0)], false), (vec![Mark::at(4.0, 1.0)], true)] {
            let lines = vec![Line { label: String::new(), marks, style: Style::Plain }];
            let svg = Plot { name: String::new(), title: String::new(), x_label: String::new(), log_y, lines }.svg();
            assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
        }
    }
}
