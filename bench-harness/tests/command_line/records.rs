//! Stored records: those of each released format, and the committed ones.

use std::fs;
use std::path::Path;

use crate::{Desk, in_source_tree};

const SECTIONS: [&str; 5] = ["schemes", "cluster", "atpg", "equiv", "deductive"];

/// Renders a copy of a folder's records.
fn rendered(records: &Path) -> Desk {
    let desk = Desk::new();
    for file in SECTIONS.map(|section| format!("{section}.json")) {
        fs::copy(records.join(&file), desk.path(&file)).unwrap();
    }
    desk.run("reproduce-tables --render-only --out .");
    desk
}

#[test]
fn the_records_of_format_1_open_whole() {
    let desk = rendered(&in_source_tree("tests/samples/format-1"));
    let data = |section: &str| desk.record(&format!("{section}.json"))["data"].take();
    let count = |list: &serde_json::Value| list.as_array().unwrap().len();
    let rows = |table: &str| desk.read(&format!("{table}.csv")).lines().count() - 1;
    let [schemes, cluster, atpg, equiv, deductive] = SECTIONS.map(data);

    assert_eq!(rows("schemes/all"), count(&schemes["rows"]));
    assert_eq!(rows("schemes/ceiling"), count(&schemes["copies"]) / 2);
    assert_eq!(rows("schemes/projection"), count(&schemes["projection"]["schemes"]));
    assert_eq!(rows("cluster/long-job"), count(&cluster["long"]["rows"]));
    assert_eq!(rows("cluster/projection"), count(&cluster["projection"]["shares"]));
    assert_eq!(rows("atpg/scaling"), count(&atpg["scaling"]));
    assert_eq!(rows("equiv/two-threads"), count(&equiv["two_threads"]));
    assert_eq!(rows("deductive/time-no-drop"), count(&deductive["structures"]) + 1);
    // The first row's two samples are 0.0376 and 0.0307 s.
    assert!(desk.read("schemes/all.csv").contains("64 random vectors, not screened\",std,auto,1,2,0.03,"));
    assert_eq!(desk.run("compare . .").matches("In A alone: 0. In B alone: 0.").count(), SECTIONS.len());
}

#[test]
fn the_committed_pages_follow_from_the_committed_records() {
    let reports = in_source_tree("../reports");
    let desk = rendered(&reports);
    for page in SECTIONS.iter().chain(&["index"]).map(|name| format!("{name}.md")) {
        let is_same = desk.read(&page) == fs::read_to_string(reports.join(&page)).unwrap();
        assert!(is_same, "{page}: run `cargo xtask reproduce-tables --render-only`");
    }
}
