//! The files that fill a memory: those of `$readmemh`, plain binaries and ELF files.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use object::read::elf::{FileHeader, ProgramHeader};
use object::{Endianness, FileKind, elf};
use stuckat_design::{HexWords, Image};

use crate::error::{ReadError, excerpt};
use crate::input::Input;
use crate::limits::{IMAGE_BYTES, MEMORY_BITS};
use crate::source::Source;

/// Reads an image. ELF is told by its first bytes, and a plain binary by the extension `.bin`.
pub(crate) fn read_image(path: &Path) -> Result<Image, ReadError> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(IMAGE_BYTES + 1).read_to_end(&mut bytes));
    read.map_err(|error| ReadError::new(path.display(), None, error))?;
    parse_image(&path.display().to_string(), bytes)
}

/// The image in the bytes of a file of that name.
pub fn parse_image(name: &str, bytes: Vec<u8>) -> Result<Image, ReadError> {
    let error = |cause: &str| ReadError::new(name, None, cause);
    let image = if bytes.len() as u64 > IMAGE_BYTES {
        return Err(error(&format!("the file is past the limit of {} MiB for an image", IMAGE_BYTES >> 20)));
    } else if bytes.starts_with(b"\x7fELF") {
        let image = match FileKind::parse(&*bytes) {
            Ok(FileKind::Elf64) => elf_image::<elf::FileHeader64<Endianness>>(&bytes),
            _ => elf_image::<elf::FileHeader32<Endianness>>(&bytes),
        };
        image.map_err(|cause| error(&format!("the ELF file cannot be read: {cause}")))?
    } else if name.to_ascii_lowercase().ends_with(".bin") {
        Image::Bytes { segments: vec![(0, bytes)], is_big_endian: false }
    } else {
        let source = Input::from_bytes(name, bytes)?.into_source();
        let advised =
            |error: ReadError| ReadError { cause: error.cause + "; a binary image needs a .bin name", ..error };
        Image::Words(hex_words(&source.map_err(advised)?)?)
    };
    let is_empty = match &image {
        Image::Words(words) => words.bits() == 0,
        Image::Bytes { segments, .. } => segments.iter().all(|segment| segment.1.is_empty()),
    };
    if is_empty { Err(error("the file holds nothing to load")) } else { Ok(image) }
}

/// The bytes that the file has for its loaded segments, at their physical addresses.
fn elf_image<Header: FileHeader<Endian = Endianness>>(bytes: &[u8]) -> Result<Image, String> {
    let header = Header::parse(bytes).map_err(|error| error.to_string())?;
    let endian = header.endian().map_err(|error| error.to_string())?;
    let headers = header.program_headers(endian, bytes).map_err(|error| error.to_string())?;
    let mut segments = Vec::new();
    let mut bytes_left = IMAGE_BYTES;
    for segment in headers.iter().filter(|segment| segment.p_type(endian) == elf::PT_LOAD) {
        let data = segment.data(endian, bytes).map_err(|()| "a segment lies outside the file")?;
        bytes_left = bytes_left.checked_sub(data.len() as u64).ok_or("its segments are past the limit for an image")?;
        segments.extend((!data.is_empty()).then(|| (segment.p_paddr(endian).into(), data.to_vec())));
    }
    Ok(Image::Bytes { segments, is_big_endian: header.is_big_endian() })
}

fn hex_words(source: &Source) -> Result<HexWords, ReadError> {
    let mut words = HexWords::default();
    let mut address = None;
    let mut open_comment = None;
    for (line, text) in source.lines() {
        for word in outside_comments(text, line, &mut open_comment).into_iter().flat_map(str::split_ascii_whitespace) {
            let wrong = |wanted: &str| source.error(line, format!("expected {wanted}, but found `{}`", excerpt(word)));
            if let Some(digits) = word.strip_prefix('@') {
                address = Some(u64::from_str_radix(&digits.replace('_', ""), 16).map_err(|_| wrong("an address"))?);
            } else if word.starts_with(':') {
                return Err(source.error(line, "this is Intel HEX: convert it with `objcopy -I ihex -O binary`"));
            } else if words.bits() + 4 * word.len() as u64 > MEMORY_BITS {
                return Err(source.error(line, format!("the image is past the limit of {MEMORY_BITS} bits")));
            } else {
                let digits = hex_digits(word).ok_or_else(|| wrong("a hexadecimal word"))?;
                words.push(address.take(), &digits, line);
            }
        }
    }
    open_comment.map_or(Ok(words), |line| Err(source.error(line, "the comment never ends")))
}

/// The parts of a line that are in no comment. `open_comment` has the line on which an unended `/*` stands.
fn outside_comments<'a>(mut text: &'a str, line: usize, open_comment: &mut Option<usize>) -> Vec<&'a str> {
    let mut parts = Vec::new();
    loop {
        if open_comment.is_some() {
            let Some((_, rest)) = text.split_once("*/") else { return parts };
            *open_comment = None;
            text = rest;
        }
        let start = text.as_bytes().windows(2).position(|pair| pair == b"//" || pair == b"/*");
        let (before, comment) = text.split_at(start.unwrap_or(text.len()));
        parts.push(before);
        let Some(rest) = comment.strip_prefix("/*") else { return parts };
        *open_comment = Some(line);
        text = rest;
    }
}

/// The digits of a word, from the lowest. `0x1f` is refused, since Verilog would take its x for a digit.
fn hex_digits(word: &str) -> Option<Vec<Option<u8>>> {
    let value = |digit: char| if "xXzZ?".contains(digit) { Some(None) } else { Some(Some(digit.to_digit(16)? as u8)) };
    let digits: Vec<_> = word.chars().rev().filter(|&digit| digit != '_').map(value).collect::<Option<_>>()?;
    let is_of_c = word.strip_prefix("0x").is_some_and(|rest| rest.len() > 1 && u128::from_str_radix(rest, 16).is_ok());
    (!digits.is_empty() && !is_of_c).then_some(digits)
}
