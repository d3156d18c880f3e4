//! The options that change how fast a simulation runs, and never its answer.

use clap::builder::{PossibleValuesParser, RangedU64ValueParser};
use clap::{Args, ValueEnum};
use stuckat_library::engines::{Deductive, Engine, Parallel, deductive, deductive_named};
use stuckat_library::scheme::Plan;
use stuckat_library::{Executor, Job, RunError, Scheme, Settings, Simd, Simulation};

use super::error::CliError;
use super::options::{simd_path, thread_count, threads_or_all};

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
enum EngineName {
    Parallel,
    Deductive,
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Speed (the answer stays the same)")]
pub struct SpeedArgs {
    /// The number of threads [default: the cores available]
    #[arg(long, value_name = "N", value_parser = thread_count())]
    pub threads: Option<usize>,
    /// The instruction set
    #[arg(long, value_name = "PATH", default_value = "auto", value_parser = simd_path())]
    simd: Simd,
    /// How the work is divided among the threads
    #[arg(long, value_name = "NAME", default_value = "auto")]
    #[arg(value_parser = PossibleValuesParser::new(stuckat_library::schemes().iter().map(|scheme| scheme.name())))]
    scheme: String,
    /// What runs the threads
    #[arg(long, value_name = "NAME", default_value = "std")]
    #[arg(value_parser = PossibleValuesParser::new(stuckat_library::executor_names()))]
    executor: String,
    /// Simulate every fault, even one that can be ruled out beforehand
    #[arg(long)]
    no_screen: bool,
    /// Go on simulating a fault after it is detected
    #[arg(long)]
    no_drop: bool,
    /// How the faults are simulated [default: parallel, or deductive with --sets]
    #[arg(long, value_name = "NAME")]
    engine: Option<EngineName>,
    /// How the deductive engine keeps its sets of faults. `flp` is stuckat's own pool of sparse bitmaps, and
    /// `flp-sorted` is the published fault list pool, of sorted arrays [default: flp]
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(deductive().iter().map(Deductive::sets)))]
    sets: Option<String>,
    /// The memory that --sets bitvec may take before it works in batches [default: 1024]
    #[arg(long, value_name = "MIB", value_parser = RangedU64ValueParser::<usize>::from(1..=1 << 30))]
    set_memory: Option<usize>,
}

/// What those options chose.
pub struct Speed {
    settings: Settings,
    engine: Box<dyn Engine>,
    pub scheme: &'static dyn Scheme,
    pub executor: Box<dyn Executor>,
}

impl SpeedArgs {
    /// Checks the options against each other and against this machine.
    pub fn choose(&self) -> Result<Speed, CliError> {
        if !self.simd.is_available() {
            return Err(RunError::SimdUnavailable(self.simd).into());
        }
        let mut settings = Settings::default();
        settings.simd = self.simd;
        settings.screen = !self.no_screen;
        settings.drop_detected = !self.no_drop;

        let engine = self.engine()?;
        let no_scheme = || CliError::Usage(format!("there is no scheme `{}`", self.scheme));
        let scheme = stuckat_library::scheme_named(&self.scheme).ok_or_else(no_scheme)?;
        Plan::check_pair(scheme, &*engine)?;
        let threads = if self.scheme == "serial" { 1 } else { threads_or_all(self.threads) };
        Ok(Speed { settings, engine, scheme, executor: stuckat_library::executor_named(&self.executor, threads)? })
    }

    fn engine(&self) -> Result<Box<dyn Engine>, CliError> {
        let usage = |cause: String| Err(CliError::Usage(cause));
        let name = self.sets.as_deref().unwrap_or(deductive()[0].sets());
        let Some(&engine) = deductive_named(name) else { return usage(format!("there are no sets `{name}`")) };
        if self.set_memory.is_some() && !engine.has_bit_per_fault() {
            return usage("--set-memory limits bit vectors, and needs --sets bitvec".to_owned());
        }
        match (self.engine, &self.sets, self.set_memory) {
            (Some(EngineName::Parallel), Some(_), _) => usage("--sets needs --engine deductive".to_owned()),
            (Some(EngineName::Parallel) | None, None, _) => Ok(Box::new(Parallel::DEFAULT)),
            (_, _, Some(mebibytes)) => Ok(Box::new(engine.memory_limit(mebibytes.saturating_mul(1 << 20)))),
            (_, _, None) => Ok(Box::new(engine)),
        }
    }
}

impl Speed {
    pub fn apply_to<'a>(&'a self, simulation: Simulation<'a>) -> Simulation<'a> {
        simulation.settings(self.settings).engine(&*self.engine).scheme(self.scheme).executor(&*self.executor)
    }

    pub fn apply_to_job<'a>(&'a self, job: Job<'a>) -> Result<Job<'a>, RunError> {
        job.with_engine(&*self.engine).with_settings(self.settings)
    }
}
