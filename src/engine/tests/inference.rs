//! The compiler's search for varying words, against repeated passes alone.

use super::compile_for;
use super::generator::{Generator, Manner};
use crate::lang::SPREADING_IS_OFF;
use crate::lang::ir::Class;
use crate::machine::Kind;

#[test]
fn the_search_gives_the_code_that_passes_alone_give() {
    for seed in 0..300 {
        let text = Generator::program(seed, [Kind::Erew, Kind::Mesh, Kind::Systolic][seed as usize % 3], Manner::Any);
        let [searched, repeated] = [false, true].map(|is_off| {
            SPREADING_IS_OFF.set(is_off);
            compile_for(&text, None)
        });
        SPREADING_IS_OFF.set(false);
        assert!(searched.program().functions == repeated.program().functions, "{text}");
    }
}

#[test]
fn a_value_moves_down_a_long_chain_one_link_a_round() {
    let chain: String = (0..99).map(|i| format!("v[{i}] = v[{}];", i + 1)).collect();
    let body = format!("var v = [0; 100]; for r in 0..100 {{ {chain} v[99] = id + r; }} o[id] = v[0];");
    let run = super::run(&format!("machine erew(n); output o: [int; n]; fn main() {{ {body} }}"), 3);
    assert_eq!(run.outputs.words("o"), [0, 1, 2]);
}

/// With a pass for each link, these would pass the compiler's limit on its effort.
#[test]
fn a_long_chain_of_variables_compiles() {
    const LINKS: usize = 3 * 1024 - 1;
    let word = |i: usize| format!("v{}[{}]", i / 1024, i % 1024);
    let links = [
        "A = B;",
        "if B > 0 { A = 1; }",
        "A = if B > 0 { 1 } else { 2 };",
        "A = sign(B);",
        "for j in 0..B { A = 1; }",
        "for j in 0..2 { A = 1; if B > 0 { break; } }",
        "for j in 0..2 { if B > 0 { continue; } A = 1; }",
    ];
    for link in links {
        let chain: String = (0..LINKS).map(|i| link.replace('A', &word(i)).replace('B', &word(i + 1))).collect();
        let declared = "var v0 = [0; 1024]; var v1 = v0; var v2 = v0;";
        let body = format!("{declared} for r in 0..n {{ {chain} {} = id; }}", word(LINKS));
        let sign = "fn sign(x: int) -> int { if x > 0 { return 1; } 0 }";
        let simulator = compile_for(&format!("machine erew(n); {sign} fn main() {{ {body} }}"), None);
        assert!(simulator.program().functions[0].registers[Class::Word as usize] > LINKS, "{link}");
    }
}
