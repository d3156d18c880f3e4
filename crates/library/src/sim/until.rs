//! Ending a test when the good circuit says that it is done.

use stuckat_core::RunError;

use super::simulation::Simulation;

impl Simulation<'_> {
    /// The length of the test up to and including the first vector at which that net is 1 in the good circuit, or
    /// `None` if it never is. Only so much of the test is simulated.
    ///
    /// [`Test::first`](crate::Test::first) and [`PatternFile::first`](crate::PatternFile::first) cut a test there,
    /// as `--until` does.
    pub fn length_until(&self, net: &str) -> Result<Option<usize>, RunError> {
        let campaign = self.without_faults()?;
        let missing = || {
            let advice = "a net with several names goes by the highest";
            RunError::InvalidJob(format!("--until names `{net}`, which is not a net of the circuit ({advice})"))
        };
        let net = campaign.dut().tested_circuit().find_net(net).ok_or_else(missing)?;
        Ok(stuckat_run::first_vector_with_one(&campaign.job(), net).map(|vector| vector + 1))
    }
}
