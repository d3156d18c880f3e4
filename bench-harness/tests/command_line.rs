//! The harness as `cargo xtask` runs it, on a very small job.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

/// The exit status, and everything that was printed. There are no benchmarks to be found.
fn harness(folder: &Path, arguments: &str) -> (i32, String) {
    fs::create_dir_all(folder.join("circuits")).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_bench-harness"));
    let output = command.current_dir(folder).env("STUCKAT_DATA", ".").args(arguments.split(' ')).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

const SMALL_RUN: &str = "reproduce-tables --quick --sections schemes --circuits s298 --vectors 16 --samples 1";

fn measure(folder: &Path, options: &str) -> String {
    let (status, text) = harness(folder, &format!("{SMALL_RUN} {options}"));
    assert_eq!(status, 0, "{text}");
    text
}

/// Changes each row of the record in `from`, and stores the result in `to`.
fn edit_rows(from: &Path, to: &Path, edit: impl Fn(&mut Value)) {
    let mut record: Value = serde_json::from_slice(&fs::read(from.join("schemes.json")).unwrap()).unwrap();
    record["data"]["rows"].as_array_mut().unwrap().iter_mut().for_each(edit);
    record["machine"]["cores"] = json!(2);
    fs::create_dir_all(to).unwrap();
    fs::write(to.join("schemes.json"), record.to_string()).unwrap();
}

#[test]
fn a_run_without_benchmarks_says_so_and_links_every_file() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, out) = (folder.path(), folder.path().join("a"));
    assert!(measure(folder, "--threads 2 --out a").contains("cargo xtask fetch-data"));
    let index = fs::read_to_string(out.join("index.md")).unwrap();
    assert!(index.contains("Generated circuits stand in") && !index.contains("s298"));
    let files = || fs::read_dir(out.join("schemes")).unwrap().map(|entry| entry.unwrap().file_name());
    assert!(files().all(|name| index.contains(&format!("](schemes/{})", name.display()))));
    assert_eq!(files().count(), index.matches("](schemes/").count());
    let rows = fs::read_to_string(out.join("schemes/all.csv")).unwrap();
    assert!(stuckat::schemes().iter().all(|scheme| rows.contains(&format!(",std,{},1,", scheme.name()))));

    fs::remove_file(out.join("index.md")).unwrap();
    assert_eq!(harness(folder, "reproduce-tables --render-only --out a").0, 0);
    assert_eq!(fs::read_to_string(out.join("index.md")).unwrap(), index);

    fs::write(out.join("schemes/notes.md"), "the user's own").unwrap();
    measure(folder, "--threads 2 --schemes serial --out a");
    assert!(out.join("schemes/notes.md").exists() && !out.join("schemes/projection.svg").exists());
}

#[test]
fn tables_and_comparisons_follow_from_the_samples() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    measure(folder, "--threads 4 --schemes circuit --executors std --out measured");
    let times = |factor: f64| {
        move |row: &mut Value| {
            let median = factor
                * if row["scheme"] == "serial" {
                    2.0
                } else if row["threads"] == 1 {
                    8.0
                } else {
                    4.0
                };
            row["seconds"] = json!([1.5 * median, median, 0.5 * median]);
        }
    };
    edit_rows(&folder.join("measured"), &folder.join("a"), times(1.0));
    edit_rows(&folder.join("measured"), &folder.join("b"), times(0.25));
    assert_eq!(harness(folder, "reproduce-tables --render-only --out a").0, 0);
    let rows = fs::read_to_string(folder.join("a/schemes/all.csv")).unwrap();
    assert!(rows.contains(",std,circuit,4 (over cores),4.00,50.0%,3,2.00,0.50,0.333,0.50\n"), "{rows}");
    let index = fs::read_to_string(folder.join("a/index.md")).unwrap();
    assert!(!index.contains("Where the time goes"), "rows over the cores explain nothing");

    let (status, text) = harness(folder, "compare a b/schemes.json");
    assert!(status == 0 && text.contains("circuit, std, p = 1 | 8.00 | 50.0% | 2.00 | 50.0% | 4.00 |"), "{text}");
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("schemes.json"), r#"{"format": 2}"#).unwrap();
    for (arguments, cause) in [
        ("reproduce-tables --circuits nothing --out a", "`nothing` is neither a benchmark nor a file"),
        ("reproduce-tables --host-file nothing --out a", "there is no file nothing"),
        ("reproduce-tables --out schemes.json", "cannot write in schemes.json"),
        ("reproduce-tables --render-only --out .", "its format is 2"),
        ("reproduce-tables --render-only --out circuits", "holds no records"),
        ("compare circuits .", "holds no records"),
    ] {
        let (status, text) = harness(folder.path(), arguments);
        assert!(status == 2 && text.contains(cause), "{arguments}: {text}");
    }
    assert!(!folder.path().join("a").exists());
}

/// Renders a copy of a folder's records, and gives the index page.
fn rendered(records: &Path) -> String {
    let folder = tempfile::tempdir().unwrap();
    for path in fs::read_dir(records).unwrap().map(|entry| entry.unwrap().path()) {
        if path.extension().is_some_and(|end| end == "json") {
            fs::copy(&path, folder.path().join(path.file_name().unwrap())).unwrap();
        }
    }
    for arguments in ["reproduce-tables --render-only --out .", "compare . ."] {
        let (status, text) = harness(folder.path(), arguments);
        assert_eq!(status, 0, "{text}");
    }
    fs::read_to_string(folder.path().join("index.md")).unwrap()
}

#[test]
fn the_records_of_every_released_format_open() {
    let index = rendered(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples/format-1"));
    for section in ["schemes", "cluster", "atpg", "equiv", "deductive"] {
        assert!(index.contains(&format!("]({section}/")), "no table of {section}");
    }
}

#[test]
fn the_committed_page_follows_from_the_committed_records() {
    let reports = Path::new(env!("CARGO_MANIFEST_DIR")).join("../reports");
    let is_same = rendered(&reports) == fs::read_to_string(reports.join("index.md")).unwrap();
    assert!(is_same, "run `cargo xtask reproduce-tables --render-only`");
}
