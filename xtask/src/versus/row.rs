//! What the runs of one case came to.

use super::case::Case;
use crate::process::Counts;

#[derive(Clone, Copy)]
pub struct Run {
    pub seconds: f64,
    pub good_seconds: Option<f64>,
    pub peak_megabytes: f64,
    pub counts: Counts,
}

/// The runs of one program in one variant. There are none if it had no part in the case.
#[derive(Clone, Default)]
pub struct Runs(pub Vec<Run>);

impl Runs {
    pub fn seconds(&self) -> Option<f64> {
        median(self.0.iter().map(|run| run.seconds))
    }

    pub fn good_seconds(&self) -> Option<f64> {
        median(self.0.iter().filter_map(|run| run.good_seconds))
    }

    pub fn total_seconds(&self) -> f64 {
        self.0.iter().map(|run| run.seconds).sum()
    }

    pub fn peak_megabytes(&self) -> Option<f64> {
        self.0.iter().map(|run| run.peak_megabytes).reduce(f64::max)
    }

    /// Their time over that of the others.
    pub fn over(&self, others: &Self) -> Option<f64> {
        Some(self.seconds()? / others.seconds()?)
    }

    /// The first run with other counts than these, and its number from 1.
    pub fn first_to_differ(&self, counts: Counts) -> Option<(usize, Counts)> {
        (1..).zip(self.0.iter().map(|run| run.counts)).find(|(_, found)| !found.agree_with(counts))
    }
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    Some(values[values.len().checked_sub(1)? / 2].midpoint(values[values.len() / 2]))
}

/// A program that ours is set beside.
#[derive(Clone, Copy)]
pub enum Peer {
    Hope,
    Baseline,
}

impl Peer {
    pub const ALL: [Self; 2] = [Self::Hope, Self::Baseline];

    pub fn name(self) -> &'static str {
        match self {
            Self::Hope => "HOPE",
            Self::Baseline => "Baseline",
        }
    }
}

pub struct Row {
    pub case: Case,
    /// One for each variant, and each has run.
    pub ours: Vec<Runs>,
    pub hope: Runs,
    pub baseline: Runs,
}

impl Row {
    pub fn peer(&self, peer: Peer) -> &Runs {
        match peer {
            Peer::Hope => &self.hope,
            Peer::Baseline => &self.baseline,
        }
    }

    /// The counts of our first run, which every other run is held to.
    pub fn counts(&self) -> Counts {
        self.ours[0].0[0].counts
    }

    pub fn agrees(&self) -> bool {
        self.ours.iter().chain([&self.hope, &self.baseline]).all(|runs| runs.first_to_differ(self.counts()).is_none())
    }
}
