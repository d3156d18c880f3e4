//! Every flag of every command, with each of its named values.

use stuckat::Simd;

use crate::folder::{Folder, TIMER, rows, stored};

const NETLIST: &str = "timer.v --liberty cells.lib --top timer --clock clk";
/// Samples `timer.vcd` where its clock would.
const WAVES: &str = "--patterns timer.vcd --scope tb.dut --period 10ns --offset 5";
const ANNEALING: &str = "--start-temperature 20 --end-temperature 2 --cooling-step 2 --neighbours 16 \
                         --boltzmann 0.001 --patience 5 --longest 8";

/// The flag with each of the values.
fn each<'a>(flag: &'a str, values: &'a str) -> impl Iterator<Item = String> + 'a {
    values.split_whitespace().map(move |value| format!("{flag} {value}"))
}

/// The ways to run that this build and this processor have.
fn machinery() -> Vec<String> {
    let executors = stuckat::executor_names().iter().map(|name| format!("--executor {name} --threads 2"));
    let paths = Simd::available().map(|simd| format!("--simd {simd}"));
    executors.chain(paths).chain(["--simd auto".to_owned(), "--threads 1".to_owned()]).collect()
}

#[test]
fn sim_gives_one_answer_at_every_speed() {
    let schemes = "auto serial fault-list fault-list-balanced circuit test-sequence dynamic dynamic-ahead \
                   dynamic-private hybrid";
    let others = ["--no-screen", "--no-drop", "--sets bitvec --set-memory 1", "--checkpoint new", "--shard 1/1"];
    let options = each("--threads 2 --scheme", schemes)
        .chain(each("--engine", "parallel deductive"))
        .chain(each("--sets", "flp bitvec sorted list btree hash"))
        .chain(others.map(str::to_owned))
        .chain(machinery());
    let folder = Folder::new();
    for option in options {
        let statuses = folder.statuses(&format!("sim {NETLIST} --random 48 --seed 3 {option}"));
        assert_eq!(statuses, rows(&stored("responses.status")), "{option}");
    }
}

#[test]
fn a_simd_path_that_the_processor_lacks_is_still_a_known_name() {
    for simd in Simd::ALL.iter().filter(|simd| !simd.is_available()) {
        let [_, error] = Folder::new().run(2, &format!("sim pair.bench --random 4 --simd {simd}"));
        assert!(error.contains("lacks"), "{error}");
    }
}

#[test]
fn sim_picks_its_test_and_faults() {
    let folder = Folder::new();
    for (option, result) in each("--init", "x 0 1").zip(["init-x", "init-0", "init-1"]) {
        let statuses = folder.statuses(&format!("sim pair.bench --random 3 --no-collapse {option}"));
        assert_eq!(statuses, rows(&stored(&format!("{result}.status"))), "{option}");
    }
    assert_eq!(folder.statuses(&format!("sim {TIMER} {WAVES}")), rows(&stored("vcd.status")));
    assert_eq!(folder.statuses(&format!("sim {TIMER} --random 48 --full-scan")), rows(&stored("merged.status")));
}

#[test]
fn sim_and_merge_write_their_files_even_when_the_coverage_is_too_low() {
    let folder = Folder::new();
    let files = "--status s --json j --html h --responses r --dictionary d";
    for (status, percent) in [(0, "11"), (1, "11.6")] {
        folder.run(status, &format!("sim {TIMER} --random 48 --seed 3 {files} --fail-under {percent}"));
        assert_eq!(rows(&folder.take("s")), rows(&stored("responses.status")));
        assert!(folder.take("j").contains("\"coverage\""));
        assert!(folder.take("h").contains("<html"));
        assert_eq!(folder.take("r"), stored("timer.responses"));
        assert!(folder.take("d").starts_with("stuckat-dictionary\t"));

        folder.run(status, &format!("merge timer-1.shard timer-2.shard --status s --fail-under {}", 50 + 49 * status));
        assert_eq!(rows(&folder.take("s")), rows(&stored("merged.status")));
    }
}

#[test]
fn atpg_reports_what_its_test_detects() {
    let genetics = "--phase-generations 2 --crossover 0.7 --vertical 0.2 --delete 0.2 --insert 0.3 --flip 0.6 \
                    --gate-weight 2 --flip-flop-weight 50 --discount 0.9 --migration-interval 1 --migrants 2";
    let searches = each("--algorithm", "full plain anneal")
        .chain(each("--threads 2 --model", "master-worker islands cellular"))
        .chain([genetics, "--seconds 600 --stall 2 --seed 7", "--no-compact", "--hold a=1"].map(str::to_owned))
        .chain(["--random 3", "--patterns atpg.test", "--fail-under 1"].map(str::to_owned))
        .chain(machinery());
    let jobs = each("pair.bench --init", "x 0 1")
        .chain(each("pair.bench", "--full-scan --no-collapse"))
        .chain([format!("{NETLIST} --faults timer.faults")]);
    let cases = searches.map(|search| ("pair.bench".to_owned(), search)).chain(jobs.map(|job| (job, String::new())));

    let folder = Folder::new();
    let budget = "--generations 2 --population 32 --longest 8 --out new.test";
    for (job, search) in cases.chain([(TIMER.to_owned(), WAVES.to_owned())]) {
        let claimed = folder.json(0, &format!("atpg {job} {budget} {search}"));
        let graded = folder.json(0, &format!("sim {job} --patterns new.test"));
        assert_ne!(claimed["detected"], 0, "{job} {search}");
        for key in ["vectors", "faults", "detected"] {
            assert_eq!(claimed[key], graded[key], "{job} {search}: {key}");
        }
    }
    folder.run(1, &format!("atpg pair.bench {budget} --html page --fail-under 100"));
    assert!(folder.take("page").contains("<html"));
}

