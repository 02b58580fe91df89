//! The tile engine's shortcuts, held to the reference interpreter: values that follow `id`, idle tiles, batches, an index
//! into a small array, and division by a product. Most need several tiles, so these programs are short.

use fastrand::Rng;

use super::agreement::{agreed, eager, seeds};
use crate::engine::{Stop, Vectors};

struct Writer {
    chance: Rng,
    machine: &'static str,
}

impl Writer {
    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.chance.usize(..choices.len())].to_owned()
    }

    /// From 0 to 1024. `r` counts the rounds.
    fn gap(&mut self) -> String {
        self.pick(&["0", "1", "r", "3", "64", "(r * 255)", "511", "512", "(1 << (3 * r + 1))", "(1024 >> r)"])
    }

    /// No two processors have the same, and all lie below `8 * n`.
    fn own_index(&mut self) -> String {
        let (gap, stride) = (self.gap(), self.pick(&["2", "3", "(r + 1)", "(1 + n % 2)"]));
        match self.chance.u8(..10) {
            0 | 1 => format!("id + {gap}"),
            2 => format!("id ^ {gap}"),
            3 | 4 => format!("{stride} * id + {}", self.pick(&["0", "1", "2", "r", "1024"])),
            5 => format!("2 * n - id + {gap}"),
            6 => self.pick(&["(id + r) % n", "(id << 1) + 1", "i", "i + 1"]),
            _ => "id".to_owned(),
        }
    }

    fn index(&mut self, may_share: bool) -> String {
        match may_share && self.chance.u8(..3) == 0 || self.chance.u8(..60) == 0 {
            true => self.pick(&["x & 63", "id / 100", "r", "id * r", "(x * 31) % (8 * n)", "id % 700", "id - 1"]),
            false => self.own_index(),
        }
    }

    fn test(&mut self) -> String {
        let (gap, relation) = (self.gap(), self.pick(&["==", "!=", "<", "<=", ">", ">="]));
        match self.chance.u8(..9) {
            0 | 1 => format!("id {relation} {gap}"),
            2 => format!("{gap} {relation} {}", self.own_index()),
            3 => format!("{} % (1 + {gap}) {} r", self.pick(&["id", "(id + 1)"]), self.pick(&["==", "!="])),
            4 => format!("id & {gap} == {}", self.pick(&["0", "1", "512", "r"])),
            5 => self.pick(&["flag", "!flag", "id / 512 != 1", "id > 1100 && x % 2 == 0", "id < 9 || id == n - 1"]),
            6 => format!("n - 3 * id {relation} {gap}"),
            _ => format!("x % {} == 1", self.pick(&["2", "97", "1000"])),
        }
    }

    fn received(&mut self) -> String {
        let variable = self.pick(&["x", "y", "i", "list[2]"]);
        match self.machine {
            "ring" | "systolic" => format!("{}({variable}, r)", self.pick(&["left", "right"])),
            "mesh" | "torus" => format!("{}({variable}, y)", self.pick(&["north", "south", "west", "east"])),
            "hypercube" => format!("across({variable}, {})", self.pick(&["r", "r + 5", "log2(n) - 1"])),
            machine => format!("{}[{}]", self.pick(&["a", "b"]), self.index(machine != "erew")),
        }
    }

    fn communication(&mut self) -> String {
        let whole = self.pick(&["x", "flag"]);
        match self.machine {
            "ring" | "systolic" => format!("{whole} = {}({whole}, {whole});", self.pick(&["left", "right"])),
            "mesh" | "torus" => {
                format!("{whole} = {}({whole}, {whole});", self.pick(&["north", "south", "west", "east"]))
            }
            "hypercube" => format!("{whole} = across({whole}, {});", self.pick(&["r", "r + 5", "9"])),
            machine => {
                let index = self.index(machine.starts_with("crcw"));
                let value =
                    if machine == "crcw_common" { format!("({index}) & 7") } else { self.pick(&["x", "y", "r"]) };
                format!("{}[{index}] = {value};", self.pick(&["a", "b"]))
            }
        }
    }

    fn lookup(&mut self) -> String {
        let [at, other] = [(); 2].map(|()| self.pick(&["x & 7", "r", "id % 8", "list[5] & 7", "7 - r"]));
        match self.chance.u8(..9) {
            0 => format!("list[{at}] = {};", self.pick(&["x", "list[3]", "list[7]", "r"])),
            1 => format!("list[{at}] = list[{other}] + 1;"),
            2 => format!("y = list[{at}] + TABLE[{other}];"),
            3 => format!("pairs[{at}] = Pair {{ on: {}, word: pairs[2].word + x }};", self.pick(&["flag", "true"])),
            4 => format!("if pairs[{at}].on {{ y += pairs[{other}].word % 5; }}"),
            5 => format!("same[r + 2] += r; y += same[{at}] + [id, 1, r, y, 4, 5, x, 7][{other}] % 9;"),
            6 => "if pairs[3].on { y += 1; } list[3] = i;".to_owned(),
            7 => format!("nested[r & 1][{at}] = y; x = nested[x & 1][{other}] & 1023;"),
            _ => format!("y += list[{}] % 3;", if self.chance.u8(..8) == 0 { "x % 9" } else { "0" }),
        }
    }

    fn statement(&mut self, depth: u32) -> String {
        match self.chance.u8(..if depth == 0 { 11 } else { 16 }) {
            0..=2 => self.communication(),
            3 | 4 => format!("x = (x + {}) & 1023;", self.received()),
            5 => format!("{} += {} % 7;", self.pick(&["y", "total"]), self.received()),
            6 => format!("flag = {};", self.test()),
            7 => format!("i = {};", self.own_index().replace('i', "id").replace("idd", "id").replace("2 * n", "n")),
            8 | 9 => self.lookup(),
            // The product overflows, but perhaps only on idle processors.
            10 if self.chance.u8(..5) == 0 => "y = id * (INT_MAX / 600) % 11;".to_owned(),
            10 => format!("y = {} - x;", self.own_index()),
            11..=13 => format!("if {} {{ {} }}", self.test(), self.block(depth - 1)),
            14 => format!(
                "if {} {{ {} }} else {{ {} }}",
                self.pick(&["r == 1", "id < 600"]),
                self.block(0),
                self.block(0)
            ),
            _ => {
                format!("if {} {{ var left = x & 3; while left > 0 {{ left -= 1; {} }} }}", self.test(), self.block(0))
            }
        }
    }

    fn block(&mut self, depth: u32) -> String {
        (0..self.chance.usize(1..4)).map(|_| self.statement(depth) + "\n").collect()
    }

    fn program(&mut self) -> String {
        let (machine, body) = (self.machine, self.block(2) + &self.block(1));
        let memory = if machine.contains("ew") || machine.contains("crcw") {
            "output a: [int; 8 * n]; output b: [int; 8 * n];"
        } else {
            ""
        };
        let all = "All { x, y, i, flag, list, pairs }";
        let end = match machine {
            "systolic" => {
                format!("let own = {all}; total += own.x + 3 * own.y + int(flag); if id == 0 {{ emit(all, own); }}")
            }
            _ => format!("all[id] = {all};"),
        };
        format!(
            "machine {machine}(n); input data: [int; 1]; output all: [All; processors]; counter total; {memory}
            record Pair {{ on: bool, word: int }}
            record All {{ x: int, y: int, i: int, flag: bool, list: [int; 8], pairs: [Pair; 8] }}
            const TABLE = [3, 1, 4, 1, 5, 9, 2, 6];
            fn main() {{
            var x = id * 37 % 1009; var y = 0; var i = id + 2; var flag = id == 700; var list = [1; 8]; var same = [0; 8];
            var pairs = [Pair {{ on: false, word: 0 }}; 8]; var nested = [[2; 8]; 2];
            for r in 0..3 {{\n{body}}}\n{end} }}"
        )
    }
}

