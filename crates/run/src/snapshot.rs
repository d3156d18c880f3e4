//! A run as plain data, which any process can go on from.

use serde::{Deserialize, Serialize};
use stuckat_core::RunError;
use stuckat_kernel::faults::{LiveFault, StateDifference};
use stuckat_netlist::{Sightings, Status};

use crate::job::Job;
use crate::lowered::LoweredJob;

#[derive(Serialize, Deserialize)]
#[serde(remote = "Status")]
enum StatusData {
    Detected { vector: u32 },
    Potential,
    Undetected,
}

/// [`Sightings`] as plain data.
mod sightings_data {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};
    use stuckat_netlist::Sightings;

    pub fn serialize<S: Serializer>(seen: &Sightings, serializer: S) -> Result<S::Ok, S::Error> {
        (seen.detections, seen.alarm, seen.is_latent).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Sightings, D::Error> {
        Deserialize::deserialize(deserializer).map(|(count, alarm, is_latent)| Sightings::new(count, alarm, is_latent))
    }
}

/// A [`LiveFault`] as plain data, which does not depend on how the circuit was compiled.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FaultProgress {
    /// The vectors that are behind it, or [`Self::DONE`].
    pub next_vector: u32,
    /// The support screen's result, once that has run.
    pub observable_until: Option<u32>,
    /// Its status so far.
    #[serde(with = "StatusData")]
    pub status: Status,
    /// What else is known of it so far.
    #[serde(with = "sightings_data")]
    pub sightings: Sightings,
    /// The fields of each [`StateDifference`].
    pub differences: Vec<(u32, [u64; 2])>,
    /// How its memories differ, as [`LiveFault::words_as_numbers`] gives that.
    #[serde(default)]
    pub words: Vec<u64>,
}

impl FaultProgress {
    /// The next vector of a fault whose status is final.
    pub const DONE: u32 = u32::MAX;

    /// A fault before the first vector.
    pub const FRESH: Self = Self {
        next_vector: 0,
        observable_until: None,
        status: Status::Undetected,
        sightings: Sightings::NONE,
        differences: Vec::new(),
        words: Vec::new(),
    };

    /// A fault with that final status.
    pub fn done(status: Status) -> Self {
        Self { next_vector: Self::DONE, status, ..Self::FRESH }
    }

    /// A fault with that final status and those sightings.
    pub fn done_with(status: Status, sightings: Sightings) -> Self {
        Self { sightings, ..Self::done(status) }
    }

    /// Whether its status is final.
    pub fn is_done(&self) -> bool {
        self.next_vector == Self::DONE
    }

    /// A fault that is not finished, in a test of that length.
    pub fn of(fault: &LiveFault, test_len: usize) -> Self {
        if fault.next_vector() >= test_len {
            return Self::done_with(fault.status(), final_sightings(fault));
        }
        Self {
            next_vector: fault.next_vector() as u32,
            observable_until: Some(fault.observable_until()).filter(|&vector| vector != u32::MAX),
            status: fault.status(),
            sightings: fault.sightings(),
            differences: fault.state().iter().map(|difference| (difference.chunk, difference.flips)).collect(),
            words: fault.words_as_numbers(),
        }
    }

    /// The fault, ready to go on. `index` is its place in the job's list.
    pub(crate) fn resume(&self, lowered: &LoweredJob<'_>, index: usize) -> Result<LiveFault, RunError> {
        let mut live = lowered.live_fault(index, self.sightings);
        live.set_next_vector(self.next_vector as usize);
        self.observable_until.inspect(|&vector| live.set_observable_until(vector));
        live.merge_status(self.status);
        let state: Vec<_> = self.differences.iter().map(|&(chunk, flips)| StateDifference { chunk, flips }).collect();
        let misfit = || RunError::InvalidJob("a fault's saved state does not fit the circuit".to_owned());
        let fits = live.set_state(lowered.state_bits(live.site()), &state)
            && live.set_words(lowered.program().memories(), &self.words);
        fits.then_some(live).ok_or_else(misfit)
    }
}

