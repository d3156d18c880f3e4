//! Pairs whose verdict alone would mislead, or which need an option for each circuit.

use serde_json::json;

use crate::case;
use crate::common::Folder;

#[test]
fn flip_flops_that_init_any_cannot_pair_get_a_warning() {
    let folder = case("unpaired");
    let ran = folder.run("equiv a.bench b.bench --init any");
    assert_eq!(ran.status, 0);
    assert!(ran.err.contains("no flip-flop was paired") && ran.err.contains("only the zero start"), "{}", ran.err);
    assert_eq!(folder.status_and_json("equiv a.bench b.bench --init any").1["warnings"].as_array().unwrap().len(), 1);

    folder.write("more.bench", &(folder.read("a.bench") + "r = DFF(a)\n"));
    assert!(
        folder
            .run("equiv a.bench more.bench --init any")
            .err
            .contains("not paired, since they have no namesake, so for 1 of")
    );
    assert_eq!(folder.run("equiv a.bench a.bench --init any").err, "");
    assert_eq!(folder.run("equiv a.bench b.bench").err, "");
}

#[test]
fn each_circuit_may_have_a_top_of_its_own() {
    let folder = case("two-tops");
    let ran = folder.run("equiv old.v new.v");
    assert!(ran.status == 2 && ran.err.contains("--top-a"), "{}", ran.err);
    let ran = folder.run("equiv old.v new.v --top old_top");
    assert!(ran.status == 2 && ran.err.contains("--top-b"), "{}", ran.err);
    for tops in ["--top-a old_top", "--top-a old_top --top-b new_top", "--top old_top --top-b new_top"] {
        assert_eq!(folder.run(&format!("equiv old.v new.v {tops}")).status, 0, "{tops}");
    }
    let ran = folder.run("equiv old.v old.v --top-a old_top --top-b unused");
    assert!(ran.status == 1 && ran.out.contains("in old.v (old_top) and"), "{}", ran.out);
    assert!(!ran.out.contains("--after-reset"), "nothing here has a start state");
}

#[test]
fn each_circuit_may_have_a_library_and_a_clock_of_its_own() {
    let library = |function| {
        format!(
            "library(l) {{ cell(G) {{ pin(A) {{ direction : input; }} pin(Y) {{ direction : output; function : \"{function}\"; }} }} }}"
        )
    };
    let module = |clock| {
        format!(
            "module m(input {clock}, a, output y); wire d; G g(.A(a), .Y(d)); \\$_DFF_P_ f(.C({clock}), .D(d), .Q(y)); endmodule"
        )
    };
    let folder = Folder::with(&[
        ("a.v", &module("ck")),
        ("b.v", &module("clk")),
        ("buf.lib", &library("A")),
        ("not.lib", &library("!A")),
    ]);
    let check = "equiv a.v b.v --clock-a ck --clock-b clk --liberty-a buf.lib";
    assert_eq!(folder.run(&format!("{check} --liberty-b buf.lib")).status, 0);
    assert_eq!(folder.run(&format!("{check} --liberty-b not.lib")).status, 1);
    assert!(folder.run(&format!("{check} --liberty-b not.lib --out not.lib")).err.contains("and as an input"));
}

#[test]
fn a_bit_that_is_stored_inverted_is_equivalent_after_the_reset_that_the_verdict_names() {
    let folder = case("inverted");
    let check = "equiv ref.v mapped.v --liberty cells.lib";
    let ran = folder.run(check);
    assert!(ran.status == 1 && ran.out.ends_with("try --after-reset r=0\n"), "{}", ran.out);
    let ran = folder.run(&format!("{check} --after-reset r=0"));
    assert!(
        ran.status == 0 && ran.out.contains("else any value; `r` held at 0 for 1 vector\n"),
        "{}{}",
        ran.out,
        ran.err
    );
    let (status, report) = folder.status_and_json(&format!("{check} --after-reset r=0:3"));
    assert_eq!((status, &report["after_reset"]), (0, &json!([{"input": "r", "value": 0, "vectors": 3}])));
    for (reset, cause) in [
        ("q=0", "ref.v: --after-reset: there is no input `q`"),
        ("r", "expected an input and its value"),
        ("r=x", "expected an input and its value"),
        ("r=0:0", "from 1 to 256"),
        ("r=0:257", "from 1 to 256"),
        ("r=0 --after-reset r=1", "twice"),
    ] {
        let ran = folder.run(&format!("{check} --after-reset {reset}"));
        assert!(ran.status == 2 && ran.err.contains(cause), "{reset}: {}", ran.err);
    }
}

#[test]
fn a_flip_flop_that_the_reset_misses_powers_up_at_any_value() {
    let folder = Folder::with(&[("a.bench", "INPUT(r)\nOUTPUT(y)\nq = DFF(q)\ny = BUFF(q)\n")]);
    let ran = folder.run("equiv a.bench a.bench --after-reset r=1:2 --out found.test");
    assert!(ran.status == 1 && ran.out.contains("at vector 3,") && ran.out.contains("--init any"), "{}", ran.out);
    assert!(folder.read("found.test").contains("1: 1\n2: 1\n3: "));
    for init in ["any", "0"] {
        assert_eq!(folder.run(&format!("equiv a.bench a.bench --after-reset r=1:2 --init {init}")).status, 0);
    }
}

#[test]
fn a_constant_x_is_named_with_its_line_and_is_no_undriven_net() {
    let folder = case("x-constant");
    let ran = folder.run("equiv pick.v pick.v");
    assert_eq!((ran.status, &*ran.err), (3, ""));
    assert!(
        ran.out.starts_with("undecided: an output depends on the constant X at pick.v:1 (`t`), and"),
        "{}",
        ran.out
    );
    assert!(!ran.out.contains("undriven"));

    let module = |body| format!("module pick(input s, p, output o);\nwire u, v, w;\n{body}\nendmodule\n");
    folder.write("inline.v", module("assign o = s ? p : 1'bx;"));
    // `v` is undriven too, but reaches no output.
    folder.write("undriven.v", module("assign o = s ? p : u;\nand (w, s, v);"));
    let sources = json!(["the constant X at inline.v:3 (`o`)", "the undriven net `u` in undriven.v"]);
    assert_eq!(folder.status_and_json("equiv inline.v undriven.v").1["unknown_sources"], sources);
}
