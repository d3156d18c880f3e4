//! A processor's transition faults and upsets against their golden files, and the walk through the lock-step design.

use std::collections::BTreeMap;
use std::fs;

use stuckat_testkit::benchmark_data;

use crate::command_line::{stuckat, text};
use crate::common::project_file;

/// Each row's cells by column, by its fault.
pub fn rows(table: &str) -> BTreeMap<&str, BTreeMap<&str, &str>> {
    let header: Vec<&str> = table.lines().next().unwrap().split('\t').collect();
    let cells = |line| header.iter().copied().zip(str::split(line, '\t')).collect::<BTreeMap<_, _>>();
    table.lines().skip(1).map(cells).map(|row| (row["fault"], row)).collect()
}

#[test]
fn darkriscvs_transition_faults_and_upsets_match_their_golden_files() {
    let Some(data) = benchmark_data("the golden transition faults and upsets") else { return };
    let designs = data.join("designs");
    for (model, more) in [("transition", ""), ("transition", " --detections 100000"), ("upset", "")] {
        let golden = format!("golden/darkriscv-{model}-0.tsv");
        let design = "sim darkriscv.v.gz --liberty cells45.lib --patterns darkriscv-short.test.gz --init 0";
        let output =
            stuckat(&designs, &format!("{design} --faults {golden} --status -{more}").split(' ').collect::<Vec<_>>());
        assert!(output.status.success(), "{}", text(&output.stderr));
        let right = fs::read_to_string(designs.join(&golden)).unwrap();
        let (found, right) = (rows(text(&output.stdout)), rows(&right));
        assert!(found.keys().eq(right.keys()) && right.len() > 1000, "{golden}");
        for (found, right) in found.values().zip(right.values()) {
            assert_eq!((found["status"], found["vector"]), (right["status"], right["vector"]), "{right:?}");
            assert!(more.is_empty() || found["detections"] == right["detections"], "{found:?} {right:?}");
            if model == "upset" && right["status"] == "undetected" {
                assert_eq!(found["reason"], if right["latent"] == "1" { "latent" } else { "masked" }, "{right:?}");
            }
        }
    }
}

#[test]
fn the_lock_step_walk_prints_what_its_page_shows() {
    let (docs, folder) = (project_file("docs"), tempfile::tempdir().unwrap());
    for name in ["lockstep.v", "campaign.toml"] {
        fs::copy(docs.join("example/lockstep").join(name), folder.path().join(name)).unwrap();
    }
    let (page, mut printed, mut shown) = (fs::read_to_string(docs.join("lock-step.md")).unwrap(), String::new(), 0);
    for block in page.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("sh", commands) => {
                for command in commands.lines().filter_map(|line| line.strip_prefix("stuckat ")) {
                    let words: Vec<&str> = command.split('\'').enumerate().flat_map(words_of).collect();
                    let output = stuckat(folder.path(), &words);
                    assert!(output.status.success(), "{command}: {}", text(&output.stderr));
                    printed = text(&output.stdout).to_owned();
                }
            }
            ("text", lines) => {
                assert!(lines.lines().all(|line| printed.lines().any(|found| found == line)), "{lines}\n{printed}");
                shown += 1;
            }
            (_, file) => assert_eq!(file, fs::read_to_string(folder.path().join("campaign.toml")).unwrap()),
        }
    }
    assert!(shown >= 4);
}

/// Every second piece of a command was between quotes.
fn words_of((number, piece): (usize, &str)) -> Vec<&str> {
    if number % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() }
}
