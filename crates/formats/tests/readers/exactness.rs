//! Whatever the reader leaves out of a one-clock circuit's dump changes no response, with any fault or none.

use stuckat_formats::{Input, Sampling, read_vcd};
use stuckat_netlist::{Logic, SplitMix64, Steps, Test, Vectors};
use stuckat_testkit::reference;

use crate::support::module;

const DESIGNS: [&str; 6] = [
    "$_DFF_PN0_ f(.C(clk), .R(a), .D(d), .Q(y));",
    "$_DFF_NP1_ f(.C(clk), .R(a), .D(d), .Q(q)); $_DFF_NN0_ g(.C(clk), .R(b), .D(q), .Q(y));",
    "$_DFF_PP0_ f(.C(clk), .R(a), .D(d), .Q(q)); $_DFF_PN1_ g(.C(clk), .R(a), .D(q), .Q(y));",
    "nand (r, a, b); $_DFF_PP0_ f(.C(clk), .R(r), .D(d), .Q(y));",
    "xor (r, a, b); $_DFF_PP1_ f(.C(clk), .R(r), .D(d), .Q(y));",
    "DFFSRX f(.CK(clk), .RN(a), .S(b), .D(d), .Q(y));",
];

/// Rows of `a`, `b`, `d` and the clock, each unlike the one before.
fn random_rows(random: &mut SplitMix64) -> Vec<[Logic; 4]> {
    let mut rows = vec![[0; 4].map(|_| Logic::from(random.next_bool()))];
    for _ in 0..14 {
        let mut row = rows[rows.len() - 1];
        for (value, chance) in row.iter_mut().zip([0.3, 0.2, 0.4, 0.7]) {
            if random.chance(chance) {
                *value = if random.chance(0.04) { Logic::X } else { (*value != Logic::One).into() };
            }
        }
        rows.push(row);
    }
    rows.dedup();
    rows
}

fn dump(rows: &[[Logic; 4]]) -> String {
    let ports = ["a", "b", "d", "clk"].map(|name| format!("$var wire 1 {name} {name} $end ")).concat();
    let change = |(time, [a, b, d, clk]): (usize, &[Logic; 4])| format!("#{time} {a}a {b}b {d}d {clk}clk\n");
    format!(
        "$scope module t $end {ports} $enddefinitions $end {}",
        rows.iter().enumerate().map(change).collect::<String>()
    )
}

fn with_every_step(rows: &[[Logic; 4]], active: Logic) -> Test {
    let (mut vectors, mut steps, mut ends) = (Vectors::new(3), Vectors::new(5), Vec::new());
    for pair in rows.windows(2) {
        let is_observed = pair[0][3] != active && pair[1][3] == active;
        steps.push(&[&pair[0][..], &[is_observed.into()]].concat());
        if is_observed {
            vectors.push(&pair[0][..3]);
            ends.push(steps.len() as u32);
        }
    }
    Test::with_steps(vectors, Steps::new(3, steps, ends))
}

#[test]
fn the_test_that_is_read_gives_the_responses_of_all_the_steps() {
    for design in DESIGNS {
        let circuit = module("input clk, a, b, d, output y", &design.replace('$', "\\$")).unwrap().circuit;
        let (clocked, mut plain_tests) = (circuit.with_clock_faults(), 0);
        for seed in 0..300 {
            let mut random = SplitMix64::new(seed);
            let rows = random_rows(&mut random);
            let whole = with_every_step(&rows, (!circuit.clock_idles_high()).into());
            let input = Input::from_bytes("t.vcd", dump(&rows)).unwrap();
            let read = read_vcd(input, &circuit, Sampling::default()).unwrap().test;
            assert_eq!(read.vectors(), whole.vectors());
            plain_tests += usize::from(read.steps().is_none());
            let start = circuit.start_state(Some([Logic::Zero, Logic::One, Logic::X][random.below(3)]));
            for fault in clocked.all_faults().into_iter().map(Some).chain([None]) {
                let [found, wanted] = [&read, &whole].map(|test| reference::responses(&clocked, test, &start, fault));
                assert_eq!(found, wanted, "{design} {fault:?} {}", dump(&rows));
            }
        }
        assert!(circuit.needs_waves() || (10..290).contains(&plain_tests), "{design}: {plain_tests}");
    }
}
