use stuckat::Logic;

use crate::launch::Cluster;

/// Generates a test, checks that it detects what the report says, and gives its file.
fn generate(cluster: &Cluster, ranks: usize, model: &str) -> String {
    let line = format!("atpg c.bench --init 0 --generations 4 --threads 1 --model {model} --out t.test --json r.json");
    cluster.run(ranks, 0, &line);
    let test = stuckat::read_patterns(cluster.path("t.test"), &cluster.circuit).unwrap().test;
    let detected = cluster.status_file(&test, Logic::Zero).matches("\tdetected\t").count();
    assert!(detected > 0);
    assert_eq!(cluster.json("r.json")["detected"], detected);
    cluster.read("t.test")
}

#[test]
fn master_and_workers_give_one_test_on_any_number_of_ranks() {
    let Some(cluster) = Cluster::new("the test of master and workers") else { return };
    assert_eq!(generate(&cluster, 3, "master-worker"), generate(&cluster, 1, "master-worker"));
}

#[test]
fn islands_give_a_test_that_detects_what_they_report() {
    let Some(cluster) = Cluster::new("the test of islands") else { return };
    generate(&cluster, 2, "islands");
}

#[test]
fn bad_input_ends_every_rank_with_one_message() {
    let Some(cluster) = Cluster::new("the test of bad input to atpg") else { return };
    let [_, errors] = cluster.run(2, 2, "atpg missing.bench --generations 1 --out t.test");
    assert_eq!(errors.matches("error: missing.bench").count(), 1, "{errors}");
}
