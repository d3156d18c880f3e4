//! The flags and commands, on a circuit that is small enough to work out by hand.

use serde_json::json;

use super::golden::rows;
use crate::command_line::with_example;
use crate::common::Folder;

/// `y` shows `u/q` while `show` is 1. `bad` compares that with a twin, one vector later.
const TWINS: &str = "INPUT(d)\nINPUT(show)\nOUTPUT(y)\nOUTPUT(bad)\nu/q = DFF(d)\nv/q = DFF(d)\ny = AND(u/q, show)\n\
    differ = XOR(u/q, v/q)\nbad = DFF(differ)\nidle = DFF(idle)\n";
const SIM: &str = "sim twins.bench --init 0 --no-collapse";

fn folder() -> Folder {
    with_example(&[
        ("twins.bench", TWINS),
        ("a.test", "10\n10\n01\n01\n00\n"),
        ("b.test", "01\n01\n"),
        ("c.test", "10\n01\n"),
    ])
}

/// Some columns of some faults' rows.
fn cells(folder: &Folder, command: &str, faults: &[&str], columns: &[&str]) -> Vec<String> {
    let table = folder.status_file(command);
    let rows = rows(&table);
    faults.iter().map(|fault| columns.iter().map(|column| rows[fault][column]).collect::<Vec<_>>().join(",")).collect()
}

#[test]
fn each_class_is_given_and_a_late_alarm_does_not_count() {
    let (folder, sim) = (folder(), format!("{SIM} --patterns a.test --alarm bad"));
    let faults = ["u/q /0", "y /1", "v/q /0", "idle /1", "show /1", "bad /0"];
    let found = cells(&folder, &sim, &faults, &["vector", "alarm", "class"]);
    let right = [
        "3,3,dangerous_detected",
        "1,,dangerous_undetected",
        ",3,alarm_only",
        ",,safe",
        "2,,dangerous_undetected",
        ",,safe",
    ];
    assert_eq!(found, right);
    let upsets = format!("{sim} --fault-model upset");
    assert_eq!(cells(&folder, &format!("{upsets} --alarm-within 1"), &["u/q @3"], &["vector", "alarm"]), ["3,4"]);
    let late = cells(
        &folder,
        &format!("{upsets} --alarm-within 0"),
        &["u/q @3", "idle @1", "u/q @5"],
        &["alarm", "class", "reason"],
    );
    assert_eq!(late, [",dangerous_undetected,", ",safe,latent", ",unobserved,latent"]);

    let json = folder.json(&upsets);
    let classes =
        json!({"dangerous_detected": 2, "dangerous_undetected": 0, "alarm_only": 11, "safe": 6, "unobserved": 1});
    assert_eq!((&json["classes"], &json["diagnostic_coverage"]), (&classes, &json!(1.0)));
    assert_eq!(json["pessimistic_diagnostic_coverage"], 2.0 / 3.0);
    assert_eq!(
        (&json["flip_flops"][0]["name"], &json["flip_flops"][0]["detected"], &json["latency"]["max"]),
        (&json!("u/q"), &json!(2), &json!(0))
    );
    let modules: Vec<_> =
        json["modules"].as_array().unwrap().iter().map(|it| json!([it["name"], it["faults"]])).collect();
    assert_eq!(modules, [json!(["", 20]), json!(["u", 5]), json!(["v", 5])]);
}

#[test]
fn observers_choose_where_and_when() {
    let (folder, sim) = (folder(), format!("{SIM} --patterns a.test --detections 9"));
    for (flags, right) in [
        ("--observe y", "3,1"),
        ("--observe u/*", "2,2"),
        ("--observe u/q --observe-when show", "3,1"),
        ("--observe bad --observe-from 4", "4,1"),
    ] {
        assert_eq!(
            cells(&folder, &format!("{sim} {flags}"), &["u/q /0"], &["vector", "detections"]),
            [right],
            "{flags}"
        );
    }
    let slow = cells(
        &folder,
        &format!("{SIM} --patterns b.test --patterns c.test --fault-model transition"),
        &["u/q /R", "u/q /F"],
        &["vector", "reason", "test"],
    );
    assert_eq!(slow, ["2,,c.test", ",never_excited,"]);
}

#[test]
fn a_proof_is_of_the_campaigns_own_model_and_observers() {
    let folder = folder();
    let reason = |flags: &str, fault| {
        cells(&folder, &format!("{SIM} --patterns b.test --prove {flags}"), &[fault], &["reason"]).remove(0)
    };
    // The twins never differ, so only an observer at `y` sees what reaches both.
    assert_eq!([reason("--observe bad", "d /0"), reason("--observe y", "d /0")], ["redundant", "never_excited"]);
    assert_eq!(
        [reason("--fault-model transition", "differ /R"), reason("--fault-model transition", "d /R")],
        ["redundant", "never_excited"]
    );
    // Under full scan the inputs hold through both cycles.
    let scan = format!("{SIM} --random 1 --full-scan --fault-model transition --prove");
    assert_eq!(cells(&folder, &scan, &["show /R"], &["reason"]), ["redundant"]);
}

