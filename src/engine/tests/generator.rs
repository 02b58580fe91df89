//! Random programs that always compile. Some break a rule.

use fastrand::Rng;
use proptest::prelude::{Strategy, any};

use crate::machine::{Kind, MemoryRule, Wiring};

/// What a program may do beyond working on its own data.
#[derive(Clone, Copy, PartialEq)]
pub enum Manner {
    Solitary,
    Oblivious,
    Any,
}

#[derive(Clone, Copy, Default)]
struct Place {
    depth: u32,
    in_loop: bool,
    may_return: bool,
    /// No processor is idle.
    all_active: bool,
}

pub struct Generator {
    chance: Rng,
    machine: Kind,
    manner: Manner,
    /// Whether to write things that are likely to fault.
    reckless: bool,
    counters: Vec<String>,
    functions: usize,
    /// The cells of a systolic grid that have a stream of `data`, and of `pairs`.
    ports: [&'static str; 2],
}

const LOCALS: &str = "var x = id * 37 % 23; var y = 5; var z = n % 7; var flag = id % 3 == 0; var big = wide(1);
    var pair = Pair { a: id, b: false, c: 2 }; var list = [1, 2, 3];";

impl Generator {
    pub fn program(seed: u64, machine: Kind, manner: Manner) -> String {
        let mut chance = Rng::with_seed(seed);
        let reckless = manner != Manner::Solitary && chance.u8(..4) == 0;
        Generator { chance, machine, manner, reckless, counters: Vec::new(), functions: 0, ports: [""; 2] }
            .whole(|this, _, place| this.block(place))
    }

    /// Programs that proptest can shrink. Each statement of a function has a seed and a depth of its own, so it can be
    /// dropped or made shallower while the others stay.
    pub fn programs(machine: Kind, manner: Manner) -> impl Strategy<Value = String> {
        let block = || proptest::collection::vec((any::<u64>().no_shrink(), 0..=5u32), 0..6);
        ([block(), block(), block(), block()], proptest::bool::weighted(0.25)).prop_map(move |(blocks, reckless)| {
            let (chance, reckless) = (Rng::with_seed(0), reckless && manner != Manner::Solitary);
            Generator { chance, machine, manner, reckless, counters: Vec::new(), functions: 0, ports: [""; 2] }.whole(
                |this, nth, place| {
                    let mut text = String::new();
                    for &(seed, depth) in &blocks[nth] {
                        this.chance.seed(seed);
                        text += &(this.statement(Place { depth: place.depth.min(depth), ..place }) + "\n");
                    }
                    text
                },
            )
        })
    }