/// The sightings of a fault that is finished, or at the end of the test.
pub(crate) fn final_sightings(fault: &LiveFault) -> Sightings {
    let mut sightings = fault.sightings();
    sightings.is_latent = fault.site().is_nowhere() && fault.status() == Status::Undetected && !fault.has_good_state();
    sightings
}

/// How far each fault of a job has come. It belongs to no engine, scheme or number of threads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Snapshot {
    faults: Vec<FaultProgress>,
    vectors: u32,
    left: usize,
    fault_vectors: u64,
    /// The fingerprint of its job, if a run took it. A checkpoint has a digest of its own.
    job: Option<u64>,
}

impl Snapshot {
    /// So many faults, before the first of so many vectors.
    pub fn new(faults: usize, vectors: usize) -> Self {
        let first = if vectors == 0 { FaultProgress::done(Status::Undetected) } else { FaultProgress::FRESH };
        Self::of(vec![first; faults], vectors)
    }

    /// The number of faults whose status is not final yet.
    pub fn left(&self) -> usize {
        self.left
    }

    /// The vectors that are behind each fault, summed. For a finished fault that is the whole test.
    pub fn fault_vectors(&self) -> u64 {
        self.fault_vectors
    }

    /// The answer, once no fault is left.
    pub fn statuses(&self) -> Option<Vec<Status>> {
        self.faults.iter().map(|fault| fault.is_done().then_some(fault.status)).collect()
    }

    pub(crate) fn taken_of(self, job: &Job<'_>) -> Self {
        Self { job: Some(job.fingerprint()), ..self }
    }

    /// Whether all that it knows of its job fits that one.
    pub(crate) fn may_be_of(&self, job: &Job<'_>) -> bool {
        let has_size = self.faults.len() == job.faults().len() && self.vectors as usize == job.test().len();
        has_size && self.job.is_none_or(|fingerprint| fingerprint == job.fingerprint())
    }
}

/// For checkpoints, and for a coordinator that gathers the work of several processes.
#[doc(hidden)]
impl Snapshot {
    pub fn of(faults: Vec<FaultProgress>, vectors: usize) -> Self {
        let vectors = vectors as u32;
        let left = faults.iter().filter(|fault| !fault.is_done()).count();
        let fault_vectors = faults.iter().map(|fault| u64::from(fault.next_vector.min(vectors))).sum();
        Self { faults, vectors, left, fault_vectors, job: None }
    }

    pub fn faults(&self) -> &[FaultProgress] {
        &self.faults
    }

    /// What the job's outcome has as its sightings.
    pub fn sightings(&self, job: &Job<'_>) -> Vec<Sightings> {
        self.faults.iter().filter(|_| job.has_sightings()).map(|fault| fault.sightings).collect()
    }

    pub fn unfinished(&self) -> Vec<usize> {
        (0..self.faults.len()).filter(|&fault| !self.faults[fault].is_done()).collect()
    }

    /// Takes the news if it is further on than the record, and says whether it was. So work done twice does no harm.
    pub fn update(&mut self, fault: usize, news: FaultProgress) -> bool {
        let Some(old) = self.faults.get_mut(fault).filter(|old| old.next_vector < news.next_vector) else {
            return false;
        };
        self.fault_vectors += u64::from(news.next_vector.min(self.vectors) - old.next_vector.min(self.vectors));
        self.left -= usize::from(news.is_done());
        // The screen may have ended while the fault was out, so the record knows its result best.
        *old = FaultProgress { observable_until: old.observable_until.filter(|_| !news.is_done()), ..news };
        true
    }

    /// Takes the support screen's result, which may finish the fault.
    pub fn set_observable_until(&mut self, fault: usize, vector: u32) {
        let record = &mut self.faults[fault];
        let has_good_state = record.differences.is_empty() && record.words.is_empty();
        if vector == 0 || (has_good_state && record.next_vector >= vector) {
            let done = FaultProgress::done_with(record.status, record.sightings);
            self.update(fault, done);
        } else {
            record.observable_until = Some(vector);
        }
    }
}
