//! Dynamic compaction: builds each vector for one hard fault, and for as many others as fit into its don't-cares.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use stuckat_anneal::Sequence;
use stuckat_core::RunError;
use stuckat_netlist::SplitMix64;
use stuckat_solve::combinational::{Block, Cube, Targeter};

use super::Setting;
use super::cover::{random_fill, without_spare_vectors};
use super::settlement::{Fate, Settlement};
use crate::control::{Alarm, Stop};
use crate::workers::{Workers, scaled};

/// The work for one vector's further faults, and the solver's part of it: a fixed part, and a part for each node.
const VECTOR_WORK: [u64; 2] = [4_000_000, 50];
const SOLVER_WORK: [u64; 2] = [1_000_000, 30];
/// The test is packed again while that makes it shorter, within so many passes and so much work.
const MOST_PASSES: usize = 4;
const REPACKING_WORK: u64 = 500_000_000;
/// On a small circuit both would dwarf the settling. So they are also limited to these multiples of faults times nodes.
const SOLVER_SHARE: f64 = 0.125;
const REPACKING_SHARE: f64 = 12.0;

/// A short test for all that the settlement detects, and what cut the work on it short, if anything did.
pub(super) fn pack(
    setting: &Setting<'_>,
    settlement: &Settlement,
    workers: &mut Workers<'_>,
    alarm: Alarm<'_>,
) -> Result<(Sequence, Option<Stop>), RunError> {
    let with_witness = |(fault, &fate): (usize, &Fate)| match fate {
        Fate::Detected(witness) => Some(Target { fault, witness }),
        Fate::Open | Fate::Undetectable => None,
    };
    let mut targets: Vec<Target> = settlement.fates.iter().enumerate().filter_map(with_witness).collect();
    let size = targets.len() as f64 * setting.program.node_count() as f64;
    let most_work = REPACKING_WORK.min((REPACKING_SHARE * size) as u64);
    let mut packer = Packer {
        solver_work: scaled(SOLVER_WORK, setting.program).min((SOLVER_SHARE * size) as u64),
        setting,
        witnesses: &settlement.vectors,
        targeter: Targeter::new(setting.program, &setting.costs),
        block: Block::new(setting.program),
        random: SplitMix64::new(workers.random.next_u64()),
        waits: vec![0; setting.sites.len()],
    };
    let mut best = settlement.vectors.clone();
    for _ in 0..MOST_PASSES {
        // The faults that made the last test long go first, and before there is one, those that were found last.
        targets.sort_by_key(|target| Reverse((packer.waits[target.fault], target.witness)));
        let (mut vectors, stop) = packer.pack(targets.clone(), || workers.agree(alarm))?;
        if stop.is_none() {
            vectors = without_spare_vectors(setting, targets.iter().map(|target| target.fault), &vectors);
        }
        let is_shorter = vectors.len() < best.len();
        if is_shorter {
            best = vectors;
        }
        if stop.is_some() || !is_shorter || packer.targeter.work() > most_work {
            return Ok((best, stop));
        }
    }
    Ok((best, None))
}

/// A fault, and a vector of the settlement that detects it.
#[derive(Clone, Copy)]
struct Target {
    fault: usize,
    witness: usize,
}

struct Packer<'a> {
    setting: &'a Setting<'a>,
    witnesses: &'a Sequence,
    targeter: Targeter<'a>,
    block: Block<'a>,
    random: SplitMix64,
    /// The solver's work for one vector.
    solver_work: u64,
    /// For each fault, how many vectors of all the passes were begun before it was detected.
    waits: Vec<u32>,
}

impl<'a> Packer<'a> {
    /// One pass. If it is stopped, the witnesses stand in for the vectors that it has not built.
    fn pack(
        &mut self,
        mut left: Vec<Target>,
        stop: impl Fn() -> Result<Option<Stop>, RunError>,
    ) -> Result<(Sequence, Option<Stop>), RunError> {
        let mut vectors = Sequence::new(self.setting.width());
        while !left.is_empty() {
            if let Some(stop) = stop()? {
                let witnesses: BTreeSet<usize> = left.iter().map(|target| target.witness).collect();
                witnesses.into_iter().for_each(|witness| vectors.push_packed(self.witnesses.row(witness)));
                return Ok((vectors, Some(stop)));
            }
            left.iter().for_each(|target| self.waits[target.fault] += 1);
            let cube = self.cube_for(&left);
            self.fill(&cube, &mut left, &mut vectors);
        }
        Ok((vectors, None))
    }

    /// A cube for the first target, and for those of the others that fit.
    fn cube_for(&mut self, targets: &[Target]) -> Cube<'a> {
        let Self { setting, witnesses, targeter, random, solver_work, .. } = self;
        let (mut cube, first) = (setting.held.clone(), setting.sites[targets[0].fault]);
        if !targeter.extend_by_path(&mut cube, first) {
            targeter.extend_from(&mut cube, first, |column| witnesses.get(targets[0].witness, column));
        }
        let last_work = targeter.work() + scaled(VECTOR_WORK, setting.program);
        let mut solver_work_left = *solver_work;
        for site in targets[1..].iter().map(|target| setting.sites[target.fault]) {
            if cube.dont_cares() == 0 || targeter.work() > last_work {
                break;
            }
            if !targeter.is_blocked(&cube, site) && !targeter.extend_by_path(&mut cube, site) && solver_work_left > 0 {
                let before = targeter.work();
                targeter.extend_by_solver(&mut cube, site, random);
                solver_work_left = solver_work_left.saturating_sub(targeter.work() - before);
            }
        }
        cube
    }

    /// Appends the best of a block of random fills, and drops the targets that it detects.
    fn fill(&mut self, cube: &Cube<'_>, targets: &mut Vec<Target>, vectors: &mut Sequence) {
        random_fill(&mut self.block, cube, &mut self.random);
        let detections = self.block.detections(targets.iter().map(|target| self.setting.sites[target.fault]));
        assert_eq!(detections[0], u64::MAX, "every fill of a fault's cube detects it");
        let mut gains = [0.0f32; Block::VECTORS];
        for &detecting in detections.iter().filter(|&&detecting| detecting != 0 && detecting != u64::MAX) {
            // A fault that few fills detect is unlikely to fall to a later vector by chance.
            let worth = 1.0 / detecting.count_ones() as f32;
            (0..)
                .zip(&mut gains)
                .for_each(|(fill, gain)| *gain += worth * f32::from(u8::from(detecting >> fill & 1 == 1)));
        }
        let best = (0..Block::VECTORS).max_by(|&a, &b| gains[a].total_cmp(&gains[b])).unwrap_or(0);
        vectors.push_with(|column| self.block.input(best, column));
        let mut detections = detections.into_iter();
        targets.retain(|_| detections.next().is_some_and(|detecting| detecting >> best & 1 == 0));
    }
}