#[test]
fn equiv_finds_a_difference_and_proves_a_copy() {
    let annealing = format!("--method anneal {ANNEALING} --weights 500,5,1 --candidates 5000");
    let options = each("--init", "0 1 any")
        .chain(each("--match", "name position"))
        .chain(each("--method", "auto anneal sat random"))
        .chain([annealing, "--method anneal --split-circuits".to_owned()]);
    let folder = Folder::new();
    for option in options {
        let line = format!("equiv pair.bench other.bench --seconds 600 --seed 2 --threads 2 --out t --vcd v {option}");
        assert_eq!(folder.json(1, &line)["verdict"], "different", "{option}");
        let responses = |circuit| folder.output(&format!("sim {circuit} --patterns t --responses -"));
        assert_ne!(responses("pair.bench"), responses("other.bench"), "{option}");
        assert!(folder.take("v").contains("$enddefinitions"));
    }
    assert_eq!(folder.json(0, &format!("equiv timer.v {NETLIST}"))["verdict"], "equivalent");
}

#[test]
fn init_sequence_starts_where_it_is_told() {
    let folder = Folder::new();
    let search = format!("--chains 2 --seconds 600 --seed 2 --threads 2 {ANNEALING} --out new.test");
    for (option, known) in each("--init", "x 0 1").zip([2, 3, 3]) {
        assert_eq!(folder.json(0, &format!("init-sequence pair.bench {option} {search}"))["known"], known);
        assert!(folder.take("new.test").contains("flip-flops are known"));
    }
    assert_eq!(folder.json(0, &format!("init-sequence {NETLIST} {search}"))["flip_flops"], 14);
}

#[test]
fn diagnose_simulates_the_test_that_it_is_given() {
    let best = |ranking: &str| ranking.lines().take(4).map(str::to_owned).collect::<Vec<_>>();
    let folder = Folder::new();
    for test in ["--threads 2", "--random 48 --seed 3", "--patterns timer.responses"] {
        let line = format!("diagnose {NETLIST} --responses chip.responses --ranking - {test}");
        // The release missed the pulses of this design's resets, which some of the poorer candidates show.
        assert_eq!(best(&folder.output(&line)), best(&stored("chip.ranking")), "{test}");
        let line = format!("diagnose counter.v --liberty cells.lib --responses counter.responses --ranking - {test}");
        assert_eq!(folder.output(&line.replace("timer.", "counter.")), stored("counter.ranking"), "{test}");
    }
    let options =
        each("--init", "x 0 1").chain(["--full-scan", "--no-collapse", "--faults timer.faults"].map(str::to_owned));
    for job in options.map(|option| format!("--random 8 {option}")).chain([WAVES.to_owned()]) {
        let graded = folder.json(0, &format!("sim {TIMER} {job} --responses good"));
        let diagnosis = folder.json(0, &format!("diagnose {TIMER} {job} --responses good"));
        assert_eq!(diagnosis["faults"], graded["faults"], "{job}");
        assert_eq!(diagnosis["failing_bits"], 0, "{job}");
    }
}

#[test]
fn the_small_commands_run() {
    let folder = Folder::new();
    assert!(folder.output(&format!("info {NETLIST}")).contains("timer"));

    folder.run(0, "generate --gates 20 --seed 7 --out new.bench");
    assert!(folder.json(0, "sim new.bench --random 4")["faults"].as_u64().unwrap() >= 20);
    assert_eq!(folder.output("generate --gates 20 --seed 7 --out -"), folder.take("new.bench"));

    for line in each("completions", "bash elvish fish powershell zsh") {
        assert!(folder.output(&line).contains("no-collapse"), "{line}");
    }
    for flag in ["-V", "--version"] {
        assert!(folder.output(flag).starts_with("stuckat "));
    }
    for command in "sim atpg equiv init-sequence diagnose merge generate info completions".split(' ') {
        for line in [format!("{command} -h"), format!("{command} --help"), format!("help {command}")] {
            assert!(folder.output(&line).contains(&format!("Usage: stuckat {command}")), "{line}");
        }
    }
}
