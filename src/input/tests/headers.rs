//! No row and no header vanishes.

use super::{LIST, POINTS, Request, Rows, assert_read, assert_refused, assert_warned, with_columns, with_ending};

fn with_header(rows: Rows, header: bool) -> Request<'static> {
    Request { header: Some(header), ..rows.into() }
}

#[test]
fn a_row_with_a_word_for_a_number_is_named() {
    let cases = [
        ("name,value\nann,unknown\nbob,-35\n", "line 2: column value: `unknown`"),
        ("v\n1\n#SPILL!\n3\n", "line 3"),
        ("v\n#WERT!\n3\n", "line 2"),
        ("v\n1\n#NV\n", "line 3"),
        ("<5\n6\n7\n", "line 1"),
    ];
    assert_refused(LIST, &cases);
    assert_refused(POINTS, &[("x,y\n-,-\n1,2\n", "line 2"), ("x,y\n2000\n1,2\n", "line 2")]);
}

#[test]
fn a_line_that_may_be_a_row_is_named() {
    let lists = [
        ("about 5\n6\n7\n", "6; 7", "line 1 was taken for a title"),
        ("ann,unknown\nbob,6\ncy,7\n", "6; 7", "line 1 was taken for a header"),
        ("ann,about 5\nbob,6\ncy,7\n", "6; 7", "line 1 was taken for a header"),
        ("ann,?\nbob,6\ncy,7\n", "6; 7", "--header"),
        ("name,value\n\nann,lost\n\nbob,6\ncy,7\n", "6; 7", "and line 3 for the header"),
        ("v\n6\n#ERROR\n# a remark\n% growth\n7\n", "6; 7", "(lines 3, 5)"),
        ("value\nlost\n6\n7\n", "6; 7", "and line 2 for the header"),
        (r#"[["ann", "unknown"], ["bob", 6]]"#, "6", "taken for a header"),
    ];
    assert_warned(LIST, &lists);
    let points = [
        ("name,x,y\na,1,2\nTotal,1,2\n", "1 2", "line 3 was taken for a total"),
        ("Survey of 2024\n1 2\n", "1 2", "line 1 was taken for a title"),
        ("colour,x,y\n#ff0000,1,2\nred,3,4\n", "3 4", "1 comment with the shape of a row (line 2)"),
        ("name,x,y\n% growth,1,NA\n// b,1,2\nc,3,4\n", "3 4", "(lines 2, 3)"),
        ("x,y\n#ERROR,7\n3,4\n", "3 4", "(line 2)"),
        ("x,y\n#7,7\n3,4\n", "3 4", "(line 2)"),
    ];
    assert_warned(POINTS, &points);
}

#[test]
fn a_row_that_may_be_a_header_or_a_count_is_named() {
    let points = [
        ("0,1\n5,5\n", "0 1; 5 5", "as pandas writes it"),
        ("land,2019,2020\nPeru,5,5\n", "2019 2020; 5 5", "may be a header"),
        ("3 2\n1 1\n5 5\n6 6\n", "3 2; 1 1; 5 5; 6 6", "may count the rows"),
    ];
    assert_warned(POINTS, &points);
    assert_warned(LIST, &[("3\n7\n8\n9\n", "3; 7; 8; 9", "may count the rows")]);
    assert_warned(with_ending(LIST, "csv"), &[("0\n7\n8\n", "0; 7; 8", "pandas")]);
}

#[test]
fn the_flag_settles_it() {
    let headed = ["0,1\n5,5\n", "land,2019,2020\nPeru,5,5\n", "A title\n\n0,1\n5,5\n", "[[0, 1], [5, 5]]"];
    assert_read(with_header(POINTS, true), "5 5", &headed);
    assert_read(with_header(POINTS, false), "0 1; 5 5", &["0,1\n5,5\n", "A title\n0,1\n5,5\n", "# y x\n0 1\n5 5\n"]);
    assert_read(with_header(LIST, true), "7; 8; 9", &["3\n7\n8\n9\n", "unknown\n7\n8\n9\n"]);
    assert_refused(with_header(LIST, false), &[("five\n6\n", "line 1: column 1: `five` is not a number")]);
}

#[test]
fn ordinary_headers_raise_no_doubt() {
    let files =
        ["Sensor 1,Sensor 2\n5,6\n", "Unnamed: 0,a,b\n0,5,6\n", "#,a,b\n1,5,6\n", "mass (per 100 g),co2\n5,6\n"];
    assert_read(POINTS, "5 6", &files);
    assert_read(LIST, "5; 6", &[",0\n0,5\n1,6\n", "My list\nvalue\n5\n6\n"]);
}

#[test]
fn a_header_in_a_comment_is_kept() {
    let files = [
        "# x y width height\n# in mm\n1 2 3 4\n",
        "# x y width height\n1\n1 2 3 4\n",
        "# made by hand today\n# x y w h\n\n# do not edit this\n1 2 3 4\n",
        "## x, y, width, height\n1 2 3 4\n",
        "% x y w h\n1,2,3,4\n",
        "# columns: x y w h\n1 2 3 4\n",
        "# each line is x y width height, in pixels\n1 2 3 4\n",
    ];
    assert_read(Rows::Rectangles, "1 2 4 6", &files);
    assert_read(Rows::Rectangles, "1 2 3 4", &["# rectangles of equal size\n1 2 3 4\n"]);
    assert_read(with_columns(POINTS, &["range", "price"]), "2 1", &["# price range\n# by hand\n1 2\n"]);
}
