//! The gate-level cells of Yosys, such as `$_AND_` and `$_DFFE_PN0P_`.

use stuckat_design::{Cell, FlipFlop, Function, Latch, Pin, PinKind, SetReset, Storage};
use stuckat_netlist::Driver::{And, Or};
use stuckat_netlist::Logic;

use super::expression::parse_function;

/// The cell of that name, if Yosys has one.
pub(super) fn yosys_cell(name: &str) -> Option<Cell> {
    let name = name.strip_prefix("$_")?.strip_suffix('_')?;
    let mut cell = match name.split_once('_') {
        Some((family, letters)) => storage(family, letters.as_bytes())?,
        None if name == "TBUF" => {
            let output = PinKind::TriState { value: Function::Input(0), is_off: !Function::Input(1) };
            Cell::new(pins(&["A", "E"], "Y", output), None)
        }
        None => gate(name)?,
    };
    cell.has_pin_order = true;
    Some(cell)
}

fn pins(inputs: &[&str], output: &str, kind: PinKind) -> Vec<Pin> {
    let inputs = inputs.iter().map(|&name| Pin { name: name.to_owned(), kind: PinKind::Input });
    inputs.chain([Pin { name: output.to_owned(), kind }]).collect()
}

fn gate(name: &str) -> Option<Cell> {
    const DATA: [&str; 16] = ["A", "B", "C", "D", "E", "F", "G", "H", "I", "J", "K", "L", "M", "N", "O", "P"];
    let (count, text) = match name {
        "BUF" => (1, "A"),
        "NOT" => (1, "!A"),
        "AND" => (2, "A B"),
        "NAND" => (2, "!(A B)"),
        "OR" => (2, "A + B"),
        "NOR" => (2, "!(A + B)"),
        "XOR" => (2, "A ^ B"),
        "XNOR" => (2, "!(A ^ B)"),
        "ANDNOT" => (2, "A !B"),
        "ORNOT" => (2, "A + !B"),
        "AOI3" => (3, "!(A B + C)"),
        "OAI3" => (3, "!((A + B) C)"),
        "AOI4" => (4, "!(A B + C D)"),
        "OAI4" => (4, "!((A + B) (C + D))"),
        _ => {
            let selects =
                1 + ["MUX", "MUX4", "MUX8", "MUX16"].iter().position(|&mux| mux == name.trim_start_matches('N'))?;
            let inputs = [&DATA[..1 << selects], &["S", "T", "U", "V"][..selects]].concat();
            let function = mux_tree(0, 1 << selects, selects).inverted_if(name.starts_with('N'));
            return Some(Cell::new(pins(&inputs, "Y", PinKind::Output(function)), None));
        }
    };
    Some(Cell::new(pins(&DATA[..count], "Y", PinKind::Output(parse_function(text, &DATA).ok()?)), None))
}

fn mux_tree(first_data: usize, first_select: usize, selects: usize) -> Function {
    let Some(rest) = selects.checked_sub(1) else { return Function::Input(first_data) };
    let [low, high] = [0, 1 << rest].map(|offset| mux_tree(first_data + offset, first_select, rest));
    Function::mux(Function::Input(first_select + rest), low, high)
}

/// A flip-flop or a latch. Each letter after the family gives the polarity of a pin, or the value (`V`) that a reset loads.
fn storage(family: &str, letters: &[u8]) -> Option<Cell> {
    let (meanings, inputs): (&str, &[&str]) = match (family, letters.len()) {
        ("DFF", 1) => ("C", &["D", "C"]),
        ("DFFE", 2) => ("CE", &["D", "C", "E"]),
        ("DFF" | "SDFF", 3) => ("CRV", &["D", "C", "R"]),
        ("DFFE" | "SDFFE" | "SDFFCE", 4) => ("CRVE", &["D", "C", "R", "E"]),
        ("DFFSR", 3) => ("CSR", &["C", "S", "R", "D"]),
        ("DFFSRE", 4) => ("CSRE", &["C", "S", "R", "E", "D"]),
        ("ALDFF", 2) => ("CL", &["D", "C", "L", "AD"]),
        ("ALDFFE", 3) => ("CLE", &["D", "C", "L", "AD", "E"]),
        ("DLATCH", 1) => ("E", &["E", "D"]),
        ("DLATCH", 3) => ("ERV", &["E", "R", "D"]),
        ("DLATCHSR", 3) => ("ESR", &["E", "S", "R", "D"]),
        ("SR", 2) => ("SR", &["S", "R"]),
        _ => return None,
    };
    if !meanings
        .bytes()
        .zip(letters)
        .all(|(meaning, letter)| if meaning == b'V' { b"01" } else { b"PN" }.contains(letter))
    {
        return None;
    }
    let letter = |meaning: &str| meanings.find(meaning).map(|at| letters[at]);
    let pin = |name: &str| inputs.iter().position(|&input| input == name).map(Function::Input);
    let active = |name: &str| Some(pin(name)?.inverted_if(letter(name)? == b'N'));
    let (state, loads_one) = (Function::Input(inputs.len() + 1), letter("V") == Some(b'1'));

    let enabled = |data| match active("E") {
        Some(enable) => Function::mux(enable, state.clone(), data),
        None => data,
    };
    let reset = |data| match active("R") {
        Some(reset) => Function::join(if loads_one { Or } else { And }, [reset.inverted_if(!loads_one), data]),
        None => data,
    };
    let loads = |value: bool| Some(Function::join(And, [active("L")?, pin("AD")?.inverted_if(!value)]));
    let (clear, preset) = match family {
        "SDFF" | "SDFFE" | "SDFFCE" => (None, None),
        "ALDFF" | "ALDFFE" => (loads(false), loads(true)),
        _ if loads_one => (None, active("R")),
        _ => (active("R"), active("S")),
    };
    let set_reset = SetReset { clear, preset, if_both: [Some(Logic::Zero), Some(Logic::One)] };
    let never = || Function::Constant(Logic::Zero);
    let data = pin("D").unwrap_or_else(never);
    let storage = match active("C") {
        Some(clock) => {
            let next_state = match family {
                "SDFF" | "SDFFE" => reset(enabled(data)),
                "SDFFCE" => enabled(reset(data)),
                _ => enabled(data),
            };
            Storage::FlipFlop(FlipFlop { clock, next_state, set_reset })
        }
        None => Storage::Latch(Latch { enable: active("E").unwrap_or_else(never), data, set_reset }),
    };
    Some(Cell::new(pins(inputs, "Q", PinKind::Output(state)), Some(storage)))
}
