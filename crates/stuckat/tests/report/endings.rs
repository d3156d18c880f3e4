//! How commands end: `--fail-under`, closed pipes and full disks.

use std::fs::{self, File};
use std::process::Stdio;

use crate::common::Folder;
use crate::with_example;

#[test]
fn fail_under_is_exact_and_comes_after_the_files() {
    let folder = with_example();
    let sim = |limit: &str| format!("sim c.bench --patterns t.test --fail-under {limit}");
    for (limit, status) in [("0", 0), ("37.5", 0), ("37.5%", 0), ("37.50000000000000000001", 1), ("100", 1)] {
        folder.expect(status, &sim(limit));
    }
    for limit in ["nan", "inf", "-1", "100.01", "1e1", ".", "+5", "5.+5", "50 --shard 1/2"] {
        assert!(folder.expect(2, &sim(limit)).1.contains("--fail-under"), "{limit}");
    }
    let (_, told) = folder.expect(1, &sim("50 --status s.tsv --html s.html"));
    assert!(told.contains("6 of 16") && told.contains("needs 8"), "{told}");
    assert!(folder.read("s.tsv").lines().count() == 17 && folder.read("s.html").ends_with("</html>\n"));

    folder.expect(0, "sim c.bench --patterns t.test --shard 1/1 --status 1.tsv");
    folder.expect(0, "merge 1.tsv --status m.tsv --fail-under 37.5");
    folder.expect(1, "merge 1.tsv --status m.tsv --fail-under 38");
    folder.expect(0, "atpg c.bench --out a.test --generations 20 --fail-under 81.25");
    folder.expect(1, "atpg c.bench --out b.test --generations 20 --fail-under 81.26");
    assert_eq!(folder.read("a.test"), folder.read("b.test"));
}

#[test]
fn completions_name_the_commands_and_their_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let (script, _) = with_example().expect(0, &format!("completions {shell}"));
        assert!(["init-sequence", "fail-under"].iter().all(|word| script.contains(word)), "{shell}");
    }
}

/// Every command with each of its files, for which `FILE` stands.
const COMMANDS: [&str; 18] = [
    "sim c.bench --random 9 --status FILE",
    "sim c.bench --random 9 --json FILE",
    "sim c.bench --random 9 --html FILE",
    "sim c.bench --random 9 --responses FILE",
    "sim c.bench --random 9 --dictionary FILE",
    "sim c.bench --random 9 --shard 1/2 --status FILE",
    "atpg c.bench --generations 2 --out FILE",
    "atpg c.bench --generations 2 --out /dev/null --html FILE",
    "equiv c.bench c.bench --json FILE",
    "init-sequence small.bench --out FILE",
    "diagnose c.bench --responses chip.test --ranking FILE",
    "merge 1.tsv --status FILE",
    "generate --gates 20 --out FILE",
    "info c.bench",
    "completions bash",
    "--help",
    "sim --help",
    "--version",
];

fn folder_for_every_command() -> Folder {
    let folder = with_example();
    folder.write("chip.test", "11 x0\n11 10\n");
    folder.write("small.bench", "INPUT(a)\nOUTPUT(q)\nq = DFF(a)\n");
    folder.expect(0, "sim c.bench --patterns t.test --shard 1/1 --status 1.tsv");
    folder
}

fn closed_pipe() -> Stdio {
    std::io::pipe().unwrap().1.into()
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_is_no_error() {
    let folder = folder_for_every_command();
    for line in COMMANDS.iter().flat_map(|line| ["-", "out"].map(|file| line.replace("FILE", file))) {
        let status = folder.command(&line).stdout(closed_pipe()).stderr(closed_pipe()).status().unwrap();
        assert_eq!(status.code(), Some(0), "{line}");
        assert_eq!(fs::remove_file(folder.path("out")).is_ok(), line.ends_with(" out"), "{line}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_with_one_line() {
    let (folder, full) = (folder_for_every_command(), || File::options().write(true).open("/dev/full").unwrap());
    let files = folder.file_count();
    for command in COMMANDS {
        for line in ["-", "/dev/full"].map(|file| command.replace("FILE", file)) {
            let output = folder.command(&line).stdout(full()).output().unwrap();
            let told = String::from_utf8(output.stderr).unwrap();
            assert_eq!(output.status.code(), Some(2), "{line}: {told}");
            assert!(told.starts_with("error: cannot write") && told.lines().count() == 1, "{line}: {told}");
        }
        let line = command.replace("FILE", "-");
        let status = folder.command(&line).stdout(Stdio::null()).stderr(full()).status().unwrap();
        assert_eq!(status.code(), Some(0), "{line}");
    }
    assert_eq!(folder.command("sim absent.bench --random 1").stderr(full()).status().unwrap().code(), Some(2));
    assert_eq!(folder.file_count(), files);
}

#[cfg(unix)]
#[test]
fn a_file_that_cannot_grow_leaves_the_old_ones() {
    let folder = with_example();
    ["s.tsv", "s.html"].iter().for_each(|name| folder.write(name, "kept"));
    // The status file fits under the limit, and the page does not.
    let script = "trap '' XFSZ; ulimit -f 4; exec \"$0\" sim c.bench --random 9 --status s.tsv --html s.html";
    let mut shell = std::process::Command::new("sh");
    let output = shell.current_dir(folder.path("")).args(["-c", script, crate::common::PROGRAM]).output().unwrap();
    assert!(output.status.code() == Some(2) && output.stderr.starts_with(b"error: cannot write s.html"), "{output:?}");
    assert_eq!((folder.read("s.tsv") + &folder.read("s.html"), folder.file_count()), ("keptkept".to_owned(), 4));
}

#[cfg(target_os = "linux")]
#[test]
fn a_log_that_the_shell_opened_is_added_to() {
    let folder = with_example();
    for name in ["/dev/stdout", "/dev/stderr"] {
        folder.write("log", "earlier\n");
        let log = || File::options().append(true).open(folder.path("log")).unwrap();
        folder
            .command(&format!("sim c.bench --random 9 --status {name}"))
            .stdout(log())
            .stderr(log())
            .status()
            .unwrap();
        let log = folder.read("log");
        assert!(log.starts_with("earlier\nfault\t") && log.contains("Coverage"), "{log}");
    }
    let (json, _) = folder.expect(0, "sim c.bench --random 9 --json /dev/stdout");
    assert!(json.ends_with("}\n"), "{json}");
}

#[test]
fn an_output_that_cannot_be_replaced_is_refused_before_the_work() {
    let folder = with_example();
    let mut permissions = fs::metadata(folder.path("t.test")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("t.test"), permissions).unwrap();
    for name in ["t.test", "new/"] {
        let (_, told) = folder.expect(2, &format!("sim absent.bench --random 1 --status {name}"));
        assert!(told.starts_with(&format!("error: cannot write {name}")), "{told}");
    }
}
