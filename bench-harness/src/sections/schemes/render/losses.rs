//! Where the threads' time goes. Each sentence on a loss is made from what was measured in the same runs.

use super::super::data::Row;
use super::super::figures::Figure;
use super::machine::ceiling_at;
use super::view::View;
use crate::report::{Cell, Page, Table, escape};
use crate::statistics::{Estimate, Samples};

/// A smaller share gets no sentence.
const NOTABLE: f64 = 0.02;

/// Shares of p × Tp. The first four add up to 1.
pub(super) struct Shares {
    useful: Estimate,
    extra: Estimate,
    serial: Estimate,
    idle: Estimate,
    /// The part of `idle` in which a thread waited for another to get on.
    waiting: Estimate,
}

/// A part of the row's time, over T.
fn part(figure: &Figure<'_>, samples: &Samples) -> Estimate {
    let shares: Samples = samples.0.iter().zip(&figure.row.times.seconds.0).map(|(part, whole)| part / whole).collect();
    shares.trimmed_mean(&figure.block.name)
}

impl Shares {
    pub(super) const COLUMNS: [&str; 5] =
        ["E", "Extra work", "Idle in the serial part", "Other idle time", "Of it waiting"];

    pub(super) fn of(figure: &Figure<'_>) -> Self {
        let (times, p) = (&figure.row.times, figure.row.threads as f64);
        let (serial, busy) = (part(figure, &times.serial_seconds), part(figure, &times.busy_seconds));
        let useful = figure.speed_up.map(|speed_up| speed_up / p);
        Self {
            extra: &serial.zip(&busy, |serial, busy| (serial + busy) / p) - &useful,
            useful,
            idle: serial.zip(&busy, |serial, busy| 1.0 - serial - busy / p),
            serial: serial.map(|serial| serial * (p - 1.0) / p),
            waiting: part(figure, &times.waited_seconds).map(|waited| waited / p),
        }
    }

    fn mean(all: &[Self]) -> Self {
        let mean = |pick: fn(&Self) -> &Estimate| Estimate::mean(all.iter().map(|shares| pick(shares).clone()));
        Self {
            useful: mean(|it| &it.useful),
            extra: mean(|it| &it.extra),
            serial: mean(|it| &it.serial),
            idle: mean(|it| &it.idle),
            waiting: mean(|it| &it.waiting),
        }
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = Cell> {
        let losses = [&self.extra, &self.serial, &self.idle, &self.waiting].map(Cell::percent);
        [Cell::from(&self.useful)].into_iter().chain(losses)
    }
}

/// How many times as many gates one row evaluates as another, in geometric mean, if both count them.
fn evaluations<'a>(pairs: impl Iterator<Item = Option<[&'a Row; 2]>>) -> Option<f64> {
    let count = |row: &Row| Some((row.statistics.get("events")? + row.statistics.get("operations")?) as f64);
    let ratios = pairs.map(|pair| pair.and_then(|[row, other]| Some(Estimate::exact(count(row)? / count(other)?))));
    let mean = Estimate::geometric_mean(ratios.collect::<Option<Vec<_>>>()?).value();
    (mean.is_finite() && mean > 0.0).then_some(mean)
}

/// One method's rows on that many threads, over all the cases.
pub(super) struct Losses<'a> {
    figures: Vec<&'a Figure<'a>>,
    shares: Shares,
    /// The scheme's time on one thread, over the fastest serial run's.
    slowdown: Estimate,
    /// The share that serial runs lose side by side.
    contention: Estimate,
}

impl<'a> Losses<'a> {
    pub(super) fn of(view: &View<'a>, ceiling: &View<'_>, method: &str, threads: usize) -> Self {
        let figures: Vec<_> = view.cases().iter().filter_map(|case| view.find(case, method, threads)).collect();
        Self {
            shares: Shares::mean(&figures.iter().map(|figure| Shares::of(figure)).collect::<Vec<_>>()),
            slowdown: Estimate::geometric_mean(figures.iter().map(|figure| &figure.speed_up / &figure.gain)),
            contention: ceiling_at(&ceiling.preferring(&view.cases()), threads)
                .map(|ceiling| 1.0 - ceiling / threads as f64),
            figures,
        }
    }

    pub(super) fn on_one_thread(&self) -> Option<String> {
        let work = evaluations(self.figures.iter().map(|figure| Some([figure.alone()?, &figure.block.rows[0]])));
        let work = work.map(|ratio| format!(", and evaluates {ratio:.1} times as many gates")).unwrap_or_default();
        let text = format!("On one thread it takes {} times as long as the serial run{work}.", self.slowdown.figure());
        self.slowdown.is_surely_above(1.0 + NOTABLE).then_some(text)
    }

    fn extra_work(&self) -> String {
        let work = evaluations(self.figures.iter().map(|figure| Some([figure.row, figure.alone()?])));
        let counted = work.map(|ratio| format!("the gates evaluated change by {:+.0}%", 100.0 * (ratio - 1.0) + 0.0));
        let machine = self
            .contention
            .is_surely_above(0.0)
            .then(|| format!("serial runs side by side lose {} to the machine", self.contention.figure_as_percent()));
        let causes = counted.into_iter().chain(machine).collect::<Vec<_>>().join(", and ");
        if causes.is_empty() { "extra work".to_owned() } else { format!("extra work ({causes})") }
    }