#[test]
fn generated_tests_for_transition_faults_leave_none_unresolved() {
    let folder = folder();
    for flags in ["--init 0", "--full-scan", "--init 0 --observe y"] {
        let generated =
            folder.json(&format!("atpg twins.bench {flags} --fault-model transition --generations 5 --out new.test"));
        let graded = folder.json(&format!("sim twins.bench {flags} --fault-model transition --patterns new.test"));
        assert_eq!((&generated["detected"], &generated["unresolved"]), (&graded["detected"], &json!(0)), "{flags}");
        assert!(graded["detected"].as_u64() > Some(3), "{flags}");
    }
}

#[test]
fn several_tests_earlier_runs_shards_and_checkpoints_all_give_one_file() {
    for flags in ["--alarm bad --detections 3", "--fault-model transition"] {
        let (folder, sim) = (folder(), format!("{SIM} {flags}"));
        let both = format!("{sim} --patterns b.test --patterns a.test");
        for command in [
            format!("{both} --status both.tsv"),
            format!("{sim} --patterns b.test --status b.tsv"),
            format!("{sim} --patterns a.test --previous b.tsv --status later.tsv"),
            format!("{both} --shard 1/2 --status 1.tsv"),
            format!("{both} --shard 2/2 --status 2.tsv"),
            "merge 1.tsv 2.tsv --status merged.tsv".to_owned(),
            format!("{both} --checkpoint saved --status first.tsv"),
            format!("{both} --checkpoint saved --status resumed.tsv"),
        ] {
            assert_eq!(folder.run(&command).status, 0, "{command}");
        }
        let right = folder.read("both.tsv");
        assert!(right.contains("\ta.test\n"), "{right}");
        assert_eq!(folder.read("later.tsv").replace("b.tsv", "b.test"), right);
        assert!(["merged.tsv", "first.tsv", "resumed.tsv"].iter().all(|name| folder.read(name) == right), "{flags}");
        folder.refuses(&format!("{SIM} --patterns b.test --checkpoint saved"), &["another job"]);
        folder.refuses("sim c.bench --patterns t.test --previous b.tsv", &["b.tsv:2", "another design"]);
    }
    let (folder, upsets) = (folder(), format!("{SIM} --patterns a.test --fault-model upset --alarm bad --status -"));
    let [plain, first, resumed] =
        ["", " --checkpoint saved", " --checkpoint saved"].map(|more| folder.run(&(upsets.clone() + more)).out);
    assert!(plain.contains("latent") && plain == first && plain == resumed);
}

#[test]
fn tests_are_ranked_by_what_each_adds() {
    let folder = folder();
    for test in ["a", "b", "c"] {
        folder.run(&format!("{SIM} --patterns {test}.test --status {test}.tsv"));
    }
    let (ranking, alone) = (folder.json("rank c.tsv b.tsv a.tsv"), folder.json(&format!("{SIM} --patterns a.test")));
    let together = folder.json(&format!("{SIM} --patterns a.test --patterns b.test --patterns c.test"));
    assert_eq!((&ranking["tests"][0]["test"], &ranking["tests"][0]["adds"]), (&json!("a.tsv"), &alone["detected"]));
    assert_eq!((&ranking["coverage"], &together["vectors"]), (&together["coverage"], &json!(9)));
    assert!(folder.run("rank c.tsv b.tsv a.tsv").out.contains("Adds nothing: c.tsv"));
    folder.run("sim c.bench --patterns t.test --status other.tsv");
    folder.refuses("rank a.tsv other.tsv", &["other.tsv", "another design"]);
    folder.refuses("rank a.test", &["a.test:1", "not a status file"]);
}

#[test]
fn a_story_names_the_flip_flops_and_the_blocking_input() {
    let (folder, explain) = (folder(), "explain twins.bench --init 0 --patterns c.test --observe y --observe-from 2");
    let story = folder.json(&format!("{explain} --fault u/q@1 --vcd both.vcd"));
    assert_eq!(
        (&story["status"], &story["excited"]),
        (&json!("undetected"), &json!({"first": 1, "last": 1, "vectors": 1}))
    );
    let reached: Vec<_> =
        story["flip_flops"].as_array().unwrap().iter().map(|it| json!([it["name"], it["first"]])).collect();
    assert_eq!(reached, [json!(["u/q", 1]), json!(["bad", 2])]);
    assert_eq!(story["blocked"], json!({"vector": 1, "gate": "y", "input": "show", "value": "0"}));

    let vcd = folder.read("both.vcd");
    let codes: Vec<_> =
        vcd.lines().filter(|line| line.ends_with(" u/q $end")).map(|line| line.split(' ').nth(3).unwrap()).collect();
    let first: Vec<_> = vcd.split("#1\n").nth(1).unwrap().lines().take_while(|&line| line != "#2").collect();
    assert!(first.contains(&&*format!("0{}", codes[0])) && first.contains(&&*format!("1{}", codes[1])), "{vcd}");
    assert!(folder.run(&format!("{explain} --fault u/q/F")).out.contains("Excited     never"));
    folder.refuses(&format!("{explain} --fault nothing/0"), &["no net `nothing`"]);
}

