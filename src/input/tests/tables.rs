//! Tables as people save them.

use super::{POINTS, assert_read, assert_refused, numbers, shown, with_columns};

const WANTED: &str = "0.5 -2; 30 4";

#[test]
fn any_separator() {
    let files = [
        "0.5,-2\n30,4",
        "0.5, -2,\n30, 4,\n",
        "0.5\t-2\r30\t4\r",
        "  .5   -2.0\n+3e1 \t 4\n",
        "0,5;-2\n30;4\n;\n",
        "0,5\t-2\n30\t4\n",
        "sep=:\nx:y\n0.5:-2\n30:4\n",
        "| x | y |\n|---|---|\n| 0.5 | -2 |\n| 30 | 4 |\n",
        "\"x\",\"y\"\n\"0,5\",\"-2\"\n\"30\",\"4\"\n",
    ];
    assert_read(POINTS, WANTED, &files);
}

#[test]
fn titles_counts_and_comments() {
    let files = [
        "Survey of 3 March, plot 7\n\nx,y\n0.5,-2\n\n30,4\n\n",
        "Survey,\n2024,\nx,y\n(m),(m)\n0.5,-2\n30,4\n",
        "Survey of March\n2\n0.5 -2\n30 4\n",
        "n = 2\n0.5 -2\n30 4\n",
        "2024\nx,y\n0.5,-2\n30,4\n",
        "# y x\n-2 0.5 # first\n% more\n// and more\n4 30\n",
        "x,y\n0.5,-2 # first, of two\n#no, more\n30,4\n",
    ];
    assert_read(POINTS, WANTED, &files);
}

#[test]
fn text_beside_the_numbers() {
    let files = [
        "name,x,y\n\"Bonn, \"\"am\"\"\nRhein\",0.5,-2\n5\" pipe,30,4\n",
        "name x y\nNew York 0.5 -2\nRome 30 4\n",
        "a,0.5,-2\nb,30,4\n",
        "street,x,y\n\"12 #4 Elm\",0.5,-2\n7 #2 Oak,30,4\n",
        "x,y\n0.5,-2\nx,y\n30,4\n",
        ",a,b\n0,0.5,-2\n1,30,4\n",
        ",0,1\n0,0.5,-2\n1,30,4\n",
        "\"a\" \"b\"\n\"1\" 0.5 -2\n\"2\" 30 4\n",
        "      x  y\n0   0.5 -2\n1  30.0  4\n",
    ];
    assert_read(POINTS, WANTED, &files);
}

#[test]
fn rows_without_a_value_are_skipped_and_counted() {
    let numbers = numbers("x,y,note\nNA,1,\n0.5,-2,NA\n,,\n\n30,4\n#N/A,nan,\n,,\n", POINTS).unwrap();
    assert_eq!((shown(&numbers).as_str(), &numbers.skipped[..]), (WANTED, &[0, 2, 4][..]));
    assert_eq!(numbers.lines, [3, 6]);
    assert_eq!(numbers.warnings, ["skipped 3 rows with an empty or NA cell (lines 2, 4, 7)"]);
}

#[test]
fn an_error_names_the_line_and_the_cause() {
    let cases = [
        ("x,y\n1,2\n3,4o\n", "line 3: column y: `4o` is not a number"),
        ("l,2\n3,4\n5,6\n", "line 1: column 1: `l` is not a number"),
        ("x,y\n\n1,-inf\n", "line 3: column y: `-inf` is infinite"),
        ("x,y\n1,1e1001\n", "line 2: column y: `1e1001` has an exponent beyond"),
        ("x,y\n1,2\n3\n4,5\n", "line 3: `3` has 1 cell"),
        ("x,y\n1,5,2,5\n", "line 2: `1,5,2,5` has 4 cells, but the header has 2; a comma"),
        ("1,5 2,5\n3,5 4,5\n", "line 1: the separator is ambiguous"),
        ("1;2\n3,4\n5;6\n", "line 2: `3,4` has 1 cell, but the table has 2; it seems to use another separator"),
        ("name,x,y\na,1,2\n\"b,3,4\nc,5,6\n", "line 3: a quote is opened and never closed"),
        ("3\n1 2\n3 4\n", "line 1: this line announces 3 rows, but the file has 2"),
        ("x,y\n", "no rows"),
        (" \n", "empty"),
    ];
    assert_refused(POINTS, &cases);
}

#[test]
fn both_sides_of_the_limit_on_columns() {
    let row = |columns: usize| numbers(&vec!["7"; columns].join(","), with_columns(POINTS, &["1", "20000"]));
    assert_eq!(shown(&row(20_000).unwrap()), "7 7");
    assert!(row(20_001).unwrap_err().message().contains("the limit is 20000"));
}
