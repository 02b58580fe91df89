//! `lockstep grade`.

use std::fs;

use serde_json::{Value, json};

use crate::Scratch;

/// A problem that is quick to verify, since its programs need no memory and their bound is counted.
const TASK: &str = "machine ram; param k = 1; input x: int; output y: int; fn main() { y = x + k; } // SECRET";
const HEAD: &str = "machine erew(n); input x: int; output y: int;";
const CLAIMS: &str = "claim processors = Theta(n); claim steps = Omega(1);";
const RIGHT: &str = "param k = 0; fn main() { if id == 0 { y = x + k; } }";
const WITH_HELPER: &str = "param k = 0; fn main() { if id == 0 { y = add(x, k); } }";
const HELPER: &str = "fn add(a: int, b: int) -> int { return a + b; }";

impl Scratch {
    fn put(&self, name: &str, text: &str) -> &Self {
        fs::create_dir_all(self.path().join(name).parent().unwrap()).unwrap();
        self.write(name, text)
    }

    fn hand_in(&self, name: &str, body: &str) -> &Self {
        self.put(name, &format!("{HEAD} {body}"))
    }

    /// The submissions of a call that ends with `status`.
    #[track_caller]
    fn grades(&self, status: i32, line: &str) -> Vec<Value> {
        self.expect(status, &format!("grade {line} --json")).json()["submissions"].as_array().unwrap().clone()
    }
}

/// A folder with `model.lks`, which asks for x + 3, and its problem.
fn course() -> Scratch {
    let folder = Scratch::new();
    let body = RIGHT.replace("k = 0", "k = 3");
    folder.put("task.lks", TASK).hand_in("model.lks", &format!("solves \"task.lks\"; {CLAIMS} {body} // SECRET"));
    folder
}

/// A letter for each check: passed, failed, inconclusive or not checked.
fn outcomes(grade: &Value) -> String {
    grade["checks"].as_array().unwrap().iter().map(|check| &check["outcome"].as_str().unwrap()[..1]).collect()
}

fn files(grades: &[Value]) -> Vec<String> {
    grades.iter().map(|grade| grade["file"].as_str().unwrap().replace('\\', "/")).collect()
}

#[track_caller]
fn assert_reason(grade: &Value, check: usize, wanted: &str) {
    assert!(grade["checks"][check]["reason"].as_str().unwrap().contains(wanted), "{grade:#}");
}

#[test]
fn each_mistake_fails_its_own_check_and_can_be_repeated() {
    let folder = course();
    folder.hand_in("right.lks", RIGHT).put("broken.lks", "fn main( {");
    folder
        .put("strong.lks", &format!("{} param k = 0; fn main() {{ y = x + k; }}", HEAD.replace("erew", "crcw_common")));
    folder.hand_in("wrong.lks", "param k = 0; fn main() { if id == 0 { y = x; } }");
    folder.put("wide.lks", &format!("{} {RIGHT}", HEAD.replace("(n)", "(n * log2(2 * n))")));
    let grades = folder.grades(1, "model.lks wide.lks right.lks broken.lks strong.lks wrong.lks absent.lks");
    assert_eq!(files(&grades), ["wide.lks", "right.lks", "broken.lks", "strong.lks", "wrong.lks", "absent.lks"]);
    assert_eq!(grades.iter().map(outcomes).collect::<Vec<_>>(), ["pppf", "pppp", "fnnn", "pfnn", "pnfn", "fnnn"]);
    assert_eq!(
        Vec::from_iter(grades.iter().map(|grade| grade["passed"] == true)),
        [false, true, false, false, false, false]
    );
    assert_eq!(grades[0]["checks"][3]["name"], "processors = O(n)");
    for (grade, check) in [(2, 0), (3, 1), (4, 2), (0, 3)] {
        let commands = grades[grade]["checks"][check]["commands"].as_array().unwrap();
        let command: Vec<String> = serde_json::from_value(commands.last().unwrap().clone()).unwrap();
        let again = folder.call(&command.iter().map(String::as_str).collect::<Vec<_>>());
        assert_eq!(again.status, if check == 0 { 2 } else { 1 }, "{command:?}\n{}", again.stderr);
    }
}

