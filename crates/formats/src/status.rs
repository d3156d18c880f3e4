//! Status files.

use std::io::{self, Write};

use stuckat_netlist::{Circuit, FaultTable, Status};

use crate::error::excerpt;
use crate::{ReadError, Source};

/// Writes a status file, with a row for each fault in the order given.
///
/// `columns` names those after `vector`, and `write_cells` appends a row's cells for them, each after a tab.
pub fn write_status_table(
    (circuit, faults, statuses): (&Circuit, &FaultTable, &[Status]),
    columns: &[&str],
    write_cells: impl Fn(usize, &mut Vec<u8>) -> io::Result<()>,
    out: &mut dyn Write,
) -> io::Result<()> {
    const PIECE: usize = 1 << 16;
    // Rows are gathered here, so that each field is not a call through `out`.
    let mut text = ([&["fault", "status", "vector"], columns].concat().join("\t") + "\n").into_bytes();
    for (row, (fault, status)) in faults.iter().zip(statuses).enumerate() {
        write!(text, "{}", circuit.any_fault_name(fault))?;
        ["\t", status.name(), "\t"].iter().for_each(|part| text.extend_from_slice(part.as_bytes()));
        if let Status::Detected { vector } = status {
            write!(text, "{}", vector + 1)?;
        }
        write_cells(row, &mut text)?;
        text.push(b'\n');
        if text.len() >= PIECE {
            out.write_all(&text)?;
            text.clear();
        }
    }
    out.write_all(&text)
}

/// One row of a status file. A cell that is `None` has no column in the file.
#[derive(Clone, Copy, Debug)]
pub struct StatusRow<'a> {
    /// Its line, counted from 1.
    pub line: usize,
    /// The fault's name.
    pub fault: &'a str,
    /// Its status.
    pub status: Status,
    /// The word for its reason.
    pub reason: Option<&'a str>,
    /// The vectors that detect it.
    pub detections: Option<u32>,
    /// The vector of its alarm, if it has one, counted from 0.
    pub alarm: Option<Option<u32>>,
    /// The test that its status comes from.
    pub test: Option<&'a str>,
}

/// Reads the rows of a status file, which may be a shard's.
pub fn parse_status_table(source: &Source) -> Result<Vec<StatusRow<'_>>, ReadError> {
    let lines = (1..).zip(source.text().lines()).filter(|(_, line)| !line.trim().is_empty());
    let mut lines = lines.skip_while(|(_, line)| line.starts_with('#'));
    let (number, header) = lines.next().unwrap_or((1, ""));
    let header: Vec<&str> = header.split('\t').collect();
    if !header.starts_with(&["fault", "status", "vector"]) {
        return Err(
            source.error(number, "this is not a status file, whose header begins with fault, status and vector")
        );
    }
    let places = ["reason", "detections", "alarm", "test"].map(|name| header.iter().position(|&column| column == name));
    let parse_row = |(line, text): (usize, _)| {
        let cells: Vec<&str> = str::split(text, '\t').collect();
        // An editor may have taken the empty cells off the end.
        let cell = |place: usize| cells.get(place).copied().unwrap_or_default();
        let wrong = |what: &str, cell| source.error(line, format!("expected {what}, but found `{}`", excerpt(cell)));
        let vector = |cell| {
            let number = str::parse::<u32>(cell).ok().and_then(|number| number.checked_sub(1));
            number.ok_or_else(|| wrong("a vector's number", cell))
        };
        let status = match cell(1) {
            "detected" => Status::Detected { vector: vector(cell(2))? },
            "potential" => Status::Potential,
            "undetected" => Status::Undetected,
            other => return Err(wrong("detected, potential or undetected", other)),
        };
        let [reason, detections, alarm, test] = places.map(|place| place.map(cell));
        let detections = detections.map(|cell| cell.parse().map_err(|_| wrong("a number of detections", cell)));
        let alarm = alarm.map(|cell| (!cell.is_empty()).then(|| vector(cell)).transpose());
        let (detections, alarm) = (detections.transpose()?, alarm.transpose()?);
        Ok(StatusRow { line, fault: cell(0), status, reason, detections, alarm, test })
    };
    lines.map(parse_row).collect()
}
