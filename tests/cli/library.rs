//! The Rust API, against hand counts and against the command line.

use std::io;
use std::ops::ControlFlow;

use lockstep::{Compiler, Effect, Error, ErrorKind, FaultKind, Job, Machine, Program, Reference, Verdict};

use crate::Scratch;

const FIRST: &str = "\
machine crew(n);
input a: [int; n];
output total: int;
param k = 1;
counter reads;
fn main() {
    phase \"outer\" {
        let x = a[0];
        reads += 1;
        phase \"inner\" { if id == 0 { total = k * x; } }
    }
}";

fn first(compiler: Compiler) -> Program {
    compiler.compile("first.lks", FIRST).unwrap()
}

fn built_in(name: &str) -> Program {
    Compiler::new().built_in(name).unwrap()
}

#[track_caller]
fn assert_fails<T: std::fmt::Debug>(result: Result<T, Error>, kind: ErrorKind, words: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(words), "{error:?}");
}

#[test]
fn a_run_has_the_counts_of_a_hand_count() {
    let run = first(Compiler::new().param("k", 5)).run(&Job::new().input("a", [7, 8, 9])).unwrap();
    assert_eq!((run.input("a"), run.output("total")), (Some(&[7, 8, 9][..]), Some(&[35][..])));
    assert_eq!((run.output("a"), run.counter("reads"), run.counter("writes")), (None, Some(3), None));
    assert_eq!((run.counts().steps, run.counts().work, run.counts().processors), (6, 14, 3));
    let phases: Vec<_> = run.phases().map(|(name, counts)| (name, counts.steps)).collect();
    assert_eq!(phases, [("outer", 6), ("outer / inner", 4)]);
    assert!(matches!(run.reference(), Reference::Unchecked(_)));
}

#[test]
fn generated_runs_match_the_command_line() {
    for name in ["sum-pram", "shearsort", "depth-cores", "mer-scan", "cluster-pram", "ler-online"] {
        let printed = Scratch::new().ask(&format!("run {name} --n 20 --seed 3"));
        let run = built_in(name).run(&Job::new().generate("uniform", 20).seed(3)).unwrap();
        assert_eq!([&printed["steps"], &printed["work"]], [run.counts().steps, run.counts().work], "{name}");
        assert_eq!(run.reference(), &Reference::Agrees, "{name}");
    }
}

#[test]
fn a_box_and_a_radius_are_inputs_like_any_other() {
    let points = Job::new().input("points", [1, 1, 3, 1, 9, 9]);
    let run = built_in("mer-scan").run(&points.clone().input("bounds", [0, 0, 10, 10])).unwrap();
    assert_eq!(run.output("area").unwrap(), [81, 0, 0, 0, 0]);
    let run = built_in("cluster-pram").run(&points.input("radius", [1])).unwrap();
    assert_eq!(run.output("count").unwrap(), [2]);
}

#[test]
fn the_compiler_overrules_the_program() {
    let job = Job::new().input("a", [7, 8]);
    let error = first(Compiler::new().machine(Machine::Erew)).run(&job).unwrap_err();
    let fault = error.fault().unwrap();
    assert_eq!((error.kind(), fault.kind()), (ErrorKind::Fault, FaultKind::ConcurrentRead));
    assert_eq!((fault.step(), fault.file(), fault.line(), fault.location()), (1, "first.lks", 8, Some("a[0]")));

    let sum = first(Compiler::new().solves("sum"));
    assert!(matches!(sum.run(&job).unwrap().reference(), Reference::Wrong(why) if why.contains("15")));
    assert_fails(sum.verify(&["steps = O(1)"], 0), ErrorKind::FailedCheck, "the answer is wrong");
}

#[test]
fn a_loader_is_asked_for_files_beside_the_program() {
    let text = "\u{feff}machine ram;\r\nuse \"tools.lks\"; input a: [int; n]; output x: int; fn main() { x = two(); }";
    let compiler = Compiler::new().solves("task.lks").loader(|path| match path {
        _ if path == "course/tools.lks" => Ok("fn two() -> int { 2 }".to_owned()),
        _ if path == "task.lks" => Ok("machine ram; input a: [int; n]; output x: int; fn main() { x = n; }".to_owned()),
        _ => Err(io::ErrorKind::NotFound.into()),
    });
    let run = compiler.compile("course/main.lks", text).unwrap().run(&Job::new().input("a", [0, 0])).unwrap();
    assert_eq!(run.reference(), &Reference::Agrees);
    assert_fails(compiler.compile("main.lks", text), ErrorKind::Compile, "cannot read tools.lks");
    assert_fails(Compiler::new().compile("main.lks", text), ErrorKind::Compile, "no loader");
}

