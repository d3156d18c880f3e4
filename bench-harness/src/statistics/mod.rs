//! From raw samples to figures that carry their own 95% intervals.

mod digits;
mod estimate;
mod samples;
mod scaling;

pub(crate) use digits::Digits;
pub(crate) use estimate::Estimate;
pub(crate) use samples::Samples;
pub(crate) use scaling::Scaling;
