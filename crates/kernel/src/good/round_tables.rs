//! Tables about some vectors of a trace, which all the groups of a round share.

use std::any::{Any, TypeId};
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use stuckat_core::lock;

/// Threads are seldom more rounds apart than this.
const KEPT: usize = 16;

type Entry = Arc<OnceLock<Arc<dyn Any + Send + Sync>>>;

/// Whichever thread first needs a table makes it for all. A clone starts with none.
#[derive(Debug, Default)]
pub(crate) struct RoundTables(Mutex<VecDeque<(TypeId, Range<usize>, Entry)>>);

impl RoundTables {
    pub(crate) fn get<T: Any + Send + Sync>(&self, round: Range<usize>, make: impl FnOnce() -> T) -> Arc<T> {
        let entry = self.entry(TypeId::of::<T>(), round);
        Arc::clone(entry.get_or_init(|| Arc::new(make()))).downcast().expect("an entry has the type of its key")
    }

    fn entry(&self, table: TypeId, round: Range<usize>) -> Entry {
        let mut entries = lock(&self.0);
        if let Some((_, _, entry)) = entries.iter().find(|entry| entry.0 == table && entry.1 == round) {
            return Arc::clone(entry);
        }
        let entry = Entry::default();
        entries.truncate(KEPT - 1);
        entries.push_front((table, round, Arc::clone(&entry)));
        entry
    }
}

impl Clone for RoundTables {
    fn clone(&self) -> Self {
        Self::default()
    }
}