#[test]
fn events_add_up_to_the_run() {
    for name in ["sum-pram", "shearsort", "odd-even-systolic", "depth-sweep"] {
        let (mut steps, mut work, mut links) = (0, 0, 0);
        let run = built_in(name).observe(&Job::new().generate("uniform", 9), |event| {
            assert_eq!(event.time(), steps, "{name}");
            (steps, work) = (steps + event.steps(), work + event.work());
            links += event.effects().filter(|effect| matches!(effect, Effect::Link { .. })).count();
            ControlFlow::Continue(())
        });
        let counts = run.unwrap().unwrap().counts();
        assert_eq!((steps, work), (counts.steps, counts.work), "{name}");
        assert_eq!(links > 0, matches!(built_in(name).machine(), Machine::Mesh | Machine::Systolic), "{name}");
    }
}

#[test]
fn an_observer_can_end_the_run() {
    let mut seen = Vec::new();
    let outcome = first(Compiler::new()).observe(&Job::new().input("a", [7, 8]), |event| {
        assert_eq!((event.file(), event.line(), event.phase()), ("first.lks", 8, Some("outer")));
        for effect in event.effects() {
            let Effect::Read { processor, from, value, .. } = effect else { panic!("{effect:?}") };
            seen.push(format!("{processor} {}[{}] {value}", from.array, from.index));
        }
        ControlFlow::Break(())
    });
    assert!(outcome.unwrap().is_none());
    assert_eq!(seen, ["0 a[0] 7", "1 a[0] 7"]);
}

#[test]
fn a_verdict_comes_with_its_evidence() {
    let judged = built_in("prefix-doubling").verify(&["refuted steps = O(1)"], 0).unwrap().remove(0);
    assert_eq!((judged.verdict(), judged.expected()), (Verdict::Refuted, Verdict::Refuted));
    assert!(judged.claim().contains("O(1)") && judged.reason().unwrap().contains("Theta(log(n))"));
    assert!(judged.simulated_to() >= Some(1024) && judged.counted_to() == Some(1 << 60));
}

#[test]
fn mistakes_are_errors_that_name_the_cause() {
    use ErrorKind::{Compile, Fault, Refused};
    assert_fails(Compiler::new().built_in("sum-prom"), Compile, "did you mean `sum-pram`?");
    assert_fails(Compiler::new().compile("bad.lks", "machine ram; fn main() { x = 1; }"), Compile, "bad.lks:1:");
    assert_fails(Compiler::new().param("depth", 1).built_in("sum-pram"), Compile, "`depth`");

    let (depth, rects) = (built_in("depth-sweep"), Job::new().input("rects", [0, 0, 1, 1]));
    assert_fails(depth.run(&Job::new()), Refused, "does not give the input `rects`");
    assert_fails(depth.run(&rects.clone().input("b", [1])), Refused, "no input `b`");
    assert_fails(depth.run(&Job::new().input("rects", [])), Refused, "0 numbers");
    assert_fails(depth.run(&Job::new().input("rects", [1, 2, 3])), Refused, "3 numbers");
    assert_fails(depth.run(&Job::new().input("rects", [1, 1, 0, 0])), Refused, "x0 > x1");
    assert_fails(depth.run(&rects.clone().generate("uniform", 4)), Refused, "leave out one");
    assert_fails(depth.run(&Job::new().generate("uniform", 0)), Refused, "at least 1");
    assert_fails(depth.run(&Job::new().generate("uniform", 1 << 50)), Refused, "too large");
    assert_fails(depth.run(&Job::new().generate("odd", 4)), Refused, "`odd`");
    assert_fails(depth.run(&rects.max_steps(5)), Fault, "5");
    assert_fails(depth.count(8), Refused, "data");
    assert_fails(depth.verify(&["steps = O(q)"], 0), Compile, "`q`");
    assert_fails(first(Compiler::new()).verify(&[], 0), Refused, "makes no claim");

    let script = Job::new().input("bounds", [0, 0, 9, 9]).input("commands", [7, 1, 1]);
    assert_fails(built_in("ler-online").run(&script), Refused, "`commands[0].kind`");
}

#[test]
fn the_types_can_cross_threads() {
    fn shared<T: Send + Sync + 'static>() {}
    let _ = (shared::<Compiler>, shared::<Job>, shared::<Error>, shared::<lockstep::Run>, shared::<lockstep::Judged>);
    let program = built_in("sum-pram");
    let total = |x| program.run(&Job::new().input("a", [x, x])).unwrap().output("total").unwrap()[0];
    std::thread::scope(|scope| assert_eq!((scope.spawn(|| total(1)).join().unwrap(), total(2)), (2, 4)));
}
