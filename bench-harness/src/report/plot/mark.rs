//! The colour and marker of a series. A scheme or a set structure has the same ones in every plot of every run.

use plotters::style::RGBColor;

/// Told apart by readers with any common colour blindness, as far as eleven colours can be. The markers do the rest.
const COLOURS: [u32; 11] =
    [0x555555, 0x000000, 0xe69f00, 0x0072b2, 0x009e73, 0xcc79a7, 0x882255, 0xd55e00, 0x999933, 0x56b4e9, 0x332288];

/// Each marker's corners, in pixels from its middle.
const OUTLINES: [&[(i32, i32)]; 7] = [
    &[(0, -6), (6, 0), (0, 6), (-6, 0)],
    &[(-5, -5), (6, 0), (-5, 5)],
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(-2, -5), (2, -5), (5, -2), (5, 2), (2, 5), (-2, 5), (-5, 2), (-5, -2)],
    &[(0, -7), (2, -2), (7, 0), (2, 2), (0, 7), (-2, 2), (-7, 0), (-2, -2)],
    &[(-5, -4), (5, -4), (0, 6)],
    &[(-5, 4), (5, 4), (0, -6)],
];

/// The numbers of colours and markers have no common factor, so this many marks differ.
const MARKS: usize = COLOURS.len() * OUTLINES.len();

/// The plain numbering starts past grey and black.
const FIRST_BRIGHT: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mark(usize);

impl Mark {
    /// For what is neither a scheme nor a set structure.
    pub(crate) fn numbered(number: usize) -> Self {
        Self(FIRST_BRIGHT + number)
    }

    pub(crate) fn of_scheme(name: &str) -> Self {
        Self::among(stuckat::schemes().iter().map(|scheme| scheme.name()), name)
    }

    pub(crate) fn of_sets(name: &str) -> Self {
        Self::numbered(Self::among(stuckat::engines::deductive().iter().map(|engine| engine.sets()), name).0)
    }

    /// A name that is not built in gets one of the other marks, by its letters.
    fn among<'a>(mut built_in: impl ExactSizeIterator<Item = &'a str>, name: &str) -> Self {
        let taken = built_in.len();
        let by_letters = name.bytes().fold(0, |sum, byte| (31 * sum + usize::from(byte)) % (MARKS - taken));
        Self(built_in.position(|known| known == name).unwrap_or(taken + by_letters))
    }

    pub(super) fn colour(self) -> RGBColor {
        let [_, red, green, blue] = COLOURS[self.0 % COLOURS.len()].to_be_bytes();
        RGBColor(red, green, blue)
    }

    pub(super) fn outline(self) -> &'static [(i32, i32)] {
        OUTLINES[self.0 % OUTLINES.len()]
    }
}