#[test]
fn a_list_in_standard_fault_format_reads_back() {
    let folder = folder();
    for model in ["stuck-at", "transition", "upset"] {
        let written =
            folder.run(&format!("{SIM} --patterns a.test --fault-model {model} --sff list.sff --status -")).out;
        assert_eq!(folder.run(&format!("{SIM} --patterns a.test --faults list.sff --status -")).out, written);
    }
    assert!(folder.read("list.sff").contains("    <1> ON ~ (3) {FLOP \"twins.u.q\"}\n"));
}

#[test]
fn a_toml_file_stands_for_its_flags() {
    let toml = "circuit = 'twins.bench'\npatterns = ['b.test', 'a.test']\ninit = 0\nno-collapse = true\nalarm = 'bad'\nstatus = '-'\n";
    let files = [("twins.bench", TWINS), ("a.test", "10\n01\n"), ("b.test", "01\n"), ("c.toml", toml)];
    let folder = with_example(
        &[&files[..], &[("key.toml", "\nalarms = 'bad'"), ("value.toml", "init = 2"), ("syntax.toml", "\n\na =")]]
            .concat(),
    );
    let flags = format!("{SIM} --alarm bad --status -");
    assert_eq!(
        folder.run("sim --config c.toml").out,
        folder.run(&format!("{flags} --patterns b.test --patterns a.test")).out
    );
    assert_eq!(
        folder.run("sim --config c.toml --patterns a.test").out,
        folder.run(&format!("{flags} --patterns a.test")).out
    );
    assert!(folder.run("explain --config c.toml --patterns a.test --fault u/q/0").out.contains("detected at vector 2"));
    folder.write("shard.toml", format!("{toml}shard = '1/2'\nshard-format = 1\n"));
    assert!(folder.run("explain --config shard.toml --patterns a.test --fault u/q/0").out.contains("at vector 2"));
    folder.refuses("sim --config key.toml", &["key.toml:2", "`alarms` is not an option"]);
    folder.refuses("sim --config value.toml", &["value.toml:1", "`init` cannot be `2`"]);
    folder.refuses("sim --config syntax.toml", &["syntax.toml:3"]);
    folder.refuses("sim --config c.toml --json c.toml", &["as an input"]);
}

#[test]
fn globs_narrow_the_list() {
    let folder = folder();
    let table =
        folder.run(&format!("{SIM} --patterns a.test --only ?/q --only y --except v/* --except y*1 --status -")).out;
    assert_eq!(rows(&table).into_keys().collect::<Vec<_>>(), ["u/q /0", "u/q /1", "y /0"]);
    let table =
        folder.run(&format!("{SIM} --patterns a.test --fault-model upset --only *@2 --except ?/q --status -")).out;
    assert_eq!(rows(&table).into_keys().collect::<Vec<_>>(), ["bad @2", "idle @2"]);
}

#[test]
fn what_makes_no_sense_is_refused_with_its_cause() {
    let folder = with_example(&[("twins.bench", TWINS), ("a.test", "10\n01\n"), ("late.flt", "u/q @3\n")]);
    folder.run(&format!("{SIM} --patterns a.test --status a.tsv"));
    for (flags, cause) in [
        ("--observe y --alarm ?", "`y` is both observed and an alarm"),
        ("--alarm *", "nothing is observed"),
        ("--alarm none", "--alarm `none` matches no"),
        ("--only none", "--only `none` matches no"),
        ("--except *", "leaves no fault"),
        ("--sample 999", "--sample 999"),
        ("--faults late.flt", "`u/q @3` comes after the last vector"),
        ("--faults late.flt --fault-model transition", "the list holds upset faults"),
        ("--observe-from 3", "after the last vector"),
        ("--observe-when none", "not a net"),
        ("--fault-model upset --patterns a.test", "belongs to one test"),
        ("--fault-model upset --prove", "--prove does not work with upsets"),
        ("--fault-model transition --previous a.tsv", "--previous has stuck-at faults"),
        ("--alarm bad --previous a.tsv", "without --alarm"),
        ("--alarm bad --dictionary d", "a dictionary is of stuck-at faults"),
        ("--patterns a.test --responses r", "--responses takes one --patterns"),
    ] {
        folder.refuses(&format!("{SIM} --patterns a.test {flags}"), &[cause]);
    }
    folder.refuses("sim twins.bench --random 1 --full-scan --fault-model upset", &["--full-scan"]);
    folder.refuses("atpg twins.bench --out t --alarm bad", &["atpg does not work with --alarm"]);
}
