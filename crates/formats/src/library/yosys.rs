//! The gate-level cells of Yosys, such as `$_AND_` and `$_DFFE_PN0P_`.

use stuckat_netlist::Driver::{And, Or};
use stuckat_netlist::Logic;

use super::cell::{Cell, LATCH, Pin, PinKind, Storage, TRI_STATE};
use super::expression::parse_function;
use crate::function::Function;

/// The cell of that name or why it cannot be used, if Yosys has one.
pub(crate) fn yosys_cell(name: &str) -> Option<Result<Cell, String>> {
    let name = name.strip_prefix("$_")?.strip_suffix('_')?;
    let (family, letters) = name.split_once('_').unwrap_or((name, ""));
    let cell = match family {
        "DLATCH" | "DLATCHSR" | "SR" => Err(LATCH.to_owned()),
        "TBUF" => Err(TRI_STATE.to_owned()),
        _ if letters.is_empty() => gate(family)?,
        _ => flip_flop(family, letters.as_bytes())?,
    };
    Some(cell.map(|cell| Cell { has_pin_order: true, ..cell }))
}

fn pins(inputs: &[&str], output: &str, function: Function) -> Vec<Pin> {
    let inputs = inputs.iter().map(|&name| Pin { name: name.to_owned(), kind: PinKind::Input });
    inputs.chain([Pin { name: output.to_owned(), kind: PinKind::Output(function) }]).collect()
}

fn gate(name: &str) -> Option<Result<Cell, String>> {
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
            return Some(Cell::new(pins(&inputs, "Y", function), &[], None));
        }
    };
    Some(parse_function(text, &DATA).and_then(|function| Cell::new(pins(&DATA[..count], "Y", function), &[], None)))
}

fn mux_tree(first_data: usize, first_select: usize, selects: usize) -> Function {
    let Some(rest) = selects.checked_sub(1) else { return Function::Input(first_data) };
    let [low, high] = [0, 1 << rest].map(|offset| mux_tree(first_data + offset, first_select, rest));
    Function::mux(Function::Input(first_select + rest), low, high)
}

/// Each letter after the family gives the polarity of a pin, or the value (`V`) that a reset loads.
fn flip_flop(family: &str, letters: &[u8]) -> Option<Result<Cell, String>> {
    let (meanings, inputs): (&str, &[&str]) = match (family, letters.len()) {
        ("DFF", 1) => ("C", &["D", "C"]),
        ("DFFE", 2) => ("CE", &["D", "C", "E"]),
        ("DFF" | "SDFF", 3) => ("CRV", &["D", "C", "R"]),
        ("DFFE" | "SDFFE" | "SDFFCE", 4) => ("CRVE", &["D", "C", "R", "E"]),
        ("DFFSR", 3) => ("CSR", &["C", "S", "R", "D"]),
        ("DFFSRE", 4) => ("CSRE", &["C", "S", "R", "E", "D"]),
        ("ALDFF", 2) => ("CL", &["D", "C", "L", "AD"]),
        ("ALDFFE", 3) => ("CLE", &["D", "C", "L", "AD", "E"]),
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
    let (next_state, clear, preset) = match family {
        "SDFF" | "SDFFE" => (reset(enabled(pin("D")?)), None, None),
        "SDFFCE" => (enabled(reset(pin("D")?)), None, None),
        "ALDFF" | "ALDFFE" => (enabled(pin("D")?), loads(false), loads(true)),
        _ if loads_one => (enabled(pin("D")?), None, active("R")),
        _ => (enabled(pin("D")?), active("R"), active("S")),
    };
    let if_both = [Some(Logic::Zero), Some(Logic::One)];
    let storage = Storage { clocked_on: active("C")?, next_state, clear, preset, if_both };
    Some(Cell::new(pins(inputs, "Q", state), &[], Some(storage)))
}
