//! A small random memory as an array of words, with the rules for X spelled out.

use serde_json::{Value, json};
use stuckat_netlist::{Logic, SplitMix64};

const X: Logic = Logic::X;

/// Each pin is the number of an input.
struct Write {
    address: Vec<usize>,
    enables: Vec<usize>,
    data: Vec<usize>,
    wins_over: Vec<bool>,
}

struct Read {
    address: Vec<usize>,
    is_clocked: bool,
    /// The enable, the reset and the asynchronous reset, which act at 1.
    controls: [usize; 3],
    has_asynchronous_reset: bool,
    reset_needs_enable: bool,
    reset_values: [Vec<Logic>; 2],
    transparent: Vec<bool>,
    undefined: Vec<bool>,
    register: Vec<Logic>,
}

pub struct Model {
    inputs: usize,
    offset: usize,
    words: Vec<Vec<Logic>>,
    writes: Vec<Write>,
    reads: Vec<Read>,
}

fn agreed(first: Logic, second: Logic) -> Logic {
    if first == second { first } else { X }
}

fn choose(select: Logic, if_zero: Logic, if_one: Logic) -> Logic {
    select.known().map_or(agreed(if_zero, if_one), |select| if select { if_one } else { if_zero })
}

/// Whether the pairs are all equal: 0 if two known values differ, else X if any is X.
fn all_equal(pairs: impl Iterator<Item = (Logic, Logic)>) -> Logic {
    let verdicts: Vec<_> = pairs.map(|(first, second)| Some(first.known()? == second.known()?)).collect();
    if verdicts.contains(&Some(false)) {
        Logic::Zero
    } else if verdicts.contains(&None) {
        X
    } else {
        Logic::One
    }
}

fn digits<T: Into<Logic>>(values: impl DoubleEndedIterator<Item = T>) -> String {
    values.rev().map(|value| value.into().to_char()).collect()
}

impl Model {
    pub fn random(random: &mut SplitMix64) -> Self {
        let (width, address_bits, offset) = (1 + random.below(3), 1 + random.below(3), random.below(4) / 3);
        let size = ((1 << address_bits) - offset - random.below(4) / 3).max(1);
        let (write_ports, read_ports) = (random.below(4), 1 + random.below(2));
        let mut inputs = 0;
        let mut pins = |count: usize| (inputs..inputs + count).inspect(|_| inputs += 1).collect::<Vec<usize>>();
        let word = |random: &mut SplitMix64| -> Vec<Logic> {
            (0..width).map(|_| if random.chance(0.1) { X } else { random.next_bool().into() }).collect()
        };
        let flags = |random: &mut SplitMix64, count, chance| (0..count).map(|_| random.chance(chance)).collect();
        let write = |earlier| Write {
            address: pins(address_bits),
            enables: pins(width),
            data: pins(width),
            wins_over: flags(random, earlier, 0.7),
        };
        let writes = (0..write_ports).map(write).collect();
        let read = |_| Read {
            address: pins(address_bits),
            is_clocked: random.next_bool(),
            controls: pins(3).try_into().unwrap(),
            has_asynchronous_reset: random.chance(0.3),
            reset_needs_enable: random.next_bool(),
            reset_values: [word(random), word(random)],
            transparent: flags(random, write_ports, 0.5),
            undefined: flags(random, write_ports, 0.2),
            register: word(random),
        };
        let reads = (0..read_ports).map(read).collect();
        Self { inputs, offset, words: (0..size).map(|_| word(random)).collect(), writes, reads }
    }

    /// The outputs before the clock's edge, which it then takes.
    pub fn cycle(&mut self, inputs: &[Logic]) -> Vec<Logic> {
        let width = self.words[0].len();
        let mut outputs = Vec::new();
        for number in 0..self.reads.len() {
            let port = &self.reads[number];
            let [enable, reset, asynchronous_reset] = port.controls.map(|pin| inputs[pin]);
            let forced = if port.has_asynchronous_reset { asynchronous_reset } else { Logic::Zero };
            let mut register = Vec::new();
            for bit in 0..width {
                let (value, old) = (self.read(port, bit, inputs), port.register[bit]);
                let [reset_value, forced_value] = [0, 1].map(|kind| port.reset_values[kind][bit]);
                outputs.push(if port.is_clocked { choose(forced, old, forced_value) } else { value });
                let next = match port.reset_needs_enable {
                    true => choose(enable, old, choose(reset, value, reset_value)),
                    false => choose(reset, choose(enable, old, value), reset_value),
                };
                register.push(choose(forced, next, forced_value));
            }
            self.reads[number].register = register;
        }
        for word in 0..self.words.len() {
            let address: Vec<Logic> = (0..8).map(|bit| ((word + self.offset) >> bit & 1 == 1).into()).collect();
            for bit in 0..width {
                let exists = word + self.offset < 1 << self.reads[0].address.len();
                self.words[word][bit] = self.written(self.words[word][bit], &address, bit, inputs, |_| exists);
            }
        }
        outputs
    }

