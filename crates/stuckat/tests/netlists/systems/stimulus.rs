//! `--cycles`, `--reset`, `--hold` and `--until`.

use super::column;
use crate::common::Folder;

/// A counter of two bits. `full` is an inner net, and `slow` makes the design one that needs waves.
const COUNTER: &str = r"module top(input clk, rst_n, input [1:0] go, output low, high, slow);
    wire on = go[1] & go[0], full = low & high;
    \$_DFF_PN0_ r0(.C(clk), .R(rst_n), .D(low ^ on), .Q(low));
    \$_DFF_PN0_ r1(.C(clk), .R(rst_n), .D(high ^ (low & on)), .Q(high));
    \$_DFF_PN0_ r2(.C(SLOW_CLOCK), .R(rst_n), .D(full), .Q(slow));
endmodule";
const RUN: &str = "stuckat sim n.v --reset rst_n=0:2 --hold go=1";

fn counter(slow_clock: &str) -> Folder {
    let folder = Folder::empty();
    folder.write("n.v", COUNTER.replace("SLOW_CLOCK", slow_clock));
    folder
}

#[test]
fn inputs_are_zero_or_random_unless_they_are_fixed() {
    let folder = counter("clk");
    let inputs = |options: &str| column(&folder.script(&format!("stuckat sim n.v {options} --responses -")), 1);
    assert_eq!(inputs("--cycles 3"), "000 000 000");
    assert_eq!(inputs("--cycles 4 --reset rst_n=0:2 --hold go[0]=1"), "001 001 101 101");
    assert_eq!(inputs("--cycles 2 --reset go=1:1 --reset rst_n=0:0"), "111 100");

    let drawn = inputs("--random 70 --seed 5");
    let fixed = drawn.split(' ').enumerate().map(|(at, row)| format!("{}0{}", u8::from(at >= 3), &row[2..]));
    assert!(inputs("--random 70 --seed 5 --reset rst_n=0:3 --hold go[1]=0").split(' ').eq(fixed));
}

#[test]
fn until_ends_any_test_in_any_kind_of_run() {
    for slow_clock in ["clk", "low"] {
        let folder = counter(slow_clock);
        folder.write("six.test", "011\n011\n111\n111\n111\n111\n");
        let wanted = folder.script("stuckat sim n.v --patterns six.test --status -");
        let endless = format!("{RUN} --cycles 1000000 --until full");
        for options in ["", "--scheme test-sequence --threads 2", "--engine deductive", "--checkpoint saved"] {
            assert_eq!(folder.script(&format!("{endless} {options} --status -")), wanted, "{options}");
        }
        let shards = format!("for part in 1 2; do {endless} --shard $part/2 --status part$part >/dev/null; done");
        assert_eq!(folder.script(&format!("{shards}; stuckat merge part1 part2 --status -")), wanted);

        folder.script(&format!("{RUN} --cycles 20 --responses long.test"));
        assert_eq!(folder.script("stuckat sim n.v --patterns long.test --until full --status -"), wanted);
    }
}

#[test]
fn a_net_that_is_never_one_leaves_the_test_whole() {
    let (summary, warnings) = counter("clk").expect_script(0, "stuckat sim n.v --cycles 9 --until full");
    assert!(summary.contains("Vectors     9\n") && warnings.contains("`full` is never 1"), "{summary}{warnings}");
}

#[test]
fn test_generation_can_begin_with_a_reset() {
    let test =
        counter("clk").script("stuckat atpg n.v --cycles 2 --reset rst_n=0:1 --hold go[1]=1 --seconds 0.2 --out -");
    let rows: Vec<&str> = test.lines().filter_map(|line| line.split_once(": ")).map(|parts| parts.1).collect();
    let vectors: Vec<&str> = rows.iter().filter(|row| row.starts_with(['0', '1'])).map(|row| &row[..3]).collect();
    assert!(vectors.starts_with(&["010", "110"]) && vectors.iter().all(|row| &row[1..2] == "1"), "{test}");
}

#[test]
fn mistakes_are_named() {
    let folder = counter("clk");
    for (options, cause) in [
        ("--cycles 5 --hold g=1", "--hold names `g`, which is not an input"),
        ("--cycles 5 --reset clk=1:1", "--reset names `clk`, which is the main clock"),
        ("--cycles 5 --hold go=1 --reset go[0]=1:2", "--hold and --reset give `go[0]` different values"),
        ("--cycles 5 --reset rst_n=0", "as in rst_n=0:4"),
        ("--cycles 5 --until done", "--until names `done`, which is not a net"),
        ("--cycles 5 --random 5", "cannot be used with"),
        ("--patterns n.v --hold go=1", "cannot be used with"),
        ("--patterns n.v --reset go=1:1", "cannot be used with"),
    ] {
        let (_, error) = folder.expect_script(2, &format!("stuckat sim n.v {options}"));
        assert!(error.contains(cause), "{options}: {error}");
    }
}
