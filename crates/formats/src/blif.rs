//! The Berkeley Logic Interchange Format.

use stuckat_netlist::{Driver, Logic};

use crate::design::{Bit, Connection, Direction, Item, Kind, Module, ONE, Seat, UNKNOWN, ZERO, elaborate};
use crate::error::excerpt;
use crate::function::Function;
use crate::{Library, LoadedCircuit, ReadError, ReadOptions, Source};

/// Commands that say nothing of the logic.
const IGNORED: [&str; 20] = [
    ".attr",
    ".param",
    ".blackbox",
    ".area",
    ".delay",
    ".wire_load_slope",
    ".wire",
    ".input_arrival",
    ".default_input_arrival",
    ".output_required",
    ".default_output_required",
    ".input_drive",
    ".default_input_drive",
    ".output_load",
    ".default_output_load",
    ".max_input_load",
    ".default_max_input_load",
    ".cycle",
    ".clock_event",
    ".latch_order",
];

/// Reads a BLIF file, whose cells are in `library` or are those of Yosys. Its first model is the top one.
pub fn parse_blif(source: &Source, library: &Library, options: &ReadOptions) -> Result<LoadedCircuit, ReadError> {
    let first = Module::new(source.stem(), 1);
    let mut reader = BlifReader { modules: Vec::new(), module: first, cover: None, part: Part::Start, line: 0 };
    let mut words = Vec::new();
    let mut lines = source.lines().peekable();
    while let Some((number, line)) = lines.next() {
        reader.line = if words.is_empty() { number } else { reader.line };
        let line = line.split('#').next().unwrap_or(line).trim_ascii_end();
        let continued = line.strip_suffix('\\');
        words.extend(continued.unwrap_or(line).split_ascii_whitespace());
        if continued.is_none() || lines.peek().is_none_or(|next| next.1.starts_with('.')) {
            reader.statement(&words).map_err(|cause| source.error(reader.line, cause))?;
            words.clear();
        }
    }
    reader.end_cover();
    reader.end_model(Module::default());
    elaborate(source, &reader.modules, library, options)
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Start,
    Model,
    /// The don't-care network, which is no part of the circuit.
    DontCares,
    Ended,
}

/// A `.names` whose rows are being read.
struct Cover {
    /// The output, then the inputs.
    bits: Vec<Bit>,
    cubes: Vec<Function>,
    lists_ones: bool,
    line: usize,
}

struct BlifReader<'a> {
    modules: Vec<Module<'a>>,
    module: Module<'a>,
    cover: Option<Cover>,
    part: Part,
    line: usize,
}

impl<'a> BlifReader<'a> {
    fn bit(&mut self, name: &'a str) -> Bit {
        let wire = self.module.wire_or_new(name, self.line);
        self.module.wires[wire].first
    }

    fn end_model(&mut self, next: Module<'a>) {
        let mut module = std::mem::replace(&mut self.module, next);
        if let Some(wire) = module.clock.and_then(|clock| module.find_wire(clock))
            && module.wires[wire].direction.is_none()
        {
            module.add_column(wire, Direction::Input);
        }
        // With `-impltf`, Yosys leaves its constants undefined.
        for (name, constant) in [("$false", ZERO), ("$true", ONE), ("$undef", UNKNOWN)] {
            let wire = module.find_wire(name).map(|wire| &module.wires[wire]);
            let bit = wire.filter(|wire| wire.direction != Some(Direction::Input)).map(|wire| wire.first);
            module.defaults.extend(bit.map(|bit| (bit, constant)));
        }
        module.is_marked_top = self.modules.is_empty();
        self.modules.extend((self.part != Part::Start).then_some(module));
    }

