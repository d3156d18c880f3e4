//! Shard files and checkpoints: what they give back, and what is refused.

use std::time::Duration;

use stuckat_formats::Source;
use stuckat_netlist::{Logic, Status, Test, Vectors};
use stuckat_run::Snapshot;
use stuckat_shard::{Checkpoint, DispatchOptions, Shard, merge};
use stuckat_testkit::{Case, reference};

use crate::rig::{checkpoint_of, long_case, run, source};

/// A status file of some rows, with a column that `merge` knows nothing of.
fn table(case: &Case, statuses: &[Status], rows: &[usize]) -> String {
    let line = |&row: &usize| {
        let vector = if let Status::Detected { vector } = statuses[row] { (vector + 1).to_string() } else { "".into() };
        format!("{}\t{}\t{vector}\t{row}\n", case.circuit.fault_name(case.faults[row]), statuses[row].name())
    };
    "fault\tstatus\tvector\tmore\n".to_owned() + &rows.iter().map(line).collect::<String>()
}

fn shard_files(case: &Case, statuses: &[Status], count: usize) -> Vec<Source> {
    let file = |number| {
        let shard: Shard = format!("{number}/{count}").parse().unwrap();
        let rows = shard.rows(&case.job());
        let (identity, table) = (checkpoint_of(case).identity, table(case, statuses, &rows));
        source(&format!("part{number}"), |out| {
            shard.write_table(&identity, statuses.len(), &rows, table.as_bytes(), out)
        })
    };
    (1..=count).map(file).collect()
}

fn blank_shards(case: &Case, count: usize) -> Vec<Source> {
    shard_files(case, &vec![Status::Undetected; case.faults.len()], count)
}

