//! What a column's name says about its numbers.
//!
//! A name is split into words, and each word may give an axis, a part of a shape, or both. The other words are the
//! qualifier, which tells one shape of a row from another:
//!
//! | Name | Axis | Part | Qualifier |
//! |---|---|---|---|
//! | `xlo`, `MinX`, `left` | x | `Low` | |
//! | `bbox_width` | x | `Size` | `bbox` |
//! | `pickup_lat (deg)` | y | `Plain` | `pickup` |
//! | `end.y`, `y2` | y | `Numbered(2)` | |

/// Only this many characters of a name count.
const LONGEST: usize = 200;

pub const X: usize = 0;
pub const Y: usize = 1;
pub const Z: usize = 2;

/// A family of names for the axes. A file may have several, and the first in [`System::ALL`] is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum System {
    #[default]
    Cartesian,
    Geographic,
    Projected,
}

impl System {
    pub const ALL: [System; 3] = [System::Cartesian, System::Geographic, System::Projected];
}

/// Which number of a shape a column holds, along its axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Part {
    /// The name does not say.
    #[default]
    Plain,
    Low,
    High,
    /// One of several points. `start` counts as 1, and `end` as 2.
    Numbered(u8),
    Centre,
    Size,
    /// Half a size.
    Radius,
}

/// All that a name says.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Meaning {
    pub axis: Option<usize>,
    pub system: System,
    pub part: Part,
    /// `Low` for left and `High` for right, even in `top_left_y`.
    pub side: Option<Part>,
    /// It says top or bottom. Which of them is the lesser depends on whether y grows downwards, as in an image.
    pub is_top_or_bottom: bool,
    pub qualifier: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Word {
    Axis(usize, System),
    /// A part that implies an axis.
    Edge(usize, Part, System),
    Part(Part),
    /// A letter or a digit, which means a part only beside an axis.
    Letter(Part),
    /// It says nothing, as in `xcoord`.
    Filler,
    /// It is part of the qualifier, and is known only so that `bboxwidth` can be split.
    Shape,
}

fn known(word: &str) -> Option<Word> {
    use System::{Cartesian, Geographic, Projected};
    Some(match word {
        "x" => Word::Axis(X, Cartesian),
        "y" => Word::Axis(Y, Cartesian),
        "z" => Word::Axis(Z, Cartesian),
        "lon" | "lng" | "long" | "longitude" => Word::Axis(X, Geographic),
        "lat" | "latitude" => Word::Axis(Y, Geographic),
        "alt" | "altitude" | "ele" | "elev" | "elevation" => Word::Axis(Z, Geographic),
        "easting" => Word::Axis(X, Projected),
        "northing" => Word::Axis(Y, Projected),
        "left" => Word::Edge(X, Part::Low, Cartesian),
        "right" => Word::Edge(X, Part::High, Cartesian),
        "bottom" | "bot" | "lower" => Word::Edge(Y, Part::Low, Cartesian),
        "top" | "upper" => Word::Edge(Y, Part::High, Cartesian),
        "west" => Word::Edge(X, Part::Low, Geographic),
        "east" => Word::Edge(X, Part::High, Geographic),
        "south" => Word::Edge(Y, Part::Low, Geographic),
        "north" => Word::Edge(Y, Part::High, Geographic),
        "width" | "w" => Word::Edge(X, Part::Size, Cartesian),
        "height" | "h" => Word::Edge(Y, Part::Size, Cartesian),
        "min" | "minimum" | "lo" | "low" => Word::Part(Part::Low),
        "max" | "maximum" | "hi" | "high" => Word::Part(Part::High),
        "start" | "begin" | "from" | "first" | "source" | "src" => Word::Part(Part::Numbered(1)),
        "end" | "stop" | "to" | "second" | "last" | "target" | "dst" => Word::Part(Part::Numbered(2)),
        "center" | "centre" | "centroid" | "cen" | "cent" | "ctr" | "mid" | "middle" => Word::Part(Part::Centre),
        "size" | "length" | "len" | "extent" | "span" | "delta" => Word::Part(Part::Size),
        "half" | "semi" | "radius" => Word::Part(Part::Radius),
        "0" => Word::Letter(Part::Numbered(0)),
        "1" | "a" => Word::Letter(Part::Numbered(1)),
        "2" | "b" => Word::Letter(Part::Numbered(2)),
        "c" => Word::Letter(Part::Centre),
        "d" => Word::Letter(Part::Size),
        "r" => Word::Letter(Part::Radius),
        "coord" | "coords" | "coordinate" | "pos" | "position" | "corner" => Word::Filler,
        "bbox" | "rect" => Word::Shape,
        _ => return None,
    })
}

