//! Takes samples in pairs, saves them as they come, and says how far the run is.

mod blocks;
mod journal;
mod progress;

use std::time::{Duration, Instant};

use anyhow::Result;
pub(crate) use blocks::{Block, Rounds, Timed, sample};
pub(crate) use journal::Journal;
pub(crate) use progress::Progress;

/// The mean seconds of `run`, repeated until the runs add up to `at_least`. `check` sees every answer, off the clock.
pub(crate) fn timed<T>(
    at_least: Duration,
    mut run: impl FnMut() -> Result<T>,
    mut check: impl FnMut(T) -> Result<()>,
) -> Result<f64> {
    let (mut total, mut runs) = (Duration::ZERO, 0);
    while runs == 0 || total < at_least {
        let began = Instant::now();
        let answer = run()?;
        total += began.elapsed();
        runs += 1;
        check(answer)?;
    }
    Ok(total.as_secs_f64() / f64::from(runs))
}

#[cfg(test)]
mod tests {
    use anyhow::bail;

    use super::*;

    #[test]
    fn a_wrong_answer_gives_no_sample() {
        assert!(timed(Duration::ZERO, || Ok(1), |answer| bail!("{answer} is wrong")).is_err());
    }
}
