//! The values in a VCD file, plain or extended, after its declarations.

use super::header::Writer;
use super::levels::{NET_VALUES, PORT_STATES};
use super::playback::{Playback, Taps};
use super::words::Words;
use crate::{ReadError, Warning};

/// Plays the file to its end. Gives a warning if the recording ended before the simulation did.
pub(super) fn read_changes(
    words: &mut Words,
    taps: &Taps<'_>,
    playback: &mut Playback<'_>,
    writer: Writer,
) -> Result<Option<Warning>, ReadError> {
    let mut cut_short = None;
    let mut value = Vec::new();
    while words.advance()? {
        let ((digits, code), alphabet) = match &words.word[..] {
            [b'#', digits @ ..] => {
                let time = str::from_utf8(digits).ok().and_then(|digits| digits.parse::<u64>().ok());
                let time = time.filter(|&time| time >= playback.now).ok_or_else(|| words.expected("a later time"))?;
                playback.move_to(time).map_err(|cause| words.error(cause))?;
                continue;
            }
            [b'$', ..] => {
                command(words, playback, &mut cut_short)?;
                continue;
            }
            [b'b' | b'B' | b'r' | b'R' | b's' | b'S', ..] => {
                std::mem::swap(&mut value, &mut words.word);
                advance_in_value(words)?;
                ((&value[usize::from(value[0].eq_ignore_ascii_case(&b'b'))..], &words.word[..]), &NET_VALUES)
            }
            [b'p', _, ..] => {
                std::mem::swap(&mut value, &mut words.word);
                skip_strengths(words)?;
                ((&value[1..], &words.word[..]), &PORT_STATES)
            }
            [symbol, _, ..] if NET_VALUES.has(*symbol) => (words.word.split_at(1), &NET_VALUES),
            _ => return Err(words.expected("a time or a value")),
        };
        let feeds = taps.get(code).map_or(&[][..], Vec::as_slice);
        playback.change(feeds, digits, alphabet).map_err(|cause| words.error(cause))?;
    }
    playback.end_changes().map_err(|cause| words.error(cause))?;
    // A simulator ends every line, though an editor may not.
    let is_torn = writer != Writer::Unstated && words.ends_within_line;
    Ok(cut_short.or_else(|| is_torn.then(|| words.error("the dump may have been cut short: its last line has no end"))))
}

#[inline]
fn advance_in_value(words: &mut Words) -> Result<(), ReadError> {
    if words.advance()? { Ok(()) } else { Err(words.error("the file ends in the middle of a value")) }
}

/// Moves to the code in `pD 6 0 <1`. The state has said already which side is the stronger.
fn skip_strengths(words: &mut Words) -> Result<(), ReadError> {
    for _ in 0..2 {
        advance_in_value(words)?;
        if !words.word.iter().all(|digit| (b'0'..=b'7').contains(digit)) {
            return Err(words.expected("a strength from 0 to 7"));
        }
    }
    advance_in_value(words)
}

fn command(words: &mut Words, playback: &mut Playback<'_>, cut_short: &mut Option<Warning>) -> Result<(), ReadError> {
    let now = playback.now;
    let cut_by =
        |words: &Words, cause: &str| Some(words.error(format!("the dump was cut short at time {now} by {cause}")));
    match &words.word[..] {
        b"$dumpvars" | b"$dumpall" | b"$dumpports" | b"$dumpportsall" | b"$end" => {}
        // The time at which the simulation ended follows.
        b"$vcdclose" if playback.is_extended => {}
        b"$dumpoff" | b"$dumpportsoff" => {
            playback.pause();
            *cut_short = cut_by(words, &format!("`{}`", words.word.escape_ascii()));
        }
        b"$dumpon" | b"$dumpportson" => {
            playback.resume().map_err(|cause| words.error(cause))?;
            *cut_short = None;
        }
        _ => {
            // The standard has a simulator say in a comment that `$dumplimit` was reached, in words of its own.
            let text = words.until_end()?.join(" ").to_ascii_lowercase();
            if text.contains("limit") && ["dump", "file", "size"].iter().any(|word| text.contains(word)) {
                let limit = if playback.is_extended { "$dumpportslimit" } else { "$dumplimit" };
                *cut_short = cut_by(words, &format!("its size limit; raise `{limit}` to grade the whole test"));
            }
        }
    }
    Ok(())
}
