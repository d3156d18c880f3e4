//! How the threads share the screening of each window.

use std::ops::Range;
use std::sync::Mutex;

use stuckat_core::{Executor, RunError, Simd, lock};

use crate::escape::FindEscapes;
use crate::marker::Marker;
use crate::program::{Program, Site};
use crate::screen::{Draft, DraftBlocks, Screen, ScreenBlocks};
use crate::simd::dispatch;
use crate::trace::{BLOCK, Span, Trace};
use crate::watch::Watch;

/// A shorter draft would leave most of its marks to be spread in order.
const FEWEST_BLOCKS: usize = 4;

/// A screen, with the memory that its threads work in.
pub(crate) struct Screening<'a> {
    program: &'a Program,
    simd: Simd,
    pub(crate) screen: Screen<'a>,
    spare_markers: Mutex<Vec<Marker<'a>>>,
}

enum Task<'t> {
    /// Pieces in order from the last, each with its drafts.
    Screen(Vec<(Range<usize>, Vec<Draft>)>),
    Draft(Range<usize>, Vec<Draft>),
    Watch,
    Escapes(Span<'t>),
}

impl<'a> Screening<'a> {
    /// Makes that many markers now. Any more are made when they are needed.
    pub(crate) fn new(program: &'a Program, sites: &[Site], simd: Simd, markers: usize) -> Self {
        let spare_markers = Mutex::new((0..markers).map(|_| Marker::new(program)).collect());
        Self { program, simd, screen: Screen::new(program, sites), spare_markers }
    }

    /// First the window's last piece is screened while the others are drafted. Then the screen goes on through the
    /// drafts, while spare threads work out the escapes if those are wanted.
    pub(crate) fn screen_window<'t>(
        &mut self,
        window: &'t Trace,
        watch: &mut Watch<'_>,
        wants_escapes: bool,
        executor: &dyn Executor,
    ) -> Result<(), RunError> {
        let Self { program, simd, ref spare_markers, .. } = *self;
        let (screen, watch) = (Mutex::new(&mut self.screen), Mutex::new(watch));
        let work = |task: &mut Task<'t>, marker: &mut Marker<'a>| match task {
            Task::Screen(pieces) => pieces.drain(..).for_each(|(vectors, drafts)| {
                dispatch(
                    simd,
                    ScreenBlocks { screen: &mut lock(&screen), marker, trace: window, vectors, drafts: &drafts },
                );
            }),
            Task::Draft(vectors, drafts) => {
                *drafts = dispatch(simd, DraftBlocks { program, marker, trace: window, vectors: vectors.clone() });
            }
            Task::Watch => lock(&watch).see(window),
            Task::Escapes(span) => {
                let find = FindEscapes { program, rails: span.block.rails(program), marks: marker.clear_marks() };
                span.block.escapes.get_or_init(|| dispatch(simd, find));
            }
        };
        let run = |tasks: &mut [Task<'t>]| {
            let tasks: Vec<_> = tasks.iter_mut().map(Mutex::new).collect();
            executor.tasks(tasks.len(), &|_, index| {
                let spare = lock(spare_markers).pop();
                let mut marker = spare.unwrap_or_else(|| Marker::new(program));
                work(&mut lock(&tasks[index]), &mut marker);
                lock(spare_markers).push(marker);
            })
        };

        let mut pieces = pieces(window, executor.threads()).rev();
        let mut first = vec![Task::Screen(pieces.next().into_iter().map(|last| (last, Vec::new())).collect())];
        first.extend(pieces.map(|piece| Task::Draft(piece, Vec::new())));
        run(&mut first)?;

        let drafted = |task| if let Task::Draft(piece, drafts) = task { Some((piece, drafts)) } else { None };
        let mut second = vec![Task::Screen(first.into_iter().filter_map(drafted).collect()), Task::Watch];
        if wants_escapes && executor.threads() > 1 {
            second.extend(window.spans(window.vectors()).map(Task::Escapes));
        }
        run(&mut second)
    }
}

fn pieces(window: &Trace, threads: usize) -> impl DoubleEndedIterator<Item = Range<usize>> {
    let (vectors, blocks) = (window.vectors(), window.block_count());
    let count = threads.min(blocks / FEWEST_BLOCKS).max(1);
    let cut = move |piece: usize| vectors.end.min(vectors.start + blocks * piece / count * BLOCK);
    (0..count).map(move |piece| cut(piece)..cut(piece + 1))
}
