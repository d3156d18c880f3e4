use crate::launch::Cluster;

const JOB: &str = "atpg c.bench --init 0 --generations 4 --threads 1 --out t.test";

#[test]
fn master_and_workers_give_the_test_of_one_process() {
    let Some(cluster) = Cluster::new("the test of master and workers") else { return };
    for (status, percent) in [(0, 5), (1, 100)] {
        let line = format!("{JOB} --html r.html --fail-under {percent}");
        cluster.run(3, status, &line);
        cluster.assert_same_alone(status, &line, &["t.test", "r.html"]);
    }
}

#[test]
fn a_clocked_design_gets_the_test_of_one_process() {
    let Some(cluster) = Cluster::new("the test of clocked designs") else { return };
    let cases = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../stuckat/tests/equiv/cases/clocked");
    for name in ["designs.v", "cells.lib"] {
        std::fs::copy(cases.join(name), cluster.path(name)).unwrap();
    }
    for design in ["source", "self_resetting", "gated_pad --hold io=1"] {
        let job = format!("atpg designs.v --liberty cells.lib --clock clk --clock-faults --top {design}");
        let line = format!("{job} --generations 4 --threads 1 --out t.test");
        cluster.run(2, 0, &line);
        cluster.assert_same_alone(0, &line, &["t.test"]);
    }
}

#[test]
fn islands_give_a_test_that_detects_what_they_report() {
    let Some(cluster) = Cluster::new("the test of islands") else { return };
    cluster.run(2, 0, &format!("{JOB} --model islands --json r.json"));
    cluster.run_alone(0, "sim c.bench --init 0 --patterns t.test --json graded.json");
    let detected = &cluster.json("r.json")["detected"];
    assert!(detected.as_u64() > Some(0));
    assert_eq!(detected, &cluster.json("graded.json")["detected"]);
}

#[test]
fn bad_input_ends_every_rank_with_one_message() {
    let Some(cluster) = Cluster::new("the test of bad input to atpg") else { return };
    let [_, errors] = cluster.run(2, 2, "atpg missing.bench --generations 1 --out t.test");
    assert_eq!(errors.matches("error: missing.bench").count(), 1, "{errors}");
}
