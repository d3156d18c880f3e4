use std::path::PathBuf;

/// How a netlist is to be read.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    pub(crate) liberty: Vec<PathBuf>,
    pub(crate) top: Option<String>,
    pub(crate) clock: Option<String>,
}

impl ReadOptions {
    /// Adds a Liberty file, which gives the functions of cells.
    pub fn liberty(mut self, path: impl Into<PathBuf>) -> Self {
        self.liberty.push(path.into());
        self
    }

    /// Names the top module.
    pub fn top(self, name: impl Into<String>) -> Self {
        Self { top: Some(name.into()), ..self }
    }

    /// Names the clock input.
    pub fn clock(self, name: impl Into<String>) -> Self {
        Self { clock: Some(name.into()), ..self }
    }
}