    /// A program around four blocks: the bodies of two functions, and the two halves of `main`.
    fn whole(mut self, block: impl Fn(&mut Self, usize, Place) -> String) -> String {
        let (machine, manner) = (self.machine, self.manner);
        let size = match machine {
            Kind::Ram => "",
            Kind::Cores if manner != Manner::Solitary => "(3)",
            Kind::SystolicGrid => self.pick(&["(1, n)", "(n, 1)", "(1 + n % 3, (n + 2) / 3)", "(n / 7 + 1, 7)"]),
            _ => "(n)",
        };
        let mut text = format!("machine {machine}{size};\nrecord Pair {{ a: int, b: bool, c: int }}\ncounter total;\n");
        text += "record All { x: int, y: int, z: int, flag: bool, big: wide, pair: Pair, list: [int; 3] }\n";
        if machine == Kind::SystolicGrid {
            let (rows, columns) = size[1..size.len() - 1].split_once(", ").unwrap();
            text += &format!("const ROWS = {rows}; const COLUMNS = {columns};\n");
            text += match self.chance.u8(..2) {
                0 => "input data: [[int; 8]; ROWS] from west; output pairs: [[Pair; COLUMNS]; 4] to south;\n",
                _ => "input data: [[int; COLUMNS]; 8] from north; output pairs: [Pair; 4] to east;\n",
            };
            self.ports = match text.contains("from west") {
                true => ["col == 0", "row == ROWS - 1"],
                false => ["row == 0", "id == COLUMNS - 1"],
            };
            text += "output all: [[All; COLUMNS]; ROWS] to west;\n";
        } else {
            text += "input data: [int; processors + 8];\noutput all: [All; processors];\n";
        }
        if machine.model().has_shared_memory() {
            text += "output cells: [int; 3 * processors + 8];\noutput pairs: [Pair; processors + 8];";
            text += "output grid: [[int; 2 + n % 2]; processors + 8];\n";
        } else if machine.model().offers("side") {
            text += "output grid: [[int; side + 1]; side];\n";
        } else if self.has_memory() {
            text += "output grid: [[int; 2 + n % 2]; processors];\n";
        }
        text += "fn twice(f: fn(int)) { f(1); f(2); }\n";
        for function in 0..2 {
            let body = block(&mut self, function, Place { depth: 2, may_return: true, ..Place::default() });
            let (locals, result) = (LOCALS.replace("var y = 5; var z = n % 7;", ""), self.int(1));
            text += &format!("fn f{function}(inout y: int, var z: int) -> int {{ {locals}\n{body} {result} }}\n");
            self.functions += 1;
        }
        let top = Place { depth: 3, all_active: true, ..Place::default() };
        let body = block(&mut self, 2, top) + &block(&mut self, 3, top);
        let all = "All { x, y, z, flag, big, pair, list }";
        let end = match machine {
            Kind::Systolic => format!(
                "var own = {all}; for i in 0..min(n, 9) {{ if id == 0 {{ emit(all, own); }} own = right(own, own); }}"
            ),
            Kind::SystolicGrid => format!(
                "var own = {all}; for i in 0..min(COLUMNS, 9) {{ if col == 0 {{ emit(all, own); }} own = east(own, own); }}"
            ),
            _ => format!("all[id] = {all};"),
        };
        text + &format!("fn main() {{ {LOCALS}\n{body}{end}\n}}\n")
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.chance.usize(..choices.len())]
    }

    fn rarely(&mut self) -> bool {
        self.reckless && self.chance.u8(..12) == 0
    }

    fn is_social(&self) -> bool {
        self.manner != Manner::Solitary
    }

    fn has_memory(&self) -> bool {
        self.machine.model().memory != MemoryRule::PortOnly
    }

    fn is_network(&self) -> bool {
        !self.machine.model().links.is_empty()
    }

    fn uniform(&mut self) -> String {
        let counter = self.chance.choice(&self.counters).cloned().filter(|_| self.chance.bool());
        counter.unwrap_or_else(|| self.pick(&["0", "1", "2", "3", "5", "(n % 4)", "(n & 1)"]).to_owned())
    }

    fn index(&mut self, writes: bool) -> String {
        let offset = format!("(({}) & 7)", self.uniform());
        let may_share =
            if writes { format!("{}", self.machine).starts_with("crcw") } else { self.machine != Kind::Erew };
        match self.chance.u8(..6) {
            _ if self.rarely() => self.int(1),
            _ if self.machine == Kind::Cores => "id".to_owned(),
            0 => format!("id + {offset}"),
            1 => format!("id ^ {offset}"),
            2 => "processors - 1 - id".to_owned(),
            3 => format!("(id + {offset}) % processors"),
            4 if may_share && (self.machine != Kind::CrcwCommon || !writes) => {
                format!("abs({}) % processors", self.int(1))
            }
            _ => "id".to_owned(),
        }
    }

    /// An element of the matrix.
    fn element(&mut self, writes: bool) -> String {
        let machine = self.machine;
        match machine {
            _ if self.rarely() => format!("grid[{}][{}]", self.int(0), self.int(0)),
            Kind::Mesh | Kind::Torus => "grid[row][col]".to_owned(),
            Kind::Ring | Kind::Hypercube => "grid[id / (2 + n % 2)][id % (2 + n % 2)]".to_owned(),
            _ => format!("grid[{}][{}]", self.index(writes), self.pick(&["0", "n & 1", "x & 1", "len(grid[0]) - 1"])),
        }
    }