    fn read(&self, port: &Read, bit: usize, inputs: &[Logic]) -> Logic {
        let address: Vec<Logic> = port.address.iter().map(|&pin| inputs[pin]).collect();
        let number = address.iter().rev().try_fold(0, |number, bit| Some(2 * number + usize::from(bit.known()?)));
        let word = number.and_then(|number| self.words.get(number.checked_sub(self.offset)?));
        let Some(old) = word.map(|word| word[bit]) else { return X };
        let collides = |other: usize| self.reaches(other, &address, bit, inputs) != Logic::Zero;
        match port.is_clocked {
            false => old,
            true if (0..self.writes.len()).any(|other| port.undefined[other] && collides(other)) => X,
            true => self.written(old, &address, bit, inputs, |other| port.transparent[other]),
        }
    }

    fn reaches(&self, port: usize, address: &[Logic], bit: usize, inputs: &[Logic]) -> Logic {
        let port = &self.writes[port];
        let pairs = port.address.iter().map(|&pin| inputs[pin]).zip(address.iter().copied());
        all_equal(pairs.chain([(inputs[port.enables[bit]], Logic::One)]))
    }

    /// What a bit becomes, over every set of ports that may be the ones to reach it.
    fn written(
        &self,
        old: Logic,
        address: &[Logic],
        bit: usize,
        inputs: &[Logic],
        counts: impl Fn(usize) -> bool,
    ) -> Logic {
        let ports = 0..self.writes.len();
        let reaches = |port| if counts(port) { self.reaches(port, address, bit, inputs) } else { Logic::Zero };
        let sets = (0..1 << ports.len()).map(|set| ports.clone().filter(|port| set >> port & 1 == 1).collect());
        let is_possible = |set: &Vec<usize>| ports.clone().all(|port| reaches(port) != (!set.contains(&port)).into());
        let outcome = |set: Vec<usize>| {
            let Some((&last, earlier)) = set.split_last() else { return old };
            let rivals = earlier.iter().copied().filter(|&port| !self.writes[last].wins_over[port]);
            rivals.chain([last]).map(|port| inputs[self.writes[port].data[bit]]).reduce(agreed).unwrap()
        };
        sets.filter(is_possible).map(outcome).reduce(agreed).unwrap()
    }

    /// A module with nothing but this memory. The clock is net 2, and the inputs and then the outputs follow it.
    pub fn json(&self) -> String {
        let (width, reads, writes) = (self.words[0].len(), &self.reads, &self.writes);
        let nets = |pins: Vec<&usize>| pins.into_iter().map(|pin| json!(3 + pin)).collect::<Vec<Value>>();
        let of_writes = |pins: fn(&Write) -> &Vec<usize>| nets(writes.iter().flat_map(pins).collect());
        let controls = |which: usize| nets(reads.iter().map(|port| &port.controls[which]).collect());
        let forces =
            reads.iter().zip(controls(2)).map(|(port, net)| if port.has_asynchronous_reset { net } else { json!("0") });
        let outputs: Vec<usize> = (0..reads.len() * width).map(|bit| 3 + self.inputs + bit).collect();
        let wins = |port: usize, other: usize| other < port && writes[port].wins_over[other];
        let values = |which: usize| digits(reads.iter().flat_map(|port| port.reset_values[which].clone()));
        let memory = json!({
            "type": "$mem_v2",
            "parameters": {
                "WIDTH": width, "SIZE": self.words.len(), "OFFSET": self.offset, "ABITS": reads[0].address.len(),
                "INIT": digits(self.words.concat().into_iter()),
                "WR_PORTS": writes.len(), "WR_CLK_ENABLE": "111", "WR_CLK_POLARITY": "111",
                "WR_PRIORITY_MASK": digits((0..writes.len().pow(2)).map(|at| wins(at / writes.len(), at % writes.len()))),
                "RD_PORTS": reads.len(), "RD_CLK_POLARITY": "11",
                "RD_CLK_ENABLE": digits(reads.iter().map(|port| port.is_clocked)),
                "RD_CE_OVER_SRST": digits(reads.iter().map(|port| port.reset_needs_enable)),
                "RD_TRANSPARENCY_MASK": digits(reads.iter().flat_map(|port| port.transparent.clone())),
                "RD_COLLISION_X_MASK": digits(reads.iter().flat_map(|port| port.undefined.clone())),
                "RD_SRST_VALUE": values(0), "RD_ARST_VALUE": values(1),
                "RD_INIT_VALUE": digits(reads.iter().flat_map(|port| port.register.clone())),
            },
            "connections": {
                "WR_CLK": vec![2; writes.len()], "WR_ADDR": of_writes(|port| &port.address),
                "WR_EN": of_writes(|port| &port.enables), "WR_DATA": of_writes(|port| &port.data),
                "RD_CLK": vec![2; reads.len()], "RD_ADDR": nets(reads.iter().flat_map(|port| &port.address).collect()),
                "RD_EN": controls(0), "RD_SRST": controls(1), "RD_ARST": forces.collect::<Vec<_>>(), "RD_DATA": outputs,
            },
        });
        let ports = json!({
            "clk": {"direction": "input", "bits": [2]},
            "i": {"direction": "input", "bits": (3..3 + self.inputs).rev().collect::<Vec<_>>()},
            "o": {"direction": "output", "bits": outputs.iter().rev().collect::<Vec<_>>()},
        });
        json!({"modules": {"top": {"ports": ports, "cells": {"words": memory}}}}).to_string()
    }
}
