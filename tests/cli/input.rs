//! From a user's file to an answer in the file's units.

use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};

use super::Scratch;

fn with_file(content: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("in.csv", content);
    scratch
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn the_columns_used_are_shown() {
    let scratch = with_file("Ort;Lat;Lon;Pop\r\nKöln;0,25;7;3\r\nBonn;1;-0,5;4\r\nUlm;0;0;5\r\n");
    let run = scratch.ask("run maxima-mesh in.csv");
    assert_eq!(run["outputs"]["maxima"], json!([[-0.5, 1], [7, 0.25]]));
    assert_eq!(
        run["inputs"]["points"],
        json!({ "file": "in.csv", "rows": 3, "skipped": 0, "columns": ["Lon", "Lat"] })
    );
    let text = scratch.expect(0, "run maxima-mesh in.csv --columns 4,lat").stdout;
    assert!(text.contains("3 rows, columns Pop, Lat.") && text.contains("maxima = [(4, 1), (5, 0)]"), "{text}");
}

#[test]
fn programs_and_standard_input_take_any_encoding() {
    let scratch = Scratch::new();
    let source = "// Köln\rmachine ram;\rinput a: [int; n];\routput last: int;\rfn main() { last = a[n - 1]; }\r";
    scratch.write("last.lks", utf16(source));
    let mut command = scratch.command();
    command.args(["run", "last.lks", "-", "--json"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(&utf16("4\r\n-9223372036854775808\r\n")).unwrap();
    let run: Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(run["outputs"]["last"], i64::MIN);
}

#[test]
fn values_for_each_row_line_up_with_the_file() {
    let scratch = with_file("x,y\nNA,0\n2,2\n1,\n1,1\n3,n/a\n");
    let done = scratch.expect(0, "run ecdf-mesh in.csv --output out.csv --json");
    assert_eq!(done.json()["outputs"]["ecdf"], json!([null, 2, null, 1, null]));
    assert!(done.stderr.contains("skipped 3 rows"));
    assert_eq!(scratch.read("out.csv"), "row,ecdf\n0,\n1,2\n2,\n3,1\n4,\n");
}

#[test]
fn minimizing_keeps_the_files_numbers_in_ascending_order() {
    let scratch = with_file("price,range\n30,500\n20.5,300\n25,280\n40,450\n");
    let run = scratch.ask("run maxima-mesh in.csv --minimize price --output out.tsv");
    assert_eq!(run["outputs"]["maxima"], json!([[20.5, 300], [30, 500]]));
    assert_eq!(scratch.read("out.tsv"), "price\trange\n20.5\t300\n30\t500\n");
    assert!(scratch.expect(2, "run maxima-mesh in.csv --minimize cost").stderr.contains("price, range"));
}

#[test]
fn the_columns_set_the_dimension() {
    let scratch = with_file("a,b,c,d\n1,1,1,2\n1,1,2,1\n");
    let run = scratch.ask("run ecdf-nd-mesh in.csv");
    assert_eq!((&run["params"]["d"], &run["outputs"]["ecdf"]), (&json!(4), &json!([1, 1])));
    assert_eq!(scratch.ask("run ecdf-nd-mesh in.csv --columns a,c")["outputs"]["ecdf"], json!([1, 2]));
    assert!(scratch.expect(2, "run ecdf-nd-mesh in.csv --set d=3").stderr.contains("a row needs 3 numbers"));
}

#[test]
fn the_box_shares_the_grid_and_holds_the_points() {
    let scratch = with_file("x,y\n1,1\n\n2,3\n");
    assert_eq!(scratch.ask("run mer-scan in.csv")["outputs"], json!({ "area": 2, "rectangle": [1, 1, 2, 3] }));
    let wide = scratch.ask("run mer-scan in.csv --box -10.25,3,2,0");
    assert_eq!(wide["outputs"], json!({ "area": 33.75, "rectangle": [-10.25, 0, 1, 3] }));
    let outside = scratch.expect(2, "run mer-scan in.csv --box 0,0,5,2.5").stderr;
    assert!(
        outside.contains("in.csv: line 4: the point (2, 3) is outside the box from (0, 0) to (5, 2.5)"),
        "{outside}"
    );
    assert!(scratch.expect(2, "run mer-scan in.csv --box 0,0,5").stderr.contains("X0,Y0,X1,Y1"));
}

#[test]
fn a_length_and_a_second_file_share_the_grid() {
    let scratch = with_file("0,0\n3,0\n");
    let count = |radius: &str| {
        scratch.ask(&format!("run cluster-pram in.csv --set radius={radius}"))["outputs"]["count"].take()
    };
    assert_eq!([count("1.499"), count("1.5")], [1, 2]);
    assert!(scratch.expect(2, "run cluster-pram in.csv").stderr.contains("--set radius="));
    assert_eq!(scratch.ask("run cluster-pram --n 5 --set radius=1e12")["outputs"]["count"], 5);
    scratch.write("fixed.csv", "0,0\n3.5,0\n");
    assert_eq!(scratch.ask("run hausdorff-ram in.csv fixed.csv")["outputs"]["distance"], 0.25);
}

#[test]
fn rounding_is_announced_or_refused() {
    let scratch = with_file("1000,0.1234567890123456789\n");
    let done = scratch.expect(0, "run hull-graham in.csv --json");
    assert_eq!(done.json()["outputs"]["hull"].to_string(), "[[1000,0.123456789012346]]");
    assert!(done.stderr.contains("rounded 1 number to multiples of 1e-15"), "{}", done.stderr);
    assert!(scratch.expect(2, "run hull-graham in.csv --exact").stderr.contains("1e-15"));
}

#[test]
fn a_refused_command_names_its_line_and_keeps_earlier_reports() {
    let scratch = with_file("# start\ninsert 1 0.5\nreport\n\ndelete 2 2\nreport\n");
    let done = scratch.expect(2, "run ler-online in.csv --box 0,0,4,1 --json");
    let run = done.json();
    assert_eq!((&run["outputs"]["reports"][0]["area"], &run["outputs"]["reports"][1]), (&json!(3), &Value::Null));
    assert!(run["error"]["line"] == 5 && done.stderr.contains("in.csv: line 5"), "{}", done.stderr);
}

#[test]
fn the_form_of_the_rectangles_is_always_shown() {
    let scratch = with_file("10,10,5,5\n20,20,5,5\n");
    let guessed = scratch.expect(0, "run depth-sweep in.csv");
    assert!(guessed.stdout.contains("as two opposite corners") && guessed.stderr.contains("--rectangles"));
    let sized = scratch.ask("run depth-sweep in.csv --rectangles size");
    assert_eq!((&sized["outputs"]["depth"], &sized["inputs"]["rects"]["rectangles"]), (&json!(1), &json!("size")));
    assert!(scratch.expect(2, "run hull-graham in.csv --rectangles size").stderr.contains("reads none"));
    assert!(scratch.expect(2, "run depth-sweep --header no").stderr.contains("applies to a file"));
}

#[test]
fn flags_settle_the_header_and_the_decimal_mark() {
    let scratch = with_file("0;1\n1,200;5\n");
    let maxima = |flags: &str| scratch.ask(&format!("run maxima-mesh in.csv {flags}"))["outputs"]["maxima"].take();
    assert_eq!(maxima("--header yes --decimal point --minimize 1"), json!([[1200, 5]]));
    assert_eq!(maxima("--header no --decimal comma --minimize 1"), json!([[0, 1], [1.2, 5]]));
}

#[test]
fn a_huge_column_does_not_round_its_neighbour() {
    let scratch = with_file("size,score\n1.2e21,0.31\n3.8e23,0.12\n2e23,0.05\n");
    let front = "[(1200000000000000000000, 0.31), (380000000000000000000000, 0.12)]";
    let done = scratch.expect(0, "run maxima-mesh in.csv --exact --output out.csv --picture out.svg --trace out.ron");
    assert!(done.stdout.contains(front), "{}", done.stdout);
    assert_eq!(scratch.read("out.csv"), "size,score\n1200000000000000000000,0.31\n380000000000000000000000,0.12\n");
    let picture = scratch.read("out.svg");
    assert!(picture.contains(">0.2<") && picture.contains(">200000000000000000000000<"), "{picture}");
    assert!(scratch.expect(0, "replay out.ron").stdout.contains(front));

    scratch.write("boxes.csv", "0,0.1,2e23,0.2\n1e23,0.3,3e23,0.4\n2e23,0.2,4e23,0.25\n");
    let depth = scratch.expect(0, "run depth-sweep boxes.csv --exact").stdout;
    assert!(depth.contains("depth = 2") && depth.contains("(200000000000000000000000, 0.2)"), "{depth}");
}

#[test]
fn a_matrix_is_known_by_its_declared_length() {
    let scratch = with_file("1,2\n3,4\n");
    scratch.write("row.txt", "1 2 3 4\n").write("wide.txt", "1 2 3 4 5 6 7 8\n1 2 3 4 5 6 7 8\n");
    let done = scratch.expect(0, "run cannon-mesh in.csv in.csv --json");
    assert_eq!((&done.json()["outputs"]["product"], done.stderr.as_str()), (&json!([7, 10, 15, 22]), ""));
    assert!(scratch.expect(0, "run cannon-mesh in.csv row.txt").stderr.contains("row.txt: the file is a single row"));
    assert!(scratch.expect(2, "run cannon-mesh wide.txt wide.txt").stderr.contains("2 rows of 8 numbers"));
}

#[test]
fn fit_is_told_the_size_and_the_series() {
    let rows = (4..14).map(|k| format!("{0},1,{0}\n{0},2,{1}\n", 1 << k, 1 << (2 * k)));
    let scratch = with_file(&format!("items,kind,cost\n{}", rows.collect::<String>()));
    assert!(scratch.expect(2, "fit in.csv --claim cost=O(n)").stderr.contains("--size"));
    assert!(scratch.expect(1, "fit in.csv --size items --by kind --claim cost=O(n)").stdout.contains("kind = 2"));
    scratch.expect(0, "fit in.csv --size items --by none --claim cost=Theta(n^2)");
}
