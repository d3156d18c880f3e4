//! The fitness of 512 candidates at once: how much two machines differ, lane by lane.

use stuckat_core::Simd;
use stuckat_kernel::engines::LaneMachine;
use stuckat_kernel::program::Program;
use stuckat_kernel::simd::{Lanes, Vectorised, Word, dispatch};

/// Which differences count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Counted {
    /// The two values are not the same, X included.
    AnyChange,
    /// One is 0 and the other 1.
    Opposite,
}

/// How one vector is scored.
pub(crate) struct Fitness<'a> {
    pub(crate) program: &'a Program,
    pub(crate) simd: Simd,
    pub(crate) counted: Counted,
    /// What a difference in a gate of the compiled circuit adds.
    pub(crate) gate_weight: f32,
    /// What one in a flip-flop's next value adds.
    pub(crate) flip_flop_weight: f32,
}

impl Fitness<'_> {
    /// Adds the differences between two settled machines to the score of each of `lanes`.
    pub(crate) fn add(&self, machines: [&LaneMachine<'_>; 2], lanes: Lanes, scores: &mut [f32; Lanes::COUNT]) {
        let data = self.program.data_nodes();
        let parts = [(self.program.source_count()..data.start, self.gate_weight), (data, self.flip_flop_weight)];
        for (nodes, weight) in parts.into_iter().filter(|part| part.1 != 0.0) {
            let rails = machines.map(|machine| machine.rails(nodes.clone()));
            dispatch(self.simd, Tally { rails, counted: self.counted, weight, lanes, scores });
        }
    }
}

struct Tally<'a> {
    rails: [&'a [Lanes]; 2],
    counted: Counted,
    weight: f32,
    lanes: Lanes,
    scores: &'a mut [f32; Lanes::COUNT],
}

impl Vectorised for Tally<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        // Plane `p` holds bit `p` of every lane's count.
        let mut planes = [Lanes::NONE; 32];
        let planes = &mut planes[..(self.rails[0].len() / 2).max(4).ilog2() as usize + 1];
        match self.counted {
            Counted::AnyChange => count::<W, false>(self.rails, planes),
            Counted::Opposite => count::<W, true>(self.rails, planes),
        }
        let mut weight = self.weight;
        for &plane in &*planes {
            let plane = plane & self.lanes;
            if W::load(&plane).any() {
                add_to_lanes(self.scores, &plane, weight);
            }
            weight *= 2.0;
        }
    }
}

#[inline(always)]
fn add_to_lanes(scores: &mut [f32; Lanes::COUNT], lanes: &Lanes, weight: f32) {
    for (half, scores) in scores.as_chunks_mut::<32>().0.iter_mut().enumerate() {
        // Keeps the compiler from vectorising across the halves, with gathers.
        let bits = std::hint::black_box((lanes.0[half / 2] >> (half % 2 * 32)) as u32);
        for (bit, score) in scores.iter_mut().enumerate() {
            *score += if bits & 1 << bit != 0 { weight } else { 0.0 };
        }
    }
}

/// Eight nodes at a time go through a tree of full adders, so that only one carry in eight has to ripple.
#[inline(always)]
fn count<W: Word, const OPPOSITE: bool>([ours, theirs]: [&[Lanes]; 2], planes: &mut [Lanes]) {
    let ((our_eights, our_rest), (their_eights, their_rest)) = (ours.as_chunks::<16>(), theirs.as_chunks::<16>());
    let mut low = [W::splat(0); 3];
    for (ours, theirs) in our_eights.iter().zip(their_eights) {
        let mut carries = [W::splat(0); 8];
        for (node, carry) in carries.iter_mut().enumerate() {
            *carry = differs::<W, OPPOSITE>(ours, theirs, node);
        }
        for (plane, sum) in low.iter_mut().enumerate() {
            for pair in 0..4 >> plane {
                let (a, b) = (carries[2 * pair], carries[2 * pair + 1]);
                carries[pair] = a.and(b).or(a.xor(b).and(*sum));
                *sum = a.xor(b).xor(*sum);
            }
        }
        ripple(&mut planes[3..], carries[0]);
    }
    for (plane, sum) in planes.iter_mut().zip(low) {
        *plane = sum.lanes();
    }
    for node in 0..our_rest.len() / 2 {
        ripple(planes, differs::<W, OPPOSITE>(our_rest, their_rest, node));
    }
}

#[inline(always)]
fn differs<W: Word, const OPPOSITE: bool>(ours: &[Lanes], theirs: &[Lanes], node: usize) -> W {
    let ones = W::load(&ours[2 * node]).xor(W::load(&theirs[2 * node]));
    let zeros = W::load(&ours[2 * node + 1]).xor(W::load(&theirs[2 * node + 1]));
    if OPPOSITE { ones.and(zeros) } else { ones.or(zeros) }
}

#[inline(always)]
fn ripple<W: Word>(planes: &mut [Lanes], mut carry: W) {
    for plane in planes {
        let bits = W::load(plane);
        *plane = bits.xor(carry).lanes();
        carry = bits.and(carry);
    }
}

#[cfg(test)]
mod tests {
    use stuckat_netlist::SplitMix64;
    use stuckat_testkit::Case;

    use super::*;

    #[test]
    fn scores_match_a_count_made_one_lane_at_a_time() {
        for (seed, simd) in (0..12).flat_map(|seed| Simd::available().map(move |simd| (seed, simd))) {
            let case = if seed == 0 { Case::large(seed) } else { Case::random(seed) };
            let (program, mut random) = (Program::new(&case.circuit), SplitMix64::new(seed));
            let [ours, theirs] = [0, 1].map(|_| {
                let mut machine = LaneMachine::new(&program, simd);
                machine.reset(&case.start);
                machine.set_input_word(0, std::iter::repeat_with(|| random.next_u64()));
                machine.settle();
                machine
            });
            let lanes = Lanes(std::array::from_fn(|_| random.next_u64()));
            for counted in [Counted::AnyChange, Counted::Opposite] {
                let mut scores = [1.0; Lanes::COUNT];
                let fitness = Fitness { program: &program, simd, counted, gate_weight: 1.0, flip_flop_weight: 4096.0 };
                fitness.add([&ours, &theirs], lanes, &mut scores);
                for (lane, score) in scores.into_iter().enumerate() {
                    let differs = |&node: &usize| {
                        let [a, b] =
                            [&ours, &theirs].map(|side| [0, 1].map(|rail| side.rails(node..node + 1)[rail].get(lane)));
                        lanes.get(lane) && a != b && (counted == Counted::AnyChange || (a[0] | a[1]) & (b[0] | b[1]))
                    };
                    let gates = (program.source_count()..program.data_nodes().start).filter(differs).count();
                    let right = 1 + gates + 4096 * program.data_nodes().filter(differs).count();
                    assert_eq!(score, right as f32, "seed {seed}, {simd}, lane {lane}");
                }
            }
        }
    }
}