#[test]
fn shortcuts_change_nothing() {
    let machines = [
        "erew",
        "crew",
        "crew",
        "crcw_common",
        "crcw_arbitrary",
        "crcw_priority",
        "ring",
        "torus",
        "hypercube",
        "mesh",
        "systolic",
    ];
    let (mut finished, mut faulted) = (0, 0);
    for seed in seeds(165) {
        let mut writer = Writer { chance: Rng::with_seed(seed), machine: machines[seed as usize % machines.len()] };
        let sizes = if matches!(writer.machine, "mesh" | "torus") { [1024; 4] } else { [1024, 1300, 1537, 2048] };
        let (text, n) = (writer.program(), sizes[writer.chance.usize(..4)]);
        let ways = [(Vectors::Avx512, 1), ([Vectors::Avx2, Vectors::Portable][seed as usize % 2], 3)];
        match std::panic::catch_unwind(|| agreed(&text, n, &ways, &eager())) {
            Ok(Ok(_)) => finished += 1,
            Ok(Err(Stop::Fault(_))) => faulted += 1,
            _ => panic!("seed {seed}, n = {n}\n{text}"),
        }
    }
    assert!(finished > 100 && faulted > 5, "{finished} runs ended well, and {faulted} in a fault");
}

#[test]
fn long_words_are_multiplied_and_divided_exactly() {
    let ways = [Vectors::Portable, Vectors::Avx2, Vectors::Avx512].map(|vectors| (vectors, 1));
    let divisors =
        [1, 2, 3, 7, 1 << 30, (1 << 30) + 1, (1 << 31) - 1, (1 << 31) + 1, 1 << 62, (1 << 62) + 1, i64::MAX, -5];
    for divisor in divisors {
        // Each chunk has words of one kind: near 0, near a multiple of the divisor, or near a limit of a kernel.
        let text = format!(
            "machine erew(n); input data: [int; 1]; output found: [[int; 5]; n]; const D = {divisor};
            fn main() {{
                let near = [0, -31, (1 << 31) - 64, (1 << 31) - 32, (1 << 31) / D * D - 32, 1 << 40, INT_MAX / D * D - 63, INT_MAX - 63, INT_MIN];
                let x = near[id / 64] + id % 64;
                let fits = x / 3000000000 * (id - 300) * 8000000;
                let high = int(wide(x) * wide(D) < wide(x) * wide(x));
                found[id] = [x / D, x % D, fits, high, x >> 7];
            }}"
        );
        agreed(&text, 9 * 64, &ways, &eager()).unwrap();
    }
}
