//! What the user puts into a memory.

use stuckat_netlist::{DeclaredWords, Logic};

use super::Memory;
use crate::lines;

/// An image, and the memory that it is for.
#[derive(Clone, Debug)]
pub struct Load<'a> {
    /// The memory's path, or that of an instance with just one memory in it.
    pub instance: &'a str,
    /// The image.
    pub image: Image,
    /// The number of its file, as in [`lines`].
    pub file: usize,
}

/// The contents of a file, before it is known how wide and how large their memory is.
#[derive(Clone, Debug)]
pub enum Image {
    /// Whole words, as `$readmemh` reads them.
    Words(HexWords),
    /// Bytes. Their addresses may have any high bits, which a memory's decoder ignores, but all the same ones.
    Bytes {
        /// Each run of bytes, after the address of its first.
        segments: Vec<(u64, Vec<u8>)>,
        /// Whether a word's first byte is its highest.
        is_big_endian: bool,
    },
}

/// Hexadecimal words, in little more memory than their text.
#[derive(Clone, Debug, Default)]
pub struct HexWords {
    /// The digits of all words, each from its lowest. `None` is four bits of X.
    digits: Vec<Option<u8>>,
    /// For each word, where its digits end, and its line in its own file.
    words: Vec<[u32; 2]>,
    /// The number and the address of each word that does not follow the one before it.
    jumps: Vec<(usize, u64)>,
}

impl HexWords {
    /// Adds a word of at least one digit. Without an address it follows the last, or is the memory's first.
    pub fn push(&mut self, address: Option<u64>, digits: &[Option<u8>], line: usize) {
        self.jumps.extend(address.map(|address| (self.words.len(), address)));
        self.digits.extend(digits);
        self.words.push([self.digits.len() as u32, line as u32]);
    }

    /// The bits of all its digits.
    pub fn bits(&self) -> u64 {
        4 * self.digits.len() as u64
    }
}

impl Load<'_> {
    /// Writes the image over the memory's `contents`. If it does not fit, gives the line and the cause.
    pub(crate) fn write(&self, memory: &Memory, contents: &mut DeclaredWords) -> Result<(), (usize, String)> {
        match &self.image {
            Image::Words(words) => write_words(words, memory, contents),
            Image::Bytes { segments, is_big_endian } => {
                write_bytes(segments, *is_big_endian, memory, contents).map_err(|cause| (0, cause))
            }
        }
        .map_err(|(line, cause)| (lines::in_file(self.file, line), cause))
    }
}

fn write_words(image: &HexWords, memory: &Memory, contents: &mut DeclaredWords) -> Result<(), (usize, String)> {
    let (addresses, mut jumps) = (memory.word_addresses(), image.jumps.iter().peekable());
    let (mut next, mut start, mut word) = (i128::from(addresses.start), 0, Vec::new());
    for (number, [end, line]) in image.words.iter().map(|word| word.map(|it| it as usize)).enumerate() {
        let wanted = jumps.next_if(|jump| jump.0 == number).map_or(next, |jump| jump.1.into());
        let Some(address) = i64::try_from(wanted).ok().filter(|address| addresses.contains(address)) else {
            let (first, last) = (addresses.start, addresses.end - 1);
            return Err((line, format!("it has a word at address {wanted}, outside {first} to {last}")));
        };
        word.clear();
        for digit in &image.digits[std::mem::replace(&mut start, end)..end] {
            word.extend((0..4).map(|bit| digit.map_or(Logic::X, |value| (value >> bit & 1 == 1).into())));
        }
        if word.iter().skip(memory.width).any(|&bit| bit == Logic::One) {
            return Err((line, format!("it has a word of over {} bits", memory.width)));
        }
        // A number that begins with x is X all the way up.
        word.resize(memory.width, word.last().copied().filter(|&bit| bit == Logic::X).unwrap_or(Logic::Zero));
        contents.set(address, &word);
        next = wanted + 1;
    }
    Ok(())
}

fn write_bytes(
    segments: &[(u64, Vec<u8>)],
    is_big_endian: bool,
    memory: &Memory,
    contents: &mut DeclaredWords,
) -> Result<(), String> {
    if !memory.width.is_multiple_of(8) {
        return Err(format!("it is of bytes, and a word has {} bits", memory.width));
    }
    let bytes_in_word = memory.width / 8;
    let size = (memory.words * bytes_in_word) as u64;
    let lowest = segments.iter().map(|segment| segment.0).min().unwrap_or(0);
    let base = lowest - lowest % size.next_power_of_two();
    for (address, bytes) in segments {
        let end = (address - base).saturating_add(bytes.len() as u64);
        if end > size {
            return Err(format!("it needs {end} bytes from address {base:#x}, and there are {size}"));
        }
        let (mut offset, mut bytes) = ((address - base) as usize, &bytes[..]);
        while !bytes.is_empty() {
            let address = memory.word_addresses().start + (offset / bytes_in_word) as i64;
            // The rest of a word that the image only begins or ends is 0.
            let mut word: Vec<Logic> = contents.get(address).map(|bit| (bit == Logic::One).into()).collect();
            let (own, rest) = bytes.split_at(bytes.len().min(bytes_in_word - offset % bytes_in_word));
            for (lane, byte) in (offset % bytes_in_word..).zip(own) {
                let lane = if is_big_endian { bytes_in_word - 1 - lane } else { lane };
                (0..8).for_each(|bit| word[8 * lane + bit] = (byte >> bit & 1 == 1).into());
            }
            contents.set(address, &word);
            (offset, bytes) = (offset + own.len(), rest);
        }
    }
    Ok(())
}
