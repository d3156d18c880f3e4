use stuckat_formats::{ReadOptions, Source, parse_verilog};

use crate::support::{assert_refused, module, names, respond, sites, try_verilog};
use crate::targets::{LIBRARY, VERILOG};

const DFF: &str = "module dff(CK,Q,D); input CK,D; output Q; reg Q; always @ (posedge CK) Q <= D; endmodule\n";

#[test]
fn columns_follow_the_declarations_without_clock_and_power() {
    let loaded = try_verilog(VERILOG).unwrap();
    let circuit = &loaded.circuit;
    assert_eq!(names(circuit, circuit.inputs()), "s[0] rn d[1] d[0]");
    assert_eq!(names(circuit, circuit.outputs()), "y[2] y[1] y[0]");
    assert_eq!(names(circuit, circuit.flip_flops()), "r1 r2");
    assert_eq!(names(circuit, &loaded.asynchronous_inputs), "rn");
    assert_eq!(respond(circuit, "0110 1110 0011 0100"), "00x 10x 01x 110");
    assert_eq!(loaded.warnings, []);
}

#[test]
fn buses_slices_and_arrays_keep_their_bits() {
    let text = "module swap(input [1:0] i, output [0:1] o); assign {o[1], o[0]} = i; endmodule\n\
                module top(input [0:3] a, output [5:0] y, output [-1:-2] z, output same);\n\
                swap s[1:0] (.i(a), .o(y[3:0])); assign y[5:4] = 2'b1x; not n[0:1] (z, a[1:2]);\n\
                assign same = a[3]; endmodule";
    let circuit = try_verilog(text).unwrap().circuit;
    assert_eq!(respond(&circuit, "1000 0100 0010 0001"), "1x0100110 1x1000010 1x0001100 1x0010111");
    assert_eq!(names(&circuit, &circuit.outputs()[5..]), "y[0] z[-1] z[-2] same");
}

#[test]
fn a_connection_as_wide_as_the_port_goes_to_each_instance_of_an_array() {
    let text = "module pair(input [1:0] i, k, output [1:0] o); assign o = i ^ k; endmodule\n\
                module top(input [1:0] a, output [3:0] y); pair p[1:0] (.i(a), .k(2'b10), .o(y)); endmodule";
    assert_eq!(respond(&try_verilog(text).unwrap().circuit, "00 01"), "1010 1111");
    assert_refused(try_verilog(&text.replace("(a)", "({a, a[0]})")), 2, "is 2 wide, but is connected to 3 bits");
}

#[test]
fn values_are_widened_as_verilog_does() {
    for (value, wanted) in [
        ("s", "1110"),
        ("~s", "0001"),
        ("s[1:0]", "0010"),
        ("{s}", "0010"),
        ("s | 1", "1111"),
        ("s | 1'b1", "0011"),
        ("s == 4'sb1110", "0001"),
        ("s == 4'b1110", "0000"),
        ("s[0] ? 0 : s", "1110"),
        ("2'sb10", "1110"),
    ] {
        let circuit = module("input signed [1:0] s, output [3:0] y", &format!("assign y = {value};")).unwrap().circuit;
        assert_eq!(respond(&circuit, "10"), wanted, "{value}");
    }
    for (value, wanted) in
        [("'h580000000", "01011"), ("4294967295", "00001"), ("8589934592", "00100"), ("'bx", "xxxxx")]
    {
        let body = format!("wire [35:0] w = {value}; assign y = w[35:31];");
        assert_eq!(respond(&module("input a, output [4:0] y", &body).unwrap().circuit, "0"), wanted, "{value}");
    }
}

#[test]
fn a_start_value_counts_wherever_it_is_declared() {
    let loaded = module("input c, a, (* init = 2'b10 *) output [1:0] y", "dff f[1:0] (c, y, a);").unwrap();
    assert_eq!(respond(&loaded.circuit, "1 0"), "10 11");
    let model = DFF.replace("output Q; reg Q;", "output reg Q = 1;");
    let loaded = try_verilog(&format!("{model}module t(input c, a, output y); dff f(c, y, a); endmodule")).unwrap();
    assert_eq!(respond(&loaded.circuit, "0 0"), "1 0");
    assert_refused(module("input a, output y", "(* init = 1'q1 *) wire w;"), 2, "the `init` of `w`");
}

