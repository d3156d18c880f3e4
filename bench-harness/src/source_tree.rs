//! The source tree that the harness was built from.

use std::path::Path;
use std::process::Command;

use anyhow::{Context as _, Result};

/// Its top folder.
pub(crate) fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new("."))
}

/// A file of its `data` folder. It is read here and not compiled in, so that the crate can be packaged.
pub(crate) fn project_data(name: &str) -> Result<String> {
    let path = workspace().join("data").join(name);
    std::fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))
}

/// The commit that is checked out, marked if the sources differ from it.
pub(crate) fn commit() -> String {
    let Some(commit) = output_of("git", &["rev-parse", "--short=12", "HEAD"]) else { return "unknown".to_owned() };
    let changes = output_of("git", &["status", "--porcelain", "--untracked-files=no", "--", ".", ":!reports"]);
    if changes.is_some_and(|changes| !changes.is_empty()) { commit + "-modified" } else { commit }
}

/// What a program prints when it is run there, if it succeeds.
pub(crate) fn output_of(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).current_dir(workspace()).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
