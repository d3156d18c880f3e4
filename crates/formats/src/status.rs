use std::io::{self, Write};

use stuckat_netlist::{Circuit, Fault, Status};

/// Writes a status file, with a row for each fault in the order given.
pub fn write_status(circuit: &Circuit, faults: &[Fault], statuses: &[Status], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "fault\tstatus\tvector")?;
    for (&fault, status) in faults.iter().zip(statuses) {
        write!(out, "{}\t{}\t", circuit.fault_name(fault), status.name())?;
        match status {
            Status::Detected { vector } => writeln!(out, "{}", vector + 1)?,
            _ => writeln!(out)?,
        }
    }
    Ok(())
}
