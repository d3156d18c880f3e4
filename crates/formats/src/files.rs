//! The names of the files that a design comes from.

use std::fmt::Display;

use stuckat_design::lines;

use crate::error::ReadError;

/// Turns a design's [line numbers](lines) back into files and lines. The first file is the circuit's own.
pub(crate) struct Files(Vec<String>);

impl Files {
    pub fn new(first: &str) -> Self {
        Self(vec![first.to_owned()])
    }

    /// Adds a file, and gives its number.
    pub fn add(&mut self, name: &str) -> usize {
        self.0.push(name.to_owned());
        self.0.len() - 1
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.0.iter().position(|known| known == name)
    }

    pub fn name(&self, file: usize) -> &str {
        &self.0[file]
    }

    /// The file of a design's line, and the line there if it is not the file as a whole.
    pub fn place(&self, line: Option<usize>) -> (String, Option<usize>) {
        let file = self.name(line.map_or(0, lines::file_of));
        (file.to_owned(), line.map(lines::within_file).filter(|&line| line > 0))
    }

    pub fn error(&self, line: impl Into<Option<usize>>, cause: impl Display) -> ReadError {
        let (file, line) = self.place(line.into());
        ReadError::new(file, line, cause)
    }
}
