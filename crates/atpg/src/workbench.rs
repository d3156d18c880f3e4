//! One thread's simulators, and the three things that tasks do with them.

use stuckat_anneal::Sequence;
use stuckat_core::StdThreads;
use stuckat_kernel::engines::LaneMachine;
use stuckat_kernel::simd::Lanes;
use stuckat_netlist::Logic;
use stuckat_run::{LiveFault, Simulators};

use crate::control::Alarm;
use crate::fitness::{Counted, Fitness};
use crate::frontier::{Detection, Frontier};
use crate::options::Options;
use crate::subject::Subject;

/// The score of a sequence that detects its target.
pub(crate) const DETECTS: f32 = f32::INFINITY;

/// What sequences are scored for, from some state: activity in the good circuit, or the effect of a target fault.
#[derive(Clone, Copy)]
pub(crate) struct Objective<'a> {
    pub(crate) good: &'a [Logic],
    pub(crate) target: Option<&'a LiveFault>,
}

pub(crate) struct Workbench<'a> {
    pub(crate) subject: &'a Subject<'a>,
    simulators: Simulators,
    good: LaneMachine<'a>,
    /// The faulty circuit, or the good one a vector earlier.
    other: LaneMachine<'a>,
}

impl<'a> Workbench<'a> {
    pub(crate) fn new(subject: &'a Subject<'a>) -> Self {
        let good = LaneMachine::new(subject.model.program(), subject.settings.simd);
        Self { subject, simulators: Simulators::default(), other: good.clone(), good }
    }

    /// Takes a frontier through the sequence. If the alarm rings, the detections are right but not all.
    pub(crate) fn advance(&mut self, frontier: &mut Frontier, sequence: &Sequence, alarm: Alarm<'_>) -> Vec<Detection> {
        let on_this_thread = (&StdThreads::new(1) as _, &mut self.simulators);
        let result = frontier.advance(self.subject, &sequence.to_vectors().into(), on_this_thread, || alarm.rings());
        // This runs in a task, whose executor turns the panic back into an error.
        result.unwrap_or_else(|error| panic!("{error}"))
    }

    /// The fitness of up to 512 sequences, none of them empty. The first detection of the target ends the pass.
    pub(crate) fn score(&mut self, objective: Objective<'_>, sequences: &[Sequence], alarm: Alarm<'_>) -> Vec<f32> {
        let Options { gate_weight, flip_flop_weight, discount, .. } = *self.subject.options;
        let counted = if objective.target.is_some() { Counted::Opposite } else { Counted::AnyChange };
        let (program, simd) = (&**self.subject.model.program(), self.subject.settings.simd);
        let mut fitness = Fitness { program, simd, counted, gate_weight, flip_flop_weight };
        let mut ending = vec![Lanes::NONE; sequences.iter().map(Sequence::len).max().unwrap_or(0)];
        sequences.iter().enumerate().for_each(|(lane, sequence)| ending[sequence.len() - 1].set(lane));
        let (mut running, mut scores) = (Lanes::first(sequences.len()), [0.0; Lanes::COUNT]);
        self.reset(objective);
        for (step, ending) in ending.into_iter().enumerate() {
            let rows = |word| sequences.iter().map(move |sequence| sequence.row(step.min(sequence.len() - 1))[word]);
            let detecting = self.step(objective, rows) & running;
            if !detecting.is_empty() || alarm.rings() {
                detecting.iter().for_each(|lane| scores[lane] = DETECTS);
                break;
            }
            fitness.add([&self.good, &self.other], running, &mut scores);
            running = running & !ending;
            fitness.gate_weight *= discount;
            fitness.flip_flop_weight *= discount;
        }
        scores[..sequences.len()].to_vec()
    }

    /// Lane `l` plays the source's vectors `pick(l, 0)`, `pick(l, 1)` and so on, and holds the last one past its end.
    /// Gives what the first lane to detect the target has played, if one does within `most` vectors.
    pub(crate) fn race(
        &mut self,
        objective: Objective<'_>,
        source: &Sequence,
        most: usize,
        alarm: Alarm<'_>,
        pick: impl Fn(usize, usize) -> usize,
    ) -> Option<Sequence> {
        let row = |lane, step| source.row(pick(lane, step).min(source.len() - 1));
        self.reset(objective);
        let (last, winner) = (0..most).take_while(|_| !alarm.rings()).find_map(|step| {
            let detecting = self.step(objective, |word| (0..Lanes::COUNT).map(move |lane| row(lane, step)[word]));
            Some((step, detecting.iter().next()?))
        })?;
        let mut played = Sequence::new(source.width());
        (0..=last).for_each(|step| played.push_packed(row(winner, step)));
        Some(played)
    }

