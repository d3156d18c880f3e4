//! The reasons and the totals in the status file, the summary and the JSON.

use serde_json::json;

use crate::with_example;

const SIM: &str = "sim c.bench --patterns t.test";

fn sorted_rows(file: &str) -> Vec<String> {
    let mut rows: Vec<_> = file.lines().skip(1).map(|row| row.replace('\t', "|")).collect();
    rows.sort();
    rows
}

#[test]
fn each_undetected_fault_has_a_reason_and_the_untestable_are_kept_apart() {
    let folder = with_example();
    let (summary, _) = folder.expect(0, &format!("{SIM} --status s.tsv"));
    let right = [
        "a /0|detected|1|",
        "a /1|undetected||never_excited",
        "a->y /1|undetected||never_excited",
        "a->z /0|detected|1|",
        "a->z /1|undetected||never_excited",
        "b /0|detected|2|",
        "b /1|undetected||never_excited",
        "q /1|undetected||never_excited",
        "spare /0|undetected||no_path",
        "spare /1|undetected||no_path",
        "t /0|undetected||tied",
        "t /1|detected|1|",
        "y /0|detected|2|",
        "y /1|undetected||never_excited",
        "z /0|detected|1|",
        "z /1|undetected||never_excited",
    ];
    assert!(folder.read("s.tsv").starts_with("fault\tstatus\tvector\treason\n"));
    assert_eq!(sorted_rows(&folder.read("s.tsv")), right);
    for words in ["2 no path", "1 tied", "7 never excited", "37.50% fault", "46.15% test", "8 of 20 detected"] {
        assert!(summary.contains(words), "{words}: {summary}");
    }
    let report = folder.json(SIM);
    assert_eq!(report["reasons"], json!({"no_path": 2, "tied": 1, "never_excited": 7, "never_observed": 0}));
    assert_eq!([&report["untestable"], &report["unknown_flip_flops"]], [3, 1]);
    assert!((report["test_coverage"].as_f64().unwrap() - 6.0 / 13.0).abs() < 1e-12);

    folder.write("masked.test", "00\n00\n");
    let (file, _) = folder.expect(0, "sim c.bench --patterns masked.test --status -");
    assert!(file.contains("b /1\tundetected\t\tnever_observed\n"), "{file}");
}

#[test]
fn full_scan_opens_the_paths_that_end_in_flip_flops() {
    let report = with_example().json("sim c.bench --random 100 --full-scan");
    assert_eq!(report["reasons"], json!({"no_path": 0, "tied": 1, "never_excited": 0, "never_observed": 0}));
    assert_eq!(report["test_coverage"], 1.0);
}

#[test]
fn both_lists_have_the_same_totals_whichever_is_simulated() {
    let folder = with_example();
    folder.expect(0, "generate --gates 300 --out g.bench");
    let cells = "module m(ck, a, b, y, z);\ninput ck, a, b;\noutput y, z;\nwire n, q, k;\n\
        \\$_NAND_ g(.A(a), .B(b), .Y(n));\n\\$_DFFE_PP_ f(.C(ck), .D(n), .E(a), .Q(q));\n\
        \\$_AOI3_ h(.A(q), .B(1'b0), .C(n), .Y(k));\n\\$_NOT_ i(.A(k), .Y(y));\nand (z, k, b);\nendmodule\n";
    folder.write("cells.v", cells);
    folder.write(
        "luts.blif",
        ".model m\n.inputs a b\n.outputs y n\n.names a b n\n11 1\n.names n a b y\n1-0 1\n01- 1\n.end\n",
    );
    for circuit in ["c.bench", "g.bench", "g.bench --full-scan", "cells.v", "cells.v --full-scan", "luts.blif"] {
        let [collapsed, all] =
            ["", "--no-collapse"].map(|flag| folder.json(&format!("sim {circuit} --random 5 {flag}")));
        for (list, own) in [("collapsed", &collapsed), ("uncollapsed", &all)] {
            assert_eq!(collapsed[list], all[list], "{circuit}");
            assert_eq!([&own[list]["faults"], &own[list]["detected"]], [&own["faults"], &own["detected"]], "{circuit}");
        }
    }
    folder.write("f.txt", "t /0\n");
    let listed = folder.json(&format!("{SIM} --faults f.txt"));
    assert!(listed["untestable"] == 1 && listed["collapsed"].is_null() && listed["uncollapsed"].is_null());
}

#[test]
fn every_way_of_running_gives_the_same_reasons() {
    let folder = with_example();
    folder.expect(0, "generate --gates 400 --seed 3 --out g.bench");
    for job in ["sim g.bench --random 70", "sim c.bench --patterns t.test --init 0 --no-collapse"] {
        let (right, summary) = folder.expect(0, &format!("{job} --status -"));
        assert!(right.contains("never_excited"));
        let schemes = stuckat::schemes().iter().map(|scheme| format!("--scheme {} --threads 3", scheme.name()));
        // The second run with a checkpoint has nothing left to simulate.
        let others = ["--no-screen", "--no-drop", "--engine deductive", "--checkpoint k", "--checkpoint k"];
        for way in schemes.chain(others.map(String::from)) {
            assert!(folder.expect(0, &format!("{job} {way} --status -")).0 == right, "{job} {way}");
        }
        std::fs::remove_file(folder.path("k")).unwrap();
        let shards = [1, 2, 3].map(|number| folder.json(&format!("{job} --shard {number}/3 --status {number}.tsv")));
        for list in ["collapsed", "uncollapsed"] {
            let sum: u64 = shards.iter().map(|shard| shard[list]["undetected"].as_u64().unwrap()).sum();
            assert_eq!(sum, folder.json(job)[list]["undetected"], "{job}");
        }
        let (merged, merged_summary) = folder.expect(0, "merge 3.tsv 1.tsv 2.tsv --status -");
        assert!(merged == right, "{job}");
        assert!(merged_summary.contains("never excited"));
        merged_summary.lines().skip(2).for_each(|line| assert!(summary.contains(line), "{line}"));
    }
}

#[test]
fn a_status_file_is_a_fault_list_with_or_without_its_reasons() {
    let folder = with_example();
    let (file, _) = folder.expect(0, &format!("{SIM} --status -"));
    let without: String = file.lines().map(|row| format!("{}\n", row.rsplit_once('\t').unwrap().0)).collect();
    for list in [&file, &without, include_str!("status-0.1.0.tsv")] {
        folder.write("f.tsv", list);
        assert_eq!(folder.expect(0, &format!("{SIM} --faults f.tsv --status -")).0, file);
    }
}

#[test]
fn atpg_reports_what_sim_finds_in_its_test() {
    let folder = with_example();
    let generated = folder.json("atpg c.bench --out new.test --generations 20 --threads 1 --html atpg.html");
    let graded = folder.json("sim c.bench --patterns new.test --html sim.html");
    for key in ["detected", "untestable", "test_coverage"] {
        assert_eq!(generated[key], graded[key], "{key}");
    }
    assert_eq!(generated["test_coverage"], 1.0);
    let page = folder.read("atpg.html").replace(" · a test from stuckat atpg", "");
    assert!(page.lines().filter(|line| !line.starts_with(r#"<p id="stopped">"#)).eq(folder.read("sim.html").lines()));
}
