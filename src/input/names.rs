//! The names that people give to columns.

/// Names for a set of columns, in order. Each entry lists its spellings, as [`plain`] leaves them.
pub type Naming = &'static [&'static str];

const WIDTH: &str = "width w dx";
const HEIGHT: &str = "height h dy";

pub const POINTS: [Naming; 3] = [
    &[
        "x xcoord coordx xcoordinate posx xpos",
        "y ycoord coordy ycoordinate posy ypos",
        "z zcoord coordz zcoordinate posz zpos",
    ],
    &["lon lng long longitude", "lat latitude", "alt altitude ele elev elevation z"],
    &["easting", "northing", "alt altitude ele elev elevation z"],
];

/// Two points: the ends of a segment, or opposite corners.
pub const ENDS: [Naming; 4] = [
    &["x0", "y0", "x1", "y1"],
    &["x1", "y1", "x2", "y2"],
    &["xa ax xstart startx fromx", "ya ay ystart starty fromy", "xb bx xend endx tox", "yb by yend endy toy"],
    &["lon1", "lat1", "lon2", "lat2"],
];

pub const CORNERS: [Naming; 4] = [
    &["xmin minx", "ymin miny", "xmax maxx", "ymax maxy"],
    &[
        "lonmin minlon minlng minlongitude",
        "latmin minlat minlatitude",
        "lonmax maxlon maxlng maxlongitude",
        "latmax maxlat maxlatitude",
    ],
    &["west", "south", "east", "north"],
    &["left", "bottom", "right", "top"],
];

pub const CORNER_AND_SIZE: Naming = &["x left xmin minx x0", "y top bottom ymin miny y0", WIDTH, HEIGHT];

/// A name without its case, its punctuation or its unit in brackets.
pub fn plain(name: &str) -> String {
    const LONGEST: usize = 200;
    let before_unit = name.chars().take(LONGEST).take_while(|c| !['(', '[', '（'].contains(c));
    before_unit.filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub fn is_one_of(spellings: &str, name: &str) -> bool {
    // The key of a nested JSON object counts too, as in `position.x`.
    let (whole, last) = (plain(name), plain(name.rsplit('.').next().unwrap_or(name)));
    spellings.split(' ').any(|spelling| spelling == whole || spelling == last)
}

/// Whether some problem would find a column by this name.
pub fn is_usual(name: &str) -> bool {
    let namings = POINTS.into_iter().chain(ENDS).chain(CORNERS).chain([CORNER_AND_SIZE]);
    namings.flatten().any(|spellings| is_one_of(spellings, name))
}

/// Whether a column of this name only numbers the rows.
pub fn is_row_number(name: &str) -> bool {
    is_one_of("id index idx row rowid rownames no nr unnamed0", name) || plain(name).is_empty()
}

pub fn are_width_and_height(first: &str, second: &str) -> bool {
    is_one_of(WIDTH, first) && is_one_of(HEIGHT, second)
}

pub fn is_centre(name: &str) -> bool {
    is_one_of("cx xc", name) || plain(name).contains("cent")
}
