//! GTKWave's FST, which holds what a VCD file does in compressed blocks. One block is in memory at a time.

mod blocks;
mod guard;
mod unwrap;

use std::fs::File;
use std::io::BufReader;

use fst_reader::{FstFilter, FstHierarchyEntry, FstReader, FstSignalHandle, FstSignalValue, ReadSignalsError};
use hashbrown::HashMap;
use stuckat_netlist::Circuit;

use self::blocks::{Blocks, Switch};
use self::guard::guarded;
use super::Sampling;
use super::header::{Declarations, Header, Writer};
use super::levels::{NET_VALUES, PORT_STATES};
use super::playback::{Feed, Playback, Taps};
use super::reading::Reading;
use crate::{Input, PatternFile, ReadError};

type Reader = FstReader<BufReader<File>>;

pub(super) fn read_fst(input: Input, circuit: &Circuit, sampling: Sampling<'_>) -> Result<PatternFile, ReadError> {
    let reading = Reading::new(input.name(), circuit, sampling);
    let error = |cause| reading.error(cause);
    let mut file = BufReader::new(unwrap::plain_file(input).map_err(error)?);
    let blocks = Blocks::read(&mut file).map_err(error)?;
    let mut reader = guarded(|| FstReader::open(file).map_err(damaged)).map_err(error)?;
    let header = guarded(|| header(&mut reader, &reading)).map_err(error)?;
    reading.take_test(&header, |taps, playback| {
        let cut_short = guarded(|| play(&mut reader, &blocks, taps, playback)).map_err(error)?;
        Ok(cut_short.map(|time| error(format!("the dump was cut short at time {time} by `$dumpoff`"))))
    })
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("the FST file is damaged: {}", cause.to_string().lines().next().unwrap_or_default())
}

fn header(reader: &mut Reader, reading: &Reading<'_>) -> Result<Header, String> {
    let mut declarations = Declarations::new(&reading.ports, reading.sampling.scope);
    let stated = reader.get_header();
    declarations.header.writer = Writer::of(&stated.version.split_whitespace().collect::<Vec<_>>());
    declarations.header.timescale = timescale(stated.timescale_exponent);
    let mut result = Ok(());
    let visit = |entry| match entry {
        FstHierarchyEntry::Scope { name, .. } => result = result.and(declarations.open_scope(&name)),
        FstHierarchyEntry::UpScope => declarations.close_scope(),
        FstHierarchyEntry::Var { name, length, handle, .. } => {
            let start = [String::new(), length.to_string(), handle.get_index().to_string()];
            let fields: Vec<String> = start.into_iter().chain(name.split_whitespace().map(str::to_owned)).collect();
            declarations.add_variable(&fields, |cause| reading.error(cause));
        }
        _ => {}
    };
    reader.read_hierarchy(visit).map_err(damaged)?;
    result?;
    Ok(declarations.header)
}

/// That power of ten of a second, as a VCD file would state it.
fn timescale(exponent: i8) -> Option<String> {
    let steps = usize::try_from(i32::from(exponent) + 15).ok()?;
    Some(format!("{}{}", 10u32.pow(steps as u32 % 3), ["fs", "ps", "ns", "us", "ms", "s"].get(steps / 3)?))
}

/// Plays the file to its end. Gives the time at which recording was switched off, if it stayed so.
fn play(
    reader: &mut Reader,
    blocks: &Blocks,
    taps: &Taps<'_>,
    playback: &mut Playback<'_>,
) -> Result<Option<u64>, String> {
    let signal = |code| str::from_utf8(code).ok()?.parse().ok().filter(|&signal| (signal as u64) < blocks.signals);
    let feeds = taps.iter().map(|(code, feeds)| Some((signal(code)?, &feeds[..])));
    let feeds: HashMap<usize, &[Feed]> = feeds.collect::<Option<_>>().ok_or_else(|| damaged("a port has no signal"))?;
    let filter = FstFilter::new(0, u64::MAX, feeds.keys().map(|&signal| FstSignalHandle::from_index(signal)).collect());

    let mut switches = blocks.switches.iter().peekable();
    let mut move_to = |playback: &mut Playback<'_>, time| {
        while let Some(&Switch { time, is_on }) = switches.next_if(|switch| switch.time <= time) {
            playback.move_to(time)?;
            if is_on { playback.resume()? } else { playback.pause() }
        }
        playback.move_to(time)
    };
    let played = reader.read_signals(&filter, |time, signal, value| {
        if !(playback.now..=blocks.end_time).contains(&time) {
            return Err(damaged("its times are out of order"));
        }
        move_to(playback, time)?;
        let text = if let FstSignalValue::String(text) = value { text } else { &[] };
        // The strengths follow the states of an extended file's port.
        let (digits, alphabet) = match memchr::memchr(b' ', text) {
            Some(end) => (&text[..end], &PORT_STATES),
            None => (text, &NET_VALUES),
        };
        playback
            .change(feeds[&signal.get_index()], digits, alphabet)
            .map_err(|cause| format!("at time {time}, {cause}"))
    });
    played.map_err(|error| match error {
        ReadSignalsError::ReadError(cause) => damaged(cause),
        ReadSignalsError::CallbackError(cause) => cause,
    })?;
    move_to(playback, blocks.end_time)?;
    playback.end_changes()?;
    Ok(blocks.switches.last().filter(|last| !last.is_on).map(|last| last.time))
}
