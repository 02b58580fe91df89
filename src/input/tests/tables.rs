//! Tables as people save them, and their columns.

use super::{POINTS, Rows, assert_read, assert_refused, numbers, read, shown};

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
        "x,y\n0.5,-2 # first, of two\n#7,7\n30,4\n",
    ];
    assert_read(POINTS, WANTED, &files);
}

#[test]
fn text_beside_the_numbers() {
    let files = [
        "name,x,y\n\"Bonn, \"\"am\"\"\nRhein\",0.5,-2\n5\" pipe,30,4\n",
        "name x y\nNew York 0.5 -2\nRome 30 4\n",
        "a,0.5,-2\nb,30,4\n",
        ",a,b\n0,0.5,-2\n1,30,4\n",
        ",0,1\n0,0.5,-2\n1,30,4\n",
        "\"a\" \"b\"\n\"1\" 0.5 -2\n\"2\" 30 4\n",
        "      x  y\n0   0.5 -2\n1  30.0  4\n",
    ];
    assert_read(POINTS, WANTED, &files);
}

#[test]
fn columns_are_found_by_their_usual_names() {
    let files =
        ["Y,size,X\n-2,9,0.5\n4,9,30\n", "Latitude (deg);Lon;pop\n-2;0,5;9\n4;30;9\n", "id,a,b\n1,0.5,-2\n2,30,4\n"];
    assert_read(POINTS, WANTED, &files);
    let rectangles = [
        "width,height,xmin,xmax,ymin,ymax\n9,9,1,3.5,2,6\n",
        "X1,Y1,X2,Y2\n3.5,2,1,6\n",
        "h,w,y,x\n4,2.5,2,1\n",
        "x,y,width,height\n3.5,6,-2.5,-4\n",
        "3.5 6 1 2\n",
    ];
    assert_read(Rows::Rectangles, "1 2 3.5 6", &rectangles);
    assert_read(Rows::Segments, "3 2 1 6", &["x0,x1,y0,y1\n3,1,2,6\n", "3 2 1 6\n"]);
    assert_read(Rows::AnyPoints { least: 2, most: 5 }, "1 2 3 4", &["id,a,b,c,d\n9,1,2,3,4\n", "w,x,y,z\n4,1,2,3\n"]);
}

#[test]
fn columns_are_chosen_by_name_or_number() {
    let file = "Size,size,name,cost (EUR)\n1,2,a,3\n";
    let chosen = |columns: [&str; 2]| read(file, "", POINTS, &columns).map(|numbers| shown(&numbers));
    assert_eq!(chosen(["size", "Size"]).unwrap(), "2 1");
    assert_eq!(chosen(["COST", "1"]).unwrap(), "3 1");
    assert!(chosen(["SIZE", "4"]).unwrap_err().contains("choose by number"));
    assert!(chosen(["1", "5"]).unwrap_err().contains("no column `5`"));
    assert!(chosen(["1", "name"]).unwrap_err().contains("line 2, column name: `a` is not a number"));
    assert_refused(POINTS, &[(file, "Size (1), size (2), cost (EUR) (4)\nChoose with --columns")]);
    assert_refused(Rows::Rectangles, &[("cx,cy,w,h\n1,2,3,4\n", "`cx` is a centre")]);
}

#[test]
fn rows_without_a_value_are_skipped_and_counted() {
    let numbers = numbers("x,y,note\nNA,1,\n0.5,-2,NA\n,,\n\n30,4\n#N/A,nan,\n,,\n", POINTS).unwrap();
    assert_eq!((shown(&numbers).as_str(), &numbers.skipped[..]), (WANTED, &[0, 2, 4][..]));
    assert_eq!(numbers.lines, [3, 6]);
    assert_eq!(numbers.warnings, ["skipped 3 rows with an empty or NA cell (lines 2, 4, 7)"]);
}

#[test]
fn no_doubtful_reading_is_silent() {
    let cases = [
        ("name,x,y\na,1,2\nTotal,1,2\n", "line 3 was taken for a total"),
        ("Survey 2024\n1 2\n3 4\n", "line 1 was taken for a title"),
        ("colour,x,y\n#ff0000,1,2\nred,3,4\n", "took 1 row for comments, first line 2"),
        ("x;y\n1.234;2\n", "line 2: the point in `1.234`"),
    ];
    for (file, wanted) in cases {
        assert!(numbers(file, POINTS).unwrap().warnings.concat().contains(wanted), "{file:?}");
    }
}

#[test]
fn an_error_names_the_line_and_the_cause() {
    let cases = [
        ("x,y\n1,2\n3,4o\n", "line 3, column y: `4o` is not a number"),
        ("l,2\n3,4\n5,6\n", "line 1, column 1: `l` is not a number"),
        ("x,y\n\n1,-inf\n", "line 3, column y: `-inf` is infinite"),
        ("x,y\n1,1e1001\n", "line 2, column y: `1e1001` has an exponent beyond"),
        ("x,y\n1,2\n3\n4,5\n", "line 3: `3` has 1 cell"),
        ("x,y\n1,5,2,5\n", "line 2: `1,5,2,5` has 4 cells, but the header has 2; a comma"),
        ("1,5 2,5\n3,5 4,5\n", "line 1: the separator is ambiguous"),
        ("x\ty\n1,234\t2\n", "line 2: the comma in `1,234` is ambiguous"),
        ("x;y\n1.500;2\n3,5;4\n", "line 3: `3,5` has a comma, but `1.500` on line 2"),
        ("1;2\n3,4\n5;6\n", "line 2: `3,4` has 1 cell, but the table has 2; it seems to use another separator"),
        ("name,x,y\na,1,2\n\"b,3,4\nc,5,6\n", "line 3: a quote is opened and never closed"),
        ("3\n1 2\n3 4\n", "line 1 announces 3 rows, but the file has 2"),
        ("x,y\n", "no rows"),
        (" \n", "empty"),
    ];
    assert_refused(POINTS, &cases);
}

#[test]
fn a_list_of_integers_is_a_column_or_a_line() {
    let list = Rows::Integers(1);
    assert_read(list, "3; -1; 20", &["3\n-1\n20\n", "a\n3\n-1\n2e1\n", "3 -1 20", "3\n3,-1,20.0\n", "[3, -1, 20]"]);
    let cases = [("1\n2.5\n", "line 2, column 1: `2.5` is not a whole"), ("1e19", "64 bits"), ("#REF!\n1\n", "line 1")];
    assert_refused(list, &cases);
    let matrix = numbers("2\n1 2\n3 4\n", list).unwrap();
    assert_eq!(
        (shown(&matrix).as_str(), &matrix.lines[..], matrix.warnings.len()),
        ("1; 2; 3; 4", &[2, 2, 3, 3][..], 1)
    );
    assert_refused(list, &[("1 2\n3 4\n5 6\n", "--columns")]);
}

#[test]
fn both_sides_of_the_limit_on_columns() {
    let row = |columns: usize| read(&vec!["7"; columns].join(","), "", POINTS, &["1", "20000"]);
    assert_eq!(shown(&row(20_000).unwrap()), "7 7");
    assert!(row(20_001).unwrap_err().contains("the limit is 20000"));
}
