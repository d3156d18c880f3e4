//! Verdicts, tables and comparisons, from records whose samples are made up.

use serde_json::{Value, json};

use crate::Desk;

/// Slow spells that fall on all rows of a round alike, and each row's own noise.
const DRIFT: [f64; 6] = [1.0, 1.02, 0.98, 1.01, 0.99, 1.0];
const NOISE: [f64; 6] = [1.004, 0.996, 1.0, 1.002, 0.998, 1.0];

/// A block of the papers' jobs: the serial run takes 1 s, and the scheme these times on one thread and on two.
fn block(scheme: &str, [one, two]: [f64; 2]) -> Value {
    let row = |scheme: &str, threads: usize, seconds: f64| {
        let samples: Vec<_> = (0..6).map(|round| seconds * DRIFT[round] * NOISE[(round + threads) % 6]).collect();
        json!({"scheme": scheme, "executor": "std", "threads": threads, "seconds": samples, "statistics": {}})
    };
    json!({
        "name": scheme, "experiment": "papers", "case": "s9234",
        "job": {"circuit": "s9234", "vectors": 1000, "source": {"seed": 1}, "screen": false},
        "rows": [row("serial", 1, 1.0), row(scheme, 1, one), row(scheme, 2, two)],
    })
}

fn write_record(desk: &Desk, folder: &str, blocks: &[Value]) {
    let machine = json!({"processor": folder, "cores": 2, "simd": "scalar", "system": "", "compiler": ""});
    let record = json!({
        "format": 2, "section": "schemes", "commit": "", "machine": machine, "quick": false, "stand_ins": false,
        "seconds": 1, "data": {"main_executor": "std", "blocks": blocks},
    });
    desk.write(&format!("{folder}/schemes.json"), &record.to_string());
}

fn line_with<'a>(text: &'a str, words: &str) -> &'a str {
    text.lines().find(|line| line.contains(words)).unwrap_or_else(|| panic!("no line has `{words}`: {text}"))
}

/// The figures in a row of CSV from that field on, without their intervals.
fn figures(row: &str, first: usize) -> Vec<f64> {
    let figure = |field: &str| (100.0 * field.parse::<f64>().unwrap()).round() / 100.0;
    row.split(',').skip(first).step_by(3).map(figure).collect()
}

#[test]
fn verdicts_and_rankings_follow_from_the_samples() {
    let desk = Desk::new();
    let times =
        [("fault-list", [1.0, 0.8]), ("circuit", [1.6, 0.8]), ("dynamic-ahead", [8.0, 4.0]), ("hybrid", [2.0, 0.84])];
    write_record(&desk, "a", &times.map(|(scheme, times)| block(scheme, times)));
    desk.run("reproduce-tables --render-only --out a");
    let (index, means) = (desk.read("a/index.md"), desk.read("a/schemes/papers-means.csv"));
    assert_eq!(figures(line_with(&means, "fault-list"), 2), [1.25, 1.25, 0.63, 0.6], "gain, S, E and f");
    assert_eq!(figures(line_with(&means, "dynamic-ahead"), 2), [0.25, 2.0, 1.0, 0.0]);
    assert!(line_with(&index, "mean S of 1.78 on 2 threads").contains("| reproduced |"));
    assert!(line_with(&index, "on 12 threads").contains("| not measured |"));
    assert!(line_with(&index, "mean S of 3.15 on 4 threads").contains("| not reproduced |"));
    let best = line_with(&index, "The papers' jobs:");
    assert!(best.contains("cannot be told from") && best.contains("circuit") && !best.contains("hybrid"), "{best}");
}

#[test]
fn a_comparison_marks_what_is_significant_and_can_fail() {
    let desk = Desk::new();
    write_record(&desk, "a", &[block("fault-list", [1.0, 0.5]), block("circuit", [4.0, 2.0])]);
    write_record(&desk, "b", &[block("fault-list", [1.0, 0.625]), block("hybrid", [4.0, 2.0])]);
    let text = desk.run("compare a b/schemes.json --out both --fail-slower 30");
    assert!(line_with(&text, "fault-list | 2 |").ends_with("| B is slower, B's S is lower |"), "{text}");
    assert!(line_with(&text, "fault-list | 1 |").ends_with("|  |"), "{text}");
    assert!(text.contains("Cases in both: 3. In A alone: 2. In B alone: 2."));
    let row = desk.read("both/compare/schemes.csv");
    let row = line_with(&row, "fault-list,2,").split_once("fault-list,2,").unwrap().1.split_once(",\"").unwrap().0;
    assert_eq!(figures(row, 6), [1.25, 2.0, 1.6, 1.0, 0.8], "B / A, each S and each E");
    let plot = desk.read("both/compare/schemes.svg");
    assert!(plot.contains("fault-list on A") && plot.contains("fault-list on B"));

    let (status, text) = desk.try_run("compare a b --fail-slower 10");
    assert!(status == 1 && line_with(&text, "too slow").contains("fault-list, p = 2"), "{text}");
    desk.run("compare b a --fail-slower 0");
}
