//! Verdicts, files and errors, on circuits small enough to follow by eye.

use crate::common::Folder;
use crate::last_response;

/// `y` is `a AND NOT b` of two vectors ago.
const DELAY: &str = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nn = NOT(b)\nd = AND(a, n)\np = DFF(d)\nq = DFF(p)\ny = BUFF(q)\n";
/// The same from the all-zero state, with the gate moved behind the flip-flops and the inputs the other way round.
const RETIMED: &str =
    "INPUT(b)\nINPUT(a)\nOUTPUT(y)\nr = DFF(a)\ns = DFF(b)\nm = NOT(s)\ne = AND(r, m)\nq = DFF(e)\ny = BUFF(q)\n";

fn folder(second: &str) -> Folder {
    Folder::with(&[("a.bench", DELAY), ("b.bench", second)])
}

#[test]
fn circuits_with_different_flip_flops_are_proved_equivalent_but_never_by_annealing() {
    let folder = folder(RETIMED);
    for options in ["--method auto", "--method sat", "--init any"] {
        let (status, json) = folder.status_and_json(&format!("equiv a.bench b.bench {options} --out found.test"));
        assert_eq!((status, &json["verdict"], &json["format"]), (0, &"equivalent".into(), &1.into()), "{options}");
        assert!(json["seconds"].is_f64() && json["inner_difference"] == false && !folder.has("found.test"));
    }
    for method in ["anneal", "anneal --split-circuits", "random"] {
        let (status, json) =
            folder.status_and_json(&format!("equiv a.bench b.bench --candidates 2000 --method {method}"));
        assert_eq!((status, &json["verdict"], &json["bound"]), (3, &"undecided".into(), &0.into()), "{method}");
    }
    assert_eq!(folder.run("equiv a.bench b.bench --init 1").status, 1);
    assert_eq!(folder.run("equiv a.bench b.bench --match position").status, 1);
}

#[test]
fn a_difference_is_short_and_replays_on_both_circuits() {
    let folder = folder(&RETIMED.replace("AND(r, m)", "AND(r, r)"));
    for method in ["auto", "anneal", "sat"] {
        let ran = folder.run(&format!("equiv a.bench b.bench --method {method} --out found.test"));
        let finding = "at vector 3, output `y` is 0 in a.bench and 1 in b.bench\n";
        assert!(ran.status == 1 && ran.out.starts_with(&format!("different: {finding}")), "{}{}", ran.out, ran.err);
        assert!(folder.read("found.test").starts_with(&format!("# {finding}")));
        let replay = |circuit| last_response(&folder, &format!("{circuit} --patterns found.test --init 0"));
        assert_eq!(["a.bench", "b.bench"].map(replay), ["0", "1"]);
    }
}

#[test]
fn a_difference_that_needs_a_start_state_names_it() {
    let holding = |gate| format!("INPUT(a)\nOUTPUT(y)\nq = DFF(q)\nr = DFF(r)\nh = {gate}(q, r)\ny = AND(a, h)\n");
    let folder = Folder::with(&[("a.bench", &holding("OR")), ("b.bench", &holding("XOR"))]);
    assert_eq!(folder.run("equiv a.bench b.bench").status, 0);
    for method in ["sat", "anneal"] {
        folder.run(&format!("equiv a.bench b.bench --init any --method {method} --out found.test --vcd found.vcd"));
        assert!(folder.read("found.test").ends_with("* inputs: a\n* state: q=1 r=1\n1: 1\n"));
        let replay = |circuit| last_response(&folder, &format!("{circuit} --patterns found.test"));
        assert_eq!(["a.bench", "b.bench"].map(replay), ["1", "0"]);
        let waves = folder.read("found.vcd");
        assert!(waves.contains("$scope module second $end\n$var wire 1 $ y $end\n"), "{waves}");
        assert!(waves.ends_with("$enddefinitions $end\n#0\n0!\n1\"\n1#\n0$\n#5\n1!\n#10\n"), "{waves}");
    }
}

#[test]
fn annealing_tells_an_inner_difference_from_none() {
    let inverted = DELAY.replace("n = NOT(b)", "n = BUFF(b)\nm = NOT(n)").replace("AND(a, n)", "AND(a, m)");
    for (second, is_doubtful) in [(DELAY, false), (&inverted, true)] {
        let (status, json) = folder(second).status_and_json("equiv a.bench b.bench --method anneal --candidates 1000");
        assert_eq!((status, &json["inner_difference"]), (3, &is_doubtful.into()));
    }
}

#[test]
fn unknown_outputs_are_never_equivalent() {
    let folder = folder(&DELAY.replace("BUFF(q)", "OR(q, floating)"));
    for pair in ["a.bench b.bench", "b.bench b.bench"] {
        let (status, json) = folder.status_and_json(&format!("equiv {pair}"));
        assert_eq!((status, &json["depends_on_undriven"]), (3, &true.into()), "{pair}");
    }
    let masked = self::folder(&DELAY.replace("y = BUFF(q)", "z = AND(b, n, floating)\ny = OR(q, z)"));
    assert_eq!(masked.run("equiv a.bench b.bench").status, 0);
}