    fn statement(&mut self, words: &[&'a str]) -> Result<(), String> {
        let Some((&command, rest)) = words.split_first() else { return Ok(()) };
        if self.part == Part::DontCares && command != ".end" && command != ".model" {
            return Ok(());
        } else if !command.starts_with('.') {
            return self.row(words);
        }
        self.end_cover();
        if command == ".model" {
            self.end_model(Module::new(rest.first().copied().unwrap_or("model"), self.line));
        } else if self.part == Part::Ended {
            return Err(format!("expected `.model` after `.end`, but found `{}`", excerpt(command)));
        }
        self.part = Part::Model;
        match (command, rest) {
            (".model", _) => {}
            (".end", _) => self.part = Part::Ended,
            (".exdc", _) => self.part = Part::DontCares,
            (".inputs" | ".input", _) => return self.ports(rest, Direction::Input),
            (".outputs" | ".output", _) => return self.ports(rest, Direction::Output),
            (".clock", [clock]) if self.module.clock.is_none() => {
                self.bit(clock);
                self.module.clock = Some(clock);
            }
            (".clock", [_, ..]) => return Err("several clocks are not supported".to_owned()),
            (".names", [inputs @ .., output]) => {
                let bits = [output].into_iter().chain(inputs).map(|name| self.bit(name)).collect();
                self.cover = Some(Cover { bits, cubes: Vec::new(), lists_ones: true, line: self.line });
            }
            (".latch", [data, output, rest @ ..]) => return self.latch(data, output, rest),
            (".subckt" | ".gate", [model, pins @ ..]) => return self.instance(model, pins),
            (".conn" | ".barbuf", [from, to]) => {
                let alias = (self.bit(to), self.bit(from), self.line);
                self.module.aliases.push(alias);
            }
            (".cname", [name]) => self.module.items.last_mut().into_iter().for_each(|item| item.name = (*name).into()),
            (".names" | ".latch" | ".subckt" | ".gate" | ".conn" | ".barbuf" | ".cname" | ".clock", _) => {
                return Err(format!("`{command}` has the wrong number of names"));
            }
            _ if IGNORED.contains(&command) => {}
            _ => return Err(format!("the command `{}` is not supported", excerpt(command))),
        }
        Ok(())
    }

    fn ports(&mut self, names: &[&'a str], direction: Direction) -> Result<(), String> {
        for name in names {
            let wire = self.module.wire_or_new(name, self.line);
            if direction == Direction::Input && self.module.wires[wire].direction.replace(direction) == Some(direction)
            {
                return Err(format!("input `{name}` is declared twice"));
            }
            self.module.add_column(wire, direction);
        }
        Ok(())
    }

    fn row(&mut self, words: &[&str]) -> Result<(), String> {
        let shown = || excerpt(&words.join(" "));
        let cover = self.cover.as_mut().ok_or_else(|| format!("expected a command, but found `{}`", shown()))?;
        let (value, cube) = words.split_last().map(|(value, cube)| (*value, cube.concat())).unwrap_or_default();
        let count = cover.bits.len() - 1;
        if cube.len() != count || !cube.bytes().all(|symbol| b"01-".contains(&symbol)) || !matches!(value, "0" | "1") {
            return Err(format!("expected {count} of 0, 1 or - and then 0 or 1, but found `{}`", shown()));
        }
        if std::mem::replace(&mut cover.lists_ones, value == "1") != (value == "1") && !cover.cubes.is_empty() {
            return Err("the cover has rows for both 0 and 1".to_owned());
        }
        let literals = cube.bytes().enumerate().filter(|literal| literal.1 != b'-');
        let literals = literals.map(|(input, symbol)| Function::Input(input).inverted_if(symbol == b'0'));
        cover.cubes.push(Function::join(Driver::And, literals));
        Ok(())
    }

    fn end_cover(&mut self) {
        let Some(Cover { bits, cubes, lists_ones, line }) = self.cover.take() else { return };
        // Yosys defines these three in every model, whether or not they are used.
        let constant = match (self.module.wire_of(bits[0]).name, bits.len(), cubes.len(), lists_ones) {
            ("$false", 1, 0, _) => ZERO,
            ("$true", 1, 1, true) => ONE,
            ("$undef", 1, 0, _) => UNKNOWN,
            _ => {
                let function = Function::join(Driver::Or, cubes).inverted_if(!lists_ones).exact();
                return self.module.add_item(Kind::Lut(function.into()), "", line, bits);
            }
        };
        self.module.aliases.push((bits[0], constant, line));
    }

    fn latch(&mut self, data: &'a str, output: &'a str, rest: &[&'a str]) -> Result<(), String> {
        let (edge, clock, start) = match *rest {
            [] => ("re", "NIL", "3"),
            [start] => ("re", "NIL", start),
            [edge, clock] => (edge, clock, "3"),
            [edge, clock, start] => (edge, clock, start),
            _ => return Err("`.latch` has the wrong number of names".to_owned()),
        };
        match (edge, start) {
            ("re" | "fe", "0" | "1" | "2" | "3") => {}
            ("re" | "fe", _) => return Err(format!("the start value `{}` is not 0, 1, 2 or 3", excerpt(start))),
            ("ah" | "al" | "as", _) => {
                return Err(format!("`{output}` is a level-sensitive latch, and latches are not supported"));
            }
            _ => return Err(format!("the latch type `{}` is not re, fe, ah, al or as", excerpt(edge))),
        }
        let names = [output, data].into_iter().chain((clock != "NIL").then_some(clock));
        let bits: Vec<Bit> = names.map(|name| self.bit(name)).collect();
        self.module.starts.extend(matches!(start, "0" | "1").then(|| (bits[0], Logic::from(start == "1"))));
        self.module.add_item(Kind::FlipFlop { rising: edge == "re" }, "", self.line, bits);
        Ok(())
    }

    fn instance(&mut self, model: &'a str, pins: &[&'a str]) -> Result<(), String> {
        let first = self.module.connections.len();
        for pin in pins {
            let pair = pin.split_once('=').filter(|(port, net)| !port.is_empty() && !net.is_empty());
            let (port, net) = pair.ok_or_else(|| format!("expected pin=net, but found `{}`", excerpt(pin)))?;
            let bit = self.bit(net);
            let bits = self.module.add_bits([bit]);
            self.module.connections.push(Connection { port: Some(port), bits });
        }
        // ABC writes these for constants when the library has no cell for them.
        if let ("_const0_" | "_const1_", [_], Some(&bit)) = (model, pins, self.module.bits.last()) {
            self.module.add_item(Kind::Gate(Driver::Constant(model == "_const1_")), "", self.line, [bit]);
            return Ok(());
        }
        let pins = first..self.module.connections.len();
        self.module.items.push(Item {
            kind: Kind::Instance(model, Seat::ALONE),
            name: "".into(),
            line: self.line,
            pins,
        });
        Ok(())
    }
}
