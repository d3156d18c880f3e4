//! Reads a circuit in whichever format its file has.

use std::path::{Path, PathBuf};

use crate::{Clock, Library, LoadedCircuit, ReadError, Source, parse_bench, parse_blif, parse_verilog};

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

/// Reads a circuit from a file, with the default options.
pub fn read_circuit(path: &Path) -> Result<LoadedCircuit, ReadError> {
    read_circuit_with(path, &ReadOptions::default())
}

/// Reads a `.bench`, Verilog or BLIF file. Its extension tells which it is, or else its first words do.
pub fn read_circuit_with(path: &Path, options: &ReadOptions) -> Result<LoadedCircuit, ReadError> {
    let source = Source::read(path)?;
    let mut library = Library::default();
    options.liberty.iter().try_for_each(|path| library.add(&Source::read(path)?))?;
    let name = source.name().to_ascii_lowercase();
    let extension = name.trim_end_matches(".gz").rsplit_once('.').map_or("", |parts| parts.1);
    let first = source.lines().map(|line| line.1).find(|line| !line.starts_with('#')).unwrap_or_default();
    let starts_with = |starts: &[&str]| starts.iter().any(|start| first.starts_with(start));
    match extension {
        "v" | "sv" | "vg" | "gv" => return parse_verilog(&source, &library, options),
        "blif" => return parse_blif(&source, &library, options),
        "lib" => return Err(ReadError::new(source.name(), None, "this is a library: give it with --liberty")),
        "bench" => {}
        _ if starts_with(&["module", "//", "/*", "(*", "`"]) => return parse_verilog(&source, &library, options),
        _ if starts_with(&["."]) => return parse_blif(&source, &library, options),
        _ => {}
    }
    let mut loaded = parse_bench(&source)?;
    if let Some(name) = options.clock.clone() {
        if loaded.circuit.find_net(&name).is_some() {
            let cause =
                format!("--clock: `{name}` is a net, but the clock of a .bench file is implied, so it stays one");
            loaded.warnings.push(ReadError::new(source.name(), None, cause));
        }
        loaded = loaded.with_clock(Some(Clock { name, rising: true, faults: 0 }));
    }
    Ok(loaded)
}
