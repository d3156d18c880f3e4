//! Seeded jobs with small memories among their gates.

use stuckat_netlist::{
    CircuitBuilder, Clocking, Collision, Control, DeclaredWords, Driver, Logic, MemoryPins, NetId, ReadPins,
    SplitMix64, Trigger, WritePins,
};

use crate::random_case::{Case, Shape, random_circuit};

const VALID: &str = "a word is read only after its address is known";

impl Case {
    /// A case with one or two memories. Their ports may collide, miss every word, and have X on any pin.
    pub fn with_memories(seed: u64) -> Self {
        let random = &mut SplitMix64::new(seed);
        let (inputs, flip_flops, gates) = (2 + random.below(5), random.below(6), 4 + random.below(25));
        let logic = random_circuit(Shape { inputs, flip_flops, gates, outputs: 1, undriven: false }, random);
        let mut builder = CircuitBuilder::copy_of(&logic);
        let mut nets: Vec<NetId> = logic.nets().collect();
        for _ in 0..1 + random.below(4) / 3 {
            let first_word = nets.len();
            let memory = random_memory(&mut builder, &mut nets, random);
            builder.memory(&memory);
            // The words reach the state and the outputs, the latter only at times.
            for &flip_flop in logic.flip_flops() {
                if random.chance(0.4) {
                    builder.set_data(flip_flop, pick(&nets[first_word..], random));
                }
            }
            for _ in 0..1 + random.below(3) {
                let pins = [pick(&nets[first_word..], random), pick(logic.inputs(), random)];
                let output = builder.inner_gate([Driver::And, Driver::Or, Driver::Xor][random.below(3)], &pins);
                builder.output(output);
            }
        }
        let vectors = [1 + random.below(5), 64, 1 + random.below(100), 100 + random.below(60)][random.below(4)];
        Self::on_circuit(builder.finish().expect(VALID), vectors, random)
    }

    /// A [clocked](Self::clocked) case with a memory, which takes the clock of one of its flip-flops or latches.
    pub fn clocked_with_memory(seed: u64) -> Self {
        let (mut case, random) = (Self::clocked(seed), &mut SplitMix64::new(seed));
        let logic = case.circuit.with_clock_tree();
        let mut clocking = Clocking { needs_waves: true, ..logic.clocking().expect("it has the clocked form").clone() };
        let mut builder = CircuitBuilder::copy_of(&logic);
        let mut nets = [logic.inputs(), logic.flip_flops(), logic.outputs()].concat();
        let first_word = nets.len();
        let memory = random_memory(&mut builder, &mut nets, random);
        let flip_flops = builder.memory(&memory);
        for (&element, control) in logic.flip_flops().iter().zip(&clocking.controls) {
            if control.nets().count() == 1 && random.chance(0.4) {
                builder.set_data(element, pick(&nets[first_word..], random));
            }
        }
        let clocks: Vec<NetId> = clocking.controls.iter().map(|control| control.clock).collect();
        let control = Control { trigger: Trigger::Edge, clock: pick(&clocks, random), clear: None, preset: None };
        clocking.controls.extend(vec![control; flip_flops]);
        case.start.extend((0..flip_flops).map(|_| [Logic::Zero, Logic::One, Logic::X][random.below(3)]));
        let circuit = builder.finish().expect(VALID).with_clocking(clocking, None).with_clock_faults();
        Self { faults: circuit.all_faults(), circuit, ..case }
    }
}

fn pick(nets: &[NetId], random: &mut SplitMix64) -> NetId {
    nets[random.below(nets.len())]
}

/// The nets that it drives are added to `nets`, so that a later address or any write may depend on them.
fn random_memory(builder: &mut CircuitBuilder, nets: &mut Vec<NetId>, random: &mut SplitMix64) -> MemoryPins {
    // Now and then a word has two slices, or the contents have two levels.
    let (width, address_bits) = match random.below(16) {
        0 => (66, 1),
        1 => (1, 6),
        _ => (1 + random.below(3), random.below(4)),
    };
    let first_address = if random.chance(0.2) { random.below(7) as i32 - 3 } else { 0 };
    let words = if random.chance(0.2) { 1 + random.below(1 << address_bits) } else { 1 << address_bits };
    let mut declared = DeclaredWords::blank(words, width);
    let (blanks, unknowns) = [(0.0, 0.0), (0.0, 0.0), (0.3, 0.1), (1.0, 0.0)][random.below(4)];
    for address in (i64::from(first_address)..).take(words) {
        let unknowns = if random.chance(blanks) { 1.0 } else { unknowns };
        let bit = |_| if random.chance(unknowns) { Logic::X } else { random.next_bool().into() };
        declared.set(address, &(0..width).map(bit).collect::<Vec<_>>());
    }

    let pins =
        |nets: &[NetId], count, random: &mut SplitMix64| (0..count).map(|_| pick(nets, random)).collect::<Vec<_>>();
    let (write_ports, mut reads) = (random.below(4), Vec::new());
    for _ in 0..1 + random.below(2) {
        let address = pins(nets, address_bits, random);
        let data: Vec<NetId> = (0..width).map(|_| builder.inner_net()).collect();
        for &word in data.iter().rev().take(3) {
            nets.push(builder.net(&format!("m{}", nets.len())));
            builder.drive(nets[nets.len() - 1], Driver::Buf, &[word]).expect(VALID);
        }
        reads.push(ReadPins { address, data, collisions: vec![Collision::Old; write_ports] });
    }
    let write = |earlier| WritePins {
        address: if random.next_bool() { reads[0].address.clone() } else { pins(nets, address_bits, random) },
        enables: if random.next_bool() { vec![pick(nets, random); width] } else { pins(nets, width, random) },
        data: pins(nets, width, random),
        wins_over: (0..earlier).map(|_| random.chance(0.7)).collect(),
    };
    let writes = (0..write_ports).map(write).collect();
    MemoryPins { name: format!("m{}", nets.len()), width, words, first_address, declared, reads, writes }
}
