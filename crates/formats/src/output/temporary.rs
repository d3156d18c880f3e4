//! The file that an output is written to until it is complete.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::hidden_names::{HiddenName, check_not_discarded};
use super::system;

pub(super) struct Temporary {
    file: Arc<File>,
    name: Option<HiddenName>,
    destination: PathBuf,
}

impl Temporary {
    /// A file in the destination's folder, with no name if the file system allows that.
    pub fn new(destination: PathBuf) -> io::Result<Self> {
        match system::create_unnamed(folder_of(&destination)) {
            Ok(file) => Self { file: file.into(), name: None, destination }.like_destination(),
            Err(_) => Self::named(destination),
        }
    }

    pub fn named(destination: PathBuf) -> io::Result<Self> {
        let (name, file) = HiddenName::make(folder_of(&destination), |path| File::create_new(path))?;
        Self { file: file.into(), name: Some(name), destination }.like_destination()
    }

    /// Takes over the permissions and the owner of the file that is to be replaced.
    fn like_destination(self) -> io::Result<Self> {
        let Ok(old) = fs::metadata(&self.destination) else { return Ok(self) };
        // Renaming asks only for the folder's permission, and so would replace a read-only file.
        if old.permissions().readonly() {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        self.file.set_permissions(old.permissions())?;
        system::copy_owner(&old, &self.file);
        Ok(self)
    }

    pub fn file(&self) -> Arc<File> {
        Arc::clone(&self.file)
    }

    pub fn put_in_place(self) -> io::Result<()> {
        check_not_discarded()?;
        let name = match self.name {
            Some(name) => name,
            None => match system::link(&self.file, &self.destination) {
                // A link cannot replace a file, but a rename can.
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                    HiddenName::make(folder_of(&self.destination), |path| system::link(&self.file, path))?.0
                }
                linked => return linked,
            },
        };
        name.rename(&self.destination)
    }
}

fn folder_of(destination: &Path) -> &Path {
    destination.parent().unwrap_or(destination)
}