#[test]
fn nothing_that_a_submission_says_of_itself_is_believed() {
    let folder = course();
    let lazy = "fn main() { if id == 0 { y = x; } }";
    folder.put("easy.lks", "machine ram; input x: int; output y: int; fn main() { y = x; }");
    folder.hand_in("problem.lks", &format!("solves \"easy.lks\"; param k = 3; {lazy}"));
    folder.hand_in("value.lks", &format!("param k = 0; {lazy}"));
    // Without the parameter, the problem would take its own value.
    folder.hand_in("lacks.lks", "fn main() { if id == 0 { y = x + 1; } }");
    folder.hand_in(
        "claims.lks",
        &format!("solves \"../absent.lks\"; claim refuted steps = O(1); claim nonsense; {RIGHT}"),
    );
    let grades = folder.grades(1, "model.lks problem.lks value.lks lacks.lks claims.lks");
    assert_eq!(grades.iter().map(outcomes).collect::<Vec<_>>(), ["pnfn", "pnfn", "fnnn", "pppp"]);
    assert_reason(&grades[2], 0, "param k = 3;");

    // A counter cannot stand in for a built-in quantity.
    folder.hand_in("steps.lks", &format!("solves \"task.lks\"; claim steps = O(1); {RIGHT}"));
    folder.hand_in(
        "counter.lks",
        "param k = 0; counter steps; fn main() { for i in 0..n { if id == 0 { y = x + k; } } }",
    );
    assert_reason(&folder.grades(1, "steps.lks counter.lks")[0], 0, "`steps` could mean this counter");

    // A submission cannot set a parameter of the problem that the model leaves alone.
    folder.hand_in("model.lks", &format!("solves \"task.lks\"; {CLAIMS} fn main() {{ if id == 0 {{ y = x + 1; }} }}"));
    assert_eq!(outcomes(&folder.grades(1, "model.lks value.lks")[0]), "pnfn");
}

#[test]
fn a_parameter_in_a_bound_is_varied() {
    let folder = course();
    let with = |processors: &str| format!("{} {RIGHT}", HEAD.replace("(n)", processors));
    folder.put(
        "model.lks",
        &format!("solves \"task.lks\"; claim processors = O(n * k); {}", with("(n * k)").replace("k = 0", "k = 3")),
    );
    folder.put("square.lks", &with("(n * k * k)"));
    assert_eq!(outcomes(&folder.grades(1, "model.lks square.lks")[0]), "pppf");
}

#[test]
fn a_folder_is_a_students_or_a_classs() {
    let folder = course();
    folder.hand_in("class/ann/src/work.lks", &format!("use \"../tools.lks\"; {WITH_HELPER}"));
    folder
        .put("class/ann/tools.lks", HELPER)
        .put("class/ann/task.lks", TASK)
        .hand_in("class/ann/__MACOSX/work.lks", "");
    folder.hand_in("class/bo/new.lks", RIGHT).hand_in("class/bo/old.lks", "").put("class/cy/essay.pdf", "");
    folder.put("class/di.lks", "words").put("class/ed.zip", "");
    let done = folder.expect(1, "grade model.lks class --json");
    let grades = done.json()["submissions"].as_array().unwrap().clone();
    assert_eq!(files(&grades), ["class/ann/src/work.lks", "class/bo", "class/cy", "class/di.lks"]);
    assert_eq!(grades.iter().map(outcomes).collect::<Vec<_>>(), ["pppp", "fnnn", "fnnn", "fnnn"]);
    assert!(done.stderr.contains("ed.zip is not graded"), "{}", done.stderr);
    let grades = folder.grades(0, "model.lks class/ann class/bo --main new.lks");
    assert_eq!(files(&grades), ["class/ann/src/work.lks", "class/bo/new.lks"]);
}

