//! The only module that calls MPI, and only from the main thread.
//!
//! MPI's own waiting spins, which would take a core from a working thread. So long waits poll, and sleep in between.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::{Duration, Instant};

use mpi::datatype::PartitionMut;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, MatchedReceiveVec, Root, Source};
use mpi::{Count, Rank, Threading};
use serde::Serialize;
use serde::de::DeserializeOwned;
use stuckat_cli::error::{BAD_INPUT, tell};
use stuckat_cli::options::threads_or_all;

/// MPI counts in 32 bits, so longer data goes in pieces.
const PIECE: usize = 1 << 30;
/// A probe that finds nothing moves MPI on by one step, and a message takes a few.
const PROBES: usize = 3;

pub struct Link {
    world: SimpleCommunicator,
    cores: usize,
    _universe: Universe,
}

pub struct Received<T> {
    pub from: usize,
    pub message: T,
    pub bytes: usize,
}

pub fn host_name() -> String {
    mpi::environment::processor_name().unwrap_or_default()
}

pub fn encode(message: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(message).expect("every message is plain data")
}

/// How long to sleep between polls: little against the wait so far.
pub fn nap(waiting_since: Instant) -> Duration {
    (waiting_since.elapsed() / 8).clamp(Duration::from_micros(10), Duration::from_millis(1))
}

impl Link {
    /// Starts MPI, or gives `None` if it forbids threads.
    pub fn open() -> Option<Self> {
        let (universe, threading) = mpi::initialize_with_threading(Threading::Funneled)?;
        let mut link = Self { world: universe.world(), cores: 1, _universe: universe };
        link.cores = (threads_or_all(None) / link.ranks_on_same_cores()).max(1);
        (threading >= Threading::Funneled).then_some(link)
    }

    pub fn rank(&self) -> usize {
        self.world.rank() as usize
    }

    pub fn size(&self) -> usize {
        self.world.size() as usize
    }

    /// This rank's part of the cores that it may use.
    pub fn cores(&self) -> usize {
        self.cores
    }

    /// A launcher either binds ranks to cores of their own, or lets several share a socket or a host.
    fn ranks_on_same_cores(&self) -> usize {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let mut hasher = DefaultHasher::new();
        (host_name(), status.lines().find(|line| line.starts_with("Cpus_allowed:"))).hash(&mut hasher);
        let own = hasher.finish();
        self.gather_numbers(own).into_iter().filter(|&other| other == own).count()
    }

    /// Sends a message, and gives its size.
    pub fn send(&self, to: usize, message: &impl Serialize) -> usize {
        let (bytes, process) = (encode(message), self.world.process_at_rank(to as Rank));
        // A piece that is not full ends the message.
        (0..=bytes.len()).step_by(PIECE).for_each(|start| process.send(&bytes[start..bytes.len().min(start + PIECE)]));
        bytes.len()
    }

    /// The next message from any rank, if one has come.
    pub fn poll<T: DeserializeOwned>(&self) -> Option<Received<T>> {
        let found = (0..PROBES).find_map(|_| self.world.any_process().immediate_matched_probe())?;
        let (mut bytes, status) = found.matched_receive_vec::<u8>();
        let mut is_full = bytes.len() == PIECE;
        while is_full {
            let (piece, _) = self.world.process_at_rank(status.source_rank()).receive_vec::<u8>();
            is_full = piece.len() == PIECE;
            bytes.extend(piece);
        }
        Some(Received { from: status.source_rank() as usize, message: self.decode(&bytes), bytes: bytes.len() })
    }

    /// Waits for the next message from any rank.
    pub fn receive<T: DeserializeOwned>(&self) -> Received<T> {
        let began = Instant::now();
        loop {
            match self.poll() {
                Some(received) => return received,
                None => std::thread::sleep(nap(began)),
            }
        }
    }

    pub fn decode<T: DeserializeOwned>(&self, bytes: &[u8]) -> T {
        postcard::from_bytes(bytes).unwrap_or_else(|_| self.abort("the ranks do not run the same build of stuckat-mpi"))
    }

    /// Copies rank 0's bytes to all. Every rank calls it, with the same length.
    pub fn broadcast(&self, bytes: &mut [u8]) {
        bytes.chunks_mut(PIECE).for_each(|piece| self.world.process_at_rank(0).broadcast_into(piece));
    }

    /// Every rank's bytes, by rank. Every rank calls it.
    pub fn all_gather(&self, bytes: &[u8]) -> Vec<Vec<u8>> {
        let lengths = self.gather_numbers(bytes.len() as u64);
        let total: u64 = lengths.iter().sum();
        if total > PIECE as u64 {
            self.abort("the ranks have more to exchange than one message holds");
        }
        let counts: Vec<Count> = lengths.into_iter().map(|length| length as Count).collect();
        let starts: Vec<Count> =
            counts.iter().scan(0, |end, count| Some(std::mem::replace(end, *end + count))).collect();
        let mut all = vec![0u8; total as usize];
        self.world.all_gather_varcount_into(bytes, &mut PartitionMut::new(&mut all[..], &counts[..], &starts[..]));
        starts.iter().zip(&counts).map(|(&start, &count)| all[start as usize..][..count as usize].to_vec()).collect()
    }

    fn gather_numbers(&self, own: u64) -> Vec<u64> {
        let (mut all, began) = (vec![0u64; self.size()], Instant::now());
        mpi::request::scope(|scope| {
            let mut request = self.world.immediate_all_gather_into(scope, &own, &mut all[..]);
            for attempt in 1.. {
                let Err(pending) = request.test() else { break };
                request = pending;
                if attempt % PROBES == 0 {
                    std::thread::sleep(nap(began));
                }
            }
        });
        all
    }

    fn abort(&self, cause: &str) -> ! {
        tell("error", cause);
        self.world.abort(BAD_INPUT.into())
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        // An orderly end would wait for ranks that wait for this one.
        if std::thread::panicking() {
            self.world.abort(101);
        }
    }
}
