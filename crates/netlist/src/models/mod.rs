//! Faults of every model: stuck-at faults, transition faults and upsets.

mod collapse;
mod lists;
mod names;
mod table;

pub use self::table::FaultTable;
use crate::{Fault, Line, NetId};

/// What kind of defect is simulated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FaultModel {
    /// A line holds one value.
    #[default]
    StuckAt,
    /// A line rises, or falls, one observation late.
    Transition,
    /// A flip-flop or a latch is inverted once.
    Upset,
}

impl FaultModel {
    /// Every model.
    pub const ALL: &[Self] = &[Self::StuckAt, Self::Transition, Self::Upset];

    /// The word that `--fault-model` takes and reports show.
    pub fn name(self) -> &'static str {
        match self {
            Self::StuckAt => "stuck-at",
            Self::Transition => "transition",
            Self::Upset => "upset",
        }
    }
}

/// A fault of any model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AnyFault {
    /// `G5 /1`.
    StuckAt(Fault),
    /// `G5 /R` or `G5 /F`. A line that is slow to rise is its driver's value AND what that driver gave at the
    /// observation before. One that is slow to fall is their OR.
    Transition {
        /// Where it sits.
        line: Line,
        /// Whether it is slow to fall, and not to rise.
        falls: bool,
    },
    /// `r3 @120`. The element is inverted just before that vector is observed. X stays X.
    Upset {
        /// The flip-flop or latch.
        storage: NetId,
        /// The vector, counted from 0. Names count from 1.
        vector: u32,
    },
}

impl AnyFault {
    /// Its model.
    pub fn model(self) -> FaultModel {
        match self {
            Self::StuckAt(_) => FaultModel::StuckAt,
            Self::Transition { .. } => FaultModel::Transition,
            Self::Upset { .. } => FaultModel::Upset,
        }
    }

    /// The stuck-at fault that marks its place. For a transition fault, that has the value which the line keeps too long.
    #[doc(hidden)]
    pub fn carrier(self) -> Fault {
        match self {
            Self::StuckAt(fault) => fault,
            Self::Transition { line, falls } => Fault { line, stuck_at: falls },
            Self::Upset { storage, .. } => Fault { line: Line::Net(storage), stuck_at: false },
        }
    }
}

impl From<Fault> for AnyFault {
    fn from(fault: Fault) -> Self {
        Self::StuckAt(fault)
    }
}
