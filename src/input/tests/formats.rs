//! The formats other than tables.

use super::{
    ANY_POINTS, Grid, LIST, POINTS, Request, Rows, SPACE, assert_read, assert_refused, assert_warned, numbers, shown,
    with_ending,
};

pub const JSON: [&str; 11] = [
    "[[0.5, -2], [3e1, 4]]",
    "[0.5, -2]\n[30, 4]\n",
    r#"[["y", "x"], [-2, "0.5"], [4, 30]]"#,
    "{\"y\": -2, \"x\": 0.5, \"note\": \"NaN \\\" NaN\"}\n{\"x\": 30, \"y\": 4, \"more\": 1}\n",
    r#"[{"id": 1, "at": {"lat": -2, "lon": 0.5}}, {"id": 2, "at": {"lat": 4, "lon": 30}}]"#,
    r#"{"title": "two", "points": [[0.5, -2], [30, 4]]}"#,
    r#"{"y": [-2, 4], "x": [0.5, 30]}"#,
    r#"{"x": {"0": 0.5, "1": 30}, "y": {"0": -2, "1": 4}}"#,
    r#"{"0": {"x": 0.5, "y": -2}, "1": {"x": 30, "y": 4}}"#,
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
    let deep = "[".repeat(100_000);
    let cases = [
        ("[[1, 2],\n[3, 4o]]", "line 2: not valid JSON"),
        ("[[1, 2],\n[3, 4]", "line 2: not valid JSON: the file ends too soon"),
        ("[[1, 2],\n[3, -Infinity]]", "line 2: column 2: `-Infinity` is infinite"),
        ("[[1, 2],\n[3, 4, 5]]", "line 2: row 2 has another shape"),
        ("{\"x\": [1, 2],\n\"y\": [3]}", "line 2: the columns `x` and `y` have different rows"),
        (r#"{"x": {"0": 1, "1": 2}, "y": {"1": 3, "0": 4}}"#, "different rows"),
        (r#"{"a": [[1, 2]], "b": [[3, 4]]}"#, "both `a` and `b` hold rows"),
        (r#"[[{"y": 1, "x": 2}, 3]]"#, "`{...}` is not a number"),
        (&format!("[{{\"{}\": 1}}]", "k".repeat(1001)), "line 1: a key is longer"),
        (&format!("[{{\"k\": {:?}}}]", [1; 1001]), "line 1: the rows have more than 1000 keys"),
        (&deep, "line 1: not valid JSON"),
    ];
    assert_refused(POINTS, &cases);
}

#[test]
fn a_json_list_is_a_column_however_long_its_line() {
    let long = format!("[{}7]", "1234567,".repeat(1 << 20));
    assert_eq!(numbers(&long, LIST).unwrap().lines.len(), (1 << 20) + 1);
    assert_refused(POINTS, &[("[1, 2, 3, 4]", "has 1 numeric column")]);
    assert_read(POINTS, "3 4", &["[3, 4]"]);
    assert_warned(ANY_POINTS, &[("[1, 5, 2, 4]", "1 5 2 4", "read as one point")]);
}

const TWO: &str = "1 2 3; 4 5 6.5";

fn ply(properties: &str, vertices: usize, faces: usize, body: &str) -> String {
    let property =
        |name: &str| format!("property {} {name}\n", if name == "tags" { "list uchar int" } else { "float" });
    let properties: String = properties.split(' ').map(property).collect();
    format!(
        "ply\nformat ascii 1.0\nelement vertex {vertices}\n{properties}element face {faces}\n\
         property list uchar int index\nend_header\n{body}"
    )
}

#[test]
fn models_give_their_vertices() {
    assert_read(SPACE, TWO, &MODELS);
    assert_read(ANY_POINTS, TWO, &MODELS);
}

#[test]
fn off_in_every_variant() {
    let files = [
        "OFF2 0 0\n1 2 3\n4 5 6.5\n",
        "OFF // a model\n2 1 0 // counts\n1 2 3\n4 5 6.5\n2 0 1 255 0 0\n",
        "STCNOFF\n2 0 0\n1 2 3 0 0 1 9 9 9 1 .5 .5\n4 5 6.5 0 0 1 9 9 9 1 .5 .5\n",
        "4OFF\n2 0 0\n1 2 3 1\n4 5 6.5 1.0\n",
        "nOFF\n3\n2 0 0\n1 2 3\n4 5 6.5\n",
        "4nOFF 3 2 0 0\n1 2 3 1\n4 5 6.5 1\n",
    ];
    assert_read(ANY_POINTS, TWO, &files);
    assert_read(with_ending(SPACE, "OFF"), TWO, &["# no keyword\n2 1 0\n1 2 3\n4 5 6.5\n3 0 1 1\n"]);
    assert_read(ANY_POINTS, "1 2 3 4", &["nOFF\n4\n1 0 0\n1 2 3 4\n"]);
    assert_refused(SPACE, &[("4OFF\n1 0 0\n2 4 6 2\n", "line 3: the homogeneous"), ("OFF BINARY\n", "ASCII")]);
}

#[test]
fn obj_with_continued_lines_and_any_statement() {
    let many_normals = "vn 0 0 1\n".repeat(30) + "v 1 2 3\nv 4 5 6.5\n";
    assert_read(SPACE, TWO, &["v 1 \\\n 2\\\n3\nv 4 5 6.5 1 0 0\nvp 1 2 3\np 1 2 1\nf 1 \\\n 2 1\n", &many_normals]);
    assert_warned(with_ending(SPACE, "obj"), &[("v 1 2 3\nv4 5 6\n", "1 2 3", "(line 2)")]);
}

#[test]
fn ply_has_no_dimension_but_its_position() {
    let files =
        [ply("x tags y z", 2, 0, "1 2 7 7 2 3\n4 0 5 6.5\n"), ply("x y z u v", 2, 0, "1 2 3 0 1\n4 5 6.5 1 0\n")];
    assert_read(ANY_POINTS, TWO, &files.each_ref().map(String::as_str));
    assert_refused(SPACE, &[(&ply("x y red", 1, 0, "1 2 255\n"), "points with 2 coordinates")]);
}

#[test]
fn xyz_is_a_molecule_or_a_cloud() {
    let molecules = [
        "2\nCH3\nC 1 2 3\nH 4 5 6.5\n",
        "2\n\nC 1 2 3\nH 4 5 6.5\n",
        "2\n-76.4\nO 1 2 3\nH 4 5 6.5\n",
        "2\nE 1 0.5 7\nO 1 2 3\nH 4 5 6.5\n",
    ];
    assert_read(SPACE, TWO, &molecules);
    let others = [
        "1 2 3 0 0 1\n4 5 6.5 0 1 0\n",
        "2\n1 2 3\n4 5 6.5\n",
        "2\n0 1\n8 1 2 3\n1 4 5 6.5\n",
        "2\nscan 7, 12 March\n1 2 3\n4 5 6.5\n",
        "2\nProperties=species:S:1:pos:R:3:forces:R:3\nSi 1 2 3 0 0 0\nSi 4 5 6.5 0 0 0\n",
    ];
    assert_read(with_ending(ANY_POINTS, "XYZ"), TWO, &[&molecules[..], &others].concat());
    assert_refused(SPACE, &[("1\na\nH 1 2 3\n1\nb\nH 1 2 4\n", "line 4: a second frame")]);
}

#[test]
fn qhull_ignores_line_ends() {
    let files =
        ["3 2\n1 2 3\n4 5 6.5\n", "3 2 two\n1 2 3 4 5 6.5\n", "3\n2\n1 2\n3 4\n5 6.5\n", "3\n2\n1\n2\n3\n4\n5\n6.5\n"];
    assert_read(SPACE, TWO, &files);
    let plane = "2 3\n0 0\n1 0\n0 1\n";
    assert_warned(POINTS, &[(plane, "0 0; 1 0; 0 1", "line 1 was taken for Qhull's")]);
    assert_read(Request { header: Some(true), ..POINTS.into() }, "0 0; 1 0; 0 1", &[plane]);
    assert_read(Request { header: Some(false), ..POINTS.into() }, "2 3; 0 0; 1 0; 0 1", &[plane]);
    assert_read(LIST, "2; 1; 5; 6", &["2\n1\n5\n6\n"]);
}

#[test]
fn tsplib_degrees_and_minutes_are_pointed_out() {
    let file = "EDGE_WEIGHT_TYPE : GEO\nNODE_COORD_SECTION\n1 38.24 20.42\nEOF\n";
    assert_warned(POINTS, &[(file, "38.24 20.42", "line 1: with GEO")]);
}

#[test]
fn a_wrong_count_of_points_is_refused() {
    let cases = [
        ("OFF\n3 0 0\n1 2 3\n", "line 2: this line announces 3 rows, but the file has 1"),
        ("OFF\n2 1 0\n1 2 3\n3 0 0 0\n", "line 4: this is not like the vertices"),
        ("OFF\n1 1 0\n1 2 3\n0 0 6\n3 0 0 0\n", "line 4: this is no face"),
        ("OFF\n1 1 0\n1 2 3\n1 0 0\n3 0 0 0\n", "line 4: this is no face"),
        (&ply("x y z", 1, 1, "1 2 3\n4 5 6\n3 0 1 1\n"), "line 11: this is no face"),
        ("ply\nelement vertex 1\nproperty float x\n", "end_header"),
        ("3\n2\n1 2 3\n4 5\n", "line 4: the dimension is 3"),
        ("3\n1\n1 2 3\n4 5 6\n", "the first too many is on line 4"),
        ("1\nwater\nO 1 2 3\nH 4 5 6\n", "the first too many is on line 4"),
        ("v 1 2 3\nv 4 5\n", "line 2: a point needs 3 numbers"),
        ("DIMENSION: 2\nNODE_COORD_SECTION\n1 1 2 3\n", "line 1: this line announces 2 rows"),
        ("NAME: a\nEDGE_WEIGHT_SECTION\n0 1\n", "no coordinates"),
    ];
    assert_refused(SPACE, &cases);
}

#[test]
fn a_wrong_count_of_faces_is_a_warning() {
    let surplus = ply("x y z", 1, 1, "1 2 3\n3 0 0 0\n3 0 0 0\n");
    assert_warned(
        SPACE,
        &[(&surplus, "1 2 3", "by 2 lines, and not by 1"), ("OFF\n1 4 0\n1 2 3\n", "1 2 3", "cut off")],
    );
}

pub const SCRIPT: &str = "# two\ninsert 1.5 -2\n\nREPORT\ndelete 1.5, -2 # again\n";

#[test]
fn a_script_scales_its_points_but_not_its_commands() {
    let script = numbers(SCRIPT, Rows::Commands).unwrap();
    assert_eq!(script.cells(&[Grid::fit(script.coordinates(), 61)]), [0, 15, -20, 2, 0, 0, 1, 15, -20]);
    assert_eq!(script.lines, [2, 4, 5]);
    let cases = [
        ("report\ninsrt 1 2\n", "line 2: `insrt` is no command (did you mean `insert`?)"),
        ("delete 1\n", "line 1: `delete` takes two numbers"),
        ("report 1\n", "line 1: `report` takes no numbers"),
        ("insert 1 2o\n", "line 1: `2o` is not a number"),
    ];
    assert_refused(Rows::Commands, &cases);
}
