//! Makes a trace shorter, by trying 512 cuts at a time.

use stuckat_anneal::Sequence;
use stuckat_kernel::simd::Lanes;
use stuckat_netlist::SplitMix64;

use crate::model::Model;
use crate::simulator::{Simulator, filled};

/// Shortening ends after this much work, or after this many passes in a row that gain nothing.
const MOST_WORK: u64 = 300_000_000;
const PATIENCE: usize = 3;

/// Tries one size of cut in each 64 lanes, each lane at a place of its own. Gives the shortest trace that still ends
/// with the output true.
fn best_cut(
    simulator: &mut Simulator<'_>,
    read: &[usize],
    trace: &Sequence,
    random: &mut SplitMix64,
) -> Option<Sequence> {
    let len = trace.len();
    // The first lanes cut nothing but single vectors, and the others from a few to nearly all.
    let sizes: [usize; 8] = std::array::from_fn(|part| {
        let size = (len as f64).powf((part as f64 - random.unit()).max(0.0) / 7.0);
        (size.ceil() as usize).clamp(1, len - 1)
    });
    let places = sizes.map(|size| {
        let (places, shift) = (len - size, random.unit());
        std::array::from_fn::<_, 64, _>(|lane| ((lane as f64 + shift) * places as f64 / 64.0) as usize)
    });
    simulator.restart();
    for vector in 0..len - 1 {
        let mut running = Lanes::NONE;
        for part in (0..8).filter(|&part| vector + sizes[part] < len) {
            let past_cut = places[part].partition_point(|&place| place <= vector);
            let past_cut = u64::MAX.checked_shr(64 - past_cut as u32).unwrap_or(0);
            let bits = |vector, column| u64::from(trace.get(vector, column)).wrapping_neg();
            for &column in read {
                let (before, after) = (bits(vector, column), bits(vector + sizes[part], column));
                simulator.inputs_mut()[column].0[part] = (before & !past_cut) | (after & past_cut);
            }
            running.0[part] = u64::MAX;
        }
        if let Some(lane) = (simulator.settle() & running).iter().next() {
            let (place, mut shorter) = (places[lane / 64][lane % 64], trace.clone());
            shorter.remove(place..place + sizes[lane / 64]);
            shorter.truncate(vector + 1);
            return Some(shorter);
        }
        simulator.clock();
    }
    None
}

/// The trace up to where the output is first true, with what cuts can be found. `None` if the output never is.
pub fn shorten(model: &Model, mut trace: Sequence, seed: u64) -> Option<Sequence> {
    let (mut simulator, read, mut random) = (Simulator::new(model), model.read_inputs(), SplitMix64::new(seed));
    let first = (0..trace.len()).find(|&vector| {
        read.iter().for_each(|&column| simulator.inputs_mut()[column] = filled(trace.get(vector, column)));
        let is_bad = simulator.settle().get(0);
        simulator.clock();
        is_bad
    })?;
    trace.truncate(first + 1);
    let (mut work, mut failures) = (0, 0);
    while trace.len() > 1 && work < MOST_WORK && failures < PATIENCE {
        work += trace.len() as u64 * (simulator.cycle_work() + 24 * read.len() as u64 + 100);
        match best_cut(&mut simulator, &read, &trace, &mut random) {
            Some(shorter) => (trace, failures) = (shorter, 0),
            None => failures += 1,
        }
    }
    Some(trace)
}
