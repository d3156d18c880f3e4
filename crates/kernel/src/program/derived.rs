//! Tables that later modules derive from a program. Not every job needs them all.

use std::any::Any;
use std::sync::{Arc, OnceLock};

/// Where each table is kept.
#[derive(Clone, Copy)]
pub(crate) enum Table {
    NextState,
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "only that processor has the instructions"))]
    Shuffles,
    Sweep,
    EventGates,
    Cones,
    WholeOnOneRail,
    WholeOnTwoRails,
}

/// Whichever thread first needs a table makes it for all.
#[derive(Clone, Debug, Default)]
pub(crate) struct DerivedTables([OnceLock<Arc<dyn Any + Send + Sync>>; 7]);

impl DerivedTables {
    #[inline]
    pub(crate) fn get<T: Any + Send + Sync>(&self, table: Table, make: impl FnOnce() -> T) -> &T {
        self.0[table as usize].get_or_init(|| Arc::new(make())).downcast_ref().expect("a table has one type")
    }
}

// A table never changes once it is made, so a panic cannot leave one half changed.
impl std::panic::RefUnwindSafe for DerivedTables {}
impl std::panic::UnwindSafe for DerivedTables {}
