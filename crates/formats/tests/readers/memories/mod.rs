//! Memories: arrays and their lowering against a plain model, their limits, and the images that fill them.

mod images;
mod model;

use stuckat_formats::{LoadedCircuit, ReadError, ReadOptions, Source, parse_yosys_json};
use stuckat_netlist::{Logic, SplitMix64, Vectors};
use stuckat_testkit::reference;

use self::model::Model;
use crate::support::{assert_refused, shown};
use crate::targets::{JSON, LIBRARY};

fn read(text: &str, options: &ReadOptions) -> Result<LoadedCircuit, ReadError> {
    parse_yosys_json(&Source::new("t.json", text), &LIBRARY, options)
}

#[test]
fn random_memories_with_x_on_every_pin_match_the_plain_model() {
    let mut known = 0;
    for seed in 0..400 {
        let random = &mut SplitMix64::new(seed);
        let mut model = Model::random(random);
        let circuit = read(&model.json(), &ReadOptions::default().clock("clk")).unwrap().circuit;
        let share_of_x = [0.0, 0.02, 0.15][seed as usize % 3];
        let mut vectors = Vectors::new(circuit.inputs().len());
        let mut wanted = Vec::new();
        for _ in 0..40 {
            let value = |_| if random.chance(share_of_x) { Logic::X } else { random.next_bool().into() };
            let inputs: Vec<Logic> = (0..vectors.width()).map(value).collect();
            wanted.push(model.cycle(&inputs));
            vectors.push(&inputs);
        }
        known += wanted.iter().flatten().filter(|&&value| value != Logic::X).count();
        let (test, wanted) = (vectors.into(), shown(wanted));
        for circuit in [&circuit, circuit.with_memories_lowered()] {
            assert_eq!(
                shown(reference::responses(circuit, &test, &circuit.start_state(None), None)),
                wanted,
                "seed {seed}"
            );
        }
    }
    assert!(known > 10_000, "{known}");
}

#[test]
fn init_sets_only_the_words_that_have_no_contents() {
    let circuit = read(JSON, &ReadOptions::default()).unwrap().circuit;
    let start = circuit.lowered_start(&circuit.start_state(Some(Logic::One)));
    let circuit = circuit.with_memories_lowered();

    let start = circuit.flip_flops().iter().zip(start);
    let of_memory = start.filter(|(net, _)| circuit.net_name(**net).starts_with("words["));
    assert_eq!(shown([of_memory.map(|(_, value)| value)]), "0x11");
}

#[test]
fn a_memory_that_cannot_be_simulated_is_refused_by_name() {
    let default = ReadOptions::default;
    let large = JSON.replace(r#""SIZE": 2"#, r#""SIZE": 300000"#);
    assert_refused(read(&large, &default()), 15, "parameter `INIT` is missing, or does not fit");
    let huge = large.replace("300000", "600000000");
    assert_refused(read(&huge, &default()), 15, "it has 1200000000 bits, and the limit for a memory is 1073741824");
    assert_refused(read(JSON, &default().for_full_scan(true)), 15, "--full-scan does not work");
}
