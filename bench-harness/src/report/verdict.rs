//! What a section found, for the index and the terminal.

use crate::statistics::Estimate;

/// A figure of ours may fall this far short of a paper's, and still count.
const TOLERANCE: f64 = 0.1;

/// The index states the rule of [`Finding`] in these words.
pub(super) const RULE: &str = "A claim is *reproduced* if our whole interval reaches nine tenths of the paper's \
    figure, or lies within the range that the row names. It is *not reproduced* if none of the interval does, and \
    *undecided* if a part does.";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    Reproduced,
    NotReproduced,
    Undecided,
    NotMeasured,
}

impl Finding {
    /// Whether our figure comes up to the paper's.
    pub(crate) fn reaches(ours: &Estimate, published: f64) -> Self {
        Self::within(ours, (1.0 - TOLERANCE) * published, f64::INFINITY)
    }

    /// Whether our figure lies in the range, ends included.
    pub(crate) fn within(ours: &Estimate, least: f64, most: f64) -> Self {
        match ours.interval() {
            _ if ours.is_missing() => Self::NotMeasured,
            Some([low, high]) if least <= low && high <= most => Self::Reproduced,
            Some([low, high]) if high < least || most < low => Self::NotReproduced,
            _ => Self::Undecided,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Reproduced => "reproduced",
            Self::NotReproduced => "not reproduced",
            Self::Undecided => "undecided",
            Self::NotMeasured => "not measured",
        }
    }
}

/// One claim of one paper. All of it is plain text.
#[derive(Debug)]
pub(crate) struct Verdict {
    pub(crate) paper: u8,
    pub(crate) claim: String,
    /// Our figure, with its interval.
    pub(crate) ours: String,
    pub(crate) finding: Finding,
    pub(crate) why: String,
}

impl Verdict {
    /// A claim on which the run has nothing, for that reason.
    pub(crate) fn not_measured(paper: u8, claim: impl Into<String>, why: impl Into<String>) -> Self {
        Self { paper, claim: claim.into(), ours: String::new(), finding: Finding::NotMeasured, why: why.into() }
    }
}

/// A section's part of the index, in plain text.
#[derive(Debug, Default)]
pub(crate) struct Summary {
    pub(crate) verdicts: Vec<Verdict>,
    /// What is best on the machine.
    pub(crate) best: Vec<String>,
    /// What says how far the figures can be trusted.
    pub(crate) checks: Vec<String>,
}

#[cfg(test)]
mod tests {
    use super::Finding::*;
    use super::*;
    use crate::statistics::Samples;

    #[test]
    fn a_finding_needs_the_whole_interval() {
        let ours = Samples(vec![1.58, 1.62, 1.6, 1.57, 1.63]).typical("");
        let findings = [1.5, 1.7, 1.78, 2.0].map(|published| Finding::reaches(&ours, published));
        assert_eq!(findings, [Reproduced, Reproduced, Undecided, NotReproduced]);
        assert_eq!(Finding::within(&ours, 1.0, 1.2), NotReproduced);
        assert_eq!(Finding::reaches(&Samples(vec![9.0]).typical(""), 1.0), Undecided);
        assert_eq!(Finding::reaches(&Estimate::MISSING, 1.0), NotMeasured);
    }
}
