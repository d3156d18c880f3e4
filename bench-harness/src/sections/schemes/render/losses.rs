//! Where the threads' time goes, and so why a scheme falls short of p times the fastest serial run.

use super::super::data::{Row, Times};
use super::super::plan::{NOT_DIVISIONS, VARIANTS};
use super::{View, distinct, time_and_spread};
use crate::{Page, Samples, Table, escape, fixed, megabytes, percent};

/// A row with a lower efficiency, against itself or against the fastest serial run, gets a reason.
const GOOD_EFFICIENCY: f64 = 0.9;

/// The shares of p × Tp, which add up to 1.
#[derive(Debug, PartialEq)]
pub(super) struct Shares {
    pub(super) useful: f64,
    pub(super) extra: f64,
    pub(super) serial: f64,
    pub(super) waiting: f64,
}

impl Shares {
    pub(super) const COLUMNS: [&str; 4] = ["Useful", "Extra work", "Idle in serial part", "Waiting"];

    pub(super) fn new(times: &Times, threads: usize, one_thread_seconds: f64) -> Self {
        let p = threads as f64;
        let share = |part: &Samples| {
            part.0.iter().zip(&times.seconds.0).map(|(part, whole)| part / (p * whole)).collect::<Samples>().median()
        };
        let (serial, busy) = (share(&times.serial_seconds), share(&times.busy_seconds));
        let useful = one_thread_seconds / (p * times.median());
        Self { useful, extra: serial + busy - useful, serial: (p - 1.0) * serial, waiting: 1.0 - p * serial - busy }
    }

    pub(super) fn cells(&self) -> [String; 4] {
        [self.useful, self.extra, self.serial, self.waiting].map(percent)
    }
}

/// What a scheme's design makes it pay.
struct Causes {
    one_thread: &'static str,
    extra: &'static str,
    waiting: &'static str,
}

fn causes(row: &Row) -> Causes {
    const CONTENTION: &str = "work that is repeated, or slowed by the other threads";
    let (one_thread, extra, waiting) = match row.scheme.as_str() {
        "fault-list-balanced" => (
            "it runs the serial code, so look at the spreads first",
            "each thread has working memory of its own, and runs more slowly beside the others",
            "the last groups end at different times",
        ),
        "fault-list" => (
            "it runs the serial code, so look at the spreads first",
            "smaller shares fill their groups less well, and the threads share the caches",
            "the shares cost different amounts",
        ),
        "test-sequence" if row.restarts => (
            "it adds only a copy of the faults to the serial code, so look at the spreads first",
            "a later piece simulates faults that an earlier one has yet to detect",
            "the pieces cost different amounts",
        ),
        "test-sequence" => (
            "it adds only a copy of the faults to the serial code, so look at the spreads first",
            "a fault whose state differs at a boundary goes through the next piece twice",
            "the pieces cost different amounts, and each is settled after the one before it",
        ),
        "dynamic" | "hybrid" => (
            "it packs the faults and their states anew for every vector, where the serial run keeps a group for many",
            if row.scheme == "hybrid" {
                "each crew simulates the good circuit for itself, and each thread packs groups of its own"
            } else {
                "each thread packs groups of its own, and the good values and states move between caches"
            },
            "at every vector the threads wait for the good circuit and for the slowest among them",
        ),
        "circuit" => (
            "it evaluates every gate for every group, where the serial run follows only what a fault changes",
            "values are copied across the cut at every vector",
            "the parts meet at a barrier for every step, and the slowest sets the pace",
        ),
        _ => ("that is the scheme's own overhead", CONTENTION, "the workers do not finish together"),
    };
    Causes { one_thread, extra, waiting }
}

/// One scheme's row on one circuit.
struct Case<'a> {
    row: &'a Row,
    /// Its time on one thread, over the fastest serial run's.
    slowdown: f64,
    shares: Shares,
}

/// Why one scheme loses, on the circuits where it does.
fn reason(view: View<'_>, cases: &[&Case<'_>]) -> Option<String> {
    let first = cases.first()?.row;
    let causes = causes(first);
    let on = |case: &Case<'_>, figure: String| format!("{figure} on {}", escape(&case.row.circuit));
    let mut text = String::new();

    let slow = cases.iter().filter(|case| case.slowdown * GOOD_EFFICIENCY > 1.0);
    let slow: Vec<_> = slow.map(|case| on(case, fixed(case.slowdown, 1) + " times")).collect();
    if !slow.is_empty() {
        let (figures, cause) = (slow.join(", "), causes.one_thread);
        text += &format!("  - On one thread it is slower than the fastest serial run ({figures}): {cause}.\n");
    }
    let losses = [
        ("extra work", causes.extra),
        ("the serial part", "one thread compiles the circuit and prepares the faults and the good circuit"),
        ("waiting", causes.waiting),
    ];
    for (place, (name, cause)) in losses.into_iter().enumerate() {
        let figure = |case: &&Case<'_>| {
            let Shares { useful, extra, serial, waiting } = case.shares;
            let share = [extra, serial, waiting][place];
            (useful < GOOD_EFFICIENCY && share >= extra.max(serial).max(waiting)).then(|| on(case, percent(share)))
        };
        let figures = cases.iter().filter_map(figure).collect::<Vec<_>>().join(", ");
        if !figures.is_empty() {
            text += &format!("  - Its largest loss is {name} ({figures}): {cause}.\n");
        }
    }
    (!text.is_empty()).then(|| format!("- **{}**\n{text}", escape(&view.data.label(first))))
}