#[test]
fn a_submission_reads_only_its_own_files() {
    let folder = course();
    let secret = format!("{HELPER} SECRET");
    folder.put("notes.lks", &secret).put("class/b.lks", &secret).put("class/c/tools.lks", &secret);
    folder.put("class/c/main.lks", "machine ram; SECRET");
    let absolute = folder.path().join("notes.lks").display().to_string().replace('\\', "/");
    let paths = ["../notes.lks", "../absent.lks", "c/../../notes.lks", &absolute, "b.lks", "c/tools.lks", "c/main.lks"];
    for (at, path) in paths.iter().enumerate() {
        folder.hand_in(&format!("class/a{at}.lks"), &format!("use \"{path}\"; {WITH_HELPER}"));
    }
    folder.hand_in("class/d/main.lks", &format!("use \"../c/tools.lks\"; {WITH_HELPER}"));
    folder.hand_in("beside.lks", &format!("use \"model.lks\"; use \"task.lks\"; use \"class/c/tools.lks\"; {RIGHT}"));
    #[cfg(unix)]
    for (link, target) in [("e/tools.lks", "../../notes.lks"), ("f/c", "../c"), ("g.lks", "../model.lks"), ("h", "c")] {
        folder.hand_in("class/e/main.lks", &format!("use \"tools.lks\"; {WITH_HELPER}"));
        folder.hand_in("class/f/main.lks", &format!("use \"c/tools.lks\"; {WITH_HELPER}"));
        std::os::unix::fs::symlink(target, folder.path().join("class").join(link)).unwrap();
    }
    let grades = folder.grades(1, "model.lks class beside.lks");
    for (grade, file) in grades.iter().zip(files(&grades)).filter(|(_, file)| !file.starts_with("class/c")) {
        assert_eq!(outcomes(grade), "fnnn", "{grade:#}");
        assert!(file == "class/b.lks" || !grade.to_string().contains("SECRET"), "{grade:#}");
    }
    (0..4).for_each(|at| assert_reason(&grades[at], 0, "outside the submission's folder"));
    (4..7).for_each(|at| assert_reason(&grades[at], 0, "not a part of this submission"));

    // A classmate's folder is out of reach even if it is not being graded. A helper beside a file is not.
    folder.put("class/tools.lks", HELPER).hand_in("class/own.lks", &format!("use \"tools.lks\"; {WITH_HELPER}"));
    let grades = folder.grades(1, "model.lks class/a5.lks class/own.lks");
    assert_reason(&grades[0], 0, "not a part of this submission");
    assert_eq!(outcomes(&grades[1]), "pppp");
}

#[test]
fn libraries_need_leave() {
    let folder = course();
    folder
        .hand_in("random.lks", &format!("use lib::random; {RIGHT}"))
        .hand_in("sort.lks", &format!("use lib::sort; {RIGHT}"));
    assert_reason(&folder.grades(1, "model.lks random.lks")[0], 0, "allows no built-in library");
    let grades = folder.grades(1, "model.lks random.lks sort.lks --allow lib::random");
    assert_eq!(grades.iter().map(outcomes).collect::<Vec<_>>(), ["pppp", "fnnn"]);
    assert!(folder.expect(2, "grade model.lks sort.lks --allow lib::sortt").stderr.contains("`lib::sort`?"));
}

