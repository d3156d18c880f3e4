use std::io::Write;

use stuckat_formats::{Source, parse_any_faults, parse_faults, write_status_table};
use stuckat_netlist::Status;
use stuckat_netlist::{Fault, FaultModel, FaultTable};

use crate::support::{assert_refused, bench};
use crate::targets::{CIRCUIT, faults};

#[test]
fn each_way_of_listing_faults_gives_the_same_list() {
    for text in [
        "y /1\nq->next /0\ny /1",
        "# note\n* note\ny/1\nq -> next\t/0",
        "Faults left after the run\nfault\n\"y /1\",\n,,\nq->next /0;",
        "fault\tstatus\tvector\ny /1\tdetected\t3\nq->next /0\tundetected\t",
        "Report\n\nvector\tfault\n3\ty /1\n\tq->next /0",
        "\"status\",\"Fault\"\ndetected,\"y /1\"\npotential,q->next /0",
        "fault\tstatus\tvector\treason\ny /1\tdetected\t3\t\nq->next /0\tundetected\t\tnever excited",
        "note,fault\n\"late, and rare\",y /1\n# not this,en /0\n,q->next /0",
        "# from 1/2\nReport\nvector,fault\n3,y /1\n,q->next /0",
    ] {
        assert_eq!(faults(text.as_bytes()).unwrap(), "y /1, q->next /0", "{text}");
    }
}

#[test]
fn a_skipped_line_is_warned_of() {
    let warnings = |text| parse_faults(&Source::new("t", text), &CIRCUIT).unwrap().warnings;
    assert_eq!(warnings("w stuck low\ny /1")[0].to_string(), "t:1: `w stuck low` is skipped as a title");
    assert_eq!(warnings("\nReport\nfault,status\ny /1,")[0].to_string(), "t:2: `Report` is skipped as a title");
    assert_eq!(warnings("# a note here\nfault\ny /1"), []);
    assert_refused(faults(b"fault,status\nw stuck low,\ny /1,"), 2, "is not a fault");
}

#[test]
fn errors_give_line_and_cause() {
    for (text, cause) in [
        ("y", "a name ends in /0 or /1"),
        ("y /2", "a name ends in /0 or /1"),
        ("y stuck at zero", "a name ends in /0 or /1"),
        ("#REF!", "a name ends in /0 or /1"),
        ("w /0", "no net `w`"),
        ("en->y /0", "no branch to `y`"),
        ("odd->next /0", "has one reader"),
        ("r->both /0", "has one reader"),
        ("vdd /0", "carries no faults"),
    ] {
        assert_refused(faults(format!("\n{text}\ny /1").as_bytes()), 2, cause);
    }
    assert_refused(faults(b"# none"), None, "names no faults");
}

#[test]
fn a_status_file_reads_back_as_its_faults() {
    let (all, mut text) = (CIRCUIT.all_faults(), Vec::new());
    let mut statuses = vec![Status::Undetected; all.len()];
    statuses[..2].copy_from_slice(&[Status::Detected { vector: 0 }, Status::Potential]);
    let reason = |row: usize, text: &mut Vec<u8>| write!(text, "\t{}", ["", "", "tied"].get(row).unwrap_or(&""));
    write_status_table((&CIRCUIT, &table_of(&all), &statuses), &["reason"], reason, &mut text).unwrap();
    let text = String::from_utf8(text).unwrap();
    assert!(text.starts_with("fault\tstatus\tvector\treason\nen /0\tdetected\t1\t\nen /1\tpotential\t\t\n"), "{text}");
    assert_eq!(parse_faults(&Source::new("t", text), &CIRCUIT).unwrap().faults, all);
}

#[test]
fn the_names_that_hope_makes_up_are_understood() {
    let circuit = bench("INPUT(a)\nOUTPUT(p)\nOUTPUT(p)\nOUTPUT(p)\np = DFF(a)\nq = DFF(p)\nr = DFF(q)\nn = NOT(r)");
    let read = |name: &str| {
        parse_faults(&Source::new("t.flt", name), &circuit).map(|list| circuit.fault_name(list.faults[0]).to_string())
    };
    for (hope, ours) in [
        ("q_DUMMY->q /0", "p->q /0"),
        ("r_DUMMY->r /1", "q /1"),
        ("p->p_PO_PO /1", "p->p_PO(2) /1"),
        ("p->p_PO_PO_PO /0", "p->p_PO(3) /0"),
    ] {
        assert_eq!(read(hope).unwrap(), ours);
    }
    for wrong in ["n_DUMMY->n /0", "q_DUMMY->r /0", "p->p_PO_PO_PO_PO /0"] {
        assert_refused(read(wrong), 1, " has no ");
    }
}

