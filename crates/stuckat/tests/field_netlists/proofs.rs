//! A fault is untestable only if the design makes it so, and never because of how we model it.

use crate::common::Folder;
use crate::{case, json};

/// The uncollapsed faults of `n.v` that are called untestable.
fn untestable(folder: &Folder, arguments: &str) -> String {
    let table = folder.script(&format!("stuckat sim n.v {arguments} --random 20 --no-collapse --status -"));
    let rows = table.lines().filter(|row| row.contains("\tno_path") || row.contains("\ttied"));
    let mut names: Vec<&str> = rows.filter_map(|row| row.split('\t').next()).collect();
    names.sort_unstable();
    names.join(", ")
}

#[test]
fn a_clock_that_is_read_as_data_is_no_tie() {
    let folder = case("clock-as-data");
    let report = json(&folder, "sim n.v --random 20");
    assert_eq!((&report["untestable"], &report["undetected"]), (&0.into(), &2.into()));
    assert_eq!(report["test_coverage"], report["coverage"]);
    assert_eq!(untestable(&folder, "--full-scan"), "");
    assert_eq!(json(&folder, "atpg n.v --out t.test --generations 2")["untestable"], 0);
}

#[test]
fn nothing_else_that_is_only_assumed_proves_anything() {
    let folder = case("ground-reads-one");
    for body in [
        "not (n, c); or (y, n, a); \\$_DFF_P_ f (.C(c), .D(b), .Q(z));",
        "assign y = c; \\$_DFFE_PP_ f (.C(c), .E(c), .D(a ^ b), .Q(z));",
        "assign y = b; \\$_DFF_PN0_ f (.C(c), .R(c), .D(a), .Q(z));",
        "assign y = c ? a : b; \\$_DFF_N_ f (.C(c), .D(b), .Q(z));",
        "and (y, a, floating); or (z, b, c, 1'bx);",
        "\\$_DFFSR_PPP_ f (.C(c), .S(a), .R(b), .D(z), .Q(z)); assign y = a;",
    ] {
        folder.write("n.v", format!("module t(input c, a, b, output y, z); {body} endmodule"));
        assert_eq!(untestable(&folder, ""), "", "{body}");
    }
    folder.write("n.v", "module t(input c, a, output y); and (y, c, a); endmodule");
    assert_eq!(untestable(&folder, "--clock c"), "");
}

#[test]
fn a_supply_is_a_tie_only_if_its_library_states_its_level() {
    let folder = case("ground-reads-one");
    folder.write("n.v", "module t(input a, p, output y); OR2 g(.A(a), .B(p), .X(y), .VGND(p)); endmodule");
    assert_eq!(untestable(&folder, "--liberty c.lib"), "g/B /0");
    folder.write("c.lib", folder.read("c.lib").replace("pg_pin(VGND){pg_type:primary_ground;}", "pin(VGND){}"));
    assert_eq!(untestable(&folder, "--liberty c.lib"), "");
}
