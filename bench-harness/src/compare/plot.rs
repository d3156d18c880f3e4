//! Two runs' speed-ups in one plot.

use crate::record::Record;
use crate::report::{Mark, Plot, Series, distinct};
use crate::section::Timing;
use crate::statistics::Estimate;

/// The geometric mean of a method's S over the jobs, which is missing unless it has every one.
fn mean_speed_up(timings: &[Timing], jobs: &[&str], method: &str, workers: usize) -> Estimate {
    let on = |job: &&str| timings.iter().find(|it| (&*it.job, &*it.method, it.workers) == (*job, method, workers));
    Estimate::geometric_mean(jobs.iter().map(|job| on(job).map_or(Estimate::MISSING, |it| it.speed_up.clone())))
}

/// Each method's S on the jobs that both runs have. Each line goes as far as its own run does.
pub(super) fn speed_ups(runs: [(&Record, &[Timing]); 2]) -> Plot {
    let scaled = |run: usize| runs[run].1.iter().filter(|timing| !timing.speed_up.is_missing());
    let in_both = || scaled(0).filter(|a| scaled(1).any(|b| (&b.job, &b.method) == (&a.job, &a.method)));
    let [a, b] = runs.map(|(record, _)| &record.provenance.machine);
    let title = format!("A: {}, {} cores. B: {}, {} cores", a.processor, a.cores, b.processor, b.cores);
    let mut plot = Plot::of_speed_up(title, "Workers", "S, geometric mean of the shared jobs");
    for method in distinct(in_both().map(|timing| timing.method.as_str())) {
        let jobs = distinct(in_both().filter(|timing| timing.method == method).map(|timing| timing.job.as_str()));
        for (run, letter) in ["A", "B"].into_iter().enumerate() {
            let timings = runs[run].1;
            let mut counts = distinct(scaled(run).map(|timing| timing.workers));
            counts.sort_unstable();
            let points =
                counts.into_iter().map(|workers| (workers as f64, mean_speed_up(timings, &jobs, method, workers)));
            let points = [(1.0, Estimate::exact(1.0))].into_iter().chain(points);
            let series = Series::line(&format!("{method} on {letter}"), Mark::of_scheme(method), points);
            plot.add(if run == 0 { series } else { series.hollow() });
        }
    }
    plot
}