    fn serial_part(&self) -> String {
        let phase = |name: &str, pick: fn(&Row) -> &Samples| {
            let share = Estimate::mean(self.figures.iter().map(|figure| part(figure, pick(figure.row))));
            share.is_surely_above(NOTABLE).then(|| format!("{name} {} of T", share.figure_as_percent()))
        };
        let phases = [
            phase("one thread runs alone for", |row| &row.times.serial_seconds),
            phase("the good circuit takes", |row| &row.times.good_seconds),
            phase("the screens take", |row| &row.times.screen_seconds),
        ];
        format!("the serial part ({})", phases.into_iter().flatten().collect::<Vec<_>>().join(", "))
    }

    /// Each loss that is surely notable, the largest first.
    pub(super) fn in_parallel(&self) -> Vec<String> {
        let Shares { extra, serial, idle, waiting, .. } = &self.shares;
        let mut losses = vec![(extra.clone(), self.extra_work()), (serial.clone(), self.serial_part())];
        if waiting.is_missing() {
            losses.push((idle.clone(), "idle threads".to_owned()));
        } else {
            losses.push((waiting.clone(), "threads that wait for each other".to_owned()));
            losses.push((idle - waiting, "threads that have ended early or have yet to start".to_owned()));
        }
        losses.retain(|(share, _)| share.is_surely_above(0.0) && share.value() >= NOTABLE);
        losses.sort_by(|a, b| b.0.value().total_cmp(&a.0.value()));
        losses.into_iter().map(|(share, name)| format!("{} to {name}", share.figure_as_percent())).collect()
    }

    /// A sentence on the largest so many losses.
    pub(super) fn sentence(&self, most: usize) -> String {
        match &self.in_parallel()[..] {
            [] => format!("No loss is surely there and at least {}% of the threads' time.", 100.0 * NOTABLE),
            losses => format!("Of the threads' time it loses {}.", losses[..most.min(losses.len())].join("; ")),
        }
    }
}

pub(super) fn render(view: &View<'_>, ceiling: &View<'_>, page: &mut Page) {
    let Some(threads) = view.widest() else { return };
    let (mut means, mut sentences) = (Table::new(["Scheme"]).and(Shares::COLUMNS), String::new());
    let mut each = Table::new(["Job", "Scheme"]).and(Shares::COLUMNS);
    for method in view.methods() {
        let losses = Losses::of(view, ceiling, &method, threads);
        means.row().cell(&method).cells(losses.shares.cells());
        for figure in &losses.figures {
            each.row().cells([&figure.block.case, &method]).cells(Shares::of(figure).cells());
        }
        let text: Vec<_> = losses.on_one_thread().into_iter().chain([losses.sentence(usize::MAX)]).collect();
        sentences += &format!("- **{}.** {}\n", escape(&method), escape(&text.join(" ")));
    }
    page.heading("Where the time goes");
    page.text(format!(
        "Shares of the threads' time, p × T, on {threads} threads, as means over the papers' jobs. The useful share is \
         E. *Extra work* is busy time beyond that of one thread: work done twice, or more slowly. It is negative where \
         a share fits the cache better than the whole. The rest is idle time."
    ));
    page.table("losses", &means);
    page.linked_table("losses-by-job", "The same for each job", &each);
    page.text(sentences);
}

#[cfg(test)]
mod tests {
    use super::super::super::data::{Block, Data, Experiment, Run, Times};
    use super::super::super::figures::figures;
    use super::*;
    use crate::job::{Conditions, JobFacts};

    /// The losses of a scheme that takes 8 s on one thread and 4 s on four, with 1 s of that serial and 9 s busy.
    fn losses_after_waiting(waited: f64) -> (Vec<f64>, Vec<String>) {
        let row = |threads, run: Run| Row {
            scheme: "mine".to_owned(),
            executor: "std".to_owned(),
            threads,
            times: Times::of(&[run.clone(), run]),
            statistics: [("events".to_owned(), 90 + 10 * threads as u64), ("operations".to_owned(), 0)].into(),
        };
        let parallel = Run { seconds: 4.0, serial: 1.0, busy: 9.0, waited, ..Run::default() };
        let rows = vec![row(1, Run { seconds: 8.0, ..Run::default() }), row(4, parallel)];
        let job = JobFacts::bare(String::new(), Conditions::random(1, None, false));
        let block = Block { name: String::new(), experiment: Experiment::Papers, case: String::new(), job, rows };
        let data = Data { main_executor: "std".to_owned(), blocks: vec![block] };
        let figures = figures(&data);
        let [papers, ceiling] = [Experiment::Papers, Experiment::Ceiling].map(|it| View::new(&figures, it, "std", 4));
        let losses = Losses::of(&papers, &ceiling, "mine", 4);
        let Shares { useful, extra, serial, idle, .. } = &losses.shares;
        ([useful, extra, serial, idle].map(|share| (16.0 * share.value()).round()).into(), losses.in_parallel())
    }

    #[test]
    fn the_shares_account_for_all_of_the_threads_time() {
        assert_eq!(losses_after_waiting(0.0).0, [8.0, 2.0, 3.0, 3.0]);
    }

    #[test]
    fn waiting_is_blamed_only_where_threads_waited() {
        let text = |waited| losses_after_waiting(waited).1.join("; ");
        assert!(text(0.0).contains("12.5% to extra work (the gates evaluated change by +30%)"), "{}", text(0.0));
        assert!(text(0.0).contains("ended early") && !text(0.0).contains("wait for"));
        assert!(text(3.0).contains("wait for") && !text(3.0).contains("ended early"));
    }
}
