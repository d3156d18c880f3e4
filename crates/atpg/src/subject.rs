//! What a search is about.

use stuckat_anneal::Sequence;
use stuckat_core::Settings;
use stuckat_run::Model;

use crate::options::Options;

/// What stays the same throughout a search.
pub(crate) struct Subject<'a> {
    pub(crate) model: Model,
    pub(crate) settings: Settings,
    pub(crate) options: &'a Options,
}

impl Subject<'_> {
    /// Gives the held inputs their values.
    pub(crate) fn constrained(&self, mut sequence: Sequence) -> Sequence {
        for &(column, value) in &self.options.held {
            (0..sequence.len()).for_each(|vector| sequence.set(vector, column, value));
        }
        sequence
    }
}
