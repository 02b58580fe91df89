//! The cost of each loop, held against a plain run's instructions.

use num_bigint::BigUint;

use super::compile_for;
use super::generator::{Generator, Manner};
use crate::engine::{Engine, Options};
use crate::lang::Input;
use crate::machine::Kind::*;

fn of_size(n: u64) -> Input {
    Input { sizes: vec![n], ..Input::default() }
}

#[test]
fn each_loop_has_the_steps_of_a_hand_count() {
    let simulator = compile_for(
        "machine ram;
         fn down(k: int) { if k > 0 { down(k - 1); } }
         fn main() {
             for i in 0..n { for j in 0..i { } }
             while n > 100 { down(3); }
         }",
        None,
    );
    let (run, costs) = simulator.run_by_region(&of_size(10), &Options::default()).unwrap();
    let program = simulator.program();
    let mut found: Vec<_> = (program.regions().into_iter().zip(&costs).skip(1))
        .map(|(region, cost)| (program.span_of(region).line, cost.steps, cost.has_repeated))
        .collect();
    found.sort_unstable();
    // A round pays for its test and its increment, and the last test fails. The outer loop also sets j = 0.
    let (outer, inner) = (3 * 10 + 1, 2 * 45 + 10);
    assert_eq!(found, [(2, 0, false), (4, outer, true), (4, inner, true), (5, 2, false)]);
    assert_eq!(costs.iter().map(|cost| cost.steps).sum::<u64>(), run.counts.steps);
}

#[test]
fn sites_change_no_run_and_all_engines_book_them_alike() {
    let mut counted = 0;
    for seed in 0..40 {
        for machine in [Erew, CrcwPriority, Mesh, Systolic, Hypercube, Ram, Cores] {
            let text = Generator::program(seed, machine, if seed % 2 == 0 { Manner::Any } else { Manner::Oblivious });
            let (simulator, input) = (compile_for(&text, None), of_size(1 + seed * 7 % 40));
            let on = |engine| Options { engine, max_steps: Some(30_000), ..Options::default() };
            let Ok(plain) = simulator.run(&input, &on(Engine::Reference)) else { continue };
            let (run, costs) = simulator.run_by_region(&input, &on(Engine::Reference)).unwrap();
            assert_eq!(run, plain, "{text}");
            assert_eq!(simulator.run_by_region(&input, &on(Engine::Fast)).unwrap(), (run, costs.clone()), "{text}");
            assert_eq!(costs.iter().map(|cost| cost.work).sum::<u64>(), plain.counts.work, "{text}");
            if let Ok((_, steps)) = simulator.count_by_region(&input.sizes) {
                assert_eq!(steps, costs.iter().map(|cost| cost.steps.into()).collect::<Vec<BigUint>>(), "{text}");
                counted += 1;
            }
        }
    }
    assert!(counted > 80, "{counted}");
}
