//! Value change dumps, which a simulator records from a test bench. They are read as a stream.

mod header;
mod sampler;
mod words;

use hashbrown::{HashMap, HashSet};
use stuckat_netlist::{Circuit, Logic, NetId};

use self::header::Header;
use self::sampler::{Sampler, Trigger};
use self::words::Words;
use crate::error::listed;
use crate::{Input, PatternFile, ReadError};

/// What the clock may be called, if the circuit's file does not say.
const USUAL_CLOCKS: [&str; 6] = ["clk", "CLK", "clock", "CLOCK", "ck", "CK"];

/// How vectors are taken from a VCD file.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sampling<'a> {
    /// The scope that holds the circuit's ports, such as `tb.dut`.
    pub scope: Option<&'a str>,
    /// The time between vectors: a number of the file's units, or a time such as `10ns`. Without one, they are taken
    /// just before the active edges of the circuit's clock.
    pub period: Option<&'a str>,
    /// The time just before which the first is taken. By default that is one period.
    pub offset: Option<&'a str>,
    /// Inputs for which a pulse between two vectors is worth a warning.
    pub asynchronous_inputs: &'a [NetId],
}

/// Reads the vectors of a VCD file, with the recorded outputs as the expected responses.
pub fn read_vcd(input: Input, circuit: &Circuit, sampling: Sampling<'_>) -> Result<PatternFile, ReadError> {
    let mut words = Words::new(input);
    let [inputs, outputs] = [circuit.inputs(), circuit.outputs()]
        .map(|nets| nets.iter().map(|&net| circuit.net_name(net)).collect::<Vec<_>>());
    let clock = circuit.clock().filter(|_| sampling.period.is_none()).map(|(name, _)| name);
    let needed = [&inputs, clock.as_slice()].concat();
    let header = Header::read(&mut words, &[&needed, &outputs, &USUAL_CLOCKS[..]].concat(), sampling.scope)?;
    let scope = header.scope(sampling.scope, &needed, &outputs).map_err(|cause| words.file_error(cause))?;

    let mut warnings = Vec::new();
    let usual: Vec<&str> = USUAL_CLOCKS.into_iter().filter(|name| scope.find(name).is_some()).collect();
    let edge = Trigger::Edge { rising: circuit.clock().is_none_or(|(_, rising)| rising) };
    let (trigger, clock) = match (sampling.period, clock, &usual[..]) {
        (Some(period), ..) => {
            let trigger = periodic(period, sampling.offset, header.timescale.as_deref());
            (trigger.map_err(|cause| words.file_error(cause))?, None)
        }
        (_, Some(clock), _) => (edge, Some(clock)),
        (_, _, &[clock]) => {
            warnings.push(words.file_error(format!("the circuit names no clock, so `{clock}` is taken as its clock")));
            (edge, Some(clock))
        }
        _ => return Err(words.file_error("the circuit names no clock: say when to sample, with --clock or --period")),
    };

    let mut taps: HashMap<Vec<u8>, Vec<(usize, usize)>> = HashMap::new();
    for (column, name) in inputs.iter().chain(&outputs).chain(&clock).enumerate() {
        if let Some((code, bit)) = scope.find(name) {
            taps.entry(code.into_bytes()).or_default().push((column, bit));
        }
    }
    let asynchronous: HashSet<&NetId> = sampling.asynchronous_inputs.iter().collect();
    let watched = (0..inputs.len()).filter(|&column| asynchronous.contains(&circuit.inputs()[column]));
    let mut sampler = Sampler::new(trigger, inputs.len(), outputs.len(), watched);
    read_changes(&mut words, &taps, &mut sampler)?;

    if sampler.vectors.is_empty() {
        let why =
            clock.map_or("it ends before the first sample".to_owned(), |clock| format!("`{clock}` has no active edge"));
        return Err(words.file_error(format!("the file holds no vectors: {why}")));
    }
    let unrecorded: Vec<&str> = outputs.iter().copied().filter(|name| scope.find(name).is_none()).collect();
    let expected = (unrecorded.len() < outputs.len()).then_some(sampler.responses);
    if !unrecorded.is_empty() {
        let names = listed(unrecorded.into_iter());
        warnings
            .push(words.file_error(format!("outputs that `{}` does not record are not checked: {names}", scope.path)));
    }
    warnings.extend(sampler.missed_pulse.map(|(column, vector)| {
        let name = inputs[column];
        words.file_error(format!(
            "`{name}` has a level before vector {vector} that no vector shows; hold a reset across a clock edge"
        ))
    }));
    Ok(PatternFile { test: sampler.vectors.into(), state: Vec::new(), expected, warnings })
}

