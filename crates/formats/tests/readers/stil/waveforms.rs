//! How the events of a cycle become steps.

use super::{cycles, read, read_for, steps};
use crate::built::with_inouts;
use crate::support::assert_refused;

fn table(waveforms: &str) -> String {
    format!("Timing {{ WaveformTable u {{ Period '100ns'; Waveforms {{ {waveforms} }} }} }}")
}

#[test]
fn a_cycle_has_a_step_at_its_start_and_one_for_each_later_change() {
    let file = read("", "V { in=01; ck=P; out=LX; } V { ck=0; out=TH; } V { in=NZ; z=X; } V { a=P; ck=P; }");
    assert_eq!(steps(file.as_ref().unwrap()), "010y 011 010, 010z, xx0, 0x0 1x1 0x0");
    assert_eq!(cycles(file), "01 01 xx 0x / 0x x1 xx xx");
}

#[test]
fn a_compare_sees_the_values_from_before_a_change_at_its_own_time() {
    let table = table("in { 01 { '10ns' D/U; } } y { H { '10ns' H; } } z { L { '0.01us + 1ps' L; } }");
    let file = read(&table, "V { in=00; } W u; V { in=11; out=HL; }");
    assert_eq!(steps(file.as_ref().unwrap()), "00x, 00xy 11xz");
    assert_eq!(cycles(file), "00 00 / xx 10");
}

#[test]
fn a_compare_at_time_zero_sees_the_end_of_the_cycle_before() {
    let file =
        read(&table("in { 01 { '0ns' D/U; } } y { H { '0ns' H; } }"), "W u; V { in=01; y=H; } V { in=10; } V {}");
    assert_eq!(steps(file.as_ref().unwrap()), "xxxy 01x, 01xy 10x, 10xy");
    assert_eq!(cycles(file), "xx 01 10 / 1x 1x 1x");
}

#[test]
fn the_vector_holds_the_inputs_of_the_first_strobe() {
    let table = table("in { 01 { '0ns' N; '10ns' D/U; '95ns' N; } } y { HX { ' 90 ns' H/X; } }");
    assert_eq!(cycles(read(&table, "W u; V { in=01; y=H; } V { y=X; }")), "01 xx / 1x xx");
}

#[test]
fn a_new_table_gives_the_same_characters_new_waveforms() {
    let table = table("in { 0 { '0ns' ForceUp; } }");
    assert_eq!(cycles(read(&table, "V { in=00; } W u; V {} W t; V {}")), "00 11 00");
}

#[test]
fn times_that_are_written_differently_make_one_step() {
    let spec = "Spec s { Category c { period = '1/10MHz'; third = 'period * 0.3'; } }";
    let table = table("a { 1 { '0' D; rise: 'third' U; } } b { 1 { '0s' D; '(4e-8s - 20ns) * 3 / 2' U; } }");
    assert_eq!(steps(&read(&format!("{spec} {table}"), "W u; V { in=11; }").unwrap()), "00x 11x");
}

#[test]
fn the_prior_drive_comes_back_after_a_release() {
    let table = table("in { 01ZK { '0ns' D/U/Z/P; } }");
    assert_eq!(cycles(read(&table, "W u; V { in=K1; } V { in=0Z; } V { in=KK; }")), "x1 0x 01");
}

#[test]
fn a_bidirectional_port_is_driven_released_and_compared() {
    let text = r"Signals { clk In; a In; b In; io[1..0] InOut; y Out; }
        SignalGroups { pi = 'a + io'; po = 'io + y'; both = 'io' { WFCMap { 0X->0; 1X->1; ZX->Z; } } }
        Timing { WaveformTable t { Period '10ns'; Waveforms {
            pi { 01Z { '0ns' D/U/Z; } } po { HX { '0ns' Z; '5ns' H/X; } } } } }
        Procedures { capture { W t; V { pi=###; po=\j ###; } } }
        Pattern p { Call capture { pi=010; po=XXH; } Call capture { po=HXX; pi=ZZ1; } Call capture { pi=10Z; } }";
    // The columns are `a`, `io[1]`, `io[0]`, `b`, and the releases of the two bits.
    assert_eq!(cycles(read_for(&with_inouts(), text)), "010x00 x01x10 100x01 / xx1 1xx xxx");
}

#[test]
fn waveforms_that_cannot_be_played_are_refused() {
    for (waveforms, cause) in [
        ("y { H { '10ns' H; '20ns' L; } }", "compares an output twice"),
        ("y { H { '10ns' h; '20ns' X; } }", "`h` is not read as an event"),
        ("a { P { '20ns' U; '10ns' D; } }", "in order of time"),
        ("a { P { '20ns' U; '100ns' D; } }", "end of its period"),
        ("a { 01N { '0ns' D/U; } }", "2 events for 3 waveform characters"),
        ("a { 0 { '0ns' D; '@ + 1ns' U; } }", "`@` is not read"),
        ("a { 0 { 'late' D; } }", "no Spec block defines `late`"),
        ("a { 0 { '1 parsec' D; } }", "is not a unit"),
        ("a { 0 { '-1ns' D; } }", "between 0 and"),
        ("a { 0 { '0/0' D; } }", "between 0 and"),
    ] {
        assert_refused(read(&table(waveforms), ""), 2, cause);
    }
    assert_refused(read("", "\nV { y=0; }"), 4, "the WaveformTable `t` has no `0` for `y`");
}
