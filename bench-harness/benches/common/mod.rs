//! What the benches share.

use std::time::Duration;

use criterion::Criterion;

/// There are hundreds of benches, so each gets only this long, unless the command line asks for more.
pub fn brief_criterion(measurement: Duration) -> Criterion {
    Criterion::default()
        .sample_size(10)
        .nresamples(2_000)
        .warm_up_time(measurement / 5)
        .measurement_time(measurement)
        .configure_from_args()
}