/// The two edges that meet in an abbreviated corner, such as `ll` in `llx`.
fn corner(word: &str) -> Option<[&'static str; 2]> {
    Some(match word {
        "ll" | "bl" => ["bottom", "left"],
        "lr" | "br" => ["bottom", "right"],
        "ul" | "tl" => ["top", "left"],
        "ur" | "tr" => ["top", "right"],
        "sw" | "southwest" => ["south", "west"],
        "ne" | "northeast" => ["north", "east"],
        "nw" | "northwest" => ["north", "west"],
        "southeast" => ["south", "east"],
        _ => return None,
    })
}

/// The known words that are run together in `word`, such as `xmin` or `topleftx`. One of them must give an axis.
fn run_together(word: &str) -> Option<Vec<&str>> {
    fn split(word: &str, most: usize) -> Option<Vec<&str>> {
        if known(word).is_some() {
            return Some(vec![word]);
        }
        if let Some(edges) = corner(word) {
            return Some(edges.to_vec());
        }
        let cuts = (1..word.len()).filter(|&at| most > 1 && word.is_char_boundary(at));
        cuts.rev().find_map(|at| Some([split(&word[..at], 1)?, split(&word[at..], most - 1)?].concat()))
    }
    const LONGEST_COMPOUND: usize = 20;
    let pieces = split(word, if word.len() <= LONGEST_COMPOUND { 3 } else { 1 })?;
    // Many ordinary words can be spelled from single letters, as `day` and `wax` can.
    let letters = pieces.iter().filter(|piece| piece.len() == 1).count();
    let has_axis = pieces.iter().any(|piece| matches!(known(piece), Some(Word::Axis(..))));
    let has_shape = pieces.iter().any(|piece| known(piece) == Some(Word::Shape));
    let has_edge =
        (letters == 0 || has_shape) && pieces.iter().any(|piece| matches!(known(piece), Some(Word::Edge(..))));
    (has_edge || (has_axis && (pieces.len() == 2 || letters < 2))).then_some(pieces)
}

fn before_unit(name: &str) -> impl Iterator<Item = char> {
    name.chars().take(LONGEST).take_while(|c| !['(', '[', '（'].contains(c))
}

