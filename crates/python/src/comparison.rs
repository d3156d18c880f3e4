//! Equivalence checking.

use std::path::PathBuf;

use clap::Args;
use pyo3::prelude::*;
use stuckat_cli::equiv::comparison_args::{AnnealingArgs, ComparisonArgs};
use stuckat_cli::equiv::search_args::time_used;
use stuckat_library::equiv::{Comparison, Side};

use crate::design::{Design, netlist_of};
use crate::failure::Failure;
use crate::keywords::{Words, parse};
use crate::texts::{Texts, check_file, each_as_text, text_of, write_file};
use crate::waiting::{Callback, Watch, wait_with_progress};

#[derive(Args)]
pub struct ComparisonChoices {
    #[command(flatten)]
    comparison: ComparisonArgs,
    #[command(flatten)]
    annealing: AnnealingArgs,
    #[arg(long)]
    out: Option<PathBuf>,
    #[arg(long)]
    vcd: Option<PathBuf>,
}

#[pyfunction]
pub fn compare(
    py: Python<'_>,
    first: &Design,
    second: &Design,
    words: Words,
    progress: Callback<'_>,
) -> PyResult<Texts> {
    let ComparisonChoices { comparison, annealing, out, vcd } = parse(words)?;
    if first.dut.full_scan().or(second.dut.full_scan()).is_some() {
        return Err(Failure::usage("a design that was loaded with full_scan cannot be compared").into());
    }
    out.iter().chain(&vcd).try_for_each(|path| check_file(path))?;
    let options = comparison.options(&annealing);
    let budget = options.budget;
    let sides = [first, second].map(|design| (design.dut.clone(), design.path.display().to_string()));
    let work = move |watch: &Watch| {
        let [first, second] = sides.each_ref().map(|(dut, label)| Side::from(netlist_of(dut)).label(label));
        let report = Comparison::new(first, second, &options)?.run_until(&watch.control.interrupt_flag())?;
        if let Some(difference) = report.difference() {
            out.iter().try_for_each(|path| write_file(path, watch, |file| Ok(difference.write_patterns(file)?)))?;
            vcd.iter().try_for_each(|path| write_file(path, watch, |file| Ok(difference.write_vcd(file)?)))?;
        }
        let json = text_of(|file| report.write_json(file))?;
        Ok(Texts { summary: report.summary(), json, warnings: each_as_text(report.warnings()) })
    };
    wait_with_progress(py, progress, |_| time_used(&budget), work)
}
