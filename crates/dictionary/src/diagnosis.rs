//! Ranks the faults by how well each one alone explains a chip's responses.

use std::cmp::Reverse;

use stuckat_formats::PatternFile;
use stuckat_netlist::{Logic, Test, Vectors};

use crate::{Header, Row};

/// A fault that accounts for some of the chip's failures. Each count is of single bits of the responses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Candidate {
    /// The fault's place in the header.
    pub fault: usize,
    /// One more than the number of better candidates.
    pub rank: usize,
    /// The chip fails, and the fault makes it fail.
    pub explained: u64,
    /// The chip fails, and the fault makes the output X.
    pub possible: u64,
    /// The chip fails, and the fault leaves the output good.
    pub unexplained: u64,
    /// The chip passes, and the fault would make it fail.
    pub contradicted: u64,
}

impl Candidate {
    /// The bits at which the chip does what the fault rules out. The chip's own fault has none.
    pub fn mismatches(&self) -> u64 {
        self.unexplained + self.contradicted
    }
}

/// The result of a diagnosis.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ranking {
    /// The bits at which the chip has the opposite of the good value.
    pub failing_bits: u64,
    /// The vectors that have such a bit.
    pub failing_vectors: usize,
    /// The fewest mismatches first, then the most bits explained, then the header's order.
    pub candidates: Vec<Candidate>,
}

/// Compares a chip with a dictionary's rows. An error says why the chip's file is not for that test.
pub struct Diagnosis<'a> {
    header: &'a Header,
    test: &'a Test,
    responses: &'a Vectors,
    vectors_seen: usize,
    /// Has a candidate for every fault, until the end.
    ranking: Ranking,
}

impl<'a> Diagnosis<'a> {
    /// `chip` must have been read for a circuit with the header's inputs, flip-flops and outputs.
    pub fn new(header: &'a Header, chip: &'a PatternFile) -> Result<Self, String> {
        let responses =
            chip.expected.as_ref().ok_or("the file has no responses: each vector needs the chip's outputs")?;
        for &(flip_flop, value) in &chip.state {
            let (name, start) = &header.flip_flops[flip_flop];
            if !allows(*start, value) {
                return Err(format!("flip-flop `{name}` starts at {value}, but at {start} in the test"));
            }
        }
        let candidates = (0..header.faults.len()).map(|fault| Candidate { fault, ..Candidate::default() }).collect();
        let ranking = Ranking { candidates, ..Ranking::default() };
        Ok(Self { header, test: &chip.test, responses, vectors_seen: 0, ranking })
    }

    /// Takes the next row. Rows past the chip's last vector count for nothing, since a tester may stop early.
    pub fn add(&mut self, row: &Row) -> Result<(), String> {
        self.vectors_seen += 1;
        if row.vector >= self.test.len() {
            return Ok(());
        }
        self.check_stimulus(row)?;
        let differs = |(chip, good): (Logic, &Logic)| (chip ^ *good).known();
        let fails: Vec<Option<bool>> = self.responses.row(row.vector).zip(&row.response).map(differs).collect();
        let failing = fails.iter().filter(|&&fails| fails == Some(true)).count();
        self.ranking.failing_bits += failing as u64;
        self.ranking.failing_vectors += usize::from(failing > 0);
        for symptom in &row.symptoms {
            let candidate = &mut self.ranking.candidates[symptom.fault()];
            match (fails[symptom.output()], symptom.is_unknown()) {
                (Some(true), false) => candidate.explained += 1,
                (Some(true), true) => candidate.possible += 1,
                (Some(false), false) => candidate.contradicted += 1,
                _ => {}
            }
        }
        Ok(())
    }

    fn check_stimulus(&self, row: &Row) -> Result<(), String> {
        let number = row.vector + 1;
        if self.test.restarts_at(row.vector) && !row.restarts {
            return Err(format!("there is a RESTART before vector {number}, but none in the test"));
        }
        let applied = || self.test.vectors().row(row.vector);
        let Some(input) = row.inputs.iter().zip(applied()).position(|(&wanted, found)| !allows(wanted, found)) else {
            return Ok(());
        };
        let symbol = |inputs: &[Logic]| match self.header.inout_of(input) {
            Some(inout) if inputs[inout.release] == Logic::One => 'z',
            Some(inout) if inputs[inout.release] == Logic::X => 'x',
            inout => inputs[inout.map_or(input, |inout| inout.input)].to_char(),
        };
        let (name, found, wanted) =
            (&self.header.inputs[input], symbol(&applied().collect::<Vec<_>>()), symbol(&row.inputs));
        Err(format!("at vector {number}, input `{name}` is {found}, but {wanted} in the test"))
    }

    /// Ranks the faults, after the last row.
    pub fn finish(self) -> Result<Ranking, String> {
        if self.vectors_seen < self.test.len() {
            return Err(format!("the file has {} vectors, but the test only {}", self.test.len(), self.vectors_seen));
        }
        let Ranking { failing_bits, mut candidates, .. } = self.ranking;
        candidates.retain(|candidate| candidate.explained + candidate.possible > 0);
        candidates.iter_mut().for_each(|one| one.unexplained = failing_bits - one.explained - one.possible);
        let merit = |candidate: &Candidate| (candidate.mismatches(), Reverse(candidate.explained));
        candidates.sort_by_key(merit);
        let mut rank = 1;
        for tied in candidates.chunk_by_mut(|a, b| merit(a) == merit(b)) {
            tied.iter_mut().for_each(|candidate| candidate.rank = rank);
            rank += tied.len();
        }
        Ok(Ranking { candidates, ..self.ranking })
    }
}

/// A tester must apply some value where the test has X.
fn allows(in_test: Logic, applied: Logic) -> bool {
    in_test == Logic::X || in_test == applied
}