/// A name without its case, its punctuation or its unit in brackets.
pub fn plain(name: &str) -> String {
    before_unit(name).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The words of a name in lower case: `bboxX1 (px)` has `bbox`, `x` and `1`.
pub fn words(name: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut previous = ' ';
    for c in before_unit(name) {
        let begins_word = !previous.is_alphanumeric()
            || previous.is_numeric() != c.is_numeric()
            || (previous.is_lowercase() && c.is_uppercase());
        previous = c;
        match words.last_mut() {
            _ if !c.is_alphanumeric() => {}
            Some(word) if !begins_word => word.extend(c.to_lowercase()),
            _ => words.push(c.to_lowercase().collect()),
        }
    }
    words
}

impl Meaning {
    pub fn of(name: &str) -> Meaning {
        let whole_words = words(name);
        let pieces = whole_words.iter().flat_map(|word| run_together(word).unwrap_or_else(|| vec![word]));
        let words: Vec<(&str, Option<Word>)> = pieces.map(|piece| (piece, known(piece))).collect();
        let mut meaning = Meaning::default();

        let axes: Vec<_> = words.iter().filter_map(|(_, word)| word.and_then(Word::named_axis)).collect();
        let edges: Vec<_> = words.iter().filter_map(|(_, word)| word.and_then(Word::implied_axis)).collect();
        if let ([(axis, system)], _) | ([], [(axis, system)]) = (&axes[..], &edges[..]) {
            (meaning.axis, meaning.system) = (Some(*axis), *system);
        }

        let part_at = |at: usize| Some((words[at].1?.part_along(meaning.axis)?, at));
        let strongest = (0..words.len()).filter_map(part_at).max_by_key(|((strength, _), _)| *strength);
        meaning.part = strongest.map_or(Part::Plain, |((_, part), _)| part);

        for (at, (text, word)) in words.iter().enumerate() {
            match word {
                Some(Word::Edge(X, part @ (Part::Low | Part::High), _)) => meaning.side = Some(*part),
                Some(Word::Edge(Y, Part::Low | Part::High, System::Cartesian)) => {
                    meaning.is_top_or_bottom = meaning.axis == Some(Y);
                }
                Some(Word::Axis(..) | Word::Edge(..) | Word::Filler) => {}
                _ if strongest.is_some_and(|(_, chosen)| chosen == at) => {}
                _ => meaning.qualifier.push_str(text),
            }
        }
        meaning
    }

    /// Whether it may belong to a shape in this system. Sizes and heights are named alike in all.
    pub fn suits(&self, system: System) -> bool {
        self.system == system || self.part == Part::Size || (self.axis == Some(Z) && system != System::Cartesian)
    }
}

impl Word {
    fn named_axis(self) -> Option<(usize, System)> {
        if let Word::Axis(axis, system) = self { Some((axis, system)) } else { None }
    }

    fn implied_axis(self) -> Option<(usize, System)> {
        if let Word::Edge(axis, _, system) = self { Some((axis, system)) } else { None }
    }

    /// The part that it names, after a rank that decides between words: in `upper_left_x`, `left` outranks `upper`.
    fn part_along(self, axis: Option<usize>) -> Option<(u8, Part)> {
        match self {
            Word::Part(Part::Radius) => Some((5, Part::Radius)),
            Word::Part(part @ (Part::Size | Part::Centre)) | Word::Edge(_, part @ Part::Size, _) => Some((4, part)),
            Word::Edge(own, part, _) if Some(own) == axis => Some((3, part)),
            Word::Part(part) => Some((2, part)),
            Word::Edge(_, part, _) => Some((1, part)),
            Word::Letter(part) if axis.is_some() => Some((0, part)),
            _ => None,
        }
    }
}

/// Whether the name, or the last key of a path such as `meta.id`, is among the `spellings`.
pub fn is_one_of(spellings: &str, name: &str) -> bool {
    let (whole, last) = (plain(name), plain(name.rsplit('.').next().unwrap_or(name)));
    spellings.split(' ').any(|spelling| spelling == whole || spelling == last)
}

/// Whether it plainly names a coordinate or a size, and is no phrase that only has such a word in it.
pub fn is_usual(name: &str) -> bool {
    let meaning = Meaning::of(name);
    meaning.axis.is_some() && (meaning.qualifier.is_empty() || !name.contains(' '))
}

/// Whether a column of this name only numbers the rows.
pub fn is_row_number(name: &str) -> bool {
    const NAMES: &str = "id index idx row rowid rownames no nr unnamed0 fid objectid seed";
    let words = words(name);
    let ends_as_one = words.last().is_some_and(|last| ["id", "idx", "nr"].contains(&last.as_str()));
    words.is_empty() || ends_as_one || is_one_of(NAMES, name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_give_the_axis_and_the_part() {
        let cases = [
            ("xlo MinX x_minimum left llx upper_left_x topleftx bbox.xmin west sw_lng", X, Part::Low),
            ("yhi YMax top ury y_upper top_left_y maxLatitude ne_lat", Y, Part::High),
            ("w bboxw bboxwidth bbox_width BoxWidth dx size_x xlen", X, Part::Size),
            ("cy yc y_center centroid.y midy", Y, Part::Centre),
            ("x2 xb end.x to_lon p2_x bbox2d_x2", X, Part::Numbered(2)),
            ("half_width rx", X, Part::Radius),
            ("Y pos_y ycoord decimalLatitude northing", Y, Part::Plain),
        ];
        for (names, axis, part) in cases {
            for name in names.split(' ') {
                let meaning = Meaning::of(name);
                assert_eq!((meaning.axis, meaning.part), (Some(axis), part), "{name}");
            }
        }
    }

    #[test]
    fn ordinary_words_give_no_axis() {
        for name in "day wax box tax sex max a c year index latency weight x_y flat stop".split(' ') {
            assert_eq!(Meaning::of(name).axis, None, "{name}");
        }
    }
}