pub(super) fn render(view: View<'_>, page: &mut Page) {
    let is_division =
        |row: &&Row| !NOT_DIVISIONS.contains(&row.scheme.as_str()) && !VARIANTS.contains(&row.scheme.as_str());
    let rows = || view.data.main_rows().filter(is_division);
    let Some(threads) = view.widest(rows(), usize::MAX).filter(|&threads| threads > 1) else { return };
    let mut table = Table::new(["Circuit", "Scheme", "Threads"].into_iter().chain(Shares::COLUMNS));
    let mut cases = Vec::new();
    for row in rows().filter(|row| row.threads == threads) {
        let Some(alone) = view.data.alone(row) else { continue };
        let shares = Shares::new(&row.times, threads, alone.times.median());
        table.row([row.circuit.clone(), view.data.label(row), view.threads(threads)].into_iter().chain(shares.cells()));
        cases.push(Case { row, slowdown: 1.0 / view.data.speed_up_over_fastest(alone), shares });
    }
    page.heading("Where the time goes");
    page.text(
        "The threads' time, p × T, as measured in the same runs. *Useful* is the time on one thread, and equals E. \
         *Extra work* is busy time beyond that: work done twice, or done more slowly. It is negative where a share \
         fits the cache better than the whole, or through noise. The rest is idle: while one thread runs alone, or \
         at a barrier or the end of the tasks.",
    );
    page.table("losses", &table);
    let of_scheme = |label: String| cases.iter().filter(|case| view.data.label(case.row) == label).collect::<Vec<_>>();
    let labels = distinct(cases.iter().map(|case| view.data.label(case.row)));
    let reasons: String = labels.into_iter().filter_map(|label| reason(view, &of_scheme(label))).collect();
    if !reasons.is_empty() {
        page.text("Each loss of more than a tenth, with what in the scheme's design causes a loss of that kind:");
        page.text(reasons);
    }
    render_ceiling(view, page);
    render_statistics(view, page);
}

fn render_ceiling(view: View<'_>, page: &mut Page) {
    let mut table =
        Table::new(["Circuit", "Threads", "Alone (s)", "Spread", "Side by side (s)", "Spread", "Ceiling on S"]);
    for [alone, together] in view.data.copies.as_chunks().0 {
        let ceiling = together.threads as f64 * alone.times.median() / together.times.median();
        let names = [alone.circuit.clone(), view.threads(together.threads)].into_iter();
        table.row(names.chain(time_and_spread(alone)).chain(time_and_spread(together)).chain([fixed(ceiling, 2)]));
    }
    if !table.is_empty() {
        page.heading("What the machine allows");
        page.text(
            "Each thread does the whole serial run, so nothing is divided and nothing waits. Any slowing comes from \
             the machine: shared caches and memory, a lower clock rate, or other tenants. A scheme passes this \
             ceiling only if its shares fit the caches better than the whole job does, or through noise.",
        );
        page.table("ceiling", &table);
    }
}

fn render_statistics(view: View<'_>, page: &mut Page) {
    let mut cuts = Table::new(["Circuit", "Threads", "Cut nets", "Memory per worker (MB)"]);
    let mut redone = Table::new(["Circuit", "Scheme", "Threads", "Faults simulated again"]);
    for row in view.data.main_rows() {
        let (figure, threads) = (|name: &str| row.statistics.get(name).copied(), view.threads(row.threads));
        if let Some(cut) = figure("cut_nets") {
            cuts.row([row.circuit.clone(), threads.clone(), cut.to_string(), megabytes(figure("worker_bytes"))]);
        }
        if let Some(count) = figure("redone_faults").filter(|_| row.threads > 1) {
            redone.row([row.circuit.clone(), view.data.label(row), threads, count.to_string()]);
        }
    }
    let tables = [("cut", "The circuit scheme's cut", cuts), ("redone", "Wrong guesses of test-sequence", redone)];
    for (name, heading, table) in tables.into_iter().filter(|(_, _, table)| !table.is_empty()) {
        page.heading(heading);
        page.table(name, &table);
    }
}

#[cfg(test)]
mod tests {
    use super::super::super::data::Time;
    use super::*;

    #[test]
    fn the_shares_account_for_all_of_the_threads_time() {
        let mut times = Times::default();
        times.push(Time { seconds: 4.0, serial: 1.0, busy: 9.0 });
        let expected = Shares { useful: 0.5, extra: 2.0 / 16.0, serial: 3.0 / 16.0, waiting: 3.0 / 16.0 };
        assert_eq!(Shares::new(&times, 4, 8.0), expected);
    }
}
