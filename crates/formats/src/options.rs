use std::path::PathBuf;

/// How a netlist is to be read.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    pub(crate) liberty: Vec<PathBuf>,
    pub(crate) top: Option<String>,
    pub(crate) clock: Option<String>,
    pub(crate) needs_no_clock: bool,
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

    /// Names the main clock.
    pub fn clock(self, name: impl Into<String>) -> Self {
        Self { clock: Some(name.into()), ..self }
    }

    /// Says whether every flip-flop and latch is going to be cut. If so, a design with no one main clock is read too.
    pub fn for_full_scan(self, is_cut: bool) -> Self {
        Self { needs_no_clock: is_cut, ..self }
    }
}
