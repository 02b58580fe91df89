//! Random programs that are all control: loops and branches on the sizes, on one another's counters and on data.

use fastrand::Rng;

use crate::machine::{Kind, Wiring};

pub struct Nests {
    chance: Rng,
    machine: Kind,
    /// Data may decide a branch or end a loop.
    is_steered: bool,
    /// The uniform values in scope.
    values: Vec<String>,
    names: usize,
}

#[derive(Clone, Copy)]
struct Place {
    depth: u32,
    in_loop: bool,
    /// No processor is idle.
    all_active: bool,
}

impl Nests {
    /// Its inputs are `data`, of length n, and `more`, of length m.
    pub fn program(seed: u64, machine: Kind, is_steered: bool) -> String {
        let values = ["n", "n", "m", "processors", "s"].map(str::to_owned).to_vec();
        let mut this = Nests { chance: Rng::with_seed(seed), machine, is_steered, values, names: 0 };
        let size = match machine {
            Kind::Ram => "",
            Kind::Cores => "(3)",
            Kind::SystolicGrid => {
                this.pick(&["(n, n)", "(n, m)", "(1, n)", "(m, 1)", "(3, 2 * m)", "(log2(n) + 1, n)"])
            }
            _ => this.pick(&["(n)", "(n)", "(2 * n)", "(max(n, m))", "(max(1, n / max(1, log2(n))))", "(min(n, 8))"]),
        };
        let top = Place { depth: 3, in_loop: false, all_active: true };
        format!(
            "machine {machine}{size}; input data: [int; n]; input more: [int; m];\n\
             fn main() {{ var x = id; var s = {};\n{}}}",
            this.pick(&["0", "1", "3", "n"]),
            this.block(top)
        )
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.chance.usize(..choices.len())]
    }

    /// Fills each `A` and `B` of a pattern with a value.
    fn fill(&mut self, patterns: &[&str], depth: u32) -> String {
        let (pattern, a, b) = (self.pick(patterns), self.value(depth), self.value(depth));
        pattern.replace('A', &a).replace('B', &b)
    }

    fn value(&mut self, depth: u32) -> String {
        if depth == 0 || self.chance.u8(..3) == 0 {
            let latest = self.values.last().cloned().filter(|_| self.chance.u8(..3) == 0);
            return match self.chance.u8(..12) {
                0..=2 => self.pick(&["0", "1", "2", "3", "5", "17"]).to_owned(),
                3 => "log2(n)".to_owned(),
                4 if self.machine == Kind::Cores => "id".to_owned(),
                6 if self.is_steered && !self.machine.model().in_lock_step() => {
                    format!("random({})", self.pick(&["2", "n", "m + 1"]))
                }
                5 if self.is_steered && self.chance.bool() => {
                    let (pattern, datum) = (self.pick(&["(D & 7)", "(D % 5)", "min(D, n)", "max(D, 1)"]), self.datum());
                    pattern.replace('D', &datum)
                }
                _ => latest.or(self.chance.choice(&self.values).cloned()).unwrap(),
            };
        }
        let patterns = [
            "(A + B)",
            "(A + 1)",
            "(A - 1)",
            "(A - B)",
            "(2 * A)",
            "(A * B)",
            "(A / 2)",
            "((A + 1) / 2)",
            "(A / 3)",
            "(A / max(B, 1))",
            "(A % 3)",
            "(A % max(B, 1))",
            "(A >> 1)",
            "(A >> 4)",
            "(A & B)",
            "(A ^ B)",
            "min(A, B)",
            "max(A, B)",
            "abs(A - B)",
            "log2(max(A, 0))",
            "log2(log2(max(A, 0)))",
            "isqrt(max(A, 0))",
            "isqrt(n)",
            "(1 << log2(max(A, 0)))",
            "(1 << log2(max(A, 0)) / 2)",
            "(1 << min(max(A, 0), 6))",
            "(n >> log2(max(A, 0)))",
            "int(A < B)",
            "(if A < B { A } else { B + 2 })",
        ];
        self.fill(&patterns, depth - 1)
    }

    /// A uniform value that comes from the input.
    fn datum(&mut self) -> String {
        match self.machine.model().in_lock_step() {
            true => "w".to_owned(),
            false => format!("data[abs({} + x) % n]", self.value(0)),
        }
    }

    fn test(&mut self) -> String {
        let plain = self.fill(&["A < B", "A <= B", "A == B", "A != B", "A % 2 == 0", "A > 40", "!(A < B)"], 1);
        match self.chance.u8(..8) {
            0 | 1 if self.is_steered => format!("{} > 3", self.datum()),
            2 => format!("({plain}) {} ({})", self.pick(&["&&", "||", "&", "|"]), self.test()),
            _ => plain,
        }
    }

    fn block(&mut self, place: Place) -> String {
        let known = self.values.len();
        let mut text = String::new();
        if self.is_steered && self.machine.model().in_lock_step() && place.depth == 3 {
            let first = if self.machine.model().offers("take") { "take(data)" } else { "data[0]" };
            text += &format!("let w = broadcast(x + if id == 0 {{ {first} }} else {{ 0 }});\n");
        }
        (0..self.chance.usize(1..3)).for_each(|_| text += &(self.statement(place) + "\n"));
        self.values.truncate(known);
        text
    }

    fn statement(&mut self, place: Place) -> String {
        let inner = Place { depth: place.depth.saturating_sub(1), ..place };
        let masked = Place { all_active: false, in_loop: false, ..inner };
        let in_lock_step = self.machine.model().in_lock_step();
        match self.chance.u8(..if place.depth == 0 { 4 } else { 16 }) {
            0 if place.in_loop => format!("if {} {{ {}; }}", self.test(), self.pick(&["break", "continue"])),
            1 if place.all_active => self.fill(&["s = A;", "s += 1;", "s += 2;", "s = min(s, A);"], 1),
            2 if self.machine == Kind::Cores && place.depth == 3 => "barrier();".to_owned(),
            2 if in_lock_step && place.all_active => "x += broadcast(x & 1);".to_owned(),
            3 if let Some(link) = self.chance.choice(self.machine.model().links) => match link.wiring {
                Wiring::Exchange => "for bit in 0..log2(processors) { x = across(x, bit); }".to_owned(),
                _ => format!("x = {}(x, 1);", link.name),
            },
            0..=3 => "x = (x + 1) & 63;".to_owned(),
            4 => format!("if {} {{ {} }}", self.test(), self.block(inner)),
            5 => format!("if {} {{ {} }} else {{ {} }}", self.test(), self.block(inner), self.block(inner)),
            6 if in_lock_step => {
                let test = self.fill(&["id < A", "id >= A", "id == A", "id > A && id <= B", "x > 5"], 1);
                format!("if {test} {{ {} }} else {{ {} }}", self.block(masked), self.block(masked))
            }
            7 if in_lock_step => {
                let head = self.fill(&["while x > 60 at_most max(A, 0) + 1"], 1);
                format!("{head} {{ {} x = 0; }}", self.block(masked))
            }
            8 | 9 if place.all_active => {
                self.names += 1;
                let range = self.fill(&["0..A", "A..B", "1..=A"], 2);
                let head = format!("par p{} in {range}", self.names);
                format!("{head} {{ {} }}", self.block(masked))
            }
            _ => self.any_loop(inner),
        }
    }

    fn any_loop(&mut self, place: Place) -> String {
        self.names += 1;
        let name = format!("v{}", self.names);
        let patterns = [
            "for V in 0..A { # }",
            "for V in 1..=A { # }",
            "for V in A..B { # }",
            "for V in reverse(0..A) { # }",
            "for V in reverse(A..=B) { # }",
            "for V in 0..log2(n) { # }",
            "var V = A; while V < B { # V += 3; }",
            "var V = A; while V > B { V -= 2; # }",
            "var V = 0; let by_V = max(A, 1); while V <= B { # V += by_V; }",
            "var V = 1; while V < A { # V *= 2; }",
            "var V = max(A, 1); while 2 * V <= B { V <<= 2; # }",
            "var V = 2; while V < A { # V *= 3; }",
            "var V = A; while V > 0 { # V /= 2; }",
            "var V = A; while V > 1 { # V = (V + 1) / 2; }",
            "var V = A; while V > 2 { V = (V + 2) >> 2; # }",
            "var V = A; while V > 3 { # V = (V + 1) / 3; }",
            "var V = A; while V >= 2 { # V -= V / 2; }",
            "var V = 2; while V < A { # V *= V; }",
            "var V = n + 2; while V > 2 { # V = 1 << (log2(V) + 1) / 2; }",
            "var V = 1; while V * V <= A { # V += 1; }",
            "var V = 0; while 1 << V < A { # V += 1; }",
            "var V = A; while V > 0 && (T) { # V -= 1; }",
            "var V = 0; while true { V += 1; # if V >= A { break; } }",
            "var V = 0; while V < A { # if T { V += 1; } else { V += 2; } }",
            "var V = 0; var by_V = 0; while V < A && by_V < B { # if T { V += 1; } else { by_V += 1; } }",
            "var V = 0; while V < A at_most max(B, n) { V += 1; # }",
        ];
        let text = self.fill(&patterns, 2).replace('T', &self.test()).replace('V', &name);
        // A `continue` would skip the step of a `while`.
        let is_for = text.starts_with("for");
        self.values.push(name);
        let body = self.block(Place { in_loop: true, ..place });
        if is_for {
            self.values.pop();
        }
        text.replace('#', &if is_for { body } else { body.replace("continue", "break") })
    }
}
