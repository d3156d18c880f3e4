use std::fmt;

use stuckat_equiv::Matching;
use stuckat_formats::{Clock, Printable};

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
}

impl Warning {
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
        }
    }
}
