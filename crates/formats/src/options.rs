use std::path::PathBuf;

/// How a netlist is to be read.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    pub(crate) liberty: Vec<PathBuf>,
    pub(crate) verilog: Vec<PathBuf>,
    pub(crate) black_boxes: Vec<String>,
    pub(crate) loads: Vec<(String, PathBuf)>,
    pub(crate) synthesises: bool,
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

    /// Adds a Verilog file to a Verilog design. Behavioural modules in any of its files go through Yosys, if that is on
    /// `PATH`, and carry no faults.
    pub fn verilog(mut self, path: impl Into<PathBuf>) -> Self {
        self.verilog.push(path.into());
        self
    }

    /// Makes every instance of a module or a cell a black box, whose outputs are X.
    pub fn black_box(mut self, module: impl Into<String>) -> Self {
        self.black_boxes.push(module.into());
        self
    }

    /// Fills a memory from a `$readmemh` file, a `.bin` file or an ELF file, in place of what the design declares.
    /// `instance` is the memory's path, or that of an instance with just one memory in it.
    pub fn load(mut self, instance: impl Into<String>, path: impl Into<PathBuf>) -> Self {
        self.loads.push((instance.into(), path.into()));
        self
    }

    /// Says whether behavioural modules are to be synthesised, with faults on the resulting gates.
    pub fn synthesise(self, synthesises: bool) -> Self {
        Self { synthesises, ..self }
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