    /// It ends in the text `"end"`, by which a test can take it out. Some of its arguments fault or break a rule.
    fn print(&mut self) -> String {
        let mut choices = vec!["x, y", "pair, list, flag", "big * big", "100 / z", "list[x]", "processors - id"];
        choices.extend(["if flag && z > 2 { x } else { n }", "{ var sum = 0; for i in 0..x { sum += i; } sum }"]);
        if self.has_memory() {
            choices.extend(["data[0]", "data[x]", "grid[x & 1][0]", "all[0].x"]);
        }
        format!("print({}, {}, \"end\");", self.pick(&choices), self.pick(&choices))
    }

    fn link(&mut self, variable: &str, edge: &str) -> String {
        let link = *self.chance.choice(self.machine.model().links).unwrap();
        if link.wiring != Wiring::Exchange {
            return format!("{}({variable}, {edge})", link.name);
        }
        // A loop's counter may be varying, and a hypercube of one processor has no bit.
        let bit = self.pick(&["0", "1", "3", "6", "9", "n"]);
        match self.chance.u8(..3) {
            _ if self.rarely() => format!("across({variable}, {bit} - 1)"),
            0 => format!("across({variable}, {bit} % max(1, log2(processors)))"),
            _ => format!("(if processors > 1 {{ across({variable}, {bit} % log2(processors)) }} else {{ {edge} }})"),
        }
    }

    fn received(&mut self) -> String {
        if self.has_memory() && self.chance.u8(..5) == 0 {
            return self.element(false);
        }
        match self.machine {
            _ if self.is_network() && self.has_memory() && self.chance.u8(..4) == 0 => {
                format!("data[{}]", if self.rarely() { "id + y" } else { "id" })
            }
            _ if self.is_network() => {
                let (variable, edge) = (self.pick(&["x", "y", "pair.a", "list[1]"]), self.int(0));
                self.link(variable, &edge)
            }
            _ => match (self.chance.u8(..4), self.index(false)) {
                (0, index) => format!("data[{index}]"),
                (1, index) => format!("pairs[{index}].c"),
                (_, index) => format!("cells[{index}]"),
            },
        }
    }

    fn int(&mut self, depth: u32) -> String {
        if depth == 0 {
            let variable = self.pick(&["x", "y", "z", "id", "pair.a", "pair.c", "list[2]", "-4"]).to_owned();
            return if self.chance.u8(..3) == 0 { self.uniform() } else { variable };
        }
        let (a, b) = (self.int(depth - 1), self.int(depth - 1));
        match self.chance.u8(..16) {
            _ if self.rarely() => {
                format!("({a} {} {b})", self.pick(&["/", "%", "<<", ">>", "* INT_MAX +", "- INT_MIN -"]))
            }
            0..=2 => format!("({a} {} {b})", self.pick(&["+", "-", "&", "|", "^"])),
            3 => format!("({a} % 99 * {} * ({b} % 99) % 101)", self.pick(&["1", "3000000019"])),
            4 => format!("({a} {} {})", self.pick(&["/", "%"]), self.pick(&["2", "8", "7", "-3", "(1 + (id & 3))"])),
            5 => format!("({a} {} ({b} & 3))", self.pick(&["<<", ">>"])),
            6 => format!("{}({a}, {b})", self.pick(&["min", "max"])),
            7 => format!("{}(abs({a}))", self.pick(&["log2", "isqrt"])),
            8 => format!("(if {} {{ {a} }} else {{ {b} }})", self.test(depth - 1)),
            9 => format!("int({})", self.test(depth - 1)),
            10 => format!("list[abs({a}) % 3]"),
            11 if self.functions > 0 => {
                format!("f{}({}, {a})", self.chance.usize(..self.functions), self.pick(&["x", "y", "pair.c"]))
            }
            12..=14 if self.is_social() => self.received(),
            // A draw depends on its step, which differs between machines.
            15 if self.is_social() => match self.rarely() {
                true => format!("{}({a})", self.pick(&["random", "isqrt"])),
                false => format!("random({})", self.pick(&["2", "n", "1 + (x & 7)", "1000"])),
            },
            _ => a,
        }
    }

