//! What a user should know about a simulation that did give its answer.

use std::fmt;

use stuckat_netlist::Logic;
use stuckat_report::{Thousands, counted};

/// Something that may make a coverage mean less than it seems to. Its text is what the command prints.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// `init` replaces start values that the netlist declares.
    #[non_exhaustive]
    DeclaredStartOverridden {
        /// The value that every flip-flop gets.
        init: Logic,
        /// How many declare another.
        overridden: usize,
    },
    /// The test never brings the circuit out of X.
    #[non_exhaustive]
    OutputsStayUnknown {
        /// The outputs that are X at the last vector.
        outputs: usize,
        /// All outputs.
        all_outputs: usize,
        /// The flip-flops that are X at every vector.
        flip_flops: usize,
        /// All flip-flops.
        all_flip_flops: usize,
    },
}

/// What to do about flip-flops that stay X.
pub(crate) const START_ADVICE: &str = "If the circuit starts in a known state, give --init 0 or --init 1, or \
    --init-undeclared 0 to keep the start values that the netlist declares.";

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::DeclaredStartOverridden { init, overridden } => write!(
                f,
                "--init {init} overrides {}, so the coverage is not that of the netlist's own \
                 start; --init-undeclared {init} sets only the flip-flops that declare none",
                counted(overridden, "declared start value"),
            ),
            Self::OutputsStayUnknown { outputs, all_outputs, flip_flops, all_flip_flops } => {
                let [outputs, all_outputs, flip_flops, all_flip_flops] =
                    [outputs, all_outputs, flip_flops, all_flip_flops].map(Thousands);
                write!(
                    f,
                    "{outputs} of {all_outputs} outputs are still X at the last vector, and {flip_flops} of \
                     {all_flip_flops} flip-flops never left X. {START_ADVICE}"
                )
            }
        }
    }
}
