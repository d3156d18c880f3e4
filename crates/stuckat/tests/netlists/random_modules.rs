//! Writes random structural Verilog that Icarus accepts.

use stuckat_netlist::SplitMix64;

/// The width of the top module's input. Its first two bits must never be X.
pub const INPUTS: usize = 10;
/// The widths of each inner module's inputs, `a` and `b`.
const WIDTHS: [usize; 2] = [4, 3];

/// A file whose module `top(in, out)` shows every wire of several others, and the name of each bit of `out`.
pub fn random_design(random: &mut SplitMix64) -> (String, Vec<String>) {
    let mut text = "`timescale 1ns / 1ps\n`define DELAY #2\n`define WIDTH 3\n".to_owned();
    text +=
        "module pass(input [2:0] i, output [2:0] o); assign o = i; endmodule\nmodule short(j, j); inout j; endmodule\n";
    let mut top = String::new();
    let mut names = Vec::new();
    for index in 0..12 {
        let mut writer = Writer { random, bits: Vec::new(), shown: Vec::new(), body: String::new() };
        let (module, instance) = writer.module(&format!("m{index}"), names.len() + 1);
        names.extend(writer.shown.iter().map(|bit| format!("m{index}.{bit}")));
        text += &module;
        top += &instance;
    }
    text += &format!("module top(input [1:{INPUTS}] in, output [1:{}] out);\n{top}endmodule\n", names.len());
    (text, names)
}

struct Writer<'a> {
    random: &'a mut SplitMix64,
    /// The bits that the next statement may read.
    bits: Vec<String>,
    /// The bits that the module's output shows.
    shown: Vec<String>,
    body: String,
}