    fn test(&mut self, depth: u32) -> String {
        let relation = self.pick(&["==", "!=", "<", "<=", ">", ">="]);
        // On a machine without lock step, a test on data steers.
        if self.manner == Manner::Oblivious && !self.machine.model().in_lock_step() {
            return format!("({} {relation} {})", self.uniform(), self.pick(&["id", "2"]));
        }
        match self.chance.u8(..if depth == 0 { 5 } else { 9 }) {
            0 => self.pick(&["flag", "!flag", "pair.b", "(flag == pair.b)", "(flag <= pair.b)"]).to_owned(),
            1 => format!("({} {relation} {})", self.uniform(), self.uniform()),
            2 => format!("(id {relation} {})", self.pick(&["2", "n / 2", "n - 3"])),
            3 => format!("(z {relation} y)"),
            5 => format!("(pair {relation} Pair {{ a: {}, b: flag, ..pair }})", self.int(0)),
            6 => format!("(big {relation} {})", self.wide()),
            7 | 8 => format!(
                "({} {} {})",
                self.test(depth - 1),
                self.pick(&["&&", "||", "&&", "&", "^"]),
                self.test(depth - 1)
            ),
            _ => format!("({} {relation} {})", self.int(depth), self.int(0)),
        }
    }

    fn wide(&mut self) -> String {
        let mut factor = || {
            format!(
                "wide({})",
                if self.chance.bool() { self.int(0) } else { self.pick(&["INT_MAX", "INT_MIN"]).into() }
            )
        };
        let [a, b, c, d] = [factor(), factor(), factor(), factor()];
        match self.chance.u8(..5) {
            _ if self.rarely() => format!("big * big * {a}"),
            0 => format!("{a} * {b} - {c} * {d}"),
            1 => format!("abs({a} * {b} * {c} + {d})"),
            2 => format!("max(big - {a}, {b} * {c})"),
            _ => format!("{a} + {b}"),
        }
    }

    fn block(&mut self, place: Place) -> String {
        (0..self.chance.usize(1..5)).map(|_| self.statement(place) + "\n").collect()
    }

    fn statement(&mut self, place: Place) -> String {
        let target = self.pick(&["x", "y", "z", "pair.a", "pair.c", "list[0]", "list[z & 1]"]);
        match self.chance.u8(..if place.depth == 0 { 10 } else { 19 }) {
            _ if self.rarely() => format!("assert({});", self.test(1)),
            _ if self.chance.u8(..16) == 0 => self.print(),
            0 | 1 => format!("{target} = {} % 1000;", self.int(2)),
            2 => format!("{} += {} % 4;", self.pick(&["y", "z", "total"]), self.uniform()),
            3 => format!("{} = {};", self.pick(&["flag", "pair.b"]), self.test(1)),
            4 => format!("big = {};", self.wide()),
            5 => self
                .pick(&[
                    "pair = Pair { a: pair.c, b: flag, c: pair.a };",
                    "list = [list[2], list[0], y];",
                    "total += x;",
                ])
                .into(),
            6 if place.in_loop => format!("if {} {{ {}; }}", self.test(0), self.pick(&["break", "continue"])),
            7 if place.may_return => format!("if {} {{ return {}; }}", self.test(0), self.int(0)),
            6..=9 if self.is_social() => self.communication(place),
            6..=9 => format!("{{ let old = x; x = {} % 99; y = old; }}", self.int(1)),
            _ => self.compound(place),
        }
    }

