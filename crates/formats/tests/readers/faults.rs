use stuckat_formats::{Source, parse_faults, write_status_table};
use stuckat_netlist::Status;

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
    write_status_table(&CIRCUIT, &all, &statuses, ["", "", "tied"], &mut text).unwrap();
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
    write_status_table(&circuit, &all, &vec![Status::Undetected; all.len()], [], &mut text).unwrap();
    let text = String::from_utf8(text).unwrap();
    for name in ["\"a /0", "a /0", "\"b\" /1", "\"a->y\" /1"] {
        assert!(text.contains(&format!("\n{name}\tundetected\t\t\n")), "{text}");
    }
    assert_eq!(parse_faults(&Source::new("t", text), &circuit).unwrap().faults, all);
}
