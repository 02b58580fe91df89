//! Any other problem: a bar chart for each input and each output.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::scene::items;
use super::svg::{Anchor, BLUE, GREY, RED, Svg, WIDTH, corners};
use crate::base::wording::counted;
use crate::problem::{Answer, Instance};

const LEFT: f64 = 20.0;
const HEIGHT: f64 = 90.0;
const MOST_BARS: usize = 360;
const MOST_CHARTS: usize = 16;

/// Up to this many bars, each is labelled with its value.
const FEW: usize = 16;

struct Chart {
    name: String,
    colour: &'static str,
    values: Vec<BigInt>,
}

pub fn draw(instance: &Instance, outputs: &[(String, Answer)]) -> String {
    let mut charts = Vec::new();
    for (at, table) in instance.tables.iter().enumerate() {
        for column in 0..table.width.min(MOST_CHARTS) {
            let number = if instance.tables.len() > 1 { format!(" {}", at + 1) } else { String::new() };
            let part = if table.width > 1 { format!(", column {}", column + 1) } else { String::new() };
            let values = table.each_row().map(|row| row[column].into()).collect();
            charts.push(Chart { name: format!("input{number}{part}"), colour: BLUE, values });
        }
    }
    outputs.iter().for_each(|(name, answer)| gather(name, answer, &mut charts));
    let (mut svg, mut top) = (Svg::default(), 60.0);
    for chart in charts.iter().take(MOST_CHARTS) {
        top = chart.paint(&mut svg, top);
    }
    let title = match charts.len() {
        0 => "No input and no output".to_owned(),
        all if all > MOST_CHARTS => format!("The first {MOST_CHARTS} columns of input and output"),
        _ if outputs.is_empty() => "Input".to_owned(),
        _ => "Input and output".to_owned(),
    };
    svg.finish(&title, top - 10.0)
}

/// A chart for each number in an output's element.
fn gather(name: &str, answer: &Answer, charts: &mut Vec<Chart>) {
    if let Answer::Declared(elements) = answer {
        return gather(name, &Answer::List((0..).map_while(|index| elements.get(index)).collect()), charts);
    }
    let elements = if let Answer::List(elements) = answer { elements } else { std::slice::from_ref(answer) };
    let mut paths = Vec::new();
    elements.iter().take(1).for_each(|first| leaves(first, &mut paths, name.to_owned()));
    let mut columns = vec![Vec::new(); paths.len()];
    for element in elements {
        let mut numbers = Vec::new();
        leaves(element, &mut numbers, String::new());
        columns.iter_mut().zip(numbers).for_each(|(column, (_, value))| column.push(value));
    }
    charts.extend(paths.into_iter().zip(columns).map(|((name, _), values)| Chart { name, colour: RED, values }));
}

fn leaves(answer: &Answer, found: &mut Vec<(String, BigInt)>, path: String) {
    match answer {
        Answer::Bool(value) => found.push((path, u8::from(*value).into())),
        Answer::Plain(value) => found.push((path, value.clone())),
        Answer::Object(fields) => fields.iter().for_each(|(name, own)| leaves(own, found, format!("{path}.{name}"))),
        list => items(list).iter().enumerate().for_each(|(at, own)| leaves(own, found, format!("{path}[{at}]"))),
    }
}

impl Chart {
    /// Returns where the next chart starts.
    fn paint(&self, svg: &mut Svg, top: f64) -> f64 {
        let (Some(least), Some(most)) = (self.values.iter().min(), self.values.iter().max()) else { return top };
        if self.values.len() == 1 {
            svg.text([LEFT, top], Anchor::Start, &format!("{} = {least}", self.name));
            return top + 30.0;
        }
        let count = counted(self.values.len(), "value");
        svg.text([LEFT, top], Anchor::Start, &format!("{}: {count} from {least} to {most}", self.name));
        let real = |value: &BigInt| value.to_f64().unwrap_or(0.0);
        let (low, high) = (real(least).min(0.0), real(most).max(0.0) + f64::from(u8::from(most.is_zero())));
        let level = |value: f64| top + 10.0 + HEIGHT * (high - value) / (high - low);
        let groups = self.values.chunks(self.values.len().div_ceil(MOST_BARS));
        let step = (WIDTH - 2.0 * LEFT) / groups.len() as f64;
        let labelled = self.values.len() <= FEW && [least, most].iter().all(|value| value.to_string().len() <= 5);
        for (at, group) in groups.enumerate() {
            // A bar for several values reaches as far as any of them.
            let (below, above) = group.iter().map(real).fold((0.0, 0.0), |(a, b), value| (value.min(a), value.max(b)));
            let (x, gap) = (LEFT + step * at as f64, if step > 4.0 { step / 10.0 } else { 0.0 });
            svg.area(&corners([x + gap, level(below)], [x + step - gap, level(above)]), self.colour, 0.85, 0.0);
            if labelled {
                svg.text([x + step / 2.0, top + HEIGHT + 26.0], Anchor::Middle, &group[0].to_string());
            }
        }
        svg.lines([[[LEFT, level(0.0)], [WIDTH - LEFT, level(0.0)]]], GREY, 1.0);
        top + HEIGHT + if labelled { 56.0 } else { 40.0 }
    }
}
