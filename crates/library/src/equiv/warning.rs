use std::fmt;

use stuckat_equiv::{Matching, Pair, Start};
use stuckat_formats::{Clock, Printable};
use stuckat_report::Thousands;

use super::options::Options;
use super::side::Side;

/// A way in which the verdict says less than it may seem to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// The clocks have different names or edges. The check sees only cycles, so it takes them to be the same.
    #[non_exhaustive]
    OtherClock {
        /// Each circuit's label.
        labels: [String; 2],
        /// Each circuit's clock.
        clocks: [Clock; 2],
    },
    /// Any start state was asked for, but some flip-flops have no namesake, so each was checked from one value only.
    #[non_exhaustive]
    Unpaired {
        /// The pairs of flip-flops that have the same name.
        paired: usize,
        /// The flip-flops, of both circuits together, that were checked from one value.
        fixed: usize,
    },
}

impl Warning {
    pub(super) fn unpaired(pair: &Pair<'_>, options: &Options) -> Option<Self> {
        let fixed = pair.fixed_flip_flops();
        (options.start == Start::Any && fixed > 0)
            .then(|| Self::Unpaired { paired: pair.shared_flip_flops().len(), fixed })
    }

    pub(super) fn other_clock(sides: &[Side<'_>; 2], options: &Options) -> Option<Self> {
        let [first, second] = [sides[0].clock()?, sides[1].clock()?];
        let has_other_name = options.matching == Matching::Name && first.name != second.name;
        (has_other_name || first.rising != second.rising).then(|| Self::OtherClock {
            labels: sides.each_ref().map(|side| side.label.clone()),
            clocks: [first.clone(), second.clone()],
        })
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OtherClock { labels, clocks } => {
                let [first, second] = [0, 1].map(|side| {
                    let edge = if clocks[side].rising { "rises" } else { "falls" };
                    format!("{} acts when `{}` {edge}", Printable(&labels[side]), Printable(&clocks[side].name))
                });
                write!(f, "{first}, and {second}; the verdict takes these to be the same event")
            }
            Self::Unpaired { paired: 0, fixed } => write!(
                f,
                "--init any: no flip-flop was paired, since none has a namesake, so for {} of them only the zero start \
                 (or the declared one) is checked",
                Thousands(*fixed)
            ),
            Self::Unpaired { fixed, .. } => write!(
                f,
                "--init any: some flip-flops were not paired, since they have no namesake, so for {} of them only the \
                 zero start (or the declared one) is checked",
                Thousands(*fixed)
            ),
        }
    }
}
