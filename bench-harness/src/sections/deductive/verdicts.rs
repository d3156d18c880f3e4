//! What the measurements say of paper 5's claims, and which structure is best.

use super::structure::SMALL_SET;
use super::{Data, Measured, OUR_POOL, PAPERS_POOL, PARALLEL, time_ratio};
use crate::report::{Finding, Summary, Verdict};
use crate::statistics::{Estimate, Samples};

/// The structures that the paper sets its pool against.
const CLASSICAL: [&str; 4] = ["bitvec", "list", "btree", "hash"];
const PAPERS_ADVANTAGE: f64 = 3.0;
const PAPERS_SHARE_IN_SETS: f64 = 0.7;
/// Less memory than this is lost among that of the process itself.
const NOTABLE_BYTES: f64 = 2e6;

/// The lowest of the figures that are there, with its name.
fn lowest<'a>(
    names: impl IntoIterator<Item = &'a str>,
    figure: impl Fn(&str) -> Estimate,
) -> Option<(&'a str, Estimate)> {
    let figures = names.into_iter().map(|name| (name, figure(name))).filter(|(_, figure)| !figure.is_missing());
    figures.min_by(|a, b| a.1.value().total_cmp(&b.1.value()))
}

fn advantage(data: &Data) -> Verdict {
    let claim = "The fault list pool is 3 to 4 times as fast as the best classical structure.";
    let over = |pool, rival: &str| time_ratio(data.jobs(), data.first_setting(), [rival, pool]);
    let Some((rival, ours)) = lowest(CLASSICAL, |rival| over(PAPERS_POOL, rival)) else {
        return Verdict::not_measured(5, claim, format!("It needs {PAPERS_POOL} and a classical structure."));
    };
    let mut why = format!("{PAPERS_POOL} is the paper's pool, and its best classical rival is {rival}.");
    let (plain, bitmaps) = (over(PAPERS_POOL, "sorted"), over(OUR_POOL, rival));
    why.extend((!plain.is_missing()).then(|| format!(" It is {plain} times as fast as sorted arrays with no pool.")));
    why.extend(
        (!bitmaps.is_missing())
            .then(|| format!(" Our own pool of bitmaps, {OUR_POOL}, is {bitmaps} times as fast as {rival}.")),
    );
    let finding = Finding::reaches(&ours, PAPERS_ADVANTAGE);
    Verdict { paper: 5, claim: claim.to_owned(), ours: format!("{ours} times"), finding, why }
}

fn share_in_sets(data: &Data) -> Verdict {
    let claim = "Set operations take about 70% of the time.";
    let mean_on =
        |job: &Measured| Estimate::mean(CLASSICAL.map(|name| Estimate::rough(job.share_in_sets(name)))).value();
    let ours = data.circuits.iter().map(mean_on).collect::<Samples>().mean("circuits");
    if ours.is_missing() {
        return Verdict::not_measured(5, claim, "It needs the four classical structures.");
    }
    let why = "This is the mean of the four classical structures, and its interval is over the circuits.".to_owned();
    Verdict {
        paper: 5,
        claim: claim.to_owned(),
        ours: ours.as_percent(),
        finding: Finding::reaches(&ours, PAPERS_SHARE_IN_SETS),
        why,
    }
}

fn bit_vector_memory(data: &Data) -> Verdict {
    let claim = "The memory of bit vectors grows with nets times faults.";
    let point = |job: &Measured| {
        let least = data.structures.iter().map(|name| job.peak_bytes(name)).fold(f64::NAN, f64::min);
        [(job.gates * job.faults) as f64, job.peak_bytes("bitvec") - least]
    };
    let mut points: Vec<_> = data.jobs().map(point).filter(|&[_, bytes]| bytes > NOTABLE_BYTES).collect();
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let [largest, most_bytes] = points.pop().unwrap_or([f64::NAN; 2]);
    let smaller = points.iter().filter(|&&[size, _]| 2.0 * size < largest);
    let ours = smaller
        .map(|[size, bytes]| (most_bytes / bytes).ln() / (largest / size).ln())
        .collect::<Samples>()
        .mean("circuits");
    if ours.is_missing() {
        return Verdict::not_measured(
            5,
            claim,
            "It needs bitvec and another structure on large circuits of different sizes.",
        );
    }
    let why = format!(
        "The range is 0.8 to 1.2. On the largest job bitvec takes {:.0} MB more than the leanest structure.",
        most_bytes / 1e6
    );
    Verdict {
        paper: 5,
        claim: claim.to_owned(),
        ours: format!("to the power {ours}"),
        finding: Finding::within(&ours, 0.8, 1.2),
        why,
    }
}

fn small_hash_tables(data: &Data) -> Verdict {
    let claim = "Hash tables are the slowest structure below about ten members.";
    // A bit vector's time follows the range of the faults, and not the members.
    let others = ["list", "btree"];
    let Some((slowest, ours)) = lowest(others, |other| &data.small_set_time("hash") / &data.small_set_time(other))
    else {
        return Verdict::not_measured(5, claim, "It needs hash, and list or btree, on small sets.");
    };
    let why = format!(
        "The range is 1 or more. On sets of {SMALL_SET} members the slower of the list and the tree is {slowest}."
    );
    let finding = Finding::within(&ours, 1.0, f64::INFINITY);
    Verdict { paper: 5, claim: claim.to_owned(), ours: format!("{ours} times the time of {slowest}"), finding, why }
}

fn best(data: &Data) -> Option<String> {
    let structures = || data.structures.iter().map(String::as_str);
    let ratio = |one: &str, other: &str| time_ratio(data.jobs(), data.first_setting(), [one, other]);
    let (best, _) = lowest(structures(), |name| ratio(name, PARALLEL))?;
    let mut text = format!("Set structure: {best}.");
    if let Some((next, slowdown)) = lowest(structures().filter(|&name| name != best), |name| ratio(name, best)) {
        let lead = if slowdown.is_surely_above(1.0) { "Next is" } else { "It cannot be told from" };
        text += &format!(" {lead} {next}, which takes {slowdown} times as long.");
    }
    Some(text + &format!(" The parallel engine takes {} times as long.", ratio(PARALLEL, best)))
}

pub(super) fn summarise(data: &Data, summary: &mut Summary) {
    summary.verdicts.extend([advantage(data), share_in_sets(data), bit_vector_memory(data), small_hash_tables(data)]);
    summary.best.extend(best(data));
}
