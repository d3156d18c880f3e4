//! Where an output goes, and what it keeps of the file that it replaces.
#![cfg(unix)]

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::path::Path;

use stuckat_formats::OutputFile;

fn write(path: &Path, text: &str) -> io::Result<()> {
    let mut file = OutputFile::create(path)?;
    file.write_all(text.as_bytes())?;
    file.commit()
}

#[test]
fn a_chain_of_links_is_followed_to_a_file_that_is_not_there_yet() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().canonicalize().unwrap().join(name);
    fs::create_dir_all(path("deep/inner")).unwrap();
    symlink("deep/inner", path("short")).unwrap();
    symlink("short/second", path("first")).unwrap();
    // The `..` is that of the folder which really holds the link.
    symlink("../third", path("deep/inner/second")).unwrap();
    symlink(path("deep/real"), path("deep/third")).unwrap();
    assert_eq!(OutputFile::real_path(&path("first")).unwrap(), path("deep/real"));
    OutputFile::check(&path("first")).unwrap();
    assert!(!path("deep/real").exists());
    for text in ["made", "replaced"] {
        write(&path("first"), text).unwrap();
        assert_eq!(fs::read_to_string(path("deep/real")).unwrap(), text);
        assert!(["first", "deep/inner/second", "deep/third"].iter().all(|link| path(link).is_symlink()));
    }
}

#[test]
fn a_link_that_leads_nowhere_is_refused_and_kept() {
    let folder = tempfile::tempdir().unwrap();
    for (link, target) in [("a", "b"), ("b", "a"), ("itself", "itself"), ("lost", "no/folder"), ("slash", "new/")] {
        symlink(target, folder.path().join(link)).unwrap();
    }
    for link in ["a", "itself", "lost", "slash"].map(|link| folder.path().join(link)) {
        assert!(OutputFile::check(&link).is_err() && write(&link, "").is_err() && link.is_symlink(), "{link:?}");
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 5);
}

#[test]
fn a_replaced_file_keeps_its_mode_and_its_owner() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    fs::write(&path, "old").unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    // Only root may. For others the file stays their own, which must hold too.
    _ = chown(&path, Some(1234), Some(5678));
    let describe = || fs::metadata(&path).map(|file| (file.mode(), file.uid(), file.gid())).unwrap();
    let before = describe();
    write(&path, "new").unwrap();
    assert_eq!((describe(), fs::read_to_string(&path).unwrap()), (before, "new".to_owned()));
}
