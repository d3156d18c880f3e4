//! The files and the summary of `stuckat atpg`.

use std::time::Instant;

use serde_json::json;
use stuckat_atpg::{Generated, Milestone, Stop};
use stuckat_core::Job;
use stuckat_formats::write_patterns;
use stuckat_netlist::Test;
use stuckat_reasons::Reasons;
use stuckat_report::{JSON_FORMAT, SearchEnd, Thousands, percent};

use super::AtpgArgs;
use crate::error::{CommandResult, status_of_checks, tell};
use crate::findings::Findings;
use crate::options::threads_or_all;
use crate::outputs::Outputs;
use crate::sim_inputs::SimInputs;

/// Writes the files, prints the summary, and checks the coverage.
pub fn report(
    args: &AtpgArgs,
    inputs: &SimInputs,
    generated: &Generated,
    mut outputs: Outputs,
    began: Instant,
) -> CommandResult {
    let (job, test) = (inputs.job()?, Test::from(generated.vectors.clone()));
    let (detected, faults) = (generated.detected, job.faults().len());
    if args.html.is_some() {
        let graded = args.on_chosen_simd(Job::new(job.circuit(), &test, job.start(), job.faults())?)?;
        let outcome = stuckat_library::schemes()[0].run(&graded, &*args.executor()?)?;
        let (findings, note) = (Findings::new(inputs, &graded, None, &outcome), "a test from stuckat atpg");
        let end = match generated.stop {
            Stop::Complete => SearchEnd::Complete,
            Stop::Stalled => SearchEnd::Stalled,
            Stop::Generations => SearchEnd::Generations,
            Stop::TimeLimit => SearchEnd::TimeLimit,
            Stop::Interrupted => SearchEnd::Interrupted,
        };
        outputs.write(args.html.as_deref(), |out| findings.write_html(Some(note.to_owned()), Some(end), out))?;
    }
    outputs.write(Some(&args.out), |out| {
        let init = args.inputs.init.map(|value| format!(" --init {value}")).unwrap_or_default();
        let scan = if args.inputs.full_scan { " --full-scan" } else { "" };
        writeln!(out, "* From stuckat atpg{init}{scan}: detects {detected} of {faults} {} faults", inputs.fault_kind)?;
        write_patterns(job.circuit(), &test, &inputs.patterns.state, None, out)
    })?;
    // Which faults are untestable does not depend on the test.
    let proofs = Reasons::new(job.circuit(), job.start(), |_| [false; 2]);
    let untestable = job.faults().iter().filter(|&&fault| proofs.of(fault).is_untestable()).count();
    let seconds = began.elapsed().as_secs_f64();
    outputs.write_json(args.json.as_deref(), || {
        let point = |at: &Milestone| json!({"seconds": at.time.as_secs_f64(), "generation": at.generation, "detected": at.detected});
        json!({
            "format": JSON_FORMAT,
            "circuit": inputs.circuit().name(),
            "vectors": test.len(),
            "faults": faults,
            "fault_list": inputs.fault_kind,
            "detected": detected,
            "coverage": detected as f64 / faults.max(1) as f64,
            "untestable": untestable,
            "test_coverage": detected as f64 / (faults - untestable).max(1) as f64,
            "seed": args.inputs.test.seed,
            "seconds": seconds,
            "search_seconds": generated.search_time.as_secs_f64(),
            "compaction_seconds": generated.compaction_time.as_secs_f64(),
            "stopped": generated.stop.name(),
            "algorithm": args.algorithm.name(),
            "model": args.model.name(),
            "threads": threads_or_all(args.threads),
            "simd": args.simd.name(),
            "generations": generated.generations,
            "individuals": generated.individuals,
            "individuals_per_second": generated.individuals as f64 / generated.search_time.as_secs_f64().max(1e-9),
            "unknown_flip_flops": generated.unknown_flip_flops,
            "history": generated.history.iter().map(point).collect::<Vec<_>>(),
        })
    })?;
    let stop = match generated.stop {
        Stop::Complete => "every fault is detected",
        Stop::Stalled => "the search stalled",
        Stop::Generations => "the limit on generations was reached",
        Stop::TimeLimit => "the time limit was reached",
        Stop::Interrupted => "interrupted; this is the best test so far",
    };
    let [coverage, test_coverage] = [faults, faults - untestable].map(|whole| percent(detected, whole));
    let [vectors, found, all, untestable, generations] =
        [test.len(), detected, faults, untestable, generated.generations as usize].map(Thousands);
    outputs.commit(&format!(
        "Vectors     {vectors}\n\
         Detected    {found} of {all} {} faults\n\
         Coverage    {coverage} fault coverage, {test_coverage} test coverage (without the {untestable} untestable)\n\
         Stopped     {stop}\n\
         Time        {seconds:.2} s, {generations} generations\n",
        inputs.fault_kind
    ))?;
    if generated.unknown_flip_flops > 0 && generated.stop != Stop::Complete {
        let [unknown, all] = [generated.unknown_flip_flops, job.start().len()].map(Thousands);
        tell(
            "warning",
            format!(
                "no sequence that was tried brought {unknown} of {all} flip-flops out of X. If the circuit starts in \
                 a known state, give --init 0 or --init 1."
            ),
        );
    }
    Ok(status_of_checks([args.limit.passes(detected, faults)]))
}
