//! Names the format of a file that was given as a circuit and is not one that we read.

struct Foreign {
    name: &'static str,
    extensions: &'static [&'static str],
    /// How one of the first lines of such a file begins, in lower case and with single spaces.
    starts: &'static [&'static str],
    /// What to do, if it is not just to convert the netlist.
    advice: Option<&'static str>,
}

const fn netlist(name: &'static str, extensions: &'static [&'static str], starts: &'static [&'static str]) -> Foreign {
    Foreign { name, extensions, starts, advice: None }
}

impl Foreign {
    const fn then(self, advice: &'static str) -> Self {
        Self { advice: Some(advice), ..self }
    }
}

const BY_YOSYS: &str = "Yosys can write it as Verilog or BLIF";
const BY_ABC: &str = "ABC can write it as BLIF";
const AS_TEST: &str = "give it with --patterns, and a netlist as the circuit";

/// The first that fits is taken.
const FORMATS: [Foreign; 21] = [
    netlist("EDIF", &["edf", "edif", "edn", "edo"], &["(edif", "( edif"]),
    netlist("AIGER", &["aig", "aag"], &["aig ", "aag "]).then(BY_ABC),
    netlist("RTLIL", &["il", "rtlil", "ilang"], &["autoidx ", "module \\", "attribute \\"]).then(BY_YOSYS),
    netlist("VHDL", &["vhd", "vhdl", "vho"], &["library ieee", "use ieee", "use work.", "entity ", "architecture "])
        .then("`ghdl synth --out=verilog` can write it as Verilog"),
    netlist("a Liberty library", &["lib"], &["library(", "library ("]).then("give it with --liberty"),
    netlist("a VCD waveform", &["vcd"], &["$date", "$version", "$timescale", "$scope"]).then(AS_TEST),
    netlist("ISCAS'85 .isc", &["isc"], &[]),
    netlist("PLA", &["pla"], &[]).then(BY_ABC),
    netlist("KISS2, a table of states", &["kiss", "kiss2"], &[]),
    netlist("BLIF-MV", &["mv"], &[".mv ", ".table "]),
    netlist("SPICE", &["sp", "spi", "spice", "cir", "cdl", "ckt"], &[".ends", ".global ", ".tran ", ".option"]),
    netlist("EQN", &["eqn"], &["inorder =", "inorder="]).then(BY_ABC),
    netlist("BTOR2", &["btor", "btor2"], &["1 sort "]),
    netlist("SMT-LIB", &["smt2"], &["; smt-lib", "(set-logic", "(declare-fun"]),
    netlist("FIRRTL", &["fir"], &["firrtl version", "circuit "]),
    netlist("DEF, a layout", &["def"], &["design ", "diearea "]),
    netlist("LEF, a library of layouts", &["lef"], &["macro ", "busbitchars "]),
    netlist("SDF, a file of delays", &["sdf"], &["(delayfile"]),
    netlist("DIMACS CNF", &["cnf"], &["p cnf "]),
    netlist("JSON that Yosys did not write", &["json"], &["{"]),
    netlist("XML", &["xml"], &["<?xml"]),
];

/// RTLIL has `module \name` and FIRRTL has `module name :`.
fn is_verilog_header(line: &str) -> bool {
    line.strip_prefix("module ").is_some_and(|rest| rest.contains(['(', ';']) || !rest.contains(['\\', ':']))
}

/// Whether a JSON file that begins so is a netlist of Yosys.
fn is_of_yosys(head: &str) -> bool {
    head.trim_start().starts_with('{') && (head.contains("\"modules\"") || head.contains("\"yosys"))
}

/// Why a file with this extension and this start is not read, if its format is a known one.
pub(crate) fn foreign_netlist(extension: &str, head: &str) -> Option<String> {
    let head = head.to_ascii_lowercase();
    let lines = head.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    let lines: Vec<String> = lines.filter(|line| !line.is_empty()).collect();
    let any = |test: &dyn Fn(&str) -> bool| lines.iter().any(|line| test(line));
    let has = |start: &str| any(&|line| line.starts_with(start));

    let is_verilog = has("endmodule") || any(&is_verilog_header);
    if is_verilog
        || is_of_yosys(&head)
        || has("input(")
        || has("input (")
        || (has(".inputs ") && !has(".mv ") && !has(".table "))
    {
        return None;
    }
    // These formats have no words of their own.
    let extension = match () {
        () if has(".i ") && (has(".s ") || has(".r ")) => "kiss",
        () if has(".i ") && has(".o ") => "pla",
        () if any(&|line| line.split(' ').nth(2) == Some("inpt")) => "isc",
        () if any(&|line| line.starts_with(".subckt ") && !line.contains('=')) => "sp",
        () => extension,
    };
    let by_words = FORMATS.iter().find(|format| format.starts.iter().any(|start| has(start)));
    let format = by_words.or_else(|| FORMATS.iter().find(|format| format.extensions.contains(&extension)))?;
    let advice = format.advice.map(|advice| format!(": {advice}")).unwrap_or_default();
    Some(format!("this is {}, and a circuit must be .bench, Verilog, BLIF or Yosys's JSON{advice}", format.name))
}
