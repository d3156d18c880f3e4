//! A line's number also says which file it is in, so that a design from several files needs no other kind of place.

const FILE_SHIFT: u32 = usize::BITS / 4 * 3;

/// The number that stands for a line of a file. Files count from 0, so the lines of the first are themselves.
/// Line 0 is the file as a whole.
pub fn in_file(file: usize, line: usize) -> usize {
    file << FILE_SHIFT | line
}

/// The file that such a number is in.
pub fn file_of(line: usize) -> usize {
    line >> FILE_SHIFT
}

/// The line that it is there.
pub fn within_file(line: usize) -> usize {
    line & ((1 << FILE_SHIFT) - 1)
}