#[test]
fn a_model_that_cannot_serve_is_refused_or_warned_of() {
    let folder = course();
    folder.hand_in("right.lks", RIGHT).hand_in("aimless.lks", &format!("{CLAIMS} {RIGHT}"));
    folder.hand_in("boastful.lks", &format!("solves \"task.lks\"; claim processors = O(1); {RIGHT}"));
    folder.hand_in("modest.lks", &format!("solves \"task.lks\"; {RIGHT}"));
    assert!(folder.expect(2, "grade aimless.lks right.lks").stderr.contains("names no problem"));
    assert!(folder.expect(2, "grade boastful.lks right.lks").stderr.contains("fails its own checks"));
    assert!(folder.expect(0, "grade modest.lks right.lks").stderr.contains("sets no bound"));
    assert!(folder.expect(2, "grade model.lks --output right.lks right.lks").stderr.contains(".csv"));
}

#[test]
fn answers_that_nothing_checked_are_not_passed() {
    let folder = course();
    folder.hand_in("right.lks", RIGHT).put("task.lks", &TASK.replace("y = x + k;", "y = k / (x - x);"));
    let grade = &folder.grades(1, "model.lks right.lks")[0];
    assert_eq!(&outcomes(grade)[..3], "ppi");
    assert!(!grade.to_string().contains("x - x"), "{grade:#}");
}

#[test]
fn a_program_that_is_faster_than_a_theorem_allows_is_wrong() {
    let folder = Scratch::new();
    let rounds =
        "for r in 0..62 { let d = 1 << r; if id + d < n { a[id] += a[id + d]; } } if id == 0 { total = a[0]; }";
    folder
        .put("fixed.lks", &format!("machine erew(n); input a: [int; n]; output total: int; fn main() {{ {rounds} }}"));
    assert_eq!(outcomes(&folder.grades(1, "sum-pram fixed.lks")[0]), "ppfnn");
}

#[test]
fn a_cap_fails_only_the_submission_that_meets_it() {
    let folder = course();
    let filling = "par i in 0..40_000_000 { heap[i] = 1; } if id == 0 { y = x + k; }";
    folder.hand_in("hog.lks", &format!("param k = 0; shared heap: [int; 40_000_000]; fn main() {{ {filling} }}"));
    let grades = folder.hand_in("right.lks", RIGHT).grades(1, "model.lks hog.lks right.lks --max-memory 200");
    assert_eq!(grades.iter().map(outcomes).collect::<Vec<_>>(), ["pnnn", "pppp"]);
    assert_reason(&grades[0], 1, "200 MiB");
}

#[test]
fn the_files_agree_with_the_table_and_keep_text_as_text() {
    let folder = course();
    let long = format!("{}.lks", "long".repeat(50));
    folder.hand_in("=1+1.lks", RIGHT).hand_in(&long, "fn main() { \u{1b}[2J }");
    let line = format!("grade model.lks =1+1.lks {long} --output g.csv --gradescope g.json");
    let text = folder.expect(1, &line).stdout;
    // A word of a command stays whole, so that it can be copied.
    let fits = |line: &str| line.chars().count() <= 120 || line.trim() == format!("{long} \\");
    assert!(text.lines().all(fits) && !text.contains('\u{1b}'), "{text}");
    assert_eq!(text.matches("`steps = Omega(1)` is not asked").count(), 1);

    let csv = folder.read("g.csv");
    let rows: Vec<_> = csv.lines().collect();
    assert_eq!(rows[0], "file,passed,score,out of,compiles,keeps the rules,right answers,processors = O(n),remarks");
    assert_eq!(rows[1], "'=1+1.lks,1,4,4,1,1,1,1,");
    assert!(rows[2].starts_with(&format!("{long},0,0,4,0,0,0,0,")), "{csv}");

    let results = || serde_json::from_str::<Value>(&folder.read("g.json")).unwrap();
    assert_eq!((&results()["score"], results()["tests"].as_array().unwrap().len()), (&json!(0), 8));
    folder.expect(0, "grade model.lks =1+1.lks --gradescope g.json");
    assert_eq!(results()["score"], 4);
    let first = json!({ "name": "compiles", "score": 1, "max_score": 1, "status": "passed", "output": "" });
    assert_eq!(results()["tests"][0], first);
}
