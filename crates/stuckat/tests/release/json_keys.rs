//! Each command's JSON still has the release's keys, with the same types.

use serde_json::Value;

use crate::folder::{Folder, TIMER, stored};

fn stored_json(name: &str) -> Value {
    let mut json: Value = serde_json::from_str(&stored(&format!("{name}.json"))).unwrap();
    // The release's manual says that a scheme's own figures and phases may change.
    if let Some(Value::Object(statistics)) = json.get_mut("statistics") {
        statistics.clear();
    }
    if let Some(Value::Object(phases)) = json.get_mut("seconds") {
        phases.retain(|phase, _| ["total", "read", "reasons"].contains(&phase.as_str()));
    }
    json
}

fn assert_same_types(old: &Value, new: &Value, path: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, old) in old {
                let path = format!("{path}.{key}");
                assert_same_types(old, new.get(key).unwrap_or_else(|| panic!("{path} is gone")), &path);
            }
        }
        (Value::Array(old), Value::Array(new)) => {
            assert!(!new.is_empty(), "{path} is empty");
            new.iter().for_each(|item| assert_same_types(&old[0], item, path));
        }
        (Value::Number(old), Value::Number(new)) => assert_eq!(old.is_u64(), new.is_u64(), "{path}"),
        _ => assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{path}"),
    }
}

/// Runs the command, and compares with the sample: the type of every key, and the value of those in `same`.
fn compare(name: &str, status: i32, line: &str, same: &str) {
    let (old, new) = (stored_json(name), Folder::new().json(status, line));
    assert_same_types(&old, &new, name);
    for key in same.split_whitespace().chain(["format"]) {
        assert_eq!(old.get(key).unwrap(), &new[key], "{name}.{key}");
    }
}

#[test]
fn sim() {
    let same = "circuit vectors fault_list faults detected potential undetected coverage potential_coverage \
                unknown_flip_flops clock clock_faults executor threads";
    for (name, options) in [
        ("sim", "--random 3000 --seed 3"),
        ("sim-deductive", "--random 48 --engine deductive"),
        ("sim-shard", "--random 48 --full-scan --shard 1/2 --shard-format 1 --status new.shard"),
    ] {
        compare(name, 0, &format!("sim {TIMER} --threads 1 {options}"), same);
    }
}

#[test]
fn atpg() {
    let line = "atpg pair.bench --generations 2 --population 16 --threads 1 --out new.test";
    compare("atpg", 0, line, "circuit faults fault_list seed algorithm model threads");
}

#[test]
fn equiv() {
    for (name, status, options) in [
        ("equiv-different", 1, "other.bench --method sat"),
        ("equiv-equivalent", 0, "pair.bench --method sat"),
        ("equiv-undecided", 3, "pair.bench --method anneal --candidates 100 --longest 8"),
    ] {
        compare(name, status, &format!("equiv pair.bench {options} --threads 1"), "verdict method init seed threads");
    }
}

#[test]
fn init_sequence() {
    let line = "init-sequence pair.bench --chains 1 --neighbours 8 --longest 8 --patience 2 --threads 1";
    compare("init-sequence", 0, line, "circuit flip_flops known unknown seed");
}

#[test]
fn diagnose() {
    let line = "diagnose --dictionary timer.dictionary --responses chip.responses";
    compare("diagnose", 0, line, "faults failing_bits failing_vectors candidates");
}
