//! A run ends with status 0 only if the netlist gives the outputs that the dump recorded.

use crate::run::run;

#[test]
fn a_bus_with_no_range_is_matched_by_position() {
    assert_eq!(run("vcd-no-range", 0, "sim n.v --patterns ys.vcd --responses -").vectors(), ["1000", "1101", "0010"]);
}

#[test]
fn the_dumps_of_ghdl_give_the_vectors_that_it_simulated() {
    for (case, vectors) in [("ghdl-ascending", 3), ("ghdl-u-to-1", 2), ("ghdl-case", 3)] {
        let printed = run(case, 0, "sim n.v --patterns g.vcd --scope tb.dut --responses -");
        assert_eq!(printed.vectors(), ["10"].repeat(vectors), "{case}");
        printed.has_no_warning_about("g.vcd");
        assert_eq!(run(case, 0, "sim n.v --patterns g.vcd --responses -").output, printed.output);
    }
}

#[test]
fn a_dump_that_reached_its_limit_is_warned_of() {
    let printed = run("vcd-dumplimit", 0, "sim n.v --patterns a.vcd --scope tb.dut --json -");
    assert_eq!(printed.count("vectors"), 27);
    printed.says("a.vcd:194: the dump was cut short at time 270");
}

#[test]
fn scopes_with_the_same_values_need_no_choice() {
    let named = run("vcd-same-scopes", 0, "sim n.v --patterns a.vcd --scope tb.dut --responses -");
    assert_eq!(named.vectors().len(), 100);
    assert_eq!(run("vcd-same-scopes", 0, "sim n.v --patterns a.vcd --responses -").output, named.output);
    assert_eq!(run("vcd-same-scopes", 0, "sim n.v --patterns aliased.vcd --responses -").vectors(), ["1"]);
}

#[test]
fn a_broken_variable_that_is_no_port_is_only_warned_of() {
    let printed = run("vcd-other-variable", 0, "sim m.v --patterns m.vcd --responses -");
    assert_eq!(printed.output, "1: 1 x\n2: 1 1\n");
    printed.says("m.vcd:6: the declaration is incomplete");
}

/// Each tool simulated `rtl.v` or `rtl.vhd`, whose ports have every kind of range, and Yosys made the gates.
#[test]
fn the_dumps_of_four_simulators_agree_with_the_gates() {
    for (netlist, dump, vectors) in [
        ("gates.v", "icarus.vcd", 20),
        ("gates.v", "verilator.vcd", 20),
        ("gates.v", "yosys.vcd", 20),
        ("gates.blif", "icarus.vcd", 20),
        ("gates.blif", "yosys.vcd", 20),
        ("vhdl-gates.v", "ghdl.vcd", 40),
    ] {
        let printed = run("tools", 0, &format!("sim {netlist} --patterns {dump} --json -"));
        assert_eq!(printed.count("vectors"), vectors, "{dump}");
        printed.has_no_warning_about(dump);
    }
}
