use std::fs;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::launch::Cluster;

#[test]
fn one_to_sixteen_ranks_give_the_answer_of_one_process() {
    let Some(cluster) = Cluster::new("the test of ranks") else { return };
    for (ranks, init, options) in [
        (1, "0", ""),
        (2, "x", "--threads 2 --shares on-demand"),
        (16, "0", ""),
        (5, "x", "--shares static"),
        (2, "1", "--scheme fault-list"),
    ] {
        let job = format!("sim c.bench --random 700 --init {init} --status s.tsv");
        let [summary, _] = cluster.run(ranks, 0, &format!("{job} {options} --json r.json"));
        cluster.assert_same_alone(0, &job, &["s.tsv"]);
        assert_eq!(
            ["Coverage", "with potential", "Simulation", "Exchange"].map(|word| summary.matches(word).count()),
            [1; 4]
        );

        let report = cluster.json("r.json");
        let workers = report["workers"].as_array().unwrap();
        let faults: Vec<u64> = workers.iter().map(|worker| worker["faults"].as_u64().unwrap()).collect();
        assert_eq!((workers.len(), Some(faults.iter().sum())), (ranks, report["faults"].as_u64()));
        if options.contains("static") {
            assert!(faults.iter().all(|&count| count > 0), "{faults:?}");
            let is_timed = |key: &str| workers.iter().all(|worker| worker[key].as_f64() > Some(0.0));
            assert!(is_timed("simulation_seconds") && is_timed("exchange_seconds"));
        }
    }
}

#[test]
fn ranks_share_the_proofs() {
    let Some(cluster) = Cluster::new("the test of proofs on ranks") else { return };
    let absorbed = "INPUT(a)\nINPUT(b)\nOUTPUT(q)\nboth = AND(a, b)\ny = OR(a, both)\nq = DFF(y)\n";
    fs::write(cluster.path("absorbed.bench"), absorbed).unwrap();
    for (ranks, hold) in [(2, ""), (3, "--hold a=0")] {
        let job = format!("sim absorbed.bench --random 3 {hold} --prove --threads 1 --status s.tsv");
        cluster.run(ranks, 0, &job);
        assert!(cluster.read("s.tsv").contains("both /0\tundetected\t\tredundant"));
        cluster.assert_same_alone(0, &job, &["s.tsv"]);
    }
}

#[test]
fn there_may_be_more_ranks_than_faults() {
    let Some(cluster) = Cluster::new("the test of few faults") else { return };
    // The circuit has no inputs, and the last of three shards has no faults.
    fs::write(cluster.path("tiny.bench"), "OUTPUT(q)\nq = DFF(n)\nn = NOT(q)\n").unwrap();
    fs::write(cluster.path("two"), "q /0\nn /1\n").unwrap();
    for (shard, options) in [("", "--shares static"), ("", "--engine deductive"), ("--shard 3/3", "")] {
        let job = format!("sim tiny.bench --random 600 --init 0 --faults two --status s.tsv {shard}");
        cluster.run(3, 0, &format!("{job} {options} --threads 1"));
        cluster.assert_same_alone(0, &job, &["s.tsv"]);
    }
}

#[test]
fn bad_input_ends_every_rank_with_one_message() {
    let Some(cluster) = Cluster::new("the test of bad input") else { return };
    let refuses = |line: &str, cause: &str| {
        let [output, errors] = cluster.run(3, 2, &format!("{line} --status s.tsv"));
        assert_eq!((output.as_str(), errors.matches("error: ").count()), ("", 1), "{errors}");
        assert!(errors.contains(cause) && !cluster.path("s.tsv").exists(), "{errors}");
    };
    fs::write(cluster.path("bad.bench"), "INPUT(a)\nb = WHAT(a)\n").unwrap();
    refuses("sim bad.bench --random 10", "bad.bench:2:");
    refuses("sim c.bench --random 10 --no-such-option", "--no-such-option");
    refuses("sim c.bench --random 10 --checkpoint bad.bench", "bad.bench:1: this is not a checkpoint");
    let lacking = stuckat_library::Simd::ALL.iter().find(|simd| !simd.is_available()).unwrap();
    fs::write(cluster.path("options2"), format!("--simd {lacking}")).unwrap();
    refuses("sim c.bench --random 10", &format!("rank 2: this processor lacks {lacking}"));
}

#[test]
fn a_run_with_a_killed_rank_resumes_on_any_number_of_ranks() {
    let Some(cluster) = Cluster::new("the test of a killed rank") else { return };
    let holds_a_state = || cluster.read("saved").contains(':');
    for (victim, ranks_after) in [(1, 5), (0, 1)] {
        // The test grows until a run lasts long enough to be caught in the middle.
        let caught = (16..26).map(|power| 1 << power).find_map(|vectors| {
            ["saved", "s.tsv"].into_iter().for_each(|name| _ = fs::remove_file(cluster.path(name)));
            let line = format!("sim c.bench --random {vectors} --init 0 --no-drop --threads 1 --checkpoint saved");
            let line = line + " --status s.tsv --json r.json";
            let mut mpirun = cluster.command(2, &line).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
            while mpirun.try_wait().unwrap().is_none() {
                if holds_a_state() {
                    let kill = format!("kill -9 $(cat pid{victim})");
                    Command::new("sh").args(["-c", &kill]).current_dir(cluster.path("")).status().unwrap();
                    break;
                }
                std::thread::sleep(Duration::from_millis(5));
            }
            (!mpirun.wait().unwrap().success() && holds_a_state()).then_some((vectors, line))
        });
        let (vectors, line) = caught.expect("no checkpoint was written in mid-run");
        assert!(!cluster.path("s.tsv").exists());
        cluster.run(ranks_after, 0, &line);
        cluster.assert_same_alone(0, &format!("sim c.bench --random {vectors} --init 0 --status s.tsv"), &["s.tsv"]);
        assert!(cluster.json("r.json")["statistics"]["resumed_fault_vectors"].as_u64() > Some(0));
    }
}

#[test]
fn the_reports_and_the_checks_are_those_of_one_process() {
    let Some(cluster) = Cluster::new("the test of reports") else { return };
    for (status, question, options) in [
        (1, "--fail-under 100", ""),
        (0, "--init 0 --fail-under 5", "--engine deductive"),
        (0, "--init 1 --shard 2/3", "--shares static"),
    ] {
        let job = format!("sim c.bench --random 100 {question} --status s.tsv --html r.html");
        cluster.run(2, status, &format!("{job} {options} --threads 1"));
        cluster.assert_same_alone(status, &job, &["s.tsv", "r.html"]);
    }
}
