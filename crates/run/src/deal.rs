//! Fixed shares of the faults.

const SMALLEST_SHARE: usize = 64;
const RUNS_PER_SHARE: usize = 12;
/// Half a group. Longer runs would pack no better, and make the shares less alike.
const LONGEST_RUN: usize = 256;

/// Deals faults that are in a run's own order into up to `count` shares, of like size and like cost.
///
/// Neighbours in that order pack well together, but they also cost alike. So they are dealt out in short runs.
pub fn deal_shares<T>(faults: Vec<T>, count: usize) -> Vec<Vec<T>> {
    let count = count.min(faults.len().div_ceil(SMALLEST_SHARE));
    if count <= 1 {
        return vec![faults];
    }
    let run = faults.len().div_ceil(count * RUNS_PER_SHARE).min(LONGEST_RUN);
    let mut shares: Vec<_> = (0..count).map(|_| Vec::with_capacity(faults.len() / count + run)).collect();
    faults.into_iter().enumerate().for_each(|(place, fault)| shares[place / run % count].push(fault));
    shares
}
