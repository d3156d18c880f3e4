//! Reads a circuit in whichever format its file has.

use std::path::Path;

use stuckat_design::ObstacleKind;

use crate::bench::parse_bench_with_clock;
use crate::blif::parse_blif;
use crate::error::ReadError;
use crate::foreign_netlist::foreign_netlist;
use crate::input::Input;
use crate::json::parse_yosys_json;
use crate::library::Library;
use crate::loaded::LoadedCircuit;
use crate::options::ReadOptions;
use crate::rtl::read_verilog;
use crate::source::Source;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Bench,
    Verilog,
    Blif,
    Json,
}

/// Reads a circuit from a file, with the default options.
pub fn read_circuit(path: &Path) -> Result<LoadedCircuit, ReadError> {
    read_circuit_with(path, &ReadOptions::default())
}

/// Reads a `.bench`, Verilog, BLIF or Yosys JSON file. Its extension tells which it is, or else its first words do.
pub fn read_circuit_with(path: &Path, options: &ReadOptions) -> Result<LoadedCircuit, ReadError> {
    let input = Input::open(path)?;
    let name = input.name().to_owned();
    let lower_case = name.to_ascii_lowercase();
    let extension = lower_case.trim_end_matches(".gz").rsplit_once('.').map_or("", |parts| parts.1);
    let head = String::from_utf8_lossy(input.text_head()).into_owned();
    // Only a file that cannot be read from its first lines on is called foreign.
    let or_foreign = |error: ReadError| {
        let is_syntax = |kind| matches!(kind, ObstacleKind::Invalid | ObstacleKind::Unsupported);
        let is_unreadable = error.obstacles.is_empty() || error.obstacles.iter().any(|it| is_syntax(it.kind));
        let is_early = error.obstacles.is_empty() || error.line <= Some(head.lines().count());
        let cause = foreign_netlist(extension, &head).filter(|_| is_unreadable && is_early && error.file == name);
        cause.map_or(error, |cause| ReadError::new(&name, None, cause))
    };

    let source = input.into_source().map_err(or_foreign)?;
    let mut library = Library::default();
    options.liberty.iter().try_for_each(|path| library.read(path))?;
    let format = format_of(extension, &source);
    check_options(format, options).map_err(|cause| ReadError::new(&name, None, cause))?;
    match format {
        Format::Bench => parse_bench_with_clock(&source, options.clock.as_deref()),
        Format::Verilog => {
            let further = options.verilog.iter().map(|path| Source::read(path));
            read_verilog(&[Ok(source)].into_iter().chain(further).collect::<Result<Vec<_>, _>>()?, &library, options)
        }
        Format::Json => parse_yosys_json(&source, &library, options),
        Format::Blif => parse_blif(&source, &library, options),
    }
    .map_err(or_foreign)
}

/// Refuses the options that mean nothing for the format.
fn check_options(format: Format, options: &ReadOptions) -> Result<(), &'static str> {
    match format {
        Format::Verilog => Ok(()),
        _ if !options.verilog.is_empty() => Err("--verilog adds files only to a Verilog design"),
        _ if options.synthesises => Err("--synthesise is only for a Verilog design"),
        Format::Bench if !options.loads.is_empty() => Err("--load needs a memory, and a .bench file has none"),
        Format::Bench if !options.black_boxes.is_empty() => {
            Err("--black-box needs a module, and a .bench file has none")
        }
        _ => Ok(()),
    }
}

fn format_of(extension: &str, source: &Source) -> Format {
    let first = source.lines().map(|line| line.1).find(|line| !line.starts_with('#')).unwrap_or_default();
    // In a .bench file, a net may have any name before its `=`.
    let is_gate = || first.split_once('=').is_some_and(|(net, _)| !net.trim_end().contains([' ', '\t', '(', '/']));
    let starts_with = |starts: &[&str]| starts.iter().any(|start| first.starts_with(start)) && !is_gate();
    match extension {
        "bench" => Format::Bench,
        "v" | "sv" | "vg" | "gv" => Format::Verilog,
        "blif" => Format::Blif,
        "json" => Format::Json,
        _ if starts_with(&["{"]) => Format::Json,
        _ if starts_with(&["module", "macromodule", "primitive", "timeunit", "//", "/*", "(*", "`"]) => Format::Verilog,
        _ if starts_with(&["."]) => Format::Blif,
        _ => Format::Bench,
    }
}
