//! What the good circuit left at X.

use std::borrow::Cow;

use stuckat_core::GoodValues;
use stuckat_netlist::{Logic, NetId};

use super::campaign::Campaign;
use super::grade::Grade;
use super::warning::Warning;

impl Campaign<'_> {
    /// The [warnings](super::Report::warnings) of a grade that it gave, without the work of a report.
    pub fn warnings_about(&self, grade: &Grade) -> Vec<Warning> {
        let values = self.start.contains(&Logic::X).then(|| self.good_values(grade));
        values.and_then(|values| self.warning_of_unknowns(&values)).into_iter().collect()
    }

    /// The values that the run noted, or else those of a further good simulation.
    pub(super) fn good_values<'g>(&self, grade: &'g Grade) -> Cow<'g, GoodValues> {
        let job = self.undelayed_job();
        let seen = grade.outcome().good_values.as_ref().filter(|seen| seen.net_count() >= job.circuit().net_count());
        seen.map_or_else(|| Cow::Owned(stuckat_run::good_values(&job)), Cow::Borrowed)
    }

    pub(super) fn unknown_flip_flops(&self, values: &GoodValues) -> Vec<NetId> {
        let flip_flops = self.dut().tested_circuit().design_storage().iter().zip(&self.start);
        let unknown = flip_flops.filter(|&(&net, &start)| start == Logic::X && values.stayed_unknown(net));
        unknown.map(|(&net, _)| net).collect()
    }

    pub(super) fn warning_of_unknowns(&self, values: &GoodValues) -> Option<Warning> {
        let (outputs, flip_flops) = (values.unknown_outputs_at_end(), self.unknown_flip_flops(values).len());
        let all_outputs = self.undelayed_job().circuit().outputs().len();
        let all_flip_flops = self.dut().tested_circuit().design_storage().len();
        let warning = Warning::OutputsStayUnknown { outputs, all_outputs, flip_flops, all_flip_flops };
        (outputs > 0 && flip_flops > 0).then_some(warning)
    }
}