fn periodic(period: &str, offset: Option<&str>, timescale: Option<&str>) -> Result<Trigger, String> {
    let units = |flag: &str, text: &str| {
        let converted = || {
            let (time, unit) = (attoseconds(text)?, attoseconds(timescale?)?);
            u64::try_from(time.checked_div(unit)?).ok().filter(|_| time.is_multiple_of(unit))
        };
        text.parse().ok().or_else(converted).ok_or_else(|| {
            format!(
                "{flag}: `{text}` is not a whole number of the file's time unit ({})",
                timescale.unwrap_or("not stated")
            )
        })
    };
    let period = Some(units("--period", period)?).filter(|&period| period > 0).ok_or("--period must be above 0")?;
    let offset = offset.map(|offset| units("--offset", offset)).transpose()?;
    // Nothing comes before time 0.
    Ok(Trigger::Period { next: offset.filter(|&offset| offset > 0).unwrap_or(period), period })
}

/// The length of a time such as `2.5ns`.
fn attoseconds(text: &str) -> Option<u128> {
    let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic())?);
    let exponent = 3 + 3 * ["fs", "ps", "ns", "us", "ms", "s"].iter().position(|&known| known == unit)?;
    let (whole, fraction) = number.trim().split_once('.').unwrap_or((number.trim(), ""));
    [whole, fraction]
        .concat()
        .parse::<u128>()
        .ok()?
        .checked_mul(10u128.pow(exponent.checked_sub(fraction.len())? as u32))
}

/// The levels of Verilog and of VHDL.
fn level(symbol: u8) -> Option<Logic> {
    match symbol.to_ascii_lowercase() {
        b'0' | b'l' => Some(Logic::Zero),
        b'1' | b'h' => Some(Logic::One),
        b'x' | b'z' | b'u' | b'w' | b'-' => Some(Logic::X),
        _ => None,
    }
}

/// `taps` gives, for a variable's code, the columns that it feeds and the bit for each.
fn read_changes(
    words: &mut Words,
    taps: &HashMap<Vec<u8>, Vec<(usize, usize)>>,
    sampler: &mut Sampler,
) -> Result<(), ReadError> {
    let mut value = Vec::new();
    while words.advance()? {
        let (digits, code) = match &words.word[..] {
            [b'#', digits @ ..] => {
                let time = str::from_utf8(digits).ok().and_then(|digits| digits.parse::<u64>().ok());
                let time = time.filter(|&time| time >= sampler.time).ok_or_else(|| words.expected("a later time"))?;
                if time > sampler.time {
                    sampler.advance(time).map_err(|cause| words.error(cause))?;
                }
                continue;
            }
            command @ [b'$', ..] => {
                match command {
                    b"$dumpvars" | b"$dumpall" | b"$end" => {}
                    b"$dumpoff" => sampler.is_paused = true,
                    b"$dumpon" => sampler.resume().map_err(|cause| words.error(cause))?,
                    _ => _ = words.until_end()?,
                }
                continue;
            }
            [b'b' | b'B' | b'r' | b'R' | b's' | b'S', ..] => {
                std::mem::swap(&mut value, &mut words.word);
                if !words.advance()? {
                    return Err(words.error("the file ends in the middle of a value"));
                }
                (&value[usize::from(value[0].eq_ignore_ascii_case(&b'b'))..], &words.word[..])
            }
            [symbol, _, ..] if level(*symbol).is_some() => words.word.split_at(1),
            _ => return Err(words.expected("a time or a value")),
        };
        sampler.has_changed = true;
        let Some(columns) = taps.get(code) else { continue };
        if digits.is_empty() || !digits.iter().all(|&digit| level(digit).is_some()) {
            return Err(words.error("the value of a port is not made of 0, 1, x and z"));
        }
        // Digits that are left out are 0, or X after an x or a z.
        let padding = if level(digits[0]) == Some(Logic::X) { Logic::X } else { Logic::Zero };
        for &(column, bit) in columns {
            sampler.values[column] = digits.iter().rev().nth(bit).and_then(|&digit| level(digit)).unwrap_or(padding);
        }
    }
    sampler.advance(sampler.time).map_err(|cause| words.error(cause))
}
