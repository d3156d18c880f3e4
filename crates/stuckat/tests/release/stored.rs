//! Each kind of file that the release wrote opens, and gives the release's result.

use crate::folder::{Folder, TIMER, rows, stored};

#[test]
fn tests_fault_lists_and_circuits_give_the_stored_statuses() {
    let folder = Folder::new();
    for (job, result) in [
        (format!("{TIMER} --patterns timer.responses"), "responses"),
        (format!("{TIMER} --patterns timer.vcd"), "vcd"),
        (format!("{TIMER} --random 48 --seed 3 --faults timer.faults"), "faults"),
        (format!("{TIMER} --random 48 --seed 3 --faults faults.status"), "faults"),
        (format!("{TIMER} --random 48 --seed 3 --faults timer.status"), "responses"),
        ("pair.bench --patterns atpg.test".to_owned(), "atpg"),
        ("pair.bench --patterns equiv.test".to_owned(), "equiv"),
        ("pair.bench --patterns equiv.vcd --period 10 --offset 5".to_owned(), "equiv-vcd"),
        ("pair.bench --patterns init-sequence.test".to_owned(), "init-sequence"),
        ("generated.bench --random 20 --init 0".to_owned(), "generated"),
    ] {
        assert_eq!(folder.statuses(&format!("sim {job}")), rows(&stored(&format!("{result}.status"))), "{job}");
    }
}

#[test]
fn responses_are_checked_and_written_as_before() {
    let folder = Folder::new();
    folder.run(1, &format!("sim {TIMER} --patterns chip.responses"));
    assert_eq!(folder.output(&format!("sim {TIMER} --random 48 --seed 3 --responses -")), stored("timer.responses"));
}

#[test]
fn a_checkpoint_from_mid_test_on_cells_resumes() {
    // Their faults stand at vector 512, with flip-flops that differ. The timer has resets from logic, so it starts anew.
    for (name, is_kept) in [("counter", true), ("timer", false)] {
        assert!(
            stored(&format!("{name}.checkpoint")).lines().any(|line| line.starts_with("u 512 ") && line.contains(':'))
        );
        for options in ["--threads 1", "--threads 3 --simd scalar", "--scheme fault-list", "--engine deductive"] {
            let job = format!("sim {TIMER} --random 3000 --seed 3 --checkpoint timer.checkpoint --status - {options}");
            let [resumed, notes] = Folder::new().run(0, &job.replace("timer.", &format!("{name}.")));
            assert!(notes.contains("resuming from") && notes.contains(": 0 of") != is_kept, "{notes}");
            assert_eq!(rows(&resumed), rows(&stored(&format!("{name}.status"))), "{name} {options}");
        }
    }
}

#[test]
fn a_checkpoint_that_missed_the_pulses_of_a_reset_opens_and_gives_the_right_answer() {
    let (folder, job) = (Folder::new(), "sim pulse.v --liberty cells.lib --random 40 --init 0");
    let right = folder.statuses(job);
    assert_ne!(right, rows(&stored("pulse.status")));
    assert_eq!(folder.statuses(&format!("{job} --checkpoint pulse.checkpoint")), right);
}

#[test]
fn shards_merge_with_each_other_and_with_new_ones() {
    let folder = Folder::new();
    folder.run(0, &format!("sim {TIMER} --random 48 --full-scan --shard 2/2 --shard-format 1 --status new.shard"));
    for second in ["timer-2.shard", "new.shard"] {
        assert_eq!(folder.statuses(&format!("merge timer-1.shard {second}")), rows(&stored("merged.status")));
    }
}

#[test]
fn a_dictionary_gives_the_stored_ranking() {
    let line = "diagnose --dictionary timer.dictionary --responses chip.responses --ranking -";
    assert_eq!(Folder::new().output(line), stored("chip.ranking"));
}
