//! The files that a Liberty file names with `include_file`.

use std::cell::Cell;
use std::path::Path;

use typed_arena::Arena;

use crate::error::excerpt;
use crate::limits;
use crate::source::Source;

/// Holds their text for as long as groups borrow from it. The default one reads no file.
#[derive(Default)]
pub(super) struct Includes {
    is_allowed: bool,
    sources: Arena<Source>,
    bytes: Cell<u64>,
}

impl Includes {
    pub fn allowed() -> Self {
        Self { is_allowed: true, ..Self::default() }
    }

    /// Reads the file of that name beside `parent`, or else in the working folder.
    pub fn read(&self, name: &str, parent: &Source) -> Result<&Source, String> {
        let failed = |cause: &str| format!("cannot include `{}`: {cause}", excerpt(name));
        if !self.is_allowed {
            return Err(failed("the library is not a file"));
        } else if self.sources.len() >= limits::INCLUDED_FILES || self.bytes.get() > limits::FILE_BYTES {
            return Err(failed("the included files are past their limit"));
        }
        let folder = Path::new(parent.name()).parent().filter(|folder| !folder.as_os_str().is_empty());
        let mut places = folder.into_iter().chain([Path::new(".")]).map(|folder| folder.join(name));
        // A device or a pipe could keep us waiting for ever.
        let path = places.find(|path| path.is_file()).ok_or_else(|| failed("there is no such file"))?;
        let source = Source::read(&path).map_err(|error| failed(&error.cause))?;
        self.bytes.set(self.bytes.get() + source.text().len() as u64);
        Ok(self.sources.alloc(source))
    }
}
