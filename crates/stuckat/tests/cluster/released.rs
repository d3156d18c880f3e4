//! Shards and checkpoints that release 0.1 wrote. Users keep such files, so the samples are never made again.

use std::collections::BTreeSet;

use crate::common::Folder;

const RING: &str = "sim ring.bench --patterns ring.test --init 0";

fn with_samples() -> Folder {
    Folder::copy_of("crates/stuckat/tests/cluster/samples")
}

/// Each fault with its status and vector. The order of the rows and any further columns are free to change.
fn rows(file: &str) -> BTreeSet<Vec<&str>> {
    file.lines().filter(|line| !line.starts_with('#')).map(|line| line.split('\t').take(3).collect()).collect()
}

#[test]
fn checkpoints_from_the_middle_of_a_run_resume() {
    let folder = with_samples();
    for (name, job, format) in
        [("ring", RING.to_owned(), ""), ("ring-2-of-3", format!("{RING} --shard 2/3"), "--shard-format 1")]
    {
        let (resumed, notes) = folder.expect(0, &format!("{job} --checkpoint {name}.checkpoint --status -"));
        assert!(notes.contains("resuming from"), "{notes}");
        assert_eq!(rows(&resumed), rows(&folder.status_file(&format!("{job} {format}"))), "{name}");
    }
}

#[test]
fn shards_merge_and_a_lost_one_can_be_run_again() {
    let folder = with_samples();
    for (name, job) in [
        ("ring", RING),
        ("cells", "sim cells.v --liberty cells.lib --random 4 --seed 5"),
        ("luts-scan", "sim luts.blif --random 3 --full-scan --no-collapse"),
    ] {
        let merged = folder.status_file(&format!("merge {name}-2.shard {name}-1.shard"));
        assert_eq!(rows(&merged), rows(&folder.status_file(job)), "{name}");

        let (old, new) = (
            folder.read(&format!("{name}-2.shard")),
            folder.status_file(&format!("{job} --shard 2/2 --shard-format 1")),
        );
        let names_job = |line: &&str| line.starts_with('#') && !line.starts_with("# sha256");
        assert!(old.lines().filter(names_job).eq(new.lines().filter(names_job)), "{name} has another identity");
        assert_eq!(rows(&old), rows(&new), "{name}");
    }
}

#[test]
fn the_two_deals_are_never_mixed() {
    let folder = with_samples();
    folder.expect(0, &format!("{RING} --shard 2/2 --status new.shard"));
    assert!(folder.read("new.shard").starts_with("# stuckat shard format 2\n"));
    folder.refuses(
        "merge ring-1.shard new.shard --status s",
        &["new.shard: shard 2/2 has format 2 and ring-1.shard has format 1"],
    );
    let resume = format!("{RING} --shard 2/3 --checkpoint ring-2-of-3.checkpoint");
    folder.refuses(&format!("{resume} --shard-format 2"), &["with another shard (2/3, in format 1)"]);
    assert!(folder.status_file(&resume).starts_with("# stuckat shard format 1\n"));
}
