//! Static compaction: drops each vector whose faults the others detect too.

use stuckat_anneal::Sequence;
use stuckat_kernel::program::Site;
use stuckat_netlist::SplitMix64;
use stuckat_solve::combinational::{Block, Cube};

use super::Setting;

/// Loads as many vectors as fit, from that one on. Gives a bit for each.
pub(super) fn load_vectors(block: &mut Block<'_>, vectors: &Sequence, first: usize) -> u64 {
    let count = (vectors.len() - first).min(Block::VECTORS);
    block.load(|column| (0..count).fold(0, |bits, bit| bits | u64::from(vectors.get(first + bit, column)) << bit));
    u64::MAX >> (Block::VECTORS - count)
}

/// Loads the cube, with other random don't-cares in each vector.
pub(super) fn random_fill(block: &mut Block<'_>, cube: &Cube<'_>, random: &mut SplitMix64) {
    block.load(|column| cube.input(column).map_or_else(|| random.next_u64(), |value| u64::from(value).wrapping_neg()));
}

/// Each vector that stays is the only one to detect some of the faults.
pub(super) fn without_spare_vectors(
    setting: &Setting<'_>,
    faults: impl Iterator<Item = usize>,
    vectors: &Sequence,
) -> Sequence {
    let sites: Vec<Site> = faults.map(|fault| setting.sites[fault]).collect();
    let mut block = Block::new(setting.program);
    // Simulating twice takes the place of a table of all faults by all vectors.
    let mut detections = |first| {
        let loaded = load_vectors(&mut block, vectors, first);
        block.detections(sites.iter().copied()).into_iter().map(move |detecting| detecting & loaded).enumerate()
    };
    let firsts = || (0..vectors.len()).step_by(Block::VECTORS);
    let mut counts = vec![0; sites.len()];
    firsts().flat_map(&mut detections).for_each(|(fault, detecting)| counts[fault] += detecting.count_ones());

    let mut kept = Sequence::new(setting.width());
    for first in firsts() {
        let detections: Vec<(usize, u64)> = detections(first).filter(|&(_, detecting)| detecting != 0).collect();
        for vector in first..vectors.len().min(first + Block::VECTORS) {
            let own = || detections.iter().filter(|&&(_, detecting)| detecting >> (vector - first) & 1 == 1);
            if own().any(|&(fault, _)| counts[fault] == 1) {
                kept.push_packed(vectors.row(vector));
            } else {
                own().for_each(|&(fault, _)| counts[fault] -= 1);
            }
        }
    }
    kept
}
