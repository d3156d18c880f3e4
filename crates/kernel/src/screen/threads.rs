//! How the threads share the support screen of each window.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use stuckat_core::{Executor, RunError, Simd, for_each_item, lock};

use super::escape::escapes;
use super::marker::Marker;
use super::support::{BackwardPass, PreMarkBlocks, PreMarked, ScreenBlocks};
use crate::good::{BLOCK, Block, Trace, ValuesSeen};
use crate::program::{Program, Site};
use crate::simd::dispatch;

/// A shorter piece would leave most of its marks to be spread in order.
const FEWEST_BLOCKS_IN_PIECE: usize = 4;

/// Finds, for each fault, the vector after which the test cannot observe it. Give it the windows from last to first.
pub struct SupportScreen {
    program: Arc<Program>,
    simd: Simd,
    pass: BackwardPass,
    spare_markers: Mutex<Vec<Marker>>,
}

/// Consecutive blocks of a window.
struct Piece {
    vectors: Range<usize>,
    pre_marked: Vec<PreMarked>,
}

enum Task<'a> {
    /// Takes the pass through the pieces, in order.
    Screen(&'a mut BackwardPass, &'a [Piece]),
    PreMark(&'a mut Piece),
    SeeValues(&'a mut ValuesSeen),
    FindEscapes(&'a Block),
}

impl SupportScreen {
    /// A screen for those faults.
    pub fn new(program: &Arc<Program>, sites: impl Iterator<Item = Site>, simd: Simd, threads: usize) -> Self {
        // Two markers are made now, while the good circuit is being simulated. Any more are made when they are needed.
        let spare_markers = Mutex::new((0..threads.min(2)).map(|_| Marker::new(program)).collect());
        Self { program: Arc::clone(program), simd, pass: BackwardPass::new(program, sites), spare_markers }
    }

    /// Whether earlier windows could still change a result.
    pub fn is_open(&self) -> bool {
        self.pass.is_open()
    }

    /// If the fault has the good state at this vector or a later one, the rest of the test cannot observe it.
    /// It is 0 for a fault that the test cannot observe at all.
    pub fn observable_until(&self, site: Site) -> u32 {
        self.pass.observable_until(site)
    }

    /// Screens the window before the last one that it was given.
    ///
    /// First the window's last piece is screened, while other threads pre-mark the rest. Then one thread finishes those
    /// in order. Meanwhile the others show the window to `values`, and run the escape screen if it is the test's first
    /// window, which the faults need next.
    pub fn screen_window(
        &mut self,
        window: &Trace,
        values: Option<&mut ValuesSeen>,
        executor: &dyn Executor,
    ) -> Result<(), RunError> {
        let Self { program, simd, pass, spare_markers } = self;
        let run = |tasks: &mut [Task<'_>]| {
            for_each_item(executor, tasks, |_, task| {
                let spare = lock(spare_markers).pop();
                let mut marker = spare.unwrap_or_else(|| Marker::new(program));
                task.run(program, window, &mut marker, *simd);
                lock(spare_markers).push(marker);
            })
        };
        let mut pieces = pieces_from_last(window.vectors(), executor.threads());
        let (last, earlier) = pieces.split_at_mut(1);

        let mut tasks = vec![Task::Screen(pass, last)];
        tasks.extend(earlier.iter_mut().map(Task::PreMark));
        run(&mut tasks)?;

        let mut tasks = vec![Task::Screen(pass, earlier)];
        tasks.extend(values.map(Task::SeeValues));
        if window.vectors().start == 0 && executor.threads() > 1 {
            tasks.extend(window.spans(window.vectors()).map(|span| Task::FindEscapes(span.block)));
        }
        run(&mut tasks)
    }
}

impl Task<'_> {
    fn run(&mut self, program: &Program, trace: &Trace, marker: &mut Marker, simd: Simd) {
        match self {
            Self::Screen(pass, pieces) => {
                for Piece { vectors, pre_marked } in *pieces {
                    dispatch(simd, ScreenBlocks { program, pass, marker, trace, vectors: vectors.clone(), pre_marked });
                }
            }
            Self::PreMark(piece) => {
                piece.pre_marked =
                    dispatch(simd, PreMarkBlocks { program, marker, trace, vectors: piece.vectors.clone() });
            }
            Self::SeeValues(values) => values.see(program, trace),
            Self::FindEscapes(block) => _ = escapes(program, block, marker.cleared_marks(), simd),
        }
    }
}

fn pieces_from_last(vectors: Range<usize>, threads: usize) -> Vec<Piece> {
    let blocks = vectors.len().div_ceil(BLOCK);
    let count = threads.min(blocks / FEWEST_BLOCKS_IN_PIECE).max(1);
    let edge = |piece: usize| vectors.end.min(vectors.start + blocks * piece / count * BLOCK);
    (0..count).rev().map(|piece| Piece { vectors: edge(piece)..edge(piece + 1), pre_marked: Vec::new() }).collect()
}
