//! The question that `sim` is asked: a circuit, a test, a start state and faults.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use clap::Args;
use stuckat_library::{AnyFault, Dut, PatternFile, ReadOptions, Simulation};

use super::circuit_args::{CircuitArgs, print_warnings};
use super::error::{CliError, tell};
use super::start_args::StartArgs;
use super::test_args::{BlackBoxes, TestArgs};

#[derive(Args, Clone, Debug)]
pub struct InputArgs {
    #[command(flatten)]
    pub circuit: CircuitArgs,
    #[command(flatten)]
    pub test: TestArgs,
    #[command(flatten)]
    start: StartArgs,
    /// Let each vector set the flip-flops too, and observe their data inputs
    #[arg(long, help_heading = "Test")]
    pub full_scan: bool,
    /// Simulate the faults named in a fault list, a status file or Standard Fault Format
    #[arg(long, value_name = "FILE", help_heading = "Faults")]
    pub faults: Option<PathBuf>,
    /// Simulate every fault, and not one of each equivalent class
    #[arg(long, help_heading = "Faults")]
    pub no_collapse: bool,
    /// Add the faults of the clock tree to the list
    #[arg(long, help_heading = "Faults")]
    pub clock_faults: bool,
}

/// What the files hold.
pub struct SimInputs<'a> {
    args: &'a InputArgs,
    pub dut: Dut,
    pub patterns: PatternFile,
    /// The name of the test's file.
    test_name: Option<String>,
    listed_faults: Option<Rc<[AnyFault]>>,
}

impl InputArgs {
    /// The files that no output may replace. A fault list is not among them: a status file may follow itself.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        std::iter::once(&self.circuit.path)
            .chain(&self.test.patterns)
            .map(PathBuf::as_path)
            .chain(self.circuit.options.paths())
    }

    /// Reads the files, and prints their warnings.
    pub fn load(&self) -> Result<SimInputs<'_>, CliError> {
        self.load_with(BlackBoxes::Unknown)
    }

    /// The same, with a choice about black boxes.
    pub fn load_with(&self, black_boxes: BlackBoxes) -> Result<SimInputs<'_>, CliError> {
        if self.test.patterns.len() > 1 {
            return Err(CliError::Usage("--patterns may be repeated in `stuckat sim` alone".to_owned()));
        }
        Ok(self.load_each(black_boxes)?.remove(0))
    }

    /// The same for each of the tests.
    pub fn load_each(&self, black_boxes: BlackBoxes) -> Result<Vec<SimInputs<'_>>, CliError> {
        let options = ReadOptions::default().for_full_scan(self.full_scan);
        let dut = Dut::from(self.circuit.options.load_with(&self.circuit.path, options)?);
        let dut = if self.full_scan { dut.with_full_scan() } else { dut };
        let dut = if self.clock_faults { dut.with_clock_faults() } else { dut };
        let paths = self
            .test
            .patterns
            .iter()
            .map(|path| Some(path.as_path()))
            .chain(self.test.patterns.is_empty().then_some(None));
        let load_test = |path| {
            self.test.load(path, dut.clone(), black_boxes).inspect(|(_, patterns)| print_warnings(&patterns.warnings))
        };
        let tests = paths.map(|path| Ok((path, load_test(path)?))).collect::<Result<Vec<_>, CliError>>()?;
        let list = self.faults.as_ref().map(|path| dut.read_any_faults(path)).transpose()?;
        list.iter().for_each(|list| print_warnings(&list.warnings));
        let listed_faults: Option<Rc<[AnyFault]>> = list.map(|list| list.faults.into());
        let inputs = tests.into_iter().map(|(path, (dut, patterns))| {
            let (test_name, listed_faults) = (path.map(|path| path.display().to_string()), listed_faults.clone());
            self.cut_short(SimInputs { args: self, dut, patterns, test_name, listed_faults })
        });
        inputs.collect()
    }

    /// Ends the test where `--until` says.
    fn cut_short<'a>(&self, inputs: SimInputs<'a>) -> Result<SimInputs<'a>, CliError> {
        let Some(net) = &self.test.until else { return Ok(inputs) };
        let Some(length) = inputs.simulation().length_until(net)? else {
            tell("warning", never_ends(net));
            return Ok(inputs);
        };
        Ok(SimInputs { patterns: inputs.patterns.first(length), ..inputs })
    }
}

/// The warning for an `--until` that does not end the test.
pub fn never_ends(net: &str) -> String {
    format!("--until: `{net}` is never 1 in the good circuit, so the whole test is used")
}

impl SimInputs<'_> {
    pub fn simulation(&self) -> Simulation<'_> {
        let simulation = self.args.start.apply_to(Simulation::of_patterns(&self.dut, &self.patterns));
        let simulation = self.test_name.iter().fold(simulation, |simulation, name| simulation.test_name(name));
        match &self.listed_faults {
            Some(faults) => simulation.any_faults(faults),
            None if self.args.no_collapse => simulation.uncollapsed(),
            None => simulation,
        }
    }
}
