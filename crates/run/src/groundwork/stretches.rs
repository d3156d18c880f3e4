//! The support screen's way through a test: from the last stretch to the first, each in parts for the threads.

use std::ops::Range;

use stuckat_kernel::program::Program;
use stuckat_kernel::screen::{SupportPart, SupportScreen};

/// Shorter parts cut more paths, and so rule out fewer faults.
const MOST_PARTS: usize = 16;

/// The windows of each part, for each stretch that is left. The last stretch is in hand.
pub(super) fn cut_test(program: &Program, windows: usize, window_len: usize, threads: usize) -> Vec<Vec<Range<usize>>> {
    // With two parts for each thread, the first ones have a pass while the good circuit is still on its way.
    let most_parts = if threads == 1 { 1 } else { MOST_PARTS.min(2 * threads) };
    let most_windows = (SupportScreen::longest_stretch(program, most_parts) / window_len).max(1);
    let cut = |whole: Range<usize>, count: usize| {
        (0..count).map(move |at| whole.start + whole.len() * at / count..whole.start + whole.len() * (at + 1) / count)
    };
    let parts_of = |stretch: Range<usize>| cut(stretch.clone(), most_parts.min(stretch.len())).collect();
    cut(0..windows, windows.div_ceil(most_windows)).map(parts_of).collect()
}

pub(super) struct Stretches {
    screen: SupportScreen,
    left: Vec<Vec<Range<usize>>>,
    /// Those of the stretch in hand. One that a thread has taken leaves its place empty.
    parts: Vec<Option<SupportPart>>,
}

impl Stretches {
    pub(super) fn new(screen: SupportScreen, left: Vec<Vec<Range<usize>>>) -> Self {
        let mut stretches = Self { screen, left, parts: Vec::new() };
        stretches.begin_next();
        stretches
    }

    fn begin_next(&mut self) {
        if !self.screen.is_open() {
            self.left.clear();
        }
        self.parts = self.screen.begin_stretch(self.left.last().map_or(0, Vec::len)).into_iter().map(Some).collect();
    }

    pub(super) fn is_done(&self) -> bool {
        self.left.is_empty()
    }

    pub(super) fn into_screen(self) -> SupportScreen {
        self.screen
    }

    /// The windows of each part that has not been given them yet.
    pub(super) fn awaited(&self) -> impl Iterator<Item = Range<usize>> {
        let parts = self.parts.iter().zip(self.left.last().into_iter().flatten());
        parts
            .filter(|(part, _)| part.as_ref().is_some_and(|part| !part.has_windows()))
            .map(|(_, windows)| windows.clone())
    }

    /// A part that can go on, with its place and the windows that it must first be given.
    pub(super) fn take_part(
        &mut self,
        are_there: impl Fn(Range<usize>) -> bool,
    ) -> Option<(usize, SupportPart, Range<usize>)> {
        self.parts.iter_mut().zip(self.left.last()?).enumerate().find_map(|(place, (part, windows))| {
            let needed = if part.as_ref()?.has_windows() { 0..0 } else { windows.clone() };
            Some((place, part.take_if(|part| !part.has_ended_pass() && are_there(needed.clone()))?, needed))
        })
    }

    /// Takes a part back, and ends the pass if it was the last to be through.
    pub(super) fn put_back(&mut self, place: usize, part: SupportPart) {
        self.parts[place] = Some(part);
        if !self.parts.iter().all(|part| part.as_ref().is_some_and(SupportPart::has_ended_pass)) {
            return;
        }
        let mut parts: Vec<_> = self.parts.drain(..).flatten().collect();
        if self.screen.end_pass(&mut parts) {
            drop(parts);
            self.left.pop();
            self.begin_next();
        } else {
            self.parts.extend(parts.into_iter().map(Some));
        }
    }
}
