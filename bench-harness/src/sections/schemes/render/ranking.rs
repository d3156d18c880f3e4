//! Every scheme on every job of one experiment, and which is best.

use anyhow::Result;

use super::super::figures::Figure;
use super::view::View;
use crate::report::{Mark, Page, Plot, Scale, Series, Table};
use crate::statistics::{Estimate, Scaling};

fn jobs(view: &View<'_>) -> Table {
    let mut table = Table::new(["Job", "Conditions", "Gates", "Flip-flops", "Faults", "Detected", "Serial T"]);
    for case in view.cases() {
        let is_usual =
            |figure: &&Figure<'_>| figure.block.case == case && figure.block.job.conditions.restart_every.is_none();
        let Some(block) = view.figures().find(is_usual).map(|figure| figure.block) else { continue };
        let (job, serial) = (&block.job, block.rows[0].times.seconds.typical(&block.name));
        let row = table.row().cell(case).cell(job.conditions.to_string());
        row.cells([job.gates, job.flip_flops, job.faults, job.detected]).cell(serial);
    }
    table
}

/// The methods with their mean gains, the best first.
fn ranked(view: &View<'_>, threads: usize) -> Vec<(String, Estimate)> {
    let mut gains: Vec<_> = view.methods().into_iter().map(|method| (view.gain(&method, threads), method)).collect();
    gains.retain(|(gain, _)| !gain.is_missing());
    gains.sort_by(|a, b| b.0.value().total_cmp(&a.0.value()));
    gains.into_iter().map(|(gain, method)| (method, gain)).collect()
}

fn means(view: &View<'_>) -> Table {
    let mut table = Table::new(["Threads", "Scheme", "Gain"]).and(Scaling::COLUMNS);
    for threads in view.counts().into_iter().rev() {
        for (method, gain) in ranked(view, threads) {
            let scaling = Scaling::new(view.speed_up(&method, threads), threads);
            table.row().cells([view.threads(threads), method]).cell(gain).cells(scaling.figures());
        }
    }
    table
}

fn gains_by_case(view: &View<'_>, threads: usize) -> Table {
    let mut table = Table::new(["Scheme"]).and(view.cases());
    for method in view.methods() {
        table.row().cell(&method).cells(view.by_case(&method, threads, |figure| figure.gain.clone()));
    }
    table
}

/// Names the best scheme, and those that cannot be told from it.
fn best(view: &View<'_>, threads: usize) -> Option<String> {
    // `auto` only picks another scheme, and a test with RESTART is another job.
    let (others, schemes): (Vec<_>, Vec<_>) =
        ranked(view, threads).into_iter().partition(|(method, _)| method == "auto" || method.contains(' '));
    let ((best, gain), rest) = schemes.split_first()?;
    let mut text = format!("{best}, with a gain of {gain} on {threads} threads.");
    let ties: Vec<_> = rest.iter().filter(|(_, other)| !(gain / other).is_surely_above(1.0)).map(|it| &*it.0).collect();
    if !ties.is_empty() {
        text += &format!(" It cannot be told from {}.", ties.join(", "));
    } else if let Some((next, gain)) = rest.first() {
        text += &format!(" Next is {next}, with {gain}.");
    }
    text.extend(others.iter().find(|(method, _)| method == "auto").map(|(_, gain)| format!(" auto gives {gain}.")));
    Some(text)
}

fn plots(view: &View<'_>, (name, title): (&str, &str), threads: usize, page: &mut Page) -> Result<()> {
    let cases: Vec<String> = view.cases().into_iter().map(str::to_owned).collect();
    let gain_axis = ("Gain over the fastest serial run", Scale::Log2);
    let mut gains =
        Plot::of_categories(format!("{title}, on {threads} threads"), cases, gain_axis).with_level("serial", 1.0);
    let by_threads = |label| Plot::new(title, ("Threads", Scale::Log2), (label, Scale::Linear));
    let mut scaling_plots = [
        Plot::of_speed_up(title, "Threads", "Speed-up S"),
        by_threads("Efficiency E").with_level("ideal", 1.0),
        by_threads("Serial fraction f").with_level("ideal", 0.0),
    ];
    for method in view.methods() {
        let mark = Mark::of_scheme(&method);
        gains.add(Series::by_category(&method, mark, view.by_case(&method, threads, |figure| figure.gain.clone())));
        let speed_ups = view.curve(|threads| view.speed_up(&method, threads));
        for (place, plot) in scaling_plots.iter_mut().enumerate() {
            let point = |(threads, speed_up): &(f64, Estimate)| {
                (*threads, Scaling::new(speed_up.clone(), *threads as usize).figures()[place].clone())
            };
            plot.add(Series::line(&method, mark, speed_ups.iter().map(point)));
        }
    }
    page.plot(&format!("{name}-gain"), &gains)?;
    let names = ["speed-up", "efficiency", "serial-fraction"];
    names.iter().zip(&scaling_plots).try_for_each(|(figure, plot)| page.plot(&format!("{name}-{figure}"), plot))
}

pub(super) fn render(view: &View<'_>, (name, title, text): (&str, &str, &str), page: &mut Page) -> Result<()> {
    if view.cases().is_empty() {
        return Ok(());
    }
    page.heading(title);
    page.text(text);
    page.table(&format!("{name}-jobs"), &jobs(view));
    if !view.counts().is_empty() {
        page.text("Geometric means over the jobs, the best first:");
        page.table(&format!("{name}-means"), &means(view));
    }
    let Some(threads) = view.widest() else { return Ok(()) };
    if view.cases().len() > 1 {
        page.text(format!("The gain on each job, with {threads} threads:"));
        page.table(&format!("{name}-gains"), &gains_by_case(view, threads));
    }
    page.summary.best.extend(best(view, threads).map(|best| format!("{title}: {best}")));
    plots(view, (name, title), threads, page)
}