    fn reset(&mut self, Objective { good, target }: Objective<'_>) {
        self.good.reset(good);
        self.other.clear_faults();
        if let Some(fault) = target {
            self.other.reset(&fault.faulty_state(good));
            self.other.inject(fault.site(), Lanes::ALL);
        }
    }

    /// Clocks and applies one vector in each lane, given as the lanes' words. Gives the lanes that detect the target.
    #[inline]
    fn step<I: Iterator<Item = u64>>(&mut self, objective: Objective<'_>, words: impl Fn(usize) -> I) -> Lanes {
        let Self { good, other, subject, .. } = self;
        if objective.target.is_some() {
            good.clock();
            other.clock();
        } else {
            std::mem::swap(good, other);
            good.clock_from(other);
        }
        (0..subject.model.circuit().inputs().len().div_ceil(64))
            .for_each(|word| good.set_input_word(word, words(word)));
        good.settle();
        if objective.target.is_none() {
            return Lanes::NONE;
        }
        other.copy_inputs(good);
        other.settle();
        good.opposite_outputs(other)
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use stuckat_netlist::{Circuit, CircuitBuilder, SplitMix64, Status, Test};
    use stuckat_testkit::{Case, reference};

    use super::*;
    use crate::control::Control;
    use crate::frontier::part;

    static CONTROL: Control = Control::new();
    pub(crate) static SILENT: Alarm<'_> = Alarm { control: &CONTROL, deadline: None };

    pub(crate) fn subject<'a>(circuit: &'a Circuit, options: &'a Options) -> Subject<'a> {
        Subject { model: stuckat_run::Model::new(circuit), settings: stuckat_core::Settings::default(), options }
    }

    #[test]
    fn the_lanes_detect_a_carried_fault_at_the_same_vector_as_the_reference() {
        let (options, mut detected) = (Options::default(), 0);
        for seed in 0..40 {
            let (mut case, mut random) =
                (if seed == 0 { Case::large(0) } else { Case::random(seed) }, SplitMix64::new(seed));
            let sequence = Sequence::random(case.circuit.inputs().len(), 12, &mut random);
            case.test = Test::from(sequence.to_vectors());
            case.faults.truncate(300);
            let (subject, right) = (subject(&case.circuit, &options), reference::statuses(&case.job()));
            let mut bench = Workbench::new(&subject);
            let live = case
                .faults
                .iter()
                .enumerate()
                .map(|(at, &fault)| LiveFault::new(at, subject.model.program().site(fault)));
            let mut frontier = Frontier { good: case.start.clone(), live: live.collect() };
            bench.advance(&mut frontier, &part(&sequence, 0..3), SILENT);
            let rests: Vec<Sequence> = (4..=12).map(|end| part(&sequence, 3..end)).collect();
            for fault in &frontier.live {
                let objective = Objective { good: &frontier.good, target: Some(fault) };
                let shortest = bench.score(objective, &rests, SILENT).iter().position(|&score| score == DETECTS);
                let raced = bench.race(objective, &sequence, 9, SILENT, |_, step| 3 + step);
                let Status::Detected { vector } = right[fault.index()] else {
                    assert_eq!((shortest, raced), (None, None), "seed {seed}");
                    continue;
                };
                assert_eq!((shortest, raced.as_ref()), (Some(vector as usize - 3), rests.get(vector as usize - 3)));
                detected += 1;
            }
        }
        assert!(detected > 100);
    }

    #[test]
    fn activity_is_the_discounted_sum_of_the_changes() {
        let mut builder = CircuitBuilder::new("delay");
        let [input, delayed] = ["input", "delayed"].map(|name| builder.net(name));
        builder.input(input).unwrap();
        builder.flip_flop(delayed, input, Logic::X).unwrap();
        builder.output(delayed);
        let circuit = builder.finish().unwrap();
        let options = Options { gate_weight: 0.0, flip_flop_weight: 8.0, discount: 0.5, ..Options::default() };
        let sequences = ["0000", "1", "1010", "0011"].map(|bits| {
            let mut sequence = Sequence::new(1);
            bits.chars().for_each(|bit| sequence.push_with(|_| bit == '1'));
            sequence
        });
        let objective = Objective { good: &[Logic::Zero], target: None };
        let scores = Workbench::new(&subject(&circuit, &options)).score(objective, &sequences, SILENT);
        assert_eq!(scores, [0.0, 8.0, 8.0 + 4.0 + 2.0 + 1.0, 2.0]);
    }
}
