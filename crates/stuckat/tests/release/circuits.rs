//! Building, reading and inspecting circuits through the library.

use stuckat::Logic::{One, X, Zero};
use stuckat::{
    BuildError, Circuit, CircuitBuilder, Driver, Fault, FaultList, FaultName, FaultNameError, FullScan, Line, NetId,
    PatternFile, ReadError, ReadOptions, Reader,
};

use crate::folder::sample;

pub fn timer() -> Circuit {
    let options = ReadOptions::default().liberty(sample("cells.lib")).top("timer").clock(String::from("clk"));
    stuckat::read_circuit_with(sample("timer.v"), &options).unwrap()
}

/// `y = AND(a, q)` and `q = DFF(a)`, with the nets in that order.
fn built() -> Result<(Circuit, [NetId; 3]), BuildError> {
    let mut builder = CircuitBuilder::new("built");
    let [a, q, y] = ["a", "q", "y"].map(|name| builder.net(name));
    builder.input(a)?;
    builder.flip_flop(q, a, One)?;
    builder.drive(y, Driver::And, &[a, q])?;
    builder.output(y);
    Ok((builder.finish()?, [a, q, y]))
}

#[test]
fn a_built_circuit_shows_its_structure() {
    let (circuit, [a, q, y]) = built().unwrap();
    assert_eq!([circuit.name(), circuit.net_name(q)], ["built", "q"]);
    assert_eq!([circuit.net_count(), circuit.gate_count(), circuit.depth(), y.index()], [3usize, 1, 1, 2]);
    let lists: [&[NetId]; 4] = [circuit.inputs(), circuit.outputs(), circuit.flip_flops(), circuit.pins(y)];
    assert_eq!(lists, [&[a][..], &[y], &[q], &[a, q]]);
    let order: &[NetId] = circuit.order();
    assert_eq!((order.len(), order.last()), (3, Some(&y)));
    assert_eq!([circuit.start_state(None), circuit.start_state(Some(X))], [vec![One], vec![X]]);
    assert_eq!(circuit.driver(q), Driver::FlipFlop);
    assert_eq!([circuit.find_net("q"), circuit.find_net("r")], [Some(q), None]);
    let readers: &[Reader] = circuit.readers(a);
    assert_eq!(readers, [Reader::Pin { gate: q, pin: 0u32 }, Reader::Pin { gate: y, pin: 0 }]);
    assert_eq!(circuit.net_read_by(Reader::Output(0u32)), y);

    // The iterator outlives its circuit.
    let nets = circuit.nets();
    drop(circuit);
    assert_eq!(nets.len(), 3);
    assert!(nets.eq([a, q, y]));
}

#[test]
fn faults_have_lines_and_names() {
    let (circuit, [a, q, _]) = built().unwrap();
    let (all, collapsed): (Vec<Fault>, Vec<Fault>) = (circuit.all_faults(), circuit.collapsed_faults());
    assert_eq!([all.len(), collapsed.len()], [10, 8]);
    for fault @ Fault { line, stuck_at } in all {
        let (net, place) = match line {
            Line::Net(net) => (net, String::new()),
            Line::Branch(Reader::Pin { gate, pin }) => {
                (circuit.pins(gate)[pin as usize], format!("->{}", circuit.net_name(gate)))
            }
            Line::Branch(Reader::Output(_)) => panic!("the output is its net's only reader"),
        };
        assert_eq!(circuit.net_of(line), net);
        let name: FaultName<'_> = circuit.fault_name(fault);
        assert_eq!(name.to_string(), format!("{}{place} /{}", circuit.net_name(net), u8::from(stuck_at)));
        assert_eq!(circuit.find_fault(&name.to_string()), Ok(fault));
    }

    let scan = FullScan::new(&circuit);
    let cut: &Circuit = scan.circuit();
    assert_eq!(cut.inputs(), [a, q]);
    let on_data = Fault { line: Line::Branch(Reader::Pin { gate: q, pin: 0 }), stuck_at: true };
    assert_eq!(scan.fault(on_data), Fault { line: Line::Branch(Reader::Output(1)), ..on_data });
}

#[test]
fn a_wrong_name_says_what_is_wrong() {
    let (circuit, _) = built().unwrap();
    assert_eq!(circuit.find_fault("a"), Err(FaultNameError::NoValue("a".to_owned())));
    assert_eq!(circuit.find_fault("r /0"), Err(FaultNameError::NoNet("r".to_owned())));
    assert_eq!(circuit.find_fault("q->y /0"), Err(FaultNameError::SingleReader("q".to_owned())));
    let Err(FaultNameError::NoBranch { net, reader, .. }) = circuit.find_fault("a->r /0") else { panic!() };
    assert_eq!([net, reader], ["a".to_owned(), "r".to_owned()]);

    let cells = timer();
    assert_eq!(cells.find_fault("a->g1/B /0"), Err(FaultNameError::CellPin("a".to_owned())));
    let mut errors = cells.nets().map(|net| cells.find_fault(&format!("{} /0", cells.net_name(net))));
    assert!(errors.any(|found| matches!(found, Err(FaultNameError::NoFaults(name)) if !name.is_empty())));
}

#[test]
fn a_wrong_circuit_says_what_is_wrong() {
    let mut builder = CircuitBuilder::new("wrong");
    let [a, y] = ["a", "y"].map(|name| builder.net(name));
    builder.input(a).unwrap();
    let Err(BuildError::DefinedTwice { net, name, .. }) = builder.input(a) else { panic!() };
    assert_eq!((net, name), (a, "a".to_owned()));
    let Err(BuildError::PinCount { name, driver, found, .. }) = builder.drive(y, Driver::Mux, &[a]) else { panic!() };
    assert_eq!((name, driver, found), ("y".to_owned(), Driver::Mux, 1usize));
    builder.drive(y, Driver::Or, &[a, y]).unwrap();
    let Err(BuildError::Loop { nets, names, .. }) = builder.finish() else { panic!() };
    assert_eq!((nets, names), (vec![y], vec!["y".to_owned()]));
}

#[test]
fn files_are_read() -> Result<(), ReadError> {
    let pair: Circuit = stuckat::read_circuit(sample("pair.bench"))?;
    let PatternFile { test, state, expected, warnings, .. } = stuckat::read_patterns(sample("equiv.test"), &pair)?;
    assert_eq!((test.len(), expected), (3, None::<stuckat::Vectors>));
    assert_eq!(state, vec![(0usize, Zero), (1, Zero), (2, Zero)]);
    assert_eq!(warnings, Vec::<ReadError>::new());

    let cells = timer();
    assert_eq!(stuckat::read_patterns(sample("timer.vcd").as_path(), &cells)?.test.len(), 6);
    let FaultList { faults, warnings, .. } = stuckat::read_faults(sample("timer.faults"), &cells)?;
    assert_eq!((faults.len(), faults[0]), (6, cells.find_fault("a /0").unwrap()));
    assert_eq!(warnings, Vec::<ReadError>::new());

    let error = stuckat::read_faults(sample("timer.faults").to_str().unwrap(), &pair).unwrap_err();
    let ReadError { file, line, cause, .. } = error.clone();
    let (file, cause): (String, String) = (file, cause);
    assert_eq!(line, Some(3usize));
    assert_eq!(error.to_string(), format!("{file}:3: {cause}"));
    Ok(())
}
