//! `lockstep lsp`, spoken to as an editor would.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::Scratch;

struct Editor {
    folder: Scratch,
    server: Child,
    answers: BufReader<ChildStdout>,
    /// The notifications that have come and not been looked at.
    notes: Vec<Value>,
}

impl Editor {
    fn unready() -> Editor {
        let folder = Scratch::new();
        let mut command = folder.command();
        command.arg("lsp").env("XDG_CACHE_HOME", folder.path().join("cache")).env_remove("LOCKSTEP_PROGRAMS");
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        Editor { folder, answers: BufReader::new(server.stdout.take().unwrap()), server, notes: Vec::new() }
    }

    fn new() -> Editor {
        let mut editor = Editor::unready();
        let capabilities = json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] } } });
        editor.request("initialize", json!({ "capabilities": capabilities }));
        editor
    }

    fn uri(&self, name: &str) -> String {
        let folder = self.folder.path().canonicalize().unwrap().display().to_string().replace('\\', "/");
        let folder = folder.trim_start_matches(['/', '?']);
        if name.contains(':') { name.to_owned() } else { format!("file:///{folder}/{name}") }
    }

    fn write(&mut self, bytes: &str) {
        self.server.stdin.as_ref().unwrap().write_all(bytes.as_bytes()).unwrap();
    }

    fn send(&mut self, body: &str) {
        self.write(&format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    }

    fn receive(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert!(self.answers.read_line(&mut header).unwrap() > 0, "the server has ended");
        }
        let mut body = vec![0; header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap()];
        self.answers.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(&json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }).to_string());
        loop {
            match self.receive() {
                answer if answer["id"] == 1 => return answer,
                note => self.notes.push(note),
            }
        }
    }

    fn open(&mut self, name: &str, text: &str) {
        let document = json!({ "uri": self.uri(name), "languageId": "lockstep", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    fn change(&mut self, name: &str, change: Value) {
        let document = json!({ "uri": self.uri(name), "version": 2 });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": [change] }));
    }

    /// The next diagnostics of a file.
    fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        let uri = self.uri(name);
        loop {
            if let Some(at) = self.notes.iter().position(|note| note["params"]["uri"] == uri) {
                return self.notes.remove(at)["params"]["diagnostics"].as_array().unwrap().clone();
            }
            let note = self.receive();
            self.notes.push(note);
        }
    }

    fn ask(&mut self, what: &str, name: &str, line: u32, character: u32) -> Value {
        let at =
            json!({ "textDocument": { "uri": self.uri(name) }, "position": { "line": line, "character": character } });
        let mut answer = self.request(&format!("textDocument/{what}"), at);
        assert!(answer["error"].is_null(), "{answer}");
        answer["result"].take()
    }

    fn status(mut self) -> i32 {
        self.server.wait().unwrap().code().unwrap()
    }
}

fn start(of: &Value) -> (u64, u64) {
    (of["range"]["start"]["line"].as_u64().unwrap(), of["range"]["start"]["character"].as_u64().unwrap())
}

fn message(diagnostic: &Value) -> &str {
    diagnostic["message"].as_str().unwrap()
}

#[test]
fn diagnostics_are_those_of_check() {
    let mut editor = Editor::new();
    let cases = [
        (
            "",
            "machine erew(n);\noutput o: [int; n];\nfn f() { nope }\nfn main() {\n  o[id] = 2^id + true\n  let = 1;\n}",
        ),
        ("", "machine erew(n);\noutput o: [int; n];\nfn main() { let idle = 1; o[id] = 2^id; }"),
        ("", "machine erew(n);\nsolves sum;\nclaim stepz = O(1) on nothing;\nfn main() { }"),
        ("", "machine ram;\ninput a: [int; n];\nfn generate_bad() { a[0] = true; }\nfn main() { }"),
        ("", "fn main() { }"),
        ("--library", "needs d;\nfn least<T>(a: T, b: T) -> T { min(a, c) }"),
    ];
    for (flag, text) in cases {
        editor.folder.write("mine.lks", text);
        let line = format!("check mine.lks --json {flag}");
        let checked = editor.folder.call(&line.split_whitespace().collect::<Vec<_>>()).json();
        editor.open("mine.lks", text);
        let (found, wanted) = (editor.diagnostics("mine.lks"), checked["diagnostics"].as_array().unwrap());
        assert!(!wanted.is_empty() && found.len() == wanted.len(), "{text}\n{found:?}");
        for (found, wanted) in found.iter().zip(wanted) {
            let (line, character) = start(found);
            assert_eq!((json!(line + 1), json!(character + 1)), (wanted["line"].clone(), wanted["column"].clone()));
            assert_eq!(found["severity"] == 1, wanted["severity"] == "error");
            assert!(message(found).starts_with(message(wanted)));
            assert!(message(found).ends_with(wanted["help"].as_str().unwrap_or_default()));
        }
    }
}

#[test]
fn an_open_library_wins_over_the_disk_and_renews_its_users() {
    let mut editor = Editor::new();
    editor.folder.write("my tools.lks", "fn twice(x: int) -> int { 2 * x }");
    editor.open("mine.lks", "machine ram;\nuse \"./my tools.lks\";\noutput o: int;\nfn main() { o = twice(1); }");
    assert!(editor.diagnostics("mine.lks").is_empty());

    let library = "my%20tools.lks";
    editor.open(library, "\nfn twice(x: int) -> int { 2 * y }");
    assert_eq!(start(&editor.diagnostics(library)[0]), (1, 30));
    let found = &editor.diagnostics("mine.lks")[0];
    assert!(message(found).starts_with("in my tools.lks, line 2: there is no variable `y`"), "{found}");
    let there = &found["relatedInformation"][0]["location"];
    assert_eq!((start(found), start(there), &there["uri"]), ((1, 4), (1, 30), &json!(editor.uri(library))));
    assert_eq!(start(&editor.ask("definition", "mine.lks", 3, 17)), (1, 3));

    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": editor.uri(library) } }));
    assert!(editor.diagnostics(library).is_empty() && editor.diagnostics("mine.lks").is_empty());
    let target = editor.ask("definition", "mine.lks", 3, 17);
    assert_eq!((start(&target), &target["uri"]), ((0, 3), &json!(editor.uri(library))));
}

#[test]
fn a_mistake_in_the_problem_is_shown_at_solves() {
    let mut editor = Editor::new();
    editor.open("mine.lks", "machine ram;\nsolves \"task.lks\";\noutput o: int;\nfn main() { o = 1; }");
    assert!(message(&editor.diagnostics("mine.lks")[0]).contains("cannot read"));
    editor.open("task.lks", "machine ram;\noutput o: int;\n\nfn main() { o = ; }");
    let found = &editor.diagnostics("mine.lks")[0];
    assert_eq!((start(found), start(&found["relatedInformation"][0]["location"])), ((1, 7), (3, 16)));
    assert_eq!(editor.ask("definition", "mine.lks", 1, 9)["uri"], editor.uri("task.lks"));
}

#[test]
fn a_built_in_library_is_opened_as_a_read_only_copy() {
    let mut editor = Editor::new();
    editor.open("untitled:1", "machine ram;\nuse lib::sort;\ninput a: [int; n];\nfn main() { sort(); }");
    for _ in 0..2 {
        let target = editor.ask("definition", "untitled:1", 3, 13);
        let path = editor.folder.path().join(target["uri"].as_str().unwrap().strip_prefix(&editor.uri("")).unwrap());
        let text = std::fs::read_to_string(&path).unwrap();
        assert_eq!(text.trim_end(), editor.folder.expect(0, "show lib::sort").stdout.trim_end());
        assert!(text.lines().nth(start(&target).0 as usize).unwrap().starts_with("fn sort<"));
        assert!(path.ends_with("lib/sort.lks") && path.metadata().unwrap().permissions().readonly());
    }
    editor.open("untitled:2", "use \"beside.lks\";");
    assert!(message(&editor.diagnostics("untitled:2")[0]).contains("save it first"));
}

#[test]
fn positions_are_in_utf16_whatever_the_line_ends() {
    let mut editor = Editor::new();
    let text = "\u{feff}machine erew(n); output o: [int; n];\r\nfn main() {\r// <b>`a*b`*\r\nlet v = id;\r\n/*😀é*/ o[id] = v;\n}";
    // Some editors encode too little.
    let name = "a [1]é.lks";
    editor.open(name, text);
    let encoded = "a%20%5B1%5D%C3%A9.lks";
    assert!(editor.diagnostics(encoded).is_empty());
    assert_eq!(start(&editor.ask("definition", name, 4, 8)), (0, 25));
    let hover = editor.ask("hover", name, 4, 16);
    let wanted = "```lockstep\nlet v: int\n```\n\nIt is varying: each processor has its own.\n\n\\<b\\>`a*b`\\*";
    assert_eq!((start(&hover), &hover["contents"]["value"]), ((4, 16), &json!(wanted)));
    for (line, character) in [(4, 3), (4, 999), (999, 0), (u32::MAX, u32::MAX)] {
        assert!(editor.ask("hover", name, line, character).is_null());
    }
    let range = json!({ "start": { "line": 4, "character": 16 }, "end": { "line": 4, "character": 17 } });
    editor.change(name, json!({ "range": range, "text": "v + pro" }));
    assert_eq!(start(&editor.diagnostics(encoded)[0]), (4, 20));
    let offered = editor.ask("completion", name, 4, 23);
    let item = offered.as_array().unwrap().iter().find(|item| item["label"] == "processors").unwrap();
    assert_eq!(start(&item["textEdit"]), (4, 20));
}

#[test]
fn completion_knows_problems_and_their_families() {
    let mut editor = Editor::new();
    editor.open("mine.lks", "machine ram;\nsolves sort;\nclaim steps = O(n) on \nfn main() { }");
    for (line, character, wanted) in [(1, 7, "depth"), (1, 7, "sum"), (2, 22, "uniform")] {
        let offered = editor.ask("completion", "mine.lks", line, character);
        assert!(offered.as_array().unwrap().iter().any(|item| item["label"] == wanted), "{offered}");
    }
}

#[test]
fn endless_and_huge_programs_get_their_answers() {
    let mut editor = Editor::new();
    let endless =
        "machine ram;\nfn f(const k: int) { f(k + 1); f(k + 2); }\nfn main() { let v = 1; f(0); while true { v; } }";
    editor.open("endless.lks", endless);
    assert!(!editor.diagnostics("endless.lks").is_empty());
    assert_eq!(start(&editor.ask("definition", "endless.lks", 2, 42)), (2, 16));
    editor.open("huge.lks", &"fn f() { }\n".repeat(100_000));
    assert!(message(&editor.diagnostics("huge.lks")[0]).contains("is longer than"));
    assert_eq!(editor.ask("completion", "huge.lks", 9, 9), json!([]));
}

#[test]
fn bad_messages_are_refused_and_the_server_goes_on() {
    let mut editor = Editor::unready();
    assert_eq!(editor.request("textDocument/hover", json!({}))["error"]["code"], -32002);
    assert_eq!(editor.request("initialize", json!({}))["result"]["capabilities"]["hoverProvider"], true);
    assert_eq!(editor.request("textDocument/nothing", json!({}))["error"]["code"], -32601);
    assert_eq!(editor.request("textDocument/hover", json!({ "position": -1 }))["error"]["code"], -32602);
    for (body, code) in [("{ no", -32700), ("[1]", -32600), (r#"{"id":0.5,"method":"shutdown"}"#, -32600)] {
        editor.send(body);
        assert_eq!(editor.receive()["error"]["code"], code);
    }
    editor.notify("textDocument/didOpen", json!(7));
    assert_eq!(editor.receive()["method"], "window/logMessage");
    editor.notify("$/nothing", json!(null));
    editor.change("closed.lks", json!({ "text": "" }));
    assert!(editor.ask("hover", "closed.lks", 0, 0).is_null());
    assert_eq!(editor.request("shutdown", json!(null)).get("result"), Some(&json!(null)));
    assert_eq!(editor.request("textDocument/hover", json!({}))["error"]["code"], -32600);
    editor.notify("exit", json!(null));
    assert_eq!(editor.status(), 0);
}

#[test]
fn an_end_without_shutdown_has_a_status_of_its_own() {
    let exit = "Content-Length: 17\r\n\r\n{\"method\":\"exit\"}";
    for (input, status) in [(exit, 1), ("", 1), ("Content-Length: 99999999999999\r\n\r\n{", 1), ("hello\n", 2)] {
        let mut editor = Editor::new();
        editor.write(input);
        assert_eq!(editor.status(), status, "{input}");
    }
}
