//! One faulty circuit beside the good one, with every net observed. So it needs no simulator of its own.

use stuckat_core::RunError;
use stuckat_netlist::{Driver, Line, Logic, NetId, Observers, Probe, Rig};
use stuckat_run::{Batches, Job, MismatchKind, Plan, Run};

use crate::sim::Campaign;

/// The vectors whose differences are in memory at a time.
const STEP: usize = 64;

pub(super) struct Replay<'a> {
    campaign: &'a Campaign<'a>,
    rig: Rig,
    /// The net of each of the rig's outputs.
    pub nets: Vec<NetId>,
}

/// Both circuits at one vector.
pub(super) struct Moment<'m, 'r> {
    run: &'m mut Run<'r>,
    pub vector: usize,
    /// The nets that are known in the good circuit and have another value in the faulty one, in order.
    pub differing: &'m [(NetId, MismatchKind)],
}

impl Moment<'_, '_> {
    pub fn good(&mut self, net: NetId) -> Logic {
        self.run.good_value(net, self.vector)
    }

    pub fn difference(&self, net: NetId) -> Option<MismatchKind> {
        self.differing.binary_search_by_key(&net, |it| it.0).ok().map(|place| self.differing[place].1)
    }

    pub fn faulty(&mut self, net: NetId) -> Logic {
        match self.difference(net) {
            None => self.good(net),
            Some(MismatchKind::Opposite) => !self.good(net),
            Some(_) => Logic::X,
        }
    }
}

impl<'a> Replay<'a> {
    pub fn new(campaign: &'a Campaign<'a>) -> Self {
        let (good, circuit) = (campaign.good_job(), campaign.dut().tested_circuit());
        // A reader on the way to a clock would keep a clock gate from being unrolled as one.
        let is_data = circuit.data_lines();
        let is_shown = |&net: &NetId| {
            is_data(Line::Net(net)) || circuit.driver(net) == Driver::FlipFlop || circuit.has_faults(Line::Net(net))
        };
        let nets: Vec<NetId> = circuit.nets().filter(is_shown).collect();
        let observers = Observers { observed: nets.iter().copied().map(Probe::Net).collect(), ..Observers::default() };
        let faults = vec![campaign.choices.tested(campaign.faults()[0])];
        let rig =
            Rig { circuit: good.circuit().clone(), test: good.test().clone(), start: good.start().to_vec(), faults };
        Self { campaign, rig: campaign.choices.rig(rig, Some(&observers)), nets }
    }

    /// Shows `visit` the first so many vectors.
    pub fn run<E: From<RunError>>(
        &self,
        vectors: usize,
        mut visit: impl FnMut(&mut Moment<'_, '_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let Rig { circuit, test, start, faults } = &self.rig;
        let (test, mut settings) = (test.first(vectors), self.campaign.choices.settings);
        settings.screen = false;
        let job = Job::new(circuit, &test, start, faults)?.with_strikes(self.campaign.job().strikes())?;
        let plan = Plan::new(Batches::ONE_PER_THREAD).on_calling_thread().recording_syndromes();
        let mut run = Run::new(&job.with_settings(settings)?, plan, self.campaign.executor())?;
        for first in (0..vectors).step_by(STEP) {
            run.advance(STEP)?;
            let mut by_vector = vec![Vec::new(); STEP.min(vectors - first)];
            for mismatch in run.take_syndromes().into_iter().flat_map(|(_, syndrome)| syndrome) {
                by_vector[mismatch.vector as usize - first].push((self.nets[mismatch.output as usize], mismatch.kind));
            }
            for (vector, mut differing) in (first..).zip(by_vector) {
                differing.sort_unstable();
                visit(&mut Moment { run: &mut run, vector, differing: &differing })?;
            }
        }
        Ok(())
    }
}
