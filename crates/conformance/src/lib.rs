//! The plain simulator that defines every answer, seeded random jobs, and the suites that check against the two.

mod campaign_case;
mod clocked_case;
pub mod exhaustive;
mod memory_case;
mod random_case;
pub mod reference;
mod scheme_suite;
pub mod set_suite;

pub use campaign_case::CampaignCase;
pub use clocked_case::{random_clocked_circuit, random_waveform};
pub use random_case::{Case, Shape, random_circuit};
pub use scheme_suite::{assert_same_statuses, assert_same_syndromes, check_scheme, check_scheme_on_engine};
