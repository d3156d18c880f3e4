//! A job as the kernel sees it: a synchronous program, with a test and a start state for that.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use stuckat_core::{GoodValues, RunError};
use stuckat_kernel::engines::Stimulus;
use stuckat_kernel::faults::LiveFault;
use stuckat_kernel::good::{GoodMachine, Trace};
use stuckat_kernel::program::{Program, Site};
use stuckat_kernel::screen::{InputsAhead, UnknownScreen};
use stuckat_netlist::{Fault, Line, Logic, NetId, NetRole, Reader, Sightings, Test};
use stuckat_unroll::Framing;

use crate::engine::WaveEngine;
use crate::job::Job;
use crate::model::{Compiled, Method, Model};
use crate::recording::Recording;

/// The one place that knows how a job's circuit was made synchronous. For a plain circuit it changes nothing.
#[doc(hidden)]
pub struct LoweredJob<'a> {
    job: Job<'a>,
    model: Model,
    compiled: Arc<Compiled>,
    test: Cow<'a, Test>,
    start: Vec<Logic>,
    recording: Option<Arc<Recording>>,
    stimulus: OnceLock<Arc<Stimulus>>,
    inputs_ahead: OnceLock<InputsAhead>,
}

/// The program that takes the job's test, and that test in the form that it takes.
fn compile<'a>(model: &Model, job: &Job<'a>) -> (Arc<Compiled>, Cow<'a, Test>) {
    match job.test().steps().map(|steps| Framing::new(job.circuit(), steps)) {
        None => (Arc::clone(model.for_patterns()), Cow::Borrowed(job.test())),
        Some(Some(framing)) => (model.for_schedule(framing.schedule()), Cow::Owned(framing.into_test())),
        Some(None) => (model.recorded(), Cow::Borrowed(job.test())),
    }
}

impl Job<'_> {
    /// Fails if it needs the wave kernel, which has no arrays, and its memories are too large to be lowered.
    pub(crate) fn check_memories(self) -> Result<Self, RunError> {
        let user = if self.has_upsets() {
            "simulating upsets in waves"
        } else {
            "simulating clock faults, loops through latches, or writes without one edge"
        };
        let has_clocks = self.circuit().clocking().is_some() || self.test().steps().is_some();
        let Some(cause) = self.circuit().check_lowering(user).err().filter(|_| has_clocks) else { return Ok(self) };
        let (compiled, _) = compile(&self.model(), &self);
        let is_recorded = matches!(compiled.method, Method::Recorded);
        let has_wave_upsets = self.has_upsets() && !matches!(compiled.method, Method::Plain { .. });
        if is_recorded || has_wave_upsets || self.faults().iter().any(|&fault| compiled.method.fault(fault).is_none()) {
            return Err(RunError::InvalidJob(cause));
        }
        Ok(self)
    }
}

impl Method {
    /// The program's fault that stands for one of the circuit, if any can.
    #[inline]
    fn fault(&self, fault: Fault) -> Option<Fault> {
        match (self, fault.line) {
            (&Self::Plain { nets }, Line::Net(net) | Line::Branch(Reader::Pin { gate: net, .. })) => {
                (net.index() < nets).then_some(fault)
            }
            (Self::Plain { .. }, Line::Branch(Reader::Output(_))) => Some(fault),
            (Self::Unrolled(unrolled), _) => unrolled.fault(fault),
            (Self::Recorded, _) => None,
        }
    }
}

impl<'a> LoweredJob<'a> {
    pub fn new(job: &Job<'a>) -> Self {
        let model = job.model();
        let (compiled, test) = compile(&model, job);
        let start = match &compiled.method {
            Method::Plain { .. } => job.start().to_vec(),
            Method::Unrolled(unrolled) => unrolled.start(job.start()),
            Method::Recorded => Vec::new(),
        };
        let (stimulus, inputs_ahead) = (OnceLock::new(), OnceLock::new());
        let mut lowered = Self { job: *job, model, compiled, test, start, recording: None, stimulus, inputs_ahead };
        if let Method::Recorded = lowered.compiled.method {
            let (outputs, simd) = (job.circuit().outputs().len(), job.settings().simd);
            let recording = Recording::new(lowered.model.waves(), lowered.stimulus(), outputs, simd);
            lowered.test = Cow::Owned(recording.test());
            lowered.recording = Some(recording);
        }
        lowered
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.compiled.program
    }

    /// The program's test, which has as many vectors as the job's and the same restarts.
    pub fn test(&self) -> &Test {
        &self.test
    }

    /// The program's start state.
    pub fn start(&self) -> &[Logic] {
        &self.start
    }

