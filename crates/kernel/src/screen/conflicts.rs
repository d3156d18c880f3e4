//! When each fault last sits on a marked line and would change it.

use super::segments::Segments;
use super::sweep::Sweep;
use super::sweep_code::SweepCode;
use crate::program::{Effect, Program, Site, Terminal};
use crate::simd::Word;

/// Conflicts are dated to within so many segments, which are a byte of a marking.
const SEGMENTS_IN_PERIOD: usize = 8;

/// A node with a fault whose last conflict is not known yet.
#[derive(Clone, Copy)]
struct OpenNode {
    step: u32,
    /// Its place in the list of all open nodes.
    place: u32,
    /// For each effect, a bit for each marking that had a conflict in a later stretch. All are set if it has no fault.
    met: [u8; Effect::ALL.len()],
    /// For each of [`Sweep::reliances`], a byte for each marking, with a bit for each period in which there was one.
    reliances: [u64; 3],
}

impl OpenNode {
    /// For each marking, the periods in which it has a conflict with the fault.
    #[inline(always)]
    fn conflicts(&self, effect: Effect) -> [u8; 8] {
        let [on_ones, on_a_zero, on_b_zero] = self.reliances;
        let periods = match effect.stuck() {
            (_, false) => on_ones,
            (Terminal::Output, true) => on_a_zero | on_b_zero,
            (Terminal::PinA, true) => on_a_zero,
            (Terminal::PinB, true) => on_b_zero,
        };
        periods.to_le_bytes()
    }

    /// The markings that have a conflict with the fault in that period or later.
    #[inline(always)]
    fn met_from(&self, effect: Effect, period: usize) -> u8 {
        let markings = self.conflicts(effect).map(|periods| periods >> period != 0);
        markings.iter().rev().fold(0, |bits, &has_one| bits << 1 | u8::from(has_one)) | self.met[effect as usize]
    }
}

/// The faults' conflicts, gathered from the last stretch of a test to the first.
pub(super) struct Conflicts {
    /// From the last step to the first, as a sweep goes.
    open_nodes: Vec<OpenNode>,
    /// For each node and effect, the end of the period in which the last of the markings came into conflict with it.
    observable_until: Vec<[u32; Effect::ALL.len()]>,
}

impl Conflicts {
    pub(super) fn new(program: &Program, sites: impl Iterator<Item = Site>) -> Self {
        let mut met = vec![[u8::MAX; Effect::ALL.len()]; program.node_count()];
        sites.for_each(|site| met[site.node()][site.effect as usize] = 0);
        let steps = SweepCode::of(program).nodes.iter().enumerate().rev();
        let open = |(step, &node): (usize, &u32)| OpenNode {
            step: step as u32,
            place: 0,
            met: met[node as usize],
            reliances: [0; 3],
        };
        let nodes = steps.map(open);
        Self {
            open_nodes: nodes.filter(|node| node.met.contains(&0)).collect(),
            observable_until: vec![[0; Effect::ALL.len()]; program.node_count()],
        }
    }

    pub(super) fn is_open(&self) -> bool {
        !self.open_nodes.is_empty()
    }

    pub(super) fn observable_until(&self, site: Site) -> u32 {
        self.observable_until[site.node()][site.effect as usize]
    }

    /// Starts on a part of the next stretch.
    pub(super) fn of_new_part(&self) -> PartConflicts {
        let watched = (0..).zip(&self.open_nodes).map(|(place, &node)| OpenNode { place, ..node });
        PartConflicts { watched: watched.collect(), closed: Vec::new() }
    }

    /// Takes in what was found in one part. The parts of a stretch must come from last to first.
    pub(super) fn add_part(&mut self, program: &Program, part: &PartConflicts, segments: &Segments) {
        let nodes = &SweepCode::of(program).nodes;
        for found in part.watched.iter().chain(&part.closed).filter(|found| found.reliances != [0; 3]) {
            let open = &mut self.open_nodes[found.place as usize];
            open.reliances = found.reliances;
            let until = &mut self.observable_until[nodes[open.step as usize] as usize];
            for effect in Effect::ALL {
                let (before, now) = (open.met[effect as usize], open.met_from(effect, 0));
                if before != u8::MAX && now == u8::MAX {
                    let new = (0..).zip(open.conflicts(effect)).filter(|(marking, _)| before >> marking & 1 == 0);
                    let periods = new.map(|(_, periods)| 8 - periods.leading_zeros() as usize).fold(8, usize::min);
                    until[effect as usize] = segments.end_of(SEGMENTS_IN_PERIOD * periods) as u32;
                }
                open.met[effect as usize] = now;
            }
            open.reliances = [0; 3];
        }
    }

    /// Ends a stretch, once all of its parts have been added.
    pub(super) fn end_stretch(&mut self) {
        self.open_nodes.retain(|open| open.met != [u8::MAX; Effect::ALL.len()]);
    }
}

/// The conflicts within one part of a stretch.
pub(super) struct PartConflicts {
    watched: Vec<OpenNode>,
    /// The nodes that this part can tell no more about.
    closed: Vec<OpenNode>,
}

impl PartConflicts {
    /// Takes a settled sweep back to the sources, and notes its conflicts on the way.
    #[inline(always)]
    pub(super) fn pass_back<W: Word>(&mut self, sweep: &mut Sweep<'_>) {
        let mut next = 0;
        for chunk in sweep.chunks() {
            sweep.pass_back::<W>(chunk.clone());
            while let Some(open) = self.watched.get_mut(next).filter(|open| open.step as usize >= chunk.start) {
                let [on_ones, on_a_zero, on_b_zero] = sweep.reliances::<W>(open.step as usize);
                open.reliances[0] |= on_ones.busy_bytes();
                open.reliances[1] |= on_a_zero.busy_bytes();
                open.reliances[2] |= on_b_zero.busy_bytes();
                next += 1;
            }
        }
    }

    /// Closes the nodes whose faults every marking meets in the part's last period, since no date could be later.
    #[inline(always)]
    pub(super) fn close_latest(&mut self, segments: &Segments) {
        let last_period = segments.present[0].ilog2() as usize / SEGMENTS_IN_PERIOD;
        let is_met =
            |open: &mut OpenNode| Effect::ALL.iter().all(|&effect| open.met_from(effect, last_period) == u8::MAX);
        self.closed.extend(self.watched.extract_if(.., is_met));
    }
}
