//! When a dump gives steps, and which.

use stuckat_formats::{Input, PatternFile, ReadError, Sampling, Source, parse_patterns, read_vcd, write_patterns};
use stuckat_netlist::{Circuit, Logic};

use crate::built::{Storage, register};
use crate::support::{assert_refused, rows};

/// The codes are `c` for the clock, `r` for the reset, `d` for the data and `q` for the output.
const PORTS: &str = "$var wire 1 c clk $end $var wire 1 r rn $end $var wire 1 d d $end $var wire 1 q q $end";

fn read_scopes(circuit: &Circuit, scopes: &str, changes: &str, period: Option<&str>) -> Result<PatternFile, ReadError> {
    let text = format!("$scope module t $end {scopes} $enddefinitions $end {changes}\n");
    let sampling = Sampling { period, asynchronous_inputs: &circuit.inputs()[..1], ..Sampling::default() };
    read_vcd(Input::from_bytes("t.vcd", text)?, circuit, sampling)
}

fn read(storage: Storage, changes: &str) -> PatternFile {
    read_scopes(&register(storage), PORTS, changes, None).unwrap()
}

/// Each step as its reset, data and clock, with `!` if it is observed and ends a vector. Without steps: the vectors.
fn shown(file: &PatternFile) -> String {
    let Some(steps) = file.test.steps() else { return rows(file.test.vectors()) };
    let step = |step: usize| {
        let is_last = steps.ends().contains(&(step as u32 + 1));
        assert_eq!(steps.rows().get(step, 3), is_last.into());
        steps.rows().row(step).take(3).map(Logic::to_char).chain(is_last.then_some('!')).collect::<String>()
    };
    (0..*steps.ends().last().unwrap() as usize).map(step).collect::<Vec<_>>().join(" ")
}

#[test]
fn each_time_at_which_an_input_changes_is_a_step() {
    let changes = "#0 1r 1d #1 0c #2 0d #3 1q #4 1d 0d #5 1c 1d #6 0d #10 0c #15 1c #16 0r";
    let file = read(Storage::Latch, changes);
    assert_eq!(shown(&file), "110 100! 111 101 100!");
    assert_eq!((rows(file.test.vectors()), rows(&file.expected.unwrap())), ("10 10".into(), "1 1".into()));
    assert_eq!(file.warnings, []);
}

#[test]
fn the_first_level_of_the_clock_is_no_edge_for_a_latch() {
    assert_eq!(shown(&read(Storage::Latch, "#0 xc 1r 1d #5 1c #10 0c #15 1c")), "111 110!");
}

#[test]
fn one_clock_needs_no_steps_while_its_vectors_are_exact() {
    for (changes, vectors) in [
        ("#0 0c 0r 0d #5 1c #7 1r #8 1d #9 0d #10 0c #15 1c 0r #20 0c #25 1c", "00 10 00"),
        // A reset that begins late, or that is only interrupted, leaves no other state than one that is held.
        ("#0 0c 1r 1d #1 xr #2 0r #5 1c #6 1r #7 0r #10 0c #15 1c", "01 01"),
        // What follows the last vector plays no part.
        ("#0 0c 1r 1d #5 1c #6 0r #7 1r #8 xc", "11"),
    ] {
        let file = read(Storage::Rising, changes);
        let found = shown(&file);
        assert_eq!((&*found, &file.warnings[..]), (vectors, &[][..]), "{changes}");
    }
}

#[test]
fn a_reset_pulse_between_two_edges_is_kept() {
    let file = read(Storage::Rising, "#0 0c 1r 1d #5 1c #6 0d #10 0c #15 1c #16 0r #17 1r #20 0c #25 1c");
    assert_eq!(shown(&file), "110! 111 100! 101 001 101 100!");
    assert_eq!((rows(file.test.vectors()), file.warnings), ("11 10 10".into(), Vec::new()));
    assert_eq!(shown(&read(Storage::Rising, "#0 0c 0r 1d #2 1r #5 1c")), "010 110!");
    assert_eq!(shown(&read(Storage::Rising, "#0 0c 1r 1d #5 1c xr #10 0c 1r #15 1c")), "110! 111 x11 110!");
    assert_eq!(shown(&read(Storage::Falling, "#0 1c 1r 1d #5 0c #10 1c 0r #11 1r #15 0c")), "111! 110 011 111!");
}

#[test]
fn a_clock_that_goes_to_x_is_kept() {
    assert_eq!(shown(&read(Storage::Rising, "#0 0c 1r 1d #5 1c #10 0c #12 xc #13 0c #15 1c")), "110! 111 110 11x 110!");
    // The edge out of X at the start stays an edge.
    assert_eq!(shown(&read(Storage::Rising, "#0 xc 1r 1d #5 1c #6 0r #7 1r #10 0c #15 1c")), "110! 111 011 111 110!");
}

#[test]
fn a_pulse_before_the_clock_is_known_is_warned_of() {
    for storage in [Storage::Rising, Storage::Latch] {
        let file = read(storage, "#0 0r 1d #1 1r #2 0c #5 1c");
        assert_eq!(rows(file.test.vectors()), "11");
        assert!(file.warnings[0].cause.contains("`rn` has a level before vector 1"));
    }
}

#[test]
fn steps_before_a_pause_are_dropped() {
    let changes = "#0 0c 0r 0d #1 1r #2 $dumpoff xc xr xd $end #3 $dumpon 0c 1r 1d $end #5 1c";
    assert_eq!(shown(&read(Storage::Latch, changes)), "110!");
    assert_eq!(shown(&read(Storage::Rising, changes)), "11");
}

#[test]
fn a_period_observes_the_steps_only_of_a_design_that_has_no_plain_form() {
    let changes = "#0 1r 1d #5 0c #6 1c #7 0r #8 1r 0d #16";
    let every_4 = |storage, ports| read_scopes(&register(storage), ports, changes, Some("4")).unwrap();
    assert_eq!(shown(&every_4(Storage::Latch, PORTS)), "110 111 011! 101! 101!");
    assert_eq!(shown(&every_4(Storage::Rising, PORTS)), "11 01 10 10");
    assert_eq!(shown(&every_4(Storage::Latch, &PORTS.replace("clk", "other"))), "11 01 10 10");
}

#[test]
fn scopes_whose_steps_differ_need_a_choice() {
    let scopes = format!("{PORTS} $scope module u $end {}", PORTS.replace(" r ", " s "));
    for storage in [Storage::Rising, Storage::Latch] {
        let read = |changes| read_scopes(&register(storage), &scopes, changes, None);
        assert_eq!(shown(&read("#0 0c 0r 0s 1d #1 1r 1s #5 1c #6 0s #7 1s").unwrap()), "010 110!");
        assert_refused(read("#0 0c 0r 1s 1d #1 1r #5 1c"), None, "their values differ");
    }
}

#[test]
fn a_pattern_file_says_that_it_lacks_the_steps() {
    let (circuit, file) = (register(Storage::Rising), read(Storage::Rising, "#0 0c 0r 1d #2 1r #5 1c"));
    let mut text = Vec::new();
    write_patterns(&circuit, &file.test, &[], None, &mut text).unwrap();
    let text = String::from_utf8(text).unwrap();
    assert!(text.starts_with("* Sampled from a waveform. What happened between the samples is lost"), "{text}");
    let again = parse_patterns(&Source::new("t.test", text), &circuit).unwrap();
    assert_eq!((shown(&again), again.warnings), ("11".into(), Vec::new()));
}
