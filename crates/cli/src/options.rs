//! Values that several commands take.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use stuckat_library::{Logic, MOST_THREADS, Simd};

pub fn thread_count() -> RangedU64ValueParser<usize> {
    (1..=MOST_THREADS as u64).into()
}

/// The value of `--threads`, which defaults to the cores available.
pub fn threads_or_all(threads: Option<usize>) -> usize {
    threads.unwrap_or_else(stuckat_library::available_threads)
}

pub fn logic_value(text: &str) -> Result<Logic, &'static str> {
    text.parse().ok().and_then(Logic::from_char).ok_or("expected x, 0 or 1")
}

pub fn simd_path() -> impl TypedValueParser<Value = Simd> {
    PossibleValuesParser::new(["auto"].into_iter().chain(Simd::ALL.iter().map(|simd| simd.name())))
        .map(|name| Simd::ALL.iter().copied().find(|simd| simd.name() == name).unwrap_or_else(Simd::widest))
}

/// The value of `--prove-seconds`.
pub fn proof_time(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.0..=1e9).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected a number of seconds from 0 to 1e9")
}

/// A choice among values that have names.
pub fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&choice| name(choice)))
        .map(move |given| all.iter().copied().find(|&choice| name(choice) == given).unwrap_or(all[0]))
}
