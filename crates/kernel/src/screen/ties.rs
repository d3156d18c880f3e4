//! How each of the eight markings chooses between two inputs that are both 0.
//!
//! Any choice is exact, but a fault is ruled out only if some marking keeps clear of it. So the circuit is cut into
//! eight regions, and each marking prefers the input that owes less to its own region.

use std::array::from_fn;

use crate::program::Program;

const MARKINGS: usize = 8;

/// A large circuit has several stripes of the order in each region, so that each of its parts gets all the markings.
const LONGEST_STRIPE: usize = 2048;

/// A region's influence is followed through so many clocks, and this much of it passes each.
const CLOCKS: usize = 3;
const KEPT_AT_CLOCK: f32 = 0.75;

/// For each node, a bit for each marking that breaks a tie in favour of pin `a`.
pub(super) fn preferences(program: &Program) -> Vec<u8> {
    let influences = influences(program);
    let preference = |node: usize| {
        let [a, b] = program.operands(node).map(|pin| pin.node());
        // Where the region says nothing, the markings still go different ways.
        let has_more_readers = program.readers_of(a).len() >= program.readers_of(b).len();
        let rules = [a < b, program.place(a) < program.place(b), has_more_readers, true];
        let prefers_a = |marking: usize| match (influences[a][marking], influences[b][marking]) {
            (on_a, on_b) if on_a == on_b => rules[marking % rules.len()] == (marking < rules.len()),
            (on_a, on_b) => on_a < on_b,
        };
        (0..MARKINGS).fold(0, |bits, marking| bits | u8::from(prefers_a(marking)) << marking)
    };
    (0..program.node_count()).map(preference).collect()
}

/// For each node and region: 1 if the node lies there, plus the mean of its pins' figures.
fn influences(program: &Program) -> Vec<[f32; MARKINGS]> {
    let count = program.node_count();
    let stripe_len = count.div_ceil(MARKINGS).min(LONGEST_STRIPE) as u32;
    let own = |node: usize| -> [f32; MARKINGS] {
        let region = program.places[node] / stripe_len % MARKINGS as u32;
        from_fn(|marking| f32::from(marking as u32 == region))
    };
    let mut influences = vec![[0.0; MARKINGS]; count];
    for _ in 0..CLOCKS {
        for (flip_flop, data) in program.flip_flop_nodes().zip(program.data_nodes()) {
            let (own, data) = (own(flip_flop), influences[data]);
            influences[flip_flop] = from_fn(|region| own[region] + KEPT_AT_CLOCK * data[region]);
        }
        for node in program.source_count()..count {
            let (own, [a, b]) = (own(node), program.operands(node).map(|pin| influences[pin.node()]));
            // A figure that faded to nothing would be slow to compute with.
            let mean = |region: usize| Some((a[region] + b[region]) / 2.0).filter(|&mean| mean > 1e-30).unwrap_or(0.0);
            influences[node] = from_fn(|region| own[region] + mean(region));
        }
    }
    influences
}
