//! Which crates may depend on which. `docs/architecture.md` gives the reasons.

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
    ("testkit", &["netlist", "core"]),
    ("kernel", &["netlist", "core"]),
    ("report", &["netlist", "core", "reasons"]),
    ("scheme-*", &["netlist", "core", "kernel"]),
    ("atpg", &["netlist", "core", "kernel", "anneal"]),
    ("prove", &["netlist", "core", "kernel", "anneal"]),
    ("equiv", &["netlist", "core", "kernel", "anneal", "prove"]),
    ("dictionary", &["netlist", "core", "kernel", "formats"]),
    ("deductive", &["netlist", "core", "kernel", "dictionary"]),
    ("shard", &["netlist", "core", "kernel", "formats", "reasons"]),
    ("library", &["*"]),
    ("cli", &["*"]),
    ("stuckat", &["library", "cli"]),
    ("mpi", &["stuckat", "cli", "netlist", "kernel", "report", "shard"]),
    ("bench-harness", &["*"]),
    ("xtask", &[]),
];

/// Crates that nothing may use outside its tests.
const LEAVES: &[&str] = &["testkit", "mpi", "bench-harness", "xtask"];

/// A library that a user must be able to do without, and the one crate that may use it.
const CONFINED: &[(&str, &str)] =
    &[("rayon", "exec"), ("crossbeam-deque", "exec"), ("mpi", "mpi"), ("ureq", "xtask"), ("plotters", "bench-harness")];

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
