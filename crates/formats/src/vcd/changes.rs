//! The values in a VCD file, after its declarations.

use hashbrown::HashMap;
use stuckat_netlist::Logic;

use super::choice::Candidate;
use super::header::Writer;
use super::sampler::Sampler;
use super::words::Words;
use crate::{ReadError, Warning};

/// A column that a variable feeds.
struct Feed {
    sampler: usize,
    column: usize,
    /// Counted from the right.
    bit: usize,
}

/// What each variable feeds, by its code.
pub(super) struct Taps<'a>(HashMap<&'a [u8], Vec<Feed>>);

impl<'a> Taps<'a> {
    /// Each candidate has the sampler at its own place.
    pub fn new(candidates: &[Candidate<'a>]) -> Self {
        let mut taps = HashMap::<_, Vec<_>>::new();
        for (sampler, candidate) in candidates.iter().enumerate() {
            for (column, tap) in candidate.taps().enumerate() {
                let Some((code, bit)) = tap else { continue };
                taps.entry(code.as_bytes()).or_default().push(Feed { sampler, column, bit });
            }
        }
        Self(taps)
    }
}

/// The level of each symbol of Verilog and of VHDL.
const LEVELS: [Option<Logic>; 256] = {
    let mut levels = [None; 256];
    let mut symbol = 0;
    while symbol < 128 {
        levels[symbol] = match (symbol as u8).to_ascii_lowercase() {
            b'0' | b'l' => Some(Logic::Zero),
            b'1' | b'h' => Some(Logic::One),
            b'x' | b'z' | b'u' | b'w' | b'-' => Some(Logic::X),
            _ => None,
        };
        symbol += 1;
    }
    levels
};

fn level(symbol: u8) -> Option<Logic> {
    LEVELS[usize::from(symbol)]
}

/// Takes the samplers to the end of the file. Gives a warning if the recording ended before the simulation did.
pub(super) fn read_changes(
    words: &mut Words,
    taps: &Taps<'_>,
    samplers: &mut [Sampler],
    writer: Writer,
) -> Result<Option<Warning>, ReadError> {
    let mut now = 0;
    let mut has_changed = false;
    let mut cut_short = None;
    let mut value = Vec::new();
    while words.advance()? {
        let (digits, code) = match &words.word[..] {
            [b'#', digits @ ..] => {
                let time = str::from_utf8(digits).ok().and_then(|digits| digits.parse::<u64>().ok());
                let time = time.filter(|&time| time >= now).ok_or_else(|| words.expected("a later time"))?;
                if time > now {
                    advance(samplers, time, std::mem::take(&mut has_changed)).map_err(|cause| words.error(cause))?;
                    now = time;
                }
                continue;
            }
            [b'$', ..] => {
                command(words, samplers, now, &mut cut_short)?;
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
        has_changed = true;
        if let Some(feeds) = taps.0.get(code) {
            apply(digits, feeds, samplers)
                .ok_or_else(|| words.error("the value of a port is not made of 0, 1, x and z"))?;
        }
    }
    advance(samplers, now, has_changed).map_err(|cause| words.error(cause))?;
    // A simulator ends every line, though an editor may not.
    let is_torn = writer != Writer::Unstated && words.ends_within_line;
    Ok(cut_short.or_else(|| is_torn.then(|| words.error("the dump may have been cut short: its last line has no end"))))
}

fn advance(samplers: &mut [Sampler], time: u64, has_changed: bool) -> Result<(), String> {
    samplers.iter_mut().try_for_each(|sampler| sampler.advance(time, has_changed))
}

/// Gives nothing if the digits are no value.
fn apply(digits: &[u8], feeds: &[Feed], samplers: &mut [Sampler]) -> Option<()> {
    // Digits that are left out are 0, or X after an x or a z.
    let padding = if level(*digits.first()?)? == Logic::X { Logic::X } else { Logic::Zero };
    digits[1..].iter().try_for_each(|&digit| level(digit).map(drop))?;
    for &Feed { sampler, column, bit } in feeds {
        let digit = digits.get(digits.len().wrapping_sub(bit + 1));
        samplers[sampler].values[column] = digit.and_then(|&digit| level(digit)).unwrap_or(padding);
    }
    // Only VHDL has U, whichever simulator wrote the file.
    if digits[0].eq_ignore_ascii_case(&b'u') {
        samplers.iter_mut().for_each(|sampler| sampler.has_edges_from_x = false);
    }
    Some(())
}

fn command(
    words: &mut Words,
    samplers: &mut [Sampler],
    now: u64,
    cut_short: &mut Option<Warning>,
) -> Result<(), ReadError> {
    let cut_by = |words: &Words, cause| Some(words.error(format!("the dump was cut short at time {now} by {cause}")));
    match &words.word[..] {
        b"$dumpvars" | b"$dumpall" | b"$end" => {}
        b"$dumpoff" => {
            samplers.iter_mut().for_each(|sampler| sampler.is_paused = true);
            *cut_short = cut_by(words, "`$dumpoff`");
        }
        b"$dumpon" => {
            samplers.iter_mut().try_for_each(Sampler::resume).map_err(|cause| words.error(cause))?;
            *cut_short = None;
        }
        _ => {
            // The standard has a simulator say in a comment that `$dumplimit` was reached, in words of its own.
            let text = words.until_end()?.join(" ").to_ascii_lowercase();
            if text.contains("limit") && ["dump", "file", "size"].iter().any(|word| text.contains(word)) {
                *cut_short = cut_by(words, "its size limit; raise `$dumplimit` to grade the whole test");
            }
        }
    }
    Ok(())
}