#[test]
fn an_undriven_net_that_cancels_out_is_still_x_in_a_difference() {
    let gate = |text| format!("INPUT(a)\nOUTPUT(y)\nn = NOT(a)\nv = NOT(u)\nw = OR(u, v)\n{text}\n");
    // `w` is 1 whatever `u` is, but X in the simulator. The last circuit shows a 1 from the fourth vector on.
    let late = "p = DFF(a)\nq = DFF(p)\nr = DFF(q)\ny = OR(w, r)";
    let files = [("zero.bench", "y = AND(a, n)"), ("x.bench", "y = BUFF(w)"), ("late.bench", late)];
    let folder =
        Folder::with(&files.map(|(name, text)| (name, gate(text))).each_ref().map(|(name, text)| (*name, &**text)));
    for method in ["auto", "sat", "anneal --candidates 2000"] {
        assert_eq!(folder.status_and_json(&format!("equiv zero.bench x.bench --method {method}")).0, 3, "{method}");
        let (status, json) = folder.status_and_json(&format!("equiv zero.bench late.bench --method {method}"));
        assert_eq!((status, &json["vector"]), (1, &4.into()), "{method}");
    }
}

fn module(body: &str) -> String {
    format!("module m(clk, a, y);\ninput clk, a;\noutput y;\n{body}\nendmodule\n")
}

#[test]
fn two_constant_xs_do_not_cancel() {
    let unknown = module("wire p, q;\nand (p, a, 1'bx);\nand (q, a, 1'bx);\nxor (y, p, q);");
    let folder = Folder::with(&[("x.v", &unknown), ("zero.v", &module("assign y = 1'b0;"))]);
    for pair in ["x.v zero.v", "x.v x.v"] {
        let (status, json) = folder.status_and_json(&format!("equiv {pair}"));
        assert_eq!((status, &json["depends_on_undriven"]), (3, &true.into()), "{pair}");
    }
}

#[test]
fn another_clock_edge_gets_a_warning() {
    let on = |edge| format!(".model m\n.inputs clk a\n.outputs y\n.latch a y {edge} clk 0\n.end\n");
    let folder = Folder::with(&[("rise.blif", &on("re")), ("fall.blif", &on("fe"))]);
    assert!(folder.run("equiv rise.blif fall.blif").err.contains("`clk` rises, and fall.blif acts when `clk` falls"));
    assert_eq!(folder.run("equiv fall.blif fall.blif").err, "");
}

#[test]
fn a_search_that_runs_out_of_time_gives_its_bound() {
    // A counter of 40 bits whose last carry is the output: no engine gets that far.
    let stage =
        |bit| format!("q{bit} = DFF(d{bit})\nd{bit} = XOR(q{bit}, c{bit})\nc{} = AND(q{bit}, c{bit})\n", bit + 1);
    let counter = format!("INPUT(c0)\nOUTPUT(y)\ny = BUFF(c40)\n{}", (0..40).map(stage).collect::<String>());
    let folder =
        Folder::with(&[("a.bench", &counter), ("b.bench", "INPUT(c0)\nOUTPUT(y)\nn = NOT(c0)\ny = AND(c0, n)\n")]);
    let ran = folder.run("equiv a.bench b.bench --seconds 0.2");
    assert!(ran.status == 3 && ran.out.starts_with("undecided: time ran out, with no difference within a bound of"));
}

#[test]
fn bad_input_is_named() {
    let folder = Folder::with(&[
        ("a.bench", DELAY),
        ("input.bench", &format!("INPUT(extra)\n{DELAY}")),
        ("output.bench", &DELAY.replace('y', "z")),
    ]);
    for (arguments, cause) in [
        ("a.bench input.bench", "input.bench: input `extra` has no partner in a.bench"),
        ("input.bench a.bench --match position", "input.bench: input `b` has no partner in a.bench, which has fewer"),
        ("a.bench output.bench", "a.bench: output `y` has no partner in output.bench"),
        ("a.bench missing.bench", "missing.bench"),
        ("a.bench a.bench --out a.bench", "named as an output and as an input"),
        ("a.bench a.bench --init x", "--init"),
        ("a.bench a.bench --seconds nan", "above 0"),
        ("a.bench a.bench --weights 1,2", "three numbers"),
        ("a.bench a.bench --end-temperature 500", "above --start-temperature"),
        ("a.bench a.bench --split-circuits", "needs --method anneal"),
    ] {
        let ran = folder.run(&format!("equiv {arguments}"));
        assert!(ran.status == 2 && ran.err.contains(cause), "{arguments}: {}", ran.err);
    }
    assert_eq!(folder.run("equiv a.bench output.bench --match position").status, 0);
}
