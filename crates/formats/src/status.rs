use std::io::{self, Write};

use stuckat_netlist::{Circuit, Fault, Status};

/// Writes a status file, with a row for each fault in the order given. A fault with no reason has an empty one.
pub fn write_status_table<'a>(
    circuit: &Circuit,
    faults: &[Fault],
    statuses: &[Status],
    reasons: impl IntoIterator<Item = &'a str>,
    out: &mut dyn Write,
) -> io::Result<()> {
    const PIECE: usize = 1 << 16;
    // Rows are gathered here, so that each field is not a call through `out`.
    let (mut text, mut reasons) = (b"fault\tstatus\tvector\treason\n".to_vec(), reasons.into_iter());
    for (&fault, status) in faults.iter().zip(statuses) {
        write!(text, "{}", circuit.fault_name(fault))?;
        ["\t", status.name(), "\t"].iter().for_each(|part| text.extend_from_slice(part.as_bytes()));
        if let Status::Detected { vector } = status {
            write!(text, "{}", vector + 1)?;
        }
        ["\t", reasons.next().unwrap_or_default(), "\n"]
            .iter()
            .for_each(|part| text.extend_from_slice(part.as_bytes()));
        if text.len() >= PIECE {
            out.write_all(&text)?;
            text.clear();
        }
    }
    out.write_all(&text)
}
