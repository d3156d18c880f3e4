//! A rank that stops without dying.

use std::process::{Command, Stdio};
use std::time::Duration;

use crate::launch::Cluster;

/// Stops rank 1 once `is_under_way` holds. Gives the exit status and standard error, unless the run ended first.
fn freeze(cluster: &Cluster, line: &str, is_under_way: impl Fn() -> bool) -> Option<(Option<i32>, String)> {
    let line = format!("{line} --threads 1 --rank-timeout 3");
    let mut mpirun = cluster.command(2, &line).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    while !is_under_way() {
        mpirun.try_wait().unwrap().is_none().then_some(())?;
        std::thread::sleep(Duration::from_millis(5));
    }
    Command::new("sh").args(["-c", "kill -STOP $(cat pid1)"]).current_dir(cluster.path("")).status().unwrap();
    let output = mpirun.wait_with_output().unwrap();
    Some((output.status.code(), String::from_utf8_lossy(&output.stderr).into_owned()))
}

#[test]
fn a_simulation_ends_with_a_checkpoint_that_resumes() {
    let Some(cluster) = Cluster::new("the test of a frozen rank") else { return };
    // The test grows until a run lasts long enough to be caught in the middle.
    let caught = (17..26).find_map(|power| {
        _ = std::fs::remove_file(cluster.path("saved"));
        let job = format!("sim c.bench --random {} --init 0 --status s.tsv", 1 << power);
        let line = format!("{job} --no-drop --shares static --checkpoint saved");
        let ended = freeze(&cluster, &line, || cluster.read("saved").contains(':'));
        ended.filter(|(status, _)| *status == Some(2)).map(|(_, errors)| (job, errors))
    });
    let (job, errors) = caught.expect("no run was caught");
    assert!(errors.contains("rank 1 has not answered for 3 s") && errors.contains("--checkpoint saved"), "{errors}");
    cluster.run(2, 0, &format!("{job} --checkpoint saved"));
    cluster.assert_same_alone(0, &job, &["s.tsv"]);
}

#[test]
fn a_search_ends_with_its_checkpoint() {
    let Some(cluster) = Cluster::new("the test of a frozen rank in atpg") else { return };
    let job = "atpg c.bench --init 0 --prove-seconds 0 --stall 1000000 --checkpoint saved --out t.test";
    let has_vectors = || cluster.read("saved").lines().any(|line| !line.starts_with('#'));
    let (status, errors) = freeze(&cluster, &format!("{job} --seconds 200"), has_vectors).unwrap();
    assert!(status == Some(2) && errors.contains("rank 1 has not answered for 3 s"), "{errors}");
    cluster.run_alone(0, &format!("{job} --generations 0 --json r.json"));
    assert!(cluster.json("r.json")["detected"].as_u64() > Some(100));
}
