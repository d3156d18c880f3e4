use crate::run::run;

#[test]
fn the_patterns_of_atalanta_are_read() {
    for file in ["short.test", "wrapped.test"] {
        let printed = run("atalanta-header", 0, &format!("sim s.bench --patterns {file} --responses -"));
        assert_eq!(printed.output, "1: 111 10\n2: 011 00\n");
        printed.has_no_warning_about(file);
    }
}

#[test]
fn the_faults_that_hope_left_are_read() {
    let line = "sim s.bench --init 0 --patterns s.test --faults left.flt";
    let printed = run("hope-dummy", 0, &format!("{line} --json -"));
    assert_eq!((printed.count("detected"), printed.count("faults")), (0, 16));
    let status = run("hope-dummy", 0, &format!("{line} --status -")).output;
    assert!(["q->r /0", "q->r /1", "p->q /0", "p->q /1"].iter().all(|name| status.contains(name)), "{status}");
}

#[test]
fn a_foreign_format_is_named() {
    run("foreign-formats", 2, "sim s.bench --patterns t.pat").says("t.pat: this is a pattern file of FAN_ATPG");
}

#[test]
fn an_empty_cell_is_refused() {
    run("empty-cell", 2, "sim ../four.bench --patterns p.csv").says("p.csv:3: cell 1 is empty");
}

#[test]
fn a_comment_with_the_inputs_in_another_order_is_warned_of() {
    let printed = run("inputs-near-miss", 0, "sim ../four.bench --patterns p.test --responses -");
    assert_eq!(printed.vectors(), ["1000"]);
    printed.says("p.test:1: the comment lists the inputs in another order");
}
