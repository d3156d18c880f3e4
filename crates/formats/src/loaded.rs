//! Hands what a reader parsed to the passes that lower it, and names the file in what comes back.

use stuckat_design::{
    Clock, ClockDomain, Design, Load, Lowered, Module, Obstacles, Surroundings, UnknownConstant, lines, lower,
    source_name,
};
use stuckat_netlist::{Circuit, NetId};

use crate::advice::{Lacks, Origin};
use crate::error::{ReadError, Warning};
use crate::files::Files;
use crate::image::read_image;
use crate::library::Library;
use crate::options::ReadOptions;

/// A circuit, and what else its file says.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadedCircuit {
    /// The circuit.
    pub circuit: Circuit,
    /// The warnings.
    pub warnings: Vec<Warning>,
    /// The main clock, if the file or the user names one. It is not an input of the circuit.
    pub clock: Option<Clock>,
    /// Every clock, with what it drives. The main one comes first. A `.bench` file has none.
    pub clock_domains: Vec<ClockDomain>,
    /// The number of library cells, without fillers, and without the clock's buffers if there is only one clock.
    pub cells: usize,
    /// The inputs that reach an asynchronous set or reset through gates.
    pub asynchronous_inputs: Vec<NetId>,
    /// The constant X values that the circuit reads, in the order of their lines.
    pub unknown_constants: Vec<UnknownConstant>,
    /// Its behavioural modules, memories and black boxes.
    pub surroundings: Surroundings,
    /// The file, as the user named it.
    pub file: String,
}

impl LoadedCircuit {
    pub(crate) fn new(lowered: Lowered, files: &Files) -> Self {
        let mut unknown_constants = lowered.unknown_constants;
        for constant in &mut unknown_constants {
            constant.file = files.place(Some(constant.line)).0;
            constant.line = lines::within_file(constant.line);
        }
        Self {
            circuit: lowered.circuit,
            warnings: lowered.warnings.into_iter().map(|warning| files.error(warning.line, warning.cause)).collect(),
            clock: lowered.clock,
            clock_domains: lowered.clock_domains,
            cells: lowered.cells,
            asynchronous_inputs: lowered.asynchronous_inputs,
            unknown_constants,
            surroundings: lowered.surroundings,
            file: files.name(0).to_owned(),
        }
    }

    /// Fails if the clock that the user named is nothing in the netlist: no net, and not the implied clock of any
    /// flip-flop. Such a name is a mistake, unless it is that of a signal at whose edges a waveform is to be sampled.
    pub fn check_clock_name(&self) -> Result<(), ReadError> {
        let is_nothing = |clock: &&Clock| {
            clock.is_implied && self.circuit.flip_flops().is_empty() && self.circuit.find_net(&clock.name).is_none()
        };
        let Some(Clock { name, .. }) = self.clock.as_ref().filter(is_nothing) else { return Ok(()) };
        let cause = format!("--clock: there is no input `{name}`, and the circuit has no flip-flop to clock");
        Err(ReadError::new(&self.file, None, cause))
    }
}

/// What a reader needs to make a circuit of its modules.
pub(crate) struct Loader<'a> {
    origin: Origin<'a>,
    pub library: &'a Library,
    pub options: &'a ReadOptions,
    pub files: Files,
    /// Whether Yosys would have read the behavioural modules.
    pub lacks_yosys: bool,
}

impl<'a> Loader<'a> {
    pub fn new(origin: Origin<'a>, library: &'a Library, options: &'a ReadOptions) -> Self {
        Self { origin, library, options, files: Files::new(origin.source().name()), lacks_yosys: false }
    }

    /// `obstacles` are those that the reader met outside any module.
    pub fn design(&self, modules: Vec<Module<'a>>, obstacles: Obstacles) -> Design<'a> {
        let options = self.options;
        let mut black_boxes = Vec::new();
        for name in &options.black_boxes {
            // With other parameters, a module has other names.
            let versions = modules.iter().map(|module| module.name).filter(|it| source_name(it) == name);
            black_boxes.extend(versions.chain([&**name]));
        }
        Design {
            cells: self.library.cells_for(&modules),
            modules,
            obstacles,
            top: options.top.as_deref(),
            clock: options.clock.as_deref(),
            needs_no_clock: options.needs_no_clock,
            black_boxes,
            loads: Vec::new(),
        }
    }

    /// Reads the memories' images, and lowers the design.
    pub fn lower(mut self, mut design: Design<'a>) -> Result<LoadedCircuit, ReadError> {
        for (instance, path) in &self.options.loads {
            let file = self.files.add(&path.display().to_string());
            design.loads.push(Load { instance, image: read_image(path)?, file });
        }
        let lacks = Lacks { library: self.library.is_empty(), yosys: self.lacks_yosys };
        let lowered = lower(design).map_err(|refusal| self.origin.refused(refusal, &self.files, lacks))?;
        Ok(LoadedCircuit::new(lowered, &self.files))
    }
}
