use std::fs;
use std::os::unix::fs::symlink;

use crate::{outcome, xtask};

/// Stands in for `stuckat sim`, as the script `sim` that a shell is given.
const SIM: &str = r#"
while [ $# -gt 0 ]; do [ "$1" = --responses ] && echo '1: 01 x' > "$2"; shift; done
echo '{"faults": 9, "detected": 5}'
"#;

/// Runs `versus` against a stand-in for HOPE, which gives a summary only if it is called as HOPE should be.
fn versus(detected: &str) -> (i32, String) {
    let folder = tempfile::tempdir().unwrap();
    let script = format!(
        "#!/bin/sh\nread vector < $3\n[ \"$1 $2 $vector\" = '-0 -t 1: 01' ] || exit\n\
         echo ' Number of collapsed faults : 9'\necho ' Number of detected faults : {detected}'\nexit 1\n"
    );
    fs::write(folder.path().join("sim"), SIM).unwrap();
    fs::write(folder.path().join("tiny.bench"), "").unwrap();
    fs::write(folder.path().join("hope"), script).unwrap();
    fs::set_permissions(folder.path().join("hope"), std::os::unix::fs::PermissionsExt::from_mode(0o755)).unwrap();
    symlink("/bin/sh", folder.path().join("stuckat")).unwrap();
    let arguments = ["--hope", "hope", "--stuckat", "./stuckat", "--circuits", "tiny.bench:0", "--threads", "1,2"];
    outcome(xtask("versus").current_dir(folder.path()).args(arguments))
}

#[test]
fn the_exit_status_tells_whether_the_counts_agree() {
    let (status, text) = versus("5");
    assert!(status == 0 && text.contains("| tiny | 0 | 9 | 5 |") && text.contains("2 threads: geometric"), "{text}");
    let (status, text) = versus("4");
    assert!(status == 1 && text.contains("HOPE detects 4 of 9"), "{text}");
    let (status, text) = versus("none");
    assert!(status == 2 && text.contains("HOPE did not print"), "{text}");
}