    /// The good circuit, before the first vector.
    pub fn good_machine(&self) -> GoodMachine<'a> {
        GoodMachine::on(self.program(), self.test.clone(), &self.start).with_simd(self.job.settings().simd)
    }

    /// The X screen, for faults that stand before that vector of the trace.
    pub(crate) fn unknown_screen(&self, trace: &Trace, vector: usize) -> UnknownScreen<'_> {
        let inputs = self.inputs_ahead.get_or_init(|| InputsAhead::new(&self.test));
        UnknownScreen::new(self.program(), (vector, trace.state(self.program(), vector)), inputs, &self.start)
    }

    fn stimulus(&self) -> &Arc<Stimulus> {
        self.stimulus.get_or_init(|| {
            let start = self.job.circuit().lowered_start(self.job.start());
            Arc::new(Stimulus { test: self.job.test().clone(), start })
        })
    }

    /// The engine for the faults whose sites are [in waves](Site::is_in_waves).
    pub(crate) fn wave_engine(&self) -> WaveEngine {
        WaveEngine { program: Arc::clone(self.model.waves()), stimulus: Arc::clone(self.stimulus()) }
    }

    /// Where a fault sits: in the program if that can stand for it, and else in the wave kernel's.
    #[inline]
    pub(crate) fn site(&self, fault: Fault) -> Site {
        let in_program = self.compiled.method.fault(fault);
        in_program.map_or_else(|| self.model.waves().site(fault), |fault| self.program().site(fault))
    }

    /// Whether the program has the circuit's own flip-flops, and one step for each vector.
    pub(crate) fn is_plain(&self) -> bool {
        matches!(self.compiled.method, Method::Plain { .. })
    }

    /// The job's fault at that place, with the good state and before the first vector.
    pub(crate) fn live_fault(&self, index: usize, so_far: Sightings) -> LiveFault {
        let strike = self.job.strikes().get(index);
        let site = match strike {
            None => self.site(self.job.faults()[index]),
            // An unrolled circuit has no place between a step and its observation, and lacks storage that nothing reads.
            Some(_) if !self.is_plain() => self.model.waves().nowhere(),
            Some(_) => Site::NOWHERE,
        };
        let mut fault = LiveFault::new(index, site);
        fault.set_goal(self.job.goal(), so_far);
        strike.inspect(|&&vector| fault.set_observable_until(vector + 1));
        fault
    }

    /// A number by which neighbours in the circuit sort next to each other, and sites in waves after all others.
    #[inline]
    pub(crate) fn place(&self, site: Site) -> usize {
        if site.is_in_waves() {
            self.program().node_count() + self.model.waves().place(site.node())
        } else {
            self.program().place(site.node())
        }
    }

    /// The bits in the state of a fault with that site.
    pub(crate) fn state_bits(&self, site: Site) -> usize {
        if site.is_in_waves() { self.model.waves().state_bits() } else { self.start.len() }
    }

    /// The value of a net of the job's circuit, at a vector of the trace.
    pub(crate) fn value(&self, trace: &Trace, net: NetId, vector: usize) -> Logic {
        let circuit = self.job.circuit();
        match &self.compiled.method {
            &Method::Plain { nets } if net.index() >= nets => {
                circuit.driver(net).evaluate(circuit.pins(net).iter().map(|&pin| self.value(trace, pin, vector)))
            }
            Method::Unrolled(unrolled) => trace.value(self.program(), unrolled.net(net), vector),
            Method::Plain { .. } | Method::Recorded => trace.value(self.program(), net, vector),
        }
    }

    /// The vectors of one of the trace's blocks at which a net is 1, and those at which it is 0. A net of a clock tree
    /// that was put aside has neither.
    pub(crate) fn rails(&self, trace: &Trace, net: NetId, block: usize) -> [u64; 2] {
        let net = match &self.compiled.method {
            &Method::Plain { nets } if net.index() >= nets => return [0; 2],
            Method::Unrolled(unrolled) => unrolled.net(net),
            Method::Plain { .. } | Method::Recorded => net,
        };
        let waveform = trace.waveform(self.program(), net, block);
        [waveform.ones, waveform.zeros]
    }

    /// The values of the job's nets over the whole test, given those of the program's.
    pub(crate) fn values(&self, of_program: GoodValues) -> GoodValues {
        let nets = self.job.circuit().net_count();
        let held = |net| [false, true].map(|value| of_program.has_held(net, value));
        let mut all = match (&self.compiled.method, &self.recording) {
            (Method::Unrolled(unrolled), _) => unrolled.values_held(held),
            (_, Some(recording)) => recording.values_held(),
            _ if of_program.net_count() == nets => return of_program,
            _ => (0..of_program.net_count()).map(NetId::from_index).map(held).collect(),
        };
        // Of the nets that a plain form lacks, only the clock's have faults. They have both levels in every vector.
        let is_pulsed = |net| !self.test.is_empty() && self.job.circuit().role(net) != NetRole::Inner;
        all.truncate(nets);
        all.extend((all.len()..nets).map(|net| [is_pulsed(NetId::from_index(net)); 2]));
        GoodValues::new(all, of_program.unknown_outputs_at_end())
    }
}