#[test]
fn the_directives_of_a_vendors_models_are_skipped() {
    let text =
        "`suppress_faults\n`enable_portfaults\n`delay_mode_path\nmodule t(input a, output y); not (y, a); endmodule";
    assert_eq!(respond(&try_verilog(text).unwrap().circuit, "0"), "1");
}

#[test]
fn an_assignment_is_the_same_net_and_an_expression_is_one_gate() {
    let body = "wire _1_, _2_, mid; not\u{a0}(_1_, a); assign mid = _1_, _2_ = mid;\nassign y = _2_ & b | ~_2_ & ~b;";
    let circuit = module("input a, b, output y", body).unwrap().circuit;
    assert_eq!(sites(&circuit, &circuit.all_faults()), "a b mid y");
    assert_eq!(respond(&circuit, "00 01 10 11"), "0 1 1 0");
}

#[test]
fn the_iscas_flip_flop_is_read_in_each_of_its_forms() {
    let switches = "module dff(CK,Q,D); input CK,D; output Q; trireg M; nmos N7(M,D,CK); not P5(Q,M); endmodule\n";
    for model in [DFF, switches, ""] {
        let top = "module t(GND,VDD,CK,a,y); input GND,VDD,CK,a; output y; dff F(CK,q,a), G(CK,y,q); endmodule";
        let loaded = try_verilog(&format!("{model}{top}")).unwrap();
        assert_eq!(respond(&loaded.circuit, "1 0 0 1"), "x x 1 0");
        assert_eq!(sites(&loaded.circuit, &loaded.circuit.all_faults()), "a q y");
        assert_eq!(loaded.clock.map(|clock| (clock.name, clock.faults)), Some(("CK".to_owned(), 6)));
    }
}

#[test]
fn an_inverted_clock_is_a_falling_one_and_a_clock_read_as_data_is_warned_of() {
    let loaded = module("input c, a, output y, z", "not (n, c); dff f(n, y, a);\nassign z = c;").unwrap();
    assert!(!loaded.clock.unwrap().rising);
    assert!(loaded.warnings[0].cause.contains("read as data"));
    assert_eq!(respond(&loaded.circuit, "0 0"), "x1 01");
}

#[test]
fn names_that_clash_stay_apart() {
    let body = "INV g(.A(a), .Y(\\g/A )); not (\\y[0] , \\g/A ); buf (y[0], \\y[0] ), (y[1], \\g/A );";
    let circuit = module("input a, output [1:0] y", body).unwrap().circuit;
    assert_eq!(respond(&circuit, "0 1"), "10 01");
    assert_eq!(names(&circuit, circuit.outputs()), "y[1] y[0]");
}

#[test]
fn the_top_module_is_found_or_named() {
    let text =
        "module a(input i, output o); buf (o, i); endmodule\nmodule b(input i, output reg o); initial o = 0; endmodule";
    assert_refused(try_verilog(text), None, "could be `a`, `b`; choose with --top");
    let named = |top| parse_verilog(&Source::new("t.v", text), &LIBRARY, &ReadOptions::default().top(top));
    assert_eq!(named("a").unwrap().circuit.name(), "a");
    assert_refused(named("b"), 2, "yosys -p 'synth -top b; write_verilog -noexpr netlist.v' t.v");
    assert_refused(named("c"), None, "no module `c`");
    assert_eq!(try_verilog(&format!("(* top *) {text}")).unwrap().circuit.name(), "a");
    assert_refused(try_verilog("// nothing"), None, "holds no module");
    assert_refused(try_verilog(DFF), 1, "behavioural");
}

#[test]
fn a_file_name_in_the_advice_stays_one_word() {
    let error = parse_verilog(&Source::new("it's $x.v", DFF), &LIBRARY, &ReadOptions::default()).unwrap_err();
    assert!(error.cause.ends_with(r"netlist.v' 'it'\''s $x.v'"), "{error}");
}

