use std::io::Write;
use std::path::{Path, PathBuf};

/// The folder that `STUCKAT_DATA` names, which holds `circuits/`, `patterns/`, `golden/` and the rest.
///
/// Without it, says that `test` was skipped and gives `None`.
///
/// # Panics
/// If the variable names no such folder, or is unset while `STUCKAT_NO_SKIP` is set.
pub fn benchmark_data(test: &str) -> Option<PathBuf> {
    let Some(folder) = std::env::var_os("STUCKAT_DATA") else {
        assert!(std::env::var_os("STUCKAT_NO_SKIP").is_none(), "{test} needs STUCKAT_DATA, and may not be skipped");
        // Written directly, because the test runner hides what `eprintln!` prints.
        _ = writeln!(std::io::stderr(), "skipped: {test} needs the benchmark data; set STUCKAT_DATA to its folder");
        return None;
    };
    // Tests run in their crate's folder, but the user names the data from the workspace's.
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(folder);
    assert!(folder.join("circuits").is_dir(), "STUCKAT_DATA: {} has no circuits folder", folder.display());
    Some(folder)
}