#[test]
fn a_name_with_quotes_is_written_plainly_and_read_back() {
    let circuit = bench("INPUT(\"a)\nINPUT(a)\nINPUT(\"b\")\nOUTPUT(y\")\nOUTPUT(\"a)\ny\" = AND(\"a, a, \"b\")");
    let (all, mut text) = (circuit.all_faults(), Vec::new());
    write_status_table(
        (&circuit, &table_of(&all), &vec![Status::Undetected; all.len()]),
        &["reason"],
        |_, text| write!(text, "\t"),
        &mut text,
    )
    .unwrap();
    let text = String::from_utf8(text).unwrap();
    for name in ["\"a /0", "a /0", "\"b\" /1", "\"a->y\" /1"] {
        assert!(text.contains(&format!("\n{name}\tundetected\t\t\n")), "{text}");
    }
    assert_eq!(parse_faults(&Source::new("t", text), &circuit).unwrap().faults, all);
}

fn table_of(faults: &[Fault]) -> FaultTable {
    FaultTable::of_lines(FaultModel::StuckAt, faults.to_vec().into())
}

/// The names of a list's faults, or its error, on a circuit with a hierarchy, a bus and a flip-flop.
fn names_in(text: &str) -> String {
    let gates = "INPUT(a[0])\nINPUT(a[1])\nOUTPUT(y)\nu/n = AND(a[0], a[1])\nu/q = DFF(u/n)\ny = NOT(u/q)\n";
    let circuit = stuckat_formats::parse_bench(&Source::new("t.bench", gates)).unwrap().circuit;
    match parse_any_faults(&Source::new("t", text), &circuit) {
        Ok(list) => {
            list.faults.iter().map(|&fault| circuit.any_fault_name(fault).to_string()).collect::<Vec<_>>().join(",")
        }
        Err(error) => error.to_string(),
    }
}

#[test]
fn a_lists_names_tell_its_one_model() {
    assert_eq!(names_in("u/n /R\ny /F\nu/n /R\n"), "u/n /R,y /F");
    assert_eq!(names_in("fault\tstatus\tvector\nu/q @12\tundetected\t\n"), "u/q @12");
    assert!(names_in("y /0\ny /R\n").starts_with("t:2: a list holds one model"));
    assert!(names_in("y @1\n").starts_with("t:1: the circuit has no flip-flop or latch `y`"));
    assert!(names_in("u/q @0\n").contains("count from 1"));
}

#[test]
fn standard_fault_format_is_read_or_refused_by_name() {
    let list = |entries: &str| names_in(&format!("Date(\"today\")\n# a comment\nFaultList some {{\n{entries}\n}}\n"));
    let entries = "< 1> ON 0 {WIRE \"tb.dut.u.n\"}(* \"t\"->time=\"4ns\"; *)\n -- 1 {PORT \"tb.dut.a[1:0]\"}";
    assert_eq!(list(entries), "u/n /0,a[0] /1,a[1] /1");
    assert_eq!(list("NA R {PORT \"y\"} NA F {PORT \"y\"}"), "y /R,y /F");
    assert_eq!(list("NA ~ (7) {FLOP \"top.u.q\"}"), "u/q @7");
    let rules = "StatusDefinitions { PromotionTable { } }\nFaultGenerate\n{ NA [0,1] { WIRE \"tb.dut.u.**\" } }";
    assert_eq!(names_in(rules), "u/n /0,u/n /1,u/q /0,u/q /1");
    for (entry, cause) in [
        ("NA R (6.4ns) {PORT \"y\"}", "a fault with a delay"),
        ("NA ~ (6,4) {FLOP \"u.q\"}", "this timing of `~`"),
        ("NA 0 {PORT \"y\" + PORT \"a[0]\"}", "a fault with several locations"),
        ("NA 0 {ARRY \"y\"}", "`ARRY` is not supported"),
        ("Exclude { NA 0 {PORT \"y\"} }", "`Exclude` is not supported"),
        ("NA 0 {PORT \"tb.y\"} NA 0 {PORT \"tb.other.y\"}", "the circuit has no PORT `tb.other.y`"),
        ("NA 0 {PORT \"y}", "`\"` is never closed"),
    ] {
        assert!(list(entry).starts_with(&format!("t:4: {cause}")), "{}", list(entry));
    }
}
