//! The wave kernel as an engine's simulator.

use std::ops::Range;
use std::sync::Arc;

use super::machine::WaveMachine;
use super::program::WaveProgram;
use super::stimulus::Stimulus;
use crate::engines::{Simulator, SimulatorOptions, cut_evenly};
use crate::faults::{LiveFault, Observations};
use crate::good::Trace;
use crate::program::Program;

/// A round begins by evaluating every gate, which a shorter one would not repay.
const SHORTEST_ROUND: usize = 16;
const LONGEST_ROUND: usize = 256;

/// One thread's memory for the wave kernel. Of a trace it reads only the responses.
#[derive(Debug)]
pub struct WaveSimulator {
    machine: WaveMachine,
    /// The program of the run's traces.
    traced: Arc<Program>,
}

impl WaveSimulator {
    /// A simulator for one test.
    pub fn new(
        traced: &Arc<Program>,
        program: &Arc<WaveProgram>,
        stimulus: &Arc<Stimulus>,
        options: SimulatorOptions,
    ) -> Self {
        let observations = Observations::new(options.settings.drop_detected, options.records_syndromes);
        Self {
            machine: WaveMachine::new(program, stimulus, options.settings.simd, observations),
            traced: Arc::clone(traced),
        }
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

    fn run_group(&mut self, trace: &Trace, round: Range<usize>, faults: &mut [&mut LiveFault]) {
        assert!(faults.len() <= WaveMachine::CAPACITY, "too many faults for one group");
        self.machine.load(faults, round.start);
        for vector in round {
            if self.machine.has_live_faults() {
                self.machine.grade_vector(vector, &trace.response(&self.traced, vector));
            }
        }
        self.machine.unload(faults);
    }

    fn prepare(&mut self, _: &Trace, _: Range<usize>) {}
}
