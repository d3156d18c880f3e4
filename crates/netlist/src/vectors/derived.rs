//! Rows that are worked out from others when they are needed.

use std::fmt;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::packed::words_in_row;
use super::{PackedRow, RowStore, Vectors};
use crate::Logic;

struct Derived<F> {
    source: Vectors,
    width: usize,
    value: F,
}

impl Vectors {
    /// As many rows of another width. `value` gives each value from its row's number, that row here, and its column.
    #[doc(hidden)]
    #[must_use]
    pub fn derived<F>(self, width: usize, value: F) -> Self
    where
        F: Fn(usize, PackedRow<'_>, usize) -> Logic + Send + Sync + UnwindSafe + RefUnwindSafe + 'static,
    {
        Self::stored(width, self.len(), Arc::new(Derived { source: self, width, value }))
    }

    /// The rows with a further column, whose value follows from the row's number.
    pub(crate) fn with_column<F>(self, value: F) -> Self
    where
        F: Fn(usize) -> Logic + Send + Sync + UnwindSafe + RefUnwindSafe + 'static,
    {
        let last = self.width();
        self.derived(last + 1, move |number, row, column| if column == last { value(number) } else { row.get(column) })
    }
}

impl<F> RowStore for Derived<F>
where
    F: Fn(usize, PackedRow<'_>, usize) -> Logic + Send + Sync + UnwindSafe + RefUnwindSafe,
{
    fn read(&self, rows: Range<usize>, words: &mut [u64]) {
        words.fill(0);
        let (sources, size) = (self.source.packed_rows(rows.clone()), words_in_row(self.width));
        for ((row, source), words) in rows.zip(sources.iter()).zip(words.chunks_exact_mut(size.max(1))) {
            let (ones, unknowns) = words.split_at_mut(size / 2);
            for column in 0..self.width {
                let value = (self.value)(row, source, column);
                ones[column / 64] |= u64::from(value == Logic::One) << (column % 64);
                unknowns[column / 64] |= u64::from(value == Logic::X) << (column % 64);
            }
        }
    }
}

impl<F> fmt::Debug for Derived<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Derived").field("source", &self.source).finish_non_exhaustive()
    }
}
