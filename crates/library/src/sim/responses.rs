//! The good circuit's responses: listed, written, or compared with those that a test expects.

use std::convert::Infallible;
use std::fmt;
use std::io::{self, Write};

use stuckat_formats::PatternWriter;
use stuckat_netlist::{Logic, Vectors};
use stuckat_report::Thousands;
use stuckat_run::for_each_response;

use super::campaign::Campaign;

/// How the good circuit's responses differ from the expected ones. An expected X matches anything.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ResponseCheck {
    /// Where it has the opposite of an expected value. The test or the netlist is then wrong.
    pub contradicted: Option<WrongResponses>,
    /// Where it has X in place of an expected value, which may be only the pessimism of X.
    pub unknown: Option<WrongResponses>,
}

/// The first of some bits that are not as expected.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WrongResponses {
    /// Its vector, counted from 0.
    pub vector: usize,
    /// Its output's name.
    pub output: String,
    /// The good circuit's value there.
    pub found: Logic,
    /// The test's.
    pub expected: Logic,
    /// How many such bits there are.
    pub count: usize,
}

impl fmt::Display for WrongResponses {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { vector, output, found, expected, count } = self;
        let which = if *found == Logic::X { "are X in the good circuit" } else { "the good circuit contradicts" };
        write!(f, "at vector {}, output `{output}` is {found} but {expected} is expected", vector + 1)?;
        write!(f, " (expected values that {which}: {})", Thousands(*count))
    }
}

impl Campaign<'_> {
    /// The good circuit's outputs at each vector.
    pub fn responses(&self) -> Vectors {
        let mut responses = Vectors::new(self.dut().tested_circuit().outputs().len());
        let Ok(()) = for_each_response::<Infallible>(&self.good_job(), |_, response| {
            responses.push(response);
            Ok(())
        });
        responses
    }

    /// Writes the test as a pattern file, with the good circuit's outputs as its expected responses.
    pub fn write_responses(&self, out: &mut dyn Write) -> io::Result<()> {
        let test = self.choices.test;
        let mut writer = PatternWriter::new(self.dut().tested_circuit(), self.choices.state, out)?;
        for_each_response(&self.good_job(), |vector, response| {
            if test.restarts_at(vector) {
                writer.restart()?;
            }
            writer.row(test.vectors().row(vector), Some(response.iter().copied()))
        })
    }

    /// Compares the good circuit's outputs with the [expected](super::Simulation::expected) ones, if there are any.
    pub fn check_responses(&self) -> ResponseCheck {
        let mut check = ResponseCheck::default();
        let Some(all_expected) = self.choices.expected else { return check };
        let circuit = self.dut().tested_circuit();
        let Ok(()) = for_each_response::<Infallible>(&self.good_job(), |vector, response| {
            for ((expected, &found), &net) in all_expected.row(vector).zip(response).zip(circuit.outputs()) {
                if expected != Logic::X && found != expected {
                    let first =
                        || WrongResponses { vector, output: circuit.net_name(net).into(), found, expected, count: 0 };
                    let wrong = if found == Logic::X { &mut check.unknown } else { &mut check.contradicted };
                    wrong.get_or_insert_with(first).count += 1;
                }
            }
            Ok(())
        });
        check
    }
}