/// Jobs that differ from the case in one way each, with the name of that way.
fn other_jobs(case: &Case) -> [(&'static str, Case); 5] {
    let vectors = Vectors::random(case.circuit.inputs().len(), case.test.len(), 9);
    let restarts = case.test.restarts().iter().copied().chain([(1..).find(|&at| !case.test.restarts_at(at)).unwrap()]);
    let mut start = case.start.clone();
    start[0] = if start[0] == Logic::X { Logic::One } else { Logic::X };
    [
        ("circuit", long_case(2)),
        ("test", Case { test: vectors.into(), ..case.clone() }),
        ("test", Case { test: Test::with_restarts(case.test.vectors().clone(), restarts), ..case.clone() }),
        ("start state", Case { start, ..case.clone() }),
        ("fault list", Case { faults: case.faults[1..].to_vec(), ..case.clone() }),
    ]
}

#[test]
fn merged_shards_are_the_file_of_a_single_run() {
    for (seed, count) in (0..30).zip([1, 2, 3, 7, 40].into_iter().cycle()) {
        let case = Case::random(seed);
        let statuses = reference::statuses(&case.job());
        let mut files = shard_files(&case, &statuses, count);
        files.rotate_left(count / 2);
        let merged = merge(&files).unwrap();
        let single = table(&case, &statuses, &Vec::from_iter(0..statuses.len()));
        assert_eq!(source("merged", |out| merged.write(out)).text(), single);
        assert!(merged.statuses("reason").map(|(status, _)| status).eq(statuses));
    }
}

#[test]
fn merge_says_which_shard_is_wrong() {
    let case = long_case(1);
    let files = blank_shards(&case, 4);
    let error = |picked: &[usize], extra: Option<Source>| {
        let given: Vec<Source> = extra.into_iter().chain(picked.iter().map(|&at| files[at].clone())).collect();
        merge(&given).unwrap_err().to_string()
    };
    assert_eq!(error(&[0, 1, 3], None), "part1: shard 3/4 of this job is missing");
    assert_eq!(error(&[1], None), "part2: shards 1/4, 3/4, 4/4 of this job are missing");
    assert_eq!(error(&[0, 1, 2, 3, 1], None), "part2: shard 2/4 is repeated: part2 holds it too");
    let of_five = blank_shards(&case, 5).swap_remove(0);
    assert_eq!(error(&[1, 2, 3], Some(of_five)), "part1: shard 1/5 is of another division than part2, which is 2/4");
    for (part, other) in other_jobs(&case) {
        let odd = blank_shards(&other, 4).swap_remove(0);
        assert_eq!(error(&[1, 2, 3], Some(odd)), format!("part1: shard 1/4 is of another {part} than part2"));
    }
}

#[test]
fn a_checkpoint_of_another_job_is_refused() {
    let case = long_case(1);
    let saved =
        source("saved", |out| checkpoint_of(&case).write(&Snapshot::new(case.faults.len(), case.test.len()), out));
    for (part, other) in other_jobs(&case) {
        let error = checkpoint_of(&other).parse(&saved, &other.job()).unwrap_err();
        assert_eq!(error.cause, format!("the checkpoint is of another job, with another {part}"));
    }
    let of_shard = Checkpoint { shard: "2/3".parse().unwrap(), ..checkpoint_of(&case) };
    assert!(of_shard.parse(&saved, &case.job()).unwrap_err().cause.ends_with("another shard (1/1, in format 1)"));
    let newer = Source::new("newer", saved.text().replacen("format 1", "format 3", 1));
    assert!(checkpoint_of(&case).parse(&newer, &case.job()).unwrap_err().cause.contains("has format 3"));
}

#[test]
fn any_cut_or_changed_byte_is_refused() {
    let mut case = long_case(1);
    case.faults.truncate(30);
    let (checkpoint, mut snapshot) = (checkpoint_of(&case), Snapshot::new(30, case.test.len()));
    run(&case.job(), &mut snapshot, (&[1], DispatchOptions::new(true, true)), 2, |_, _| Duration::ZERO);
    let check = |file: &Source, is_accepted: &dyn Fn(Source) -> bool| {
        assert!(is_accepted(file.clone()));
        let text = file.text();
        for at in 0..text.len() {
            let changed = format!("{}{}{}", &text[..at], char::from(text.as_bytes()[at] ^ 1), &text[at + 1..]);
            assert!(
                !is_accepted(Source::new("cut", &text[..at])) && !is_accepted(Source::new("changed", changed)),
                "{at}"
            );
        }
    };
    check(&source("saved", |out| checkpoint.write(&snapshot, out)), &|file| {
        checkpoint.parse(&file, &case.job()).is_ok()
    });
    check(&blank_shards(&case, 1)[0], &|file| merge(&[file]).is_ok());
}

#[test]
fn shards_count_from_one() {
    for text in ["0/4", "5/4", "1/0", "3", "a/b", "-1/2", "1/2/3", ""] {
        assert!(text.parse::<Shard>().is_err(), "{text}");
    }
    assert_eq!("4/4".parse::<Shard>().unwrap().to_string(), "4/4");
}

#[test]
fn the_deal_by_cost_gives_each_shard_its_part_of_every_stretch_of_the_circuit() {
    let case = Case::large(3);
    let (job, faults) = (case.job(), case.faults.len());
    for count in [2, 3, 8] {
        let rows = |number| format!("{number}/{count}").parse::<Shard>().unwrap().rows(&job);
        let shards: Vec<Vec<usize>> = (1..=count).map(rows).collect();
        let mut all = shards.concat();
        all.sort_unstable();
        assert!(all.into_iter().eq(0..faults));
        let run = (faults / (64 * count)).max(1);
        assert!(shards.iter().all(|rows| rows.len().abs_diff(faults / count) <= run), "{count} shards");
        let in_first_half = |rows: &Vec<usize>| rows.partition_point(|&row| row < faults / 2);
        assert!(shards.iter().all(|rows| (3..7).contains(&(10 * in_first_half(rows) / rows.len()))), "{count} shards");
    }
}

#[test]
fn a_changed_format_number_cannot_pass_one_deal_for_the_other() {
    let files = blank_shards(&long_case(1), 2);
    let relabelled = files.iter().map(|file| Source::new("old", file.text().replacen("format 2", "format 1", 1)));
    assert!(merge(&files).is_ok());
    assert!(merge(&relabelled.collect::<Vec<_>>()).unwrap_err().cause.contains("damaged"));
}
