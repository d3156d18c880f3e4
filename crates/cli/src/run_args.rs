//! The options that change how fast a simulation runs, and never its answer.

use clap::Args;
use clap::builder::PossibleValuesParser;
use stuckat_core::{Executor, RunError, Scheme, Settings, Simd};

use super::error::CliError;
use super::options::{simd_path, thread_count, threads_or_all};

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Speed (the answer stays the same)")]
pub struct RunArgs {
    /// The number of threads [default: the cores available]
    #[arg(long, value_name = "N", value_parser = thread_count())]
    pub threads: Option<usize>,
    /// The instruction set
    #[arg(long, value_name = "PATH", default_value = "auto", value_parser = simd_path())]
    pub simd: Simd,
    /// How the work is divided among the threads
    #[arg(long, value_name = "NAME", default_value = "auto")]
    #[arg(value_parser = PossibleValuesParser::new(stuckat_library::schemes().iter().map(|scheme| scheme.name())))]
    pub scheme: String,
    /// What runs the threads
    #[arg(long, value_name = "NAME", default_value = "std")]
    #[arg(value_parser = PossibleValuesParser::new(stuckat_library::executor_names()))]
    pub executor: String,
    /// Simulate every fault, even one that can be ruled out beforehand
    #[arg(long)]
    pub no_screen: bool,
    /// Go on simulating a fault after it is detected
    #[arg(long)]
    pub no_drop: bool,
}

impl RunArgs {
    pub fn settings(&self) -> Result<Settings, CliError> {
        if !self.simd.is_available() {
            return Err(RunError::SimdUnavailable(self.simd).into());
        }
        let mut settings = Settings::default();
        (settings.simd, settings.screen, settings.drop_detected) = (self.simd, !self.no_screen, !self.no_drop);
        Ok(settings)
    }

    pub fn scheme(&self) -> Result<&'static dyn Scheme, CliError> {
        stuckat_library::scheme_named(&self.scheme)
            .ok_or_else(|| CliError::Usage(format!("there is no scheme `{}`", self.scheme)))
    }

    pub fn executor(&self) -> Result<Box<dyn Executor>, CliError> {
        let threads = if self.scheme == "serial" { 1 } else { threads_or_all(self.threads) };
        Ok(stuckat_library::executor_named(&self.executor, threads)?)
    }
}
