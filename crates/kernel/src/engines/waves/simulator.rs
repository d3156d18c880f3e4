//! The wave kernel as an engine's simulator.

use std::ops::Range;
use std::sync::Arc;

use super::machine::WaveMachine;
use super::program::WaveProgram;
use super::stimulus::Stimulus;
use crate::engines::{Simulator, SimulatorOptions, cut_evenly};
use crate::faults::{LiveFault, Observations};
use crate::good::Trace;

/// A round begins by evaluating every gate, which a shorter one would not repay.
const SHORTEST_ROUND: usize = 16;
const LONGEST_ROUND: usize = 256;

/// One thread's memory for the wave kernel. It never looks at a trace.
#[derive(Debug)]
pub struct WaveSimulator(WaveMachine);

impl WaveSimulator {
    /// A simulator for one test.
    pub fn new(program: &Arc<WaveProgram>, stimulus: &Arc<Stimulus>, options: SimulatorOptions) -> Self {
        let observations = Observations::new(options.settings.drop_detected, options.records_syndromes);
        Self(WaveMachine::new(program, stimulus, options.settings.simd, observations))
    }
}

impl Simulator for WaveSimulator {
    fn round_end(&self, _: &Trace, left: Range<usize>, _: usize) -> usize {
        // Most faults fall early in a test.
        left.end.min(left.start + (left.start / 2).clamp(SHORTEST_ROUND, LONGEST_ROUND))
    }

    fn pack(&mut self, _: &Trace, _: Range<usize>, faults: &[Option<&mut LiveFault>], threads: usize) -> Vec<Vec<u32>> {
        cut_evenly(&(0..faults.len() as u32).collect::<Vec<_>>(), WaveMachine::CAPACITY, threads)
    }

    fn run_group(&mut self, _: &Trace, round: Range<usize>, faults: &mut [&mut LiveFault]) {
        assert!(faults.len() <= WaveMachine::CAPACITY, "too many faults for one group");
        self.0.load(faults, round.start);
        for vector in round {
            if self.0.has_live_faults() {
                self.0.run_vector(vector, |_, _, _| {});
            }
        }
        self.0.unload(faults);
    }

    fn prepare(&mut self, _: &Trace, _: Range<usize>) {}
}
