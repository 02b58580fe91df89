//! Numbers keep their meaning, and a matrix its shape.

use super::{LIST, POINTS, Request, Rows, assert_read, assert_refused, assert_warned, numbers, with_columns};
use crate::input::DecimalMark;

fn with_decimal(mark: DecimalMark) -> Request<'static> {
    Request { decimal: Some(mark), ..POINTS.into() }
}

#[test]
fn thousands_are_plain_where_the_file_shows_its_decimal_mark() {
    let files = [
        "x,y\n\"1,206.5\",\"1,200\"\n",
        "x\ty\n1,206.5\t1,200\n",
        "1.206,5;1.200\n",
        "x;y\n1 206,5;1 200\n",
        "x;y\n1\u{a0}206,5;1\u{a0}200\n",
        "x;y\n1'206.5;1'200\n",
    ];
    assert_read(POINTS, "1206.5 1200", &files);
    assert_read(POINTS, "1234567 2345678", &["1,234,567;2,345,678\n"]);
    assert_read(POINTS, "1.2 0.5", &["x;y\n1,200;0,5\n", "1.200,0.5\n"]);
    assert_read(POINTS, "1200 3", &["x|y|area\n1,200|3|3,600.00\n"]);
    assert_read(LIST, "1200; 3000000", &["v\n\"1,200\"\n\"3,000,000\"\n"]);
}

#[test]
fn thousands_among_whole_numbers_are_ambiguous() {
    let cases = [
        ("x;y\n1,200;800\n", "1.2 800", "the comma in `1,200` was taken to mark decimals, not thousands"),
        ("x;y\n1.234;2\n", "1.234 2", "line 2: the point in `1.234`"),
        ("x,y\n\"1,200\",0.5\n", "1200 0.5", "was taken to separate thousands"),
        ("x;y\n1.500;3,5\n", "1500 3.5", "was taken to separate thousands"),
    ];
    assert_warned(POINTS, &cases);
    let cases = [
        ("x\ty\n1,234\t2\n", "line 2: the comma in `1,234` is ambiguous"),
        ("x;y\n1,234;1.234\n", "--decimal"),
        ("x;y\n1.5;2\n3,5;4\n", "line 3: `3,5` has a decimal comma, but `1.5` on line 2"),
        ("x\ty\n1 200\t3\n", "line 2"),
    ];
    assert_refused(POINTS, &cases);
}

#[test]
fn the_decimal_mark_can_be_stated() {
    let files = ["x;y\n1,200;1.500\n", "1,200 1.500\n"];
    assert_read(with_decimal(DecimalMark::Point), "1200 1.5", &files);
    assert_read(with_decimal(DecimalMark::Comma), "1.2 1500", &files);
    assert_refused(with_decimal(DecimalMark::Comma), &[("0.5;1\n", "`0.5` cannot be read with `--decimal comma`")]);
}

#[test]
fn a_list_of_integers_is_a_column_or_a_line() {
    assert_read(LIST, "3; -1; 20", &["3\n-1\n20\n", "a\n3\n-1\n2e1\n", "3 -1 20", "3\n3,-1,20.0\n", "[3, -1, 20]"]);
    let cases = [
        ("1\n2.5\n", "line 2: column 1: `2.5` is not a whole"),
        ("1e19", "64 bits"),
        ("#REF!\n1\n", "line 1"),
        ("1 2\n3 4\n5 6\n", "--columns"),
    ];
    assert_refused(LIST, &cases);
    assert_warned(LIST, &[("2\n1 2\n3 4\n", "1; 2; 3; 4", "the 2 x 2 table as one list")]);
    assert_eq!(numbers("2\n1 2\n3 4\n", LIST).unwrap().lines, [2, 2, 3, 3]);
}

#[test]
fn a_matrix_must_be_square() {
    let entries = "0; 1; 3; 4";
    let squares =
        ["0 1\n3 4\n", "0,1\n3,4\n", "2\n0 1\n3 4\n", ",0,1\n0,0,1\n1,3,4\n", "a,b\n0,1\n3,4\n", "[[0, 1], [3, 4]]"];
    assert_read(Rows::Matrix, entries, &squares);
    let warning = "was read as a 2 x 2 matrix";
    assert_warned(Rows::Matrix, &[("0 1 3 4\n", entries, warning), ("0\n1\n3\n4\n", entries, warning)]);
    assert_read(with_columns(Rows::Matrix, &["a"]), entries, &["a\n0\n1\n3\n4\n"]);
    let cases = [
        ("1 2 3 4 5 6 7 8\n8 7 6 5 4 3 2 1\n", "has 2 rows of 8 numbers"),
        ("0,1\n5,6\n7,8\n", "--header yes"),
        ("1,2\nNA,4\n", "line 2: column 1 of the matrix has no value"),
    ];
    assert_refused(Rows::Matrix, &cases);
}