#[test]
fn what_cannot_be_simulated_is_refused_with_line_and_instance() {
    for (body, line, cause) in [
        ("not g(a, c);", 2, "instance `g`: net `a` has two drivers, and one is an input"),
        ("INV g(.A(a), .Y(1'b0));", 2, "an output is connected to a constant"),
        ("GATE g(.CK(c));", 2, "instance `g`: cell `GATE` is a clock gate"),
        ("and g(n, c, a);\ndff f(n, y, a);", 3, "instance `f`: no input reaches its clock"),
        ("dff f(c, q, a);\ndff g(a, y, q);", 1, "the clocks `a`, `c` drive equally many"),
        ("dff f(1'b0, y, a);", 2, "name the main clock with --clock NAME"),
        ("dff f(y, a);", 2, "instance `f`: wrong port count: 2 connected, but `dff` has 3"),
        ("NAND9 g(.A(a), .Y(y));", 2, "instance `g`: unknown cell `NAND9`, which no --liberty"),
        ("\\$add g(.A(a), .Y(y));", 2, "yosys -f 'verilog -icells' -p"),
        ("BROKEN g(.Y(y));", 2, "the function `A +`, in which `A` is not a pin (t.txt:"),
        ("INV g(.B(a), .Y(y));", 2, "has no pin `B`"),
        ("INV g(.A(a), .A(c));", 2, "pin `A` is connected twice"),
        ("INV g(a, y);", 2, "connect them by name"),
        ("INV g(.A({a, c}), .Y(y));", 2, "port `A` is 1 wide, but is connected to 2 bits"),
        ("buf g(y, a);\nbuf g(z, a);", 3, "two instances named `g`"),
        ("and g(y);", 2, "takes an output and its inputs"),
        ("top again(a, c, y);", 2, "contains itself"),
        ("nand g(y, a, z);\nINV h(.A(y), .Y(z));", 2, "combinational loop: y -> h/A -> h/Y -> z -> y"),
        ("always @* y = a;", 2, "`always` is behavioural Verilog; synthesise it first"),
        ("always @(posedge c) q <= a;\nbuf (y, q);", 2, "behavioural"),
        ("assign y = a + c;", 2, "`+` is behavioural"),
        ("parameter P = f(1);\nassign y = P;", 3, "`parameter P` is behavioural"),
        ("wire [3:0] w;\nassign y = w[4];", 3, "`w[4]` is not part of `w[3:0]`"),
        ("wire [3:0] w;\nassign y = w[0:1];", 3, "not part of"),
        ("assign y = a[0];", 2, "not declared as a bus"),
        ("wire [1:0] a;", 2, "in another way on line 1"),
        ("input b;", 2, "not in the module's list of ports"),
        ("assign y = 2'b12;", 2, "is not a constant"),
        ("assign 0 = a;", 2, "only nets can be assigned to"),
        ("buf (y, a)", 3, "expected `;`, but found `endmodule`"),
        ("/* open", 2, "the comment never ends"),
        ("`include \"x.v\"", 2, "`include is not supported"),
        ("buf #1 (y, `A);", 2, "macros are not supported"),
    ] {
        assert_refused(module("input a, c, output y", body), line, cause);
    }
    assert_refused(try_verilog("module t(a);\nendmodule"), 1, "port `a` is not declared");
    assert_refused(try_verilog("module t; endmodule\nmodule t; endmodule"), 2, "defined twice, first on line 1");
}

#[test]
fn limits_hold_before_anything_is_built() {
    let deep = format!("assign y = {}a{};", "(".repeat(5000), ")".repeat(5000));
    for body in [
        "wire [2000000000:0] w;",
        "wire [99999999999999:0] w;",
        "assign y = {1000000{{1000000{a}}}};",
        "assign y = 4000000000'h0;",
        "wire [999999:0] w; assign y = ^w ? w : 0;",
        &"wire [999999:0] w; assign w = w;".repeat(50),
        &deep,
        &format!("assign y = {}a;", "~".repeat(5000)),
        &format!("assign y = a{};", " == a".repeat(5000)),
    ] {
        assert_refused(module("input a, output y", body), 2, "limit");
    }
    let tree = |levels: usize, body: &str| {
        let level = |n: usize| {
            format!("module m{n}(input a, output y); {} endmodule ", body.replace('#', &format!("m{}", n + 1)))
        };
        (0..levels).map(level).collect::<String>()
            + &format!("module m{levels}(input a, output y); not (y, a); endmodule")
    };
    assert_refused(try_verilog(&tree(60, "# u(a, n); # v(n, y);")), 1, "which is the limit");
    assert_refused(try_verilog(&tree(5000, "# u(a, y);")), 1, "levels of hierarchy");
    assert_eq!(try_verilog(&tree(6, "# u(a, n); # v(n, y);")).unwrap().circuit.gate_count(), 64);
    assert_eq!(try_verilog(&tree(190, "# u(a, y);")).unwrap().circuit.gate_count(), 1);
    let wide = format!("assign y = a{};", " & a".repeat(5000));
    assert_eq!(respond(&module("input a, output y", &wide).unwrap().circuit, "0 1"), "0 1");
}
