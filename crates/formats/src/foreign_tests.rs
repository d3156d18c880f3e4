//! Names the format of a test or a fault list that we do not read.
//!
//! It is asked only about a file that has been refused before any vector or fault was found in it,
//! so a wrong guess can never turn a good file away.

use crate::ReadError;

const WAVES: &str = "record the waves as VCD";
const PATTERNS: &str = "give a pattern file, a VCD file or a STIL file";
const FAULTS: &str = "give one fault a line, such as `G5 /1`";
const PACKED: &str = "unpack it, or use gzip";
const SHEET: &str = "save it as CSV";

struct Format {
    name: &'static str,
    advice: &'static str,
    sign: Sign,
}

enum Sign {
    /// The file starts with one of these.
    Magic(&'static [&'static [u8]]),
    /// Some line starts with one of these.
    Line(&'static [&'static str]),
    /// Some line has one of these for its first word, and then a fault's class in capitals, such as `DS`.
    FaultClass(&'static [&'static str]),
    Extension(&'static [&'static str]),
}

const fn format(name: &'static str, advice: &'static str, sign: Sign) -> Format {
    Format { name, advice, sign }
}

/// The first that fits counts, so the contents come before the extensions.
const FORMATS: &[Format] = &[
    format("an FST waveform", "give it to --patterns", Sign::Magic(&[b"\0\0\0\0\0\0\0\x01\x49", b"\xfe\0\0\0"])),
    format("a GHW waveform", "run GHDL with `--vcd=FILE`", Sign::Magic(&[b"GHDLwave"])),
    format("an LXT waveform", WAVES, Sign::Magic(&[b"\x01\x38\0", b"\x13\x80\0"])),
    format("a VZT waveform", WAVES, Sign::Magic(&[b"VZ\0"])),
    format("a spreadsheet or a zip archive", "save it as CSV, or unpack it", Sign::Magic(&[b"PK\x03\x04"])),
    format("an Excel workbook", SHEET, Sign::Magic(&[b"\xd0\xcf\x11\xe0"])),
    format("xz data", PACKED, Sign::Magic(&[b"\xfd7zXZ"])),
    format("bzip2 data", PACKED, Sign::Magic(&[b"BZh"])),
    format("Zstandard data", PACKED, Sign::Magic(&[b"\x28\xb5\x2f\xfd"])),
    format("a NumPy array", PATTERNS, Sign::Magic(&[b"\x93NUMPY"])),
    format("a fault dictionary", "give it to `diagnose --dictionary`", Sign::Magic(&[b"stuckat-dictionary"])),
    format("a WGL file", PATTERNS, Sign::Line(&["waveform ", "timeplate "])),
    format("a pattern file of FAN_ATPG", PATTERNS, Sign::Line(&["_num_of_pattern_", "_pattern_1 ", "BASIC_SCAN"])),
    format("an ASCII pattern file of Tessent", PATTERNS, Sign::Line(&["ASCII_PATTERN_FILE_VERSION", "SETUP ="])),
    format("an SVF file", PATTERNS, Sign::Line(&["ENDIR ", "ENDDR ", "TRST OFF", "SIR "])),
    format("a SAIF file", WAVES, Sign::Line(&["(SAIFILE"])),
    format("a fault list of Tessent", FAULTS, Sign::Line(&["FaultInformation"])),
    format("a fault list of Z01X", FAULTS, Sign::Line(&["FaultList", "FaultGenerate"])),
    format("a fault list of Xcelium", FAULTS, Sign::Line(&["fault_target "])),
    format("a fault list of TetraMAX", FAULTS, Sign::FaultClass(&["sa0", "sa1", "str", "stf"])),
    format("a fault list of FAN_ATPG", FAULTS, Sign::FaultClass(&["SA0", "SA1", "STR", "STF"])),
    format("a fault list of Tessent", FAULTS, Sign::FaultClass(&["0", "1"])),
    format("Verilog", "simulate the test bench with `$dumpvars`, and give its VCD file", Sign::Line(&["module "])),
    format("a .bench circuit", "give it as the first argument", Sign::Line(&["INPUT(", "OUTPUT("])),
    format("JSON", "give plain text", Sign::Magic(&[b"{", b"[{", b"[[", b"[\n", b"[\r\n", b"[\""])),
    format("an FSDB waveform", "convert it with `fsdb2vcd`", Sign::Extension(&["fsdb"])),
    format("a VPD waveform", "convert it with `vpd2vcd`", Sign::Extension(&["vpd"])),
    format("a WLF waveform", "convert it with `wlf2vcd`", Sign::Extension(&["wlf"])),
    format("an SHM waveform", WAVES, Sign::Extension(&["shm", "trn", "dsn"])),
    format("a WDB waveform", WAVES, Sign::Extension(&["wdb"])),
    format("a WGL file", PATTERNS, Sign::Extension(&["wgl"])),
];

/// Names the format in place of the error, if the file's name or the `head` of its contents shows a known one.
pub(crate) fn explain(error: ReadError, head: &[u8]) -> ReadError {
    let file = error.file.to_ascii_lowercase();
    let extension = file.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, extension)| extension);
    let text = String::from_utf8_lossy(head);
    let lines = || text.lines().map(str::trim_start);
    let known = FORMATS.iter().find(|format| match format.sign {
        Sign::Magic(starts) => starts_with_any(head, starts),
        Sign::Line(starts) => lines().any(|line| starts.iter().any(|start| line.starts_with(start))),
        Sign::FaultClass(kinds) => lines().any(|line| has_fault_class(line, kinds)),
        Sign::Extension(extensions) => extensions.contains(&extension),
    });
    named(error, known)
}

/// As [`explain`], for a file of any kind that is no text.
pub(crate) fn explain_binary(error: ReadError, head: &[u8]) -> ReadError {
    let has_magic = |format: &&Format| matches!(format.sign, Sign::Magic(starts) if starts_with_any(head, starts));
    named(error, FORMATS.iter().find(has_magic).filter(|_| head.contains(&0) || !head.is_ascii()))
}

fn starts_with_any(head: &[u8], starts: &[&[u8]]) -> bool {
    starts.iter().any(|start| head.starts_with(start))
}

fn named(error: ReadError, known: Option<&Format>) -> ReadError {
    let Some(Format { name, advice, .. }) = known else { return error };
    ReadError::new(error.file, None, format!("this is {name}, which is not read here; {advice}"))
}

fn has_fault_class(line: &str, kinds: &[&str]) -> bool {
    let is_class =
        |word: &str| word.bytes().take(2).filter(|&byte| byte.is_ascii_uppercase() && byte != b'X').count() == 2;
    let words: Vec<&str> = line.split_whitespace().take(3).collect();
    matches!(words[..], [kind, class, _] if kinds.contains(&kind) && is_class(class))
}
