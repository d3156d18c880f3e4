//! Which crates may depend on which. `docs/architecture.md` gives the reasons.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// A crate, and the crates of the workspace that it may use outside its tests. `*` ends a prefix.
const LAYERS: &[(&str, &[&str])] = &[
    ("netlist", &[]),
    ("design", &["netlist"]),
    ("formats", &["netlist", "design"]),
    ("generate", &["netlist"]),
    ("reasons", &["netlist"]),
    ("anneal", &["netlist"]),
    ("core", &["netlist"]),
    ("exec", &["core"]),
    ("set-*", &["core"]),
    ("kernel", &["netlist", "core"]),
    ("unroll", &["netlist"]),
    ("run", &["netlist", "core", "kernel", "unroll"]),
    ("conformance", &["netlist", "core", "run"]),
    ("testkit", &["conformance"]),
    ("report", &["netlist", "core", "run", "reasons"]),
    // These two simulate the good circuit or evaluate gates in a way of their own.
    ("scheme-circuit", &["netlist", "core", "run", "kernel"]),
    ("scheme-dynamic", &["netlist", "core", "run", "kernel"]),
    ("scheme-*", &["netlist", "core", "run"]),
    ("deductive", &["netlist", "core", "kernel", "run"]),
    ("atpg", &["netlist", "core", "kernel", "run", "unroll", "anneal", "reasons", "solve"]),
    ("prove", &["netlist", "core", "kernel", "anneal"]),
    ("solve", &["netlist", "core", "kernel", "anneal", "prove"]),
    ("equiv", &["netlist", "core", "kernel", "run", "unroll", "anneal", "prove"]),
    ("dictionary", &["netlist", "core", "run", "formats"]),
    ("shard", &["netlist", "core", "run", "formats"]),
    ("library", &["*"]),
    ("cli", &["library"]),
    ("stuckat", &["library", "cli"]),
    ("mpi", &["library", "cli"]),
    ("python", &["library", "cli"]),
    ("bench-harness", &["*"]),
    // It reads and writes netlists, and runs the simulator only as a program.
    ("xtask", &["netlist", "formats", "generate"]),
];

/// Crates that nothing may use outside its tests.
const LEAVES: &[&str] = &["testkit", "mpi", "python", "bench-harness", "xtask"];

/// A library that a user must be able to do without, and the one crate that may use it.
const CONFINED: &[(&str, &str)] = &[
    ("rayon", "exec"),
    ("crossbeam-deque", "exec"),
    ("mpi", "mpi"),
    ("pyo3", "python"),
    ("ureq", "xtask"),
    ("plotters", "bench-harness"),
];

fn matches(pattern: &str, name: &str) -> bool {
    pattern.strip_suffix('*').map_or(pattern == name, |prefix| name.starts_with(prefix))
}

fn short_name(item: &Value) -> &str {
    let name = item["name"].as_str().unwrap();
    name.strip_prefix("stuckat-").unwrap_or(name)
}

fn violations(packages: &[Value]) -> Vec<String> {
    let mut found = Vec::new();
    for package in packages {
        let name = short_name(package);
        let Some((_, allowed)) = LAYERS.iter().find(|(pattern, _)| matches(pattern, name)) else {
            found.push(format!("{name} has no layer"));
            continue;
        };
        for dependency in package["dependencies"].as_array().unwrap().iter().filter(|used| used["kind"] != "dev") {
            let used = short_name(dependency);
            let is_allowed = if dependency["path"].is_string() {
                !LEAVES.contains(&used) && allowed.iter().any(|pattern| matches(pattern, used))
            } else {
                CONFINED.iter().all(|&(library, user)| library != used || user == name)
            };
            found.extend((!is_allowed).then(|| format!("{name} may not use {used}")));
        }
    }
    found
}

fn workspace_packages() -> Vec<Value> {
    let arguments = ["metadata", "--no-deps", "--offline", "--format-version", "1"];
    let output = Command::new(env!("CARGO")).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice::<Value>(&output.stdout).unwrap()["packages"].as_array().unwrap().clone()
}

#[test]
fn each_crate_uses_only_the_layers_below_it() {
    assert_eq!(violations(&workspace_packages()), [""; 0]);
}

#[test]
fn a_crate_in_the_wrong_layer_is_named() {
    let mut packages = workspace_packages();
    for (package, new_name) in [("stuckat-exec", "stuckat-set-new"), ("stuckat-atpg", "stuckat-scheme-new")] {
        packages.iter_mut().find(|found| found["name"] == package).unwrap()["name"] = new_name.into();
    }
    packages.push(serde_json::json!({"name": "stray"}));
    let found = violations(&packages);
    for wanted in ["set-new may not use rayon", "scheme-new may not use anneal", "stray has no layer"] {
        assert!(found.iter().any(|violation| violation == wanted), "{found:?}");
    }
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { rust_files(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|end| end == "rs")).collect()
}

/// The names of the public functions in a text that the documentation hides, and of those that it shows.
fn functions(text: &str) -> [BTreeSet<&str>; 2] {
    let (mut hidden, mut shown) = (BTreeSet::new(), BTreeSet::new());
    let (mut hides_next, mut hides_block) = (false, false);
    for line in text.lines() {
        let function = ["pub fn ", "pub const fn "].iter().find_map(|start| line.trim().strip_prefix(start));
        if let Some(name) = function.and_then(|rest| rest.split(['(', '<']).next()) {
            if hides_next || hides_block { &mut hidden } else { &mut shown }.insert(name);
        }
        hides_block = (hides_block && line != "}") || (hides_next && line.starts_with("impl"));
        hides_next = line.trim() == "#[doc(hidden)]" || (hides_next && line.trim().starts_with("#["));
    }
    [hidden, shown]
}

/// The functions that a text calls, of those that are hidden wherever the sources have them.
fn hidden_calls<'a>(text: &str, sources: &'a str) -> Vec<&'a str> {
    let [hidden, shown] = functions(sources);
    let is_called = |name: &&str| [format!(".{name}("), format!("::{name}(")].iter().any(|call| text.contains(call));
    hidden.difference(&shown).copied().filter(is_called).collect()
}

/// The compiler keeps the programs from private items. This keeps them from the hidden ones, which are internal too.
#[test]
fn the_programs_call_only_documented_functions() {
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates");
    let is_program =
        |path: &PathBuf| ["cli", "mpi", "python", "stuckat"].iter().any(|name| path.starts_with(crates.join(name)));
    let (programs, others): (Vec<_>, Vec<_>) = rust_files(&crates).into_iter().partition(is_program);
    let sources: String = others.iter().map(|path| fs::read_to_string(path).unwrap()).collect();
    for path in programs.iter().filter(|path| !path.iter().any(|folder| folder == "tests")) {
        assert_eq!(hidden_calls(&fs::read_to_string(path).unwrap(), &sources), [""; 0], "{}", path.display());
    }
    let offender = "circuit.is_listed(line); run.load_progress(faults); circuit.net_count()";
    assert_eq!(hidden_calls(offender, &sources), ["is_listed", "load_progress"]);
}