    fn communication(&mut self, place: Place) -> String {
        let whole = self.pick(&["x", "pair", "flag", "list", "big"]);
        if place.all_active && self.machine != Kind::Cores && self.chance.u8(..3) == 0 {
            let agreed = format!("{}({})", self.pick(&["any", "all"]), self.test(1));
            return match self.manner {
                Manner::Any => format!("if {agreed} {{ y += 1; }}"),
                _ => format!("x += int({agreed});"),
            };
        }
        if self.has_memory() && self.machine != Kind::CrcwCommon && self.chance.u8(..6) == 0 {
            return format!("{} {} {} % 1000;", self.element(true), self.pick(&["=", "^="]), self.int(1));
        }
        match (self.machine, self.chance.u8(..4)) {
            (Kind::Cores, 0 | 1) if place.all_active || self.rarely() => "barrier();".to_owned(),
            (Kind::Systolic, 0) if !place.in_loop => {
                format!("if id <= {} {{ x = take(data); }}", u8::from(self.rarely()))
            }
            (Kind::SystolicGrid, 0) if !place.in_loop => {
                let (nth, stray) = (self.chance.usize(..2), if self.rarely() { "|| id == 1" } else { "" });
                format!("if {} {stray} {{ {} }}", self.ports[nth], ["x = take(data);", "emit(pairs, pair);"][nth])
            }
            (_, 1) if self.is_network() => format!("{{ let own = x + 1; y = {} % 1000; }}", self.link("own", "0")),
            _ if self.is_network() => format!("{whole} = {};", self.link(whole, whole)),
            (_, 0) if place.all_active && self.machine.model().in_lock_step() && self.manner == Manner::Any => {
                "z = broadcast(x);".to_owned()
            }
            (_, 1) => format!("pairs[{}] = pair;", self.index(true)),
            (Kind::CrcwCommon, 2) => format!("cells[id / 3] = {} + id / 3;", if self.rarely() { "x" } else { "1" }),
            _ => format!("cells[{}] = {} % 1000;", self.index(true), self.int(1)),
        }
    }

    fn counted(&mut self, place: Place) -> (String, String) {
        let name = format!("i{}", self.counters.len());
        self.counters.push(name.clone());
        let body = self.block(place);
        self.counters.pop();
        (name, body)
    }

    fn compound(&mut self, place: Place) -> String {
        let inner = Place { depth: place.depth - 1, all_active: false, ..place };
        let (round, sealed) = (Place { in_loop: true, ..inner }, Place { in_loop: false, may_return: false, ..inner });
        let may_steer = self.manner != Manner::Oblivious;
        let fuel = format!("fuel{}", place.depth);
        match self.chance.u8(..11) {
            0 => format!("if {} {{ {} }}", self.test(1), self.block(inner)),
            1 | 2 => format!("if {} {{ {} }} else {{ {} }}", self.test(1), self.block(inner), self.block(inner)),
            3 | 4 => {
                let range =
                    format!("{}{}{}", self.uniform(), self.pick(&["..", "..="]), self.pick(&["3", "n % 5", "13"]));
                let range = if self.chance.bool() { format!("reverse({range})") } else { range };
                let place = if self.chance.bool() { round } else { Place { all_active: place.all_active, ..sealed } };
                let (name, body) = self.counted(place);
                format!("for {name} in {range} {{ {body} }}")
            }
            5 if may_steer || self.machine.model().in_lock_step() => {
                let bound = if self.rarely() {
                    "at_most 2"
                } else if may_steer && self.chance.bool() {
                    ""
                } else {
                    "at_most 4"
                };
                let start = self.int(0);
                format!(
                    "{{ var {fuel} = {start} & 3; while {fuel} > 0 {bound} {{ {fuel} -= 1; {} }} z = {fuel}; }}",
                    self.block(round)
                )
            }
            6 if may_steer => {
                let (start, body) = (self.int(0), self.block(round));
                format!(
                    "{{ var {fuel} = {start} & 3; while true {{ if {fuel} == 0 {{ break; }} {fuel} -= 1; {body} }} y = {fuel}; }}"
                )
            }
            7 => format!(
                "{{ var {fuel} = 0; while {fuel} < 3 {{ {fuel} += 1; {} }} pair.c = {fuel}; }}",
                self.block(round)
            ),
            8 if place.all_active => {
                let (name, body) = self.counted(sealed);
                format!(
                    "par {name} in 1..{} {{ {} }}",
                    self.pick(&["n / 2", "2 * n + 2"]),
                    body.replace(&name, "2") + &format!("x = {name};")
                )
            }
            9 if place.all_active && self.machine == Kind::Systolic => {
                let cells = if may_steer { "abs(x) % (n + 1)" } else { "n / 2" };
                format!("within {cells} {{ {} }}", self.block(Place { all_active: true, ..sealed }))
            }
            9 => format!("twice(|given| {{ y += given; {} }});", self.block(sealed)),
            _ => format!(
                "phase \"p{}\" {{ {} }}",
                self.chance.u8(..2),
                self.block(Place { depth: inner.depth, ..place })
            ),
        }
    }
}