impl Writer<'_> {
    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.random.below(choices.len())].to_owned()
    }

    fn bit(&mut self) -> String {
        self.bits[self.random.below(self.bits.len())].clone()
    }

    fn digits(&mut self, symbols: &str, count: usize) -> String {
        let digit = |place| {
            let digit = &symbols[self.random.below(symbols.len())..][..1];
            if place > 0 && self.random.chance(0.2) { format!("_{digit}") } else { digit.to_owned() }
        };
        (0..count).map(digit).collect()
    }

    fn constant(&mut self) -> String {
        let count = 1 + self.random.below(3);
        let size = self.pick(&["", "1", "2", "3 ", "5", "7", "40", "`WIDTH"]);
        let (sign, space) = (self.pick(&["", "", "s", "S"]), self.pick(&["", "", " ", "\t"]));
        match self.random.below(10) {
            0 => self.pick(&["'0", "'1", "'x", "\"a\"", "\"\\n\"", "2.5", "1e1", "4'dx", "(1:2:3)", "$signed(2'b10)"]),
            1 => self.pick(&["-1", "-3'sd2", "~2'b01", "-2'd1", "7 / 2 - 5", "1 << 2", "{2{2'b10}}", "2 ** 2 + 3 % 2"]),
            2 => self.digits("0123456789", count),
            3 => format!("{size}'{sign}d{space}{}", self.digits("0123456789", count)),
            4 => format!("{size}'{sign}H{space}{}", self.digits("0123456789abcDEFx", count)),
            5 => format!("{size}'{sign}o{space}{}", self.digits("01234567z", count)),
            _ => format!("{size}'{sign}b{space}{}", self.digits("000111xXz?", count)),
        }
    }

    fn delay(&mut self) -> String {
        self.pick(&["", "", "#1", "#1.5", "#2e0", "#1ns", "#(1, 2)", "#(1:2:3, 2:3:4)", "#D", "#(D + 1)", "`DELAY"])
    }

    fn strengths(&mut self) -> String {
        let zero = self.pick(&["highz", "weak", "pull", "strong", "supply"]);
        let one = self.pick(&["highz", "weak", "pull", "strong", "supply"][usize::from(zero == "highz")..]);
        if self.random.next_bool() { format!("({zero}0, {one}1)") } else { format!("({one}1,{zero}0)") }
    }

    /// An expression that never gives z, unless it is a constant alone.
    fn value(&mut self) -> String {
        let (constant, [p, q]) = (self.constant(), [self.bit(), self.bit()]);
        match self.random.below(8) {
            0 => format!("a ^ {}", self.pick(&["b", "2'sb10", "'1", "P", "-2", "'bx", "$unsigned(b)", "1'bz"])),
            1 => format!("{{{p}, {{P[0] + 1{{{q}}}}}}}"),
            2 => self.pick(&["a", "b", "~b", "a[2 +: 2]", "a[3 -: 3]", "P", "P[1:0]", "$signed(a[2])"]),
            3 => format!("{p} ? ~a : ~b"),
            _ => constant,
        }
    }

    /// Adds a statement that makes a wire.
    fn statement(&mut self, name: &str) {
        let (delay, value, [p, q]) = (self.delay(), self.value(), [self.bit(), self.bit()]);
        let strengths = if self.random.chance(0.3) { self.strengths() } else { String::new() };
        let gate = self.pick(&["and", "nand", "or", "nor", "xor", "xnor"]);
        let pulled = self.pick(&["wire", "tri", "tri0", "tri1"]);
        let mut is_read = true;
        let (width, text) = match self.random.below(14) {
            0 => (
                1,
                format!("{gate} {strengths} {delay} ({name}, {p}, {q}, {});", self.pick(&["1", "1'b0", "2'b01", &p])),
            ),
            1 => (1, format!("{} {name}; not {delay} \\g.{name} ({name}, {p});", self.pick(&["wand", "wor", "tri1"]))),
            2 => (3, format!("wire [2:0] {name}; {gate} {strengths} g{name}[0:2] ({name}, b, {p});")),
            // Icarus forgets the strengths of a value that it has to cut, which would show with `highz`.
            3 => (
                6,
                format!("wire [5:0] {name}; assign {} {delay} {name} = {value};", strengths.replace("highz", "weak")),
            ),
            4 => (3, format!("{pulled} [2:0] {name} = {};", self.constant())),
            5 => (3, format!("{} [2:0] {name} = {};", self.pick(&["reg", "logic", "reg signed"]), self.constant())),
            6 => (
                1,
                format!("{} {name};", self.pick(&["supply0", "supply1", "tri0", "tri1", "(* init = \"1\" *) wire"])),
            ),
            7 => (3, format!("{pulled} [2:0] {name}; pass u{name}(.o({name}), .i({}));", self.constant())),
            8 => (1, format!("wire {name}; short u{name}({name}, s{name}); buf (s{name}, {p});")),
            9 => (3, format!("assign {name} = {value}; wire [`WIDTH - 1:0] {name};")),
            10 => {
                (1, format!("{} ({name});", self.pick(&["pullup", "pulldown", "pullup (weak1)", "pulldown (strong0)"])))
            }
            11 => (1, format!("xor ({name}, implicit{name}, {p});")),
            _ => {
                is_read = false;
                // These are never X, since Icarus only estimates what an X of two strengths comes to.
                let drivers = ["k[0]", "k[1]"].map(|bit| format!("buf {} ({name}, {bit});", self.strengths()));
                (1, format!("{pulled} {name}; {}", drivers.join(" ").replace("strong", "pull")))
            }
        };
        self.body += &(text + "\n");
        let bits = (0..width).rev().map(|bit| if width == 1 { name.to_owned() } else { format!("{name}[{bit}]") });
        self.bits.extend(bits.clone().filter(|_| is_read));
        self.shown.extend(bits);
    }

    /// A module, and an instance of it that drives `out` from the bit `first` on.
    fn module(&mut self, name: &str, first: usize) -> (String, String) {
        self.bits = ["a[1]", "a[2]", "a[3]", "b[0]", "b[1]", "b[2]"].map(str::to_owned).to_vec();
        (0..8).for_each(|index| self.statement(&format!("w{index}")));
        let width = self.shown.len();
        let [a, b] = [self.pick(&["[3:0]", "[1:4]", "signed [4:1]"]), self.pick(&["[2:0]", "signed [0:2]"])];
        let [to_a, to_b] = WIDTHS.map(|width| match self.random.below(8) {
            0 => self.constant(),
            1 => String::new(),
            _ => format!("in[{} +: {width}]", 1 + self.random.below(INPUTS - width)),
        });
        let to_y = format!("out[{first} +: {width}]");
        let (ports, connections) = match self.random.below(6) {
            0 => (format!("input {a} a, input wire {b} b, output [1:{width}] y"), format!("{to_a}, {to_b}, {to_y}")),
            1 => ("y, a, b".to_owned(), format!(".b({to_b}), .y({to_y}), .a({to_a})")),
            2 => ("a, , b, y, y".to_owned(), format!("{to_a}, in[1], {to_b}, , {to_y}")),
            3 => (".p({b[0], b[2], b[1]}), .q(a), .y(y)".to_owned(), format!(".p({to_b}), .q({to_a}), .y({to_y})")),
            4 => (
                format!("{{a}}, b, y[1:2], y[3:{width}]"),
                format!("{to_a}, {to_b}, out[{first} +: 2], out[{} +: {}]", first + 2, width - 2),
            ),
            _ => ("a, b[1], .y(y), {b[0], b[2]}".to_owned(), format!("{to_a}, in[2], {to_y}, in[4:5]")),
        };
        let to_k = if connections.starts_with('.') { ".k(in[1:2])" } else { "in[1:2]" };
        let k = if ports.starts_with("input") { "input [1:0] k" } else { "k" };
        let declarations = match ports.starts_with("input") {
            true => String::new(),
            false => format!("input [1:0] k; input {a} a; input {b} b; output [1:{width}] y; wire [1:{width}] y;\n"),
        };
        let directive =
            self.pick(&["", "", "`default_nettype tri1", "`default_nettype tri0", "`unconnected_drive pull1"]);
        let end = if directive.contains("drive") { "`nounconnected_drive" } else { "`default_nettype wire" };
        let parameter = self.pick(&["P = 2", "P = 3'sb101", "[1:0] P = 7", "integer P = -2", "signed P = 2'b11"]);
        let module = format!(
            "{directive}\n(* keep, note = \"a, init = 1\" *) module {name}({ports}, {k});\n{declarations}\
             parameter D = 1.5; localparam {parameter};\nspecify specparam T = 1; endspecify\n\
             {}`ifdef WIDTH\nassign y = {{{}}};\n`else\nassign y = 0;\n`endif\nendmodule\n{end}\n",
            self.body,
            self.shown.join(", ")
        );
        (module, format!("{name} u{name}({connections}, {to_k});\n"))
    }
}
