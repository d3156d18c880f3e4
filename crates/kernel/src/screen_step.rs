//! How the threads share the screening of one window.

use std::ops::Range;
use std::sync::Mutex;

use stuckat_core::{RunError, Settings, lock};

use crate::program::Program;
use crate::screen::{Draft, DraftBlocks, Screen, ScreenBlocks};
use crate::simd::dispatch;
use crate::simulators::Simulators;
use crate::trace::{BLOCK, Span, Trace};
use crate::watch::Watch;

/// A shorter draft would leave most of its marks to be spread in order.
const FEWEST_BLOCKS: usize = 4;

pub(crate) struct WindowStep<'a> {
    pub(crate) program: &'a Program,
    pub(crate) settings: Settings,
    pub(crate) window: &'a Trace,
    /// Whether spare threads should work out the escapes, for the faults that follow.
    pub(crate) finds_escapes: bool,
}

enum Task<'a> {
    /// Pieces in order from the last, each with its drafts.
    Screen(Vec<(Range<usize>, Vec<Draft>)>),
    Draft(Range<usize>, Vec<Draft>),
    Watch,
    Escapes(Span<'a>),
}

impl<'a> WindowStep<'a> {
    /// First the last piece is screened while the others are drafted. Then the screen goes on through the drafts.
    pub(crate) fn run(
        &self,
        screen: &mut Screen<'_>,
        watch: &mut Watch<'_>,
        simulators: &Simulators<'_>,
    ) -> Result<(), RunError> {
        let (screen, watch) = (Mutex::new(screen), Mutex::new(watch));
        let run = |tasks: &mut [Task<'a>]| {
            simulators.for_each(tasks, |simulator, task| match task {
                Task::Screen(pieces) => pieces.drain(..).for_each(|(vectors, drafts)| {
                    let blocks =
                        ScreenBlocks { screen: &mut lock(&screen), trace: self.window, vectors, drafts: &drafts };
                    dispatch(self.settings.simd, blocks);
                }),
                Task::Draft(vectors, drafts) => {
                    *drafts = dispatch(self.settings.simd, DraftBlocks(self.program, self.window, vectors.clone()));
                }
                Task::Watch => lock(&watch).see(self.window),
                Task::Escapes(span) => _ = simulator.complete(span),
            })
        };
        let mut pieces = self.pieces(simulators.threads()).rev();
        let mut first = vec![Task::Screen(pieces.next().into_iter().map(|last| (last, Vec::new())).collect())];
        first.extend(pieces.map(|piece| Task::Draft(piece, Vec::new())));
        run(&mut first)?;

        let drafted = |task| if let Task::Draft(piece, drafts) = task { Some((piece, drafts)) } else { None };
        let mut second = vec![Task::Screen(first.into_iter().filter_map(drafted).collect()), Task::Watch];
        if self.finds_escapes && simulators.threads() > 1 {
            second.extend(self.window.spans(self.window.vectors()).map(Task::Escapes));
        }
        run(&mut second)
    }

    fn pieces(&self, threads: usize) -> impl DoubleEndedIterator<Item = Range<usize>> {
        let (vectors, blocks) = (self.window.vectors(), self.window.block_count());
        let count = threads.min(blocks / FEWEST_BLOCKS).max(1);
        let cut = move |piece: usize| vectors.end.min(vectors.start + blocks * piece / count * BLOCK);
        (0..count).map(move |piece| cut(piece)..cut(piece + 1))
    }
}
