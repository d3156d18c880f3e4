//! A compiled circuit.

use std::sync::{Arc, Mutex, OnceLock};

use stuckat_core::lock;
use stuckat_kernel::engines::WaveProgram;
use stuckat_kernel::program::Program;
use stuckat_netlist::Circuit;
use stuckat_unroll::{Schedule, Unrolled};

use crate::recording::recording_circuit;

/// The compilations for waveforms that a model keeps.
const KEPT_SCHEDULES: usize = 4;

/// A circuit compiled for simulation: its logic, a site for every fault, and the outputs at which they are observed.
///
/// It knows nothing of threads. Clones share their memory, so any number of runs on any number of threads can use one
/// compilation. A waveform with more steps than a pattern file needs a further one, which tests of its shape share.
#[derive(Clone, Debug)]
pub struct Model(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    circuit: Circuit,
    clocked: OnceLock<Circuit>,
    for_patterns: OnceLock<Arc<Compiled>>,
    for_waveforms: Mutex<Vec<(Schedule, Arc<Compiled>)>>,
    recorded: OnceLock<Arc<Compiled>>,
    waves: OnceLock<Arc<WaveProgram>>,
}

/// A synchronous program, and how it stands for the circuit.
#[derive(Debug)]
pub(crate) struct Compiled {
    pub program: Arc<Program>,
    pub method: Method,
}

#[derive(Debug)]
pub(crate) enum Method {
    /// It is the circuit's plain form, which has the first so many of its nets.
    Plain {
        nets: usize,
    },
    Unrolled(Box<Unrolled>),
    /// It only shows a [recording](crate::recording) of the good circuit. The wave kernel takes every fault.
    Recorded,
}

impl Compiled {
    fn new(circuit: &Circuit, method: Method) -> Arc<Self> {
        Arc::new(Self { program: Arc::new(Program::new(circuit)), method })
    }
}

impl Model {
    /// Compiles the circuit. If it has clock gates, latches or several clocks, that waits for the first test.
    pub fn new(circuit: &Circuit) -> Self {
        let model = Self(Arc::new(Shared {
            circuit: circuit.clone(),
            clocked: OnceLock::new(),
            for_patterns: OnceLock::new(),
            for_waveforms: Mutex::default(),
            recorded: OnceLock::new(),
            waves: OnceLock::new(),
        }));
        if !circuit.needs_waves() {
            model.for_patterns();
        }
        model
    }

    /// The circuit.
    pub fn circuit(&self) -> &Circuit {
        &self.0.circuit
    }

    /// Whether the two come from one compilation.
    pub fn is_clone_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// What the kernel works on for a pattern file. It has the circuit's own nets and faults only if that is plain.
    #[doc(hidden)]
    pub fn program(&self) -> &Arc<Program> {
        &self.for_patterns().program
    }

    pub(crate) fn for_patterns(&self) -> &Arc<Compiled> {
        self.0.for_patterns.get_or_init(|| {
            match self.circuit().plain_form().filter(|_| !self.circuit().needs_waves()) {
                Some(plain) => Compiled::new(plain, Method::Plain { nets: plain.net_count() }),
                None => self.unroll(&Schedule::of_patterns(self.circuit())),
            }
        })
    }

    pub(crate) fn for_schedule(&self, schedule: &Schedule) -> Arc<Compiled> {
        let mut kept = lock(&self.0.for_waveforms);
        if let Some((_, compiled)) = kept.iter().find(|(other, _)| other == schedule) {
            return Arc::clone(compiled);
        }
        kept.truncate(KEPT_SCHEDULES - 1);
        kept.insert(0, (schedule.clone(), self.unroll(schedule)));
        Arc::clone(&kept[0].1)
    }

    /// The circuit as waves need it: with its clocks as nets, and its memories as flip-flops. If those are too large
    /// for that, no job that needs waves is accepted.
    fn clocked(&self) -> &Circuit {
        let clocked = self.0.clocked.get_or_init(|| self.circuit().with_clock_tree());
        if clocked.check_lowering("waves").is_ok() { clocked.with_memories_lowered() } else { clocked }
    }

    fn unroll(&self, schedule: &Schedule) -> Arc<Compiled> {
        let Some(unrolled) = Unrolled::new(self.circuit(), schedule) else { return self.recorded() };
        Compiled::new(&unrolled.circuit().clone(), Method::Unrolled(Box::new(unrolled)))
    }

    pub(crate) fn recorded(&self) -> Arc<Compiled> {
        let compile = || Compiled::new(&recording_circuit(self.clocked()), Method::Recorded);
        Arc::clone(self.0.recorded.get_or_init(compile))
    }

    pub(crate) fn waves(&self) -> &Arc<WaveProgram> {
        self.0.waves.get_or_init(|| Arc::new(WaveProgram::new(self.clocked())))
    }
}
