//! Where the threads' time goes, and so why a scheme falls short of p times the fastest serial run.

use super::super::data::{Row, Times};
use super::super::plan::{NOT_DIVISIONS, VARIANTS};
use super::{View, distinct};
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
        "fault-list" | "fault-list-balanced" => (
            "it runs the serial code, so this is noise",
            "smaller shares fill their groups less well, and the threads share the caches",
            "the shares cost different amounts",
        ),
        "test-sequence" if row.restarts => (
            "it copies the faults for each piece",
            "a later piece simulates faults that an earlier one has yet to detect",
            "the pieces cost different amounts",
        ),
        "test-sequence" => (
            "it copies the faults for each piece",
            "a fault whose state differs at a boundary goes through the next piece twice",
            "the pieces cost different amounts, and each is settled after the one before it",
        ),
        "dynamic" | "hybrid" => (
            "it packs the faults and their states anew for every vector, where the serial run keeps a group for many",
            "each thread packs groups of its own, states move between caches, and each crew has its own good circuit",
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

fn reason(view: View<'_>, row: &Row, alone: &Row, shares: &Shares) -> Option<String> {
    let (causes, over_fastest) = (causes(row), view.data.speed_up_over_fastest(alone));
    let mut text = String::new();
    if over_fastest < GOOD_EFFICIENCY {
        let times = fixed(1.0 / over_fastest, 1);
        text += &format!(" On one thread it takes {times} times the fastest serial run: {}.", causes.one_thread);
    }
    if shares.useful < GOOD_EFFICIENCY {
        let losses = [
            (shares.extra, "extra work", causes.extra),
            (shares.serial, "the serial part", "one thread compiles the circuit and prepares each step"),
            (shares.waiting, "waiting", causes.waiting),
        ];
        let (share, name, cause) = losses.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
        let (speed_up, share) = (fixed(view.data.speed_up(row), 2), percent(share));
        text += &format!(" S is {speed_up}, and the largest loss is {name}, at {share}: {cause}.");
        if let Some(redone) = row.statistics.get("redone_faults").filter(|&&redone| redone > 0) {
            text += &format!(" It simulated {redone} faults again.");
        }
    }
    (!text.is_empty()).then(|| format!("- **{}** on {}.{text}\n", escape(&view.data.label(row)), escape(&row.circuit)))
}

pub(super) fn render(view: View<'_>, page: &mut Page) {
    let is_division =
        |row: &&Row| !NOT_DIVISIONS.contains(&row.scheme.as_str()) && !VARIANTS.contains(&row.scheme.as_str());
    let rows = || view.data.main_rows().filter(is_division);
    let Some(threads) = view.widest(rows(), usize::MAX).filter(|&threads| threads > 1) else { return };
    let mut table = Table::new(["Circuit", "Scheme", "Threads"].into_iter().chain(Shares::COLUMNS));
    let mut reasons = Vec::new();
    for row in rows().filter(|row| row.threads == threads) {
        let Some(alone) = view.data.alone(row) else { continue };
        let shares = Shares::new(&row.times, threads, alone.times.median());
        table.row([row.circuit.clone(), view.data.label(row), view.threads(threads)].into_iter().chain(shares.cells()));
        reasons.extend(reason(view, row, alone, &shares).map(|text| (view.data.label(row), text)));
    }
    page.heading("Where the time goes");
    page.text(
        "The threads' time, p × T, as measured in the same runs. *Useful* is the time on one thread, and equals E. \
         *Extra work* is busy time beyond that: work done twice, or done more slowly. It is negative where a share \
         fits the cache better than the whole, or through noise. The rest is idle: while one thread runs alone, or \
         at a barrier or the end of the tasks.",
    );
    page.table("losses", &table);
    if !reasons.is_empty() {
        page.text(
            "Where a scheme loses more than a tenth, the measured loss and what in its design causes such a loss:",
        );
        let order = distinct(reasons.iter().map(|(label, _)| label.clone()));
        reasons.sort_by_key(|(label, _)| order.iter().position(|other| other == label));
        page.text(reasons.into_iter().map(|(_, text)| text).collect::<String>());
    }
    render_statistics(view, page);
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
