//! The formats other than tables.

use super::{Grid, POINTS, Rows, assert_read, assert_refused, numbers, read, shown};

const SPACE: Rows = Rows::Points(3);

pub const JSON: [&str; 10] = [
    "[[0.5, -2], [3e1, 4]]",
    "[0.5, -2]\n[30, 4]\n",
    r#"[["y", "x"], [-2, "0.5"], [4, 30]]"#,
    "{\"y\": -2, \"x\": 0.5, \"note\": \"NaN \\\" NaN\"}\n{\"x\": 30, \"y\": 4, \"more\": 1}\n",
    r#"[{"id": 1, "at": {"lat": -2, "lon": 0.5}}, {"id": 2, "at": {"lat": 4, "lon": 30}}]"#,
    r#"{"title": "two", "points": [[0.5, -2], [30, 4]]}"#,
    r#"{"y": [-2, 4], "x": [0.5, 30]}"#,
    r#"{"x": {"0": 0.5, "1": 30}, "y": {"0": -2, "1": 4}}"#,
    r#"{"columns": ["y", "x"], "index": [0, 1], "data": [[-2, 0.5], [4, 30]]}"#,
    r#"{"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"x": 9}, "geometry": {"type": "Point", "coordinates": [0.5, -2]}},
        {"type": "Feature", "properties": null, "geometry": {"type": "Point", "coordinates": [30, 4]}}]}"#,
];

pub const MODELS: [&str; 6] = [
    "# model\ng top\nv 1 2 3\nvn 0 0 1\nv 4 5 6.5 1\nf 1 2 1\n",
    "OFF\n2 1 0\n\n1 2 3\n4 5 6.5\n3 0 1 0\n",
    "COFF 2 0 0\n1 2 3 9 9 9 1\n4 5 6.5 9 9 9 1\n",
    "ply\nformat ascii 1.0\ncomment element face 9\nelement vertex 2\nproperty float z\nproperty float x\n\
     property float y\nproperty float size\nelement face 1\nproperty list uchar int index\nend_header\n\
     3 1 2 9\n6.5 4 5 9\n3 0 1 0\n",
    "3 rbox 2\n2\n1 2 3 \n4 5 6.5 \n",
    "NAME : two\nDIMENSION: 2\nNODE_COORD_SECTION\n 1 1 2 3\n 2 4 5 0.65e+01\nEOF\n",
];

#[test]
fn json_in_every_shape() {
    assert_read(POINTS, "0.5 -2; 30 4", &JSON);
}

#[test]
fn json_loses_no_digit() {
    assert_read(POINTS, "9007199254740993 0.1", &["[[9007199254740993, 0.1]]"]);
}

#[test]
fn json_rows_without_a_value_are_skipped() {
    for file in ["[[1, null], null, [2, NaN], [3, 4]]", "{\"x\": 1}\n{}\n{\"x\": 2, \"y\": NaN}\n{\"x\": 3, \"y\": 4}"]
    {
        let numbers = numbers(file, POINTS).unwrap();
        assert_eq!((shown(&numbers).as_str(), &numbers.skipped[..]), ("3 4", &[0, 1, 2][..]), "{file}");
    }
}

#[test]
fn json_errors_name_the_line() {
    let (deep, long) = ("[".repeat(100_000), format!("[[1, \"{}\"]]", "a".repeat(8 << 20)));
    let cases = [
        ("[[1, 2],\n[3, 4o]]", "line 2: not valid JSON"),
        ("[[1, 2],\n[3, 4]", "line 2: not valid JSON: the file ends too soon"),
        ("[[1, 2],\n[3, -Infinity]]", "line 2, column 2: `-Infinity` is infinite"),
        ("[[1, 2],\n[3, 4, 5]]", "line 2: row 2 has another shape"),
        ("{\"x\": [1, 2],\n\"y\": [3]}", "line 2: the columns `x` and `y` have different rows"),
        (r#"{"x": {"0": 1, "1": 2}, "y": {"1": 3, "0": 4}}"#, "different rows"),
        (r#"{"a": [[1, 2]], "b": [[3, 4]]}"#, "both `a` and `b` hold rows"),
        (r#"[[{"y": 1, "x": 2}, 3]]"#, "`{...}` is not a number"),
        (&format!("[{{\"{}\": 1}}]", "k".repeat(1001)), "line 1: a key is longer"),
        (&format!("[{{\"k\": {:?}}}]", [1; 1001]), "line 1: the rows have more than 1000 keys"),
        (&deep, "line 1: not valid JSON"),
        (&long, "line 1: a row is longer than 8 MiB"),
    ];
    assert_refused(POINTS, &cases);
}

#[test]
fn models_give_their_vertices() {
    assert_read(SPACE, "1 2 3; 4 5 6.5", &MODELS);
    for file in ["1 2 3 0 0 1\n4 5 6.5 0 1 0\n", "2\nwater\nO 1 2 3\nH 4 5 6.5\n"] {
        assert_eq!(shown(&read(file, "XYZ", SPACE, &[]).unwrap()), "1 2 3; 4 5 6.5");
    }
}

#[test]
fn a_model_that_is_cut_off_is_refused() {
    let cases = [
        ("OFF\n3 0 0\n1 2 3\n", "line 2 announces 3 rows, but the file has 1"),
        ("OFF\n2 1 0\n1 2 3\n3 0 0 0\n", "line 4: this is not like the vertices"),
        ("ply\nelement vertex 1\nproperty float x\n", "end_header"),
        ("3\n2\n1 2 3\n4 5\n", "line 4: the dimension is 3"),
        ("v 1 2 3\nv 4 5\n", "line 2: a point needs 3 numbers"),
        ("DIMENSION: 2\nNODE_COORD_SECTION\n1 1 2 3\n", "line 1 announces 2 rows"),
        ("NAME: a\nEDGE_WEIGHT_SECTION\n0 1\n", "no coordinates"),
    ];
    assert_refused(SPACE, &cases);
}

pub const SCRIPT: &str = "# two\ninsert 1.5 -2\n\nREPORT\ndelete 1.5, -2 # again\n";

#[test]
fn a_script_scales_its_points_but_not_its_commands() {
    let script = numbers(SCRIPT, Rows::Commands).unwrap();
    assert_eq!(script.cells(&Grid::fit(script.coordinates(), 61)), [0, 15, -20, 2, 0, 0, 1, 15, -20]);
    assert_eq!(script.lines, [2, 4, 5]);
    let cases = [
        ("report\ninsrt 1 2\n", "line 2: `insrt` is no command (did you mean `insert`?)"),
        ("delete 1\n", "line 1: `delete` takes two numbers"),
        ("report 1\n", "line 1: `report` takes no numbers"),
        ("insert 1 2o\n", "line 1: `2o` is not a number"),
    ];
    assert_refused(Rows::Commands, &cases);
}
