//! The only module that calls MPI, and only from the main thread.
//!
//! MPI's own waiting spins, which would take a core from a working thread, and it never ends if the other rank has
//! frozen. So every wait polls, sleeps in between, and on rank 0 fails once a rank has been silent for too long.

mod lent;
mod silence;

use std::cell::{Cell, RefCell};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use mpi::environment::Universe;
use mpi::request::StaticScope;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Equivalence, Root, Source};
use mpi::{Rank, Tag, Threading};
use serde::Serialize;
use serde::de::DeserializeOwned;
use stuckat_cli::error::CliError;
use stuckat_cli::options::threads_or_all;
use stuckat_library::RunError;

use self::lent::transfer;
use self::silence::{BETWEEN_BEATS, Silences};

/// MPI counts in 32 bits, so longer data goes in pieces.
const PIECE: usize = 1 << 30;
/// A probe that finds nothing moves MPI on by one step, and a message takes a few.
const PROBES: usize = 3;
/// A transfer moves on only while it is tested, so it is not left to sleep before this.
const TRANSFER_TIME: Duration = Duration::from_millis(5);

const DATA: Tag = 0;
const BEAT: Tag = 1;

/// The stack of a main thread, which is what `stuckat` works on.
pub const STACK_BYTES: usize = 8 << 20;

pub struct Link {
    world: SimpleCommunicator,
    cores: usize,
    silences: RefCell<Silences>,
    last_beat: Cell<Instant>,
    frozen: Cell<Option<usize>>,
    _universe: Universe,
}

pub struct Received<T> {
    pub from: usize,
    pub message: T,
    pub bytes: usize,
}

/// Gives every rank's bytes, by rank. Every rank calls it.
pub type Gather<'a> = &'a dyn Fn(Vec<u8>) -> Result<Vec<Vec<u8>>, CliError>;

pub fn host_name() -> String {
    mpi::environment::processor_name().unwrap_or_default()
}

pub fn encode(message: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(message).expect("every message is plain data")
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, CliError> {
    postcard::from_bytes(bytes)
        .map_err(|_| CliError::Usage("the ranks do not run the same build of stuckat-mpi".to_owned()))
}

/// How long to sleep between polls: little against the wait so far.
pub fn nap(waiting_since: Instant) -> Duration {
    (waiting_since.elapsed() / 8).clamp(Duration::from_micros(10), Duration::from_millis(1))
}

impl Link {
    /// Starts MPI, or gives `None` if it forbids threads.
    pub fn open() -> Option<Self> {
        let (universe, threading) = mpi::initialize_with_threading(Threading::Funneled)?;
        let (world, now) = (universe.world(), Instant::now());
        let silences = RefCell::new(Silences::new(world.size() as usize, now));
        let mut link =
            Self { world, cores: 1, silences, last_beat: now.into(), frozen: None.into(), _universe: universe };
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
        self.gather_numbers(own).map_or(1, |all| all.into_iter().filter(|&other| other == own).count())
    }

    /// Sets the silence after which rank 0 takes a rank to be frozen.
    pub fn set_patience(&self, patience: Duration) {
        self.silences.borrow_mut().patience = patience;
    }

    /// Says that a rank has sent its last message.
    pub fn excuse(&self, rank: usize) {
        self.silences.borrow_mut().excuse(rank);
    }

    pub fn has_frozen_rank(&self) -> bool {
        self.frozen.get().is_some()
    }

    /// On rank 0 it takes the beats, and fails if a rank has frozen. On any other it sends one, if that is due.
    fn keep_in_touch(&self) -> Result<(), CliError> {
        if self.rank() > 0 {
            if self.last_beat.get().elapsed() >= BETWEEN_BEATS {
                self.last_beat.set(Instant::now());
                self.world.process_at_rank(0).send_with_tag(&0u8, BEAT);
            }
            return Ok(());
        }
        let mut silences = self.silences.borrow_mut();
        while let Some((beat, status)) = self.world.any_process().immediate_matched_probe_with_tag(BEAT) {
            beat.matched_receive::<u8>();
            silences.heard(status.source_rank() as usize);
        }
        self.frozen.set(self.frozen.get().or_else(|| silences.frozen(Instant::now())));
        let seconds = silences.patience.as_secs();
        let cause = |rank| {
            format!("rank {rank} has not answered for {seconds} s (--rank-timeout), so it is taken to be frozen")
        };
        self.frozen.get().map_or(Ok(()), |rank| Err(CliError::Usage(cause(rank))))
    }

    /// What to do between the tests of a transfer. It does not sleep for so long.
    fn pause(&self, eager_for: Duration) -> impl FnMut() -> Result<(), CliError> {
        let (began, mut attempts) = (Instant::now(), 0);
        move || {
            attempts += 1;
            if attempts % PROBES == 0 && began.elapsed() > eager_for {
                std::thread::sleep(nap(began));
            }
            self.keep_in_touch()
        }
    }

    /// Sends a message, and gives its size.
    pub fn send(&self, to: usize, message: &impl Serialize) -> Result<usize, CliError> {
        let (bytes, process) = (encode(message), self.world.process_at_rank(to as Rank));
        // A piece that is not full ends the message.
        for start in (0..=bytes.len()).step_by(PIECE) {
            let piece = bytes[start..bytes.len().min(start + PIECE)].to_vec();
            transfer(
                piece,
                |piece| process.immediate_send_with_tag(StaticScope, &*piece, DATA),
                self.pause(TRANSFER_TIME),
            )?;
        }
        Ok(bytes.len())
    }

    /// The next piece from that source, with its sender, if one has come.
    fn poll_piece(&self, source: &impl Source) -> Result<Option<(usize, Vec<u8>)>, CliError> {
        self.keep_in_touch()?;
        let Some((found, status)) = (0..PROBES).find_map(|_| source.immediate_matched_probe_with_tag(DATA)) else {
            return Ok(None);
        };
        let room = vec![0; status.count(u8::equivalent_datatype()) as usize];
        let piece =
            transfer(room, |room| found.immediate_matched_receive_into(StaticScope, room), self.pause(TRANSFER_TIME))?;
        Ok(Some((status.source_rank() as usize, piece)))
    }

    /// The next message from any rank, if one has come.
    pub fn poll<T: DeserializeOwned>(&self) -> Result<Option<Received<T>>, CliError> {
        let Some((from, mut bytes)) = self.poll_piece(&self.world.any_process())? else { return Ok(None) };
        let mut is_full = bytes.len() == PIECE;
        while is_full {
            let (_, piece) = wait_for(|| self.poll_piece(&self.world.process_at_rank(from as Rank)))?;
            is_full = piece.len() == PIECE;
            bytes.extend(piece);
        }
        Ok(Some(Received { from, message: decode(&bytes)?, bytes: bytes.len() }))
    }

    /// Waits for the next message from any rank.
    pub fn receive<T: DeserializeOwned>(&self) -> Result<Received<T>, CliError> {
        wait_for(|| self.poll())
    }

    /// Copies rank 0's bytes to all. Every rank calls it, with the same length.
    pub fn broadcast(&self, bytes: &mut [u8]) -> Result<(), CliError> {
        let root = self.world.process_at_rank(0);
        for piece in bytes.chunks_mut(PIECE) {
            let begin = |copy| root.immediate_broadcast_into(StaticScope, copy);
            piece.copy_from_slice(&transfer(piece.to_vec(), begin, self.pause(Duration::from_secs(1)))?);
        }
        Ok(())
    }

    /// See [`Gather`].
    pub fn all_gather(&self, own: &[u8]) -> Result<Vec<Vec<u8>>, CliError> {
        let lengths = self.gather_numbers(own.len() as u64)?;
        let longest = lengths.iter().max().map_or(0, |&length| length as usize).max(1);
        if longest > PIECE {
            return Err(CliError::Usage("the ranks have more to exchange than one message holds".to_owned()));
        }
        let mut padded = own.to_vec();
        padded.resize(longest, 0);
        let all = self.gather_alike(&padded, TRANSFER_TIME)?;
        Ok(all.chunks(longest).zip(lengths).map(|(bytes, length)| bytes[..length as usize].to_vec()).collect())
    }

    /// Gathers as many bytes from each rank as this one has.
    fn gather_alike(&self, own: &[u8], eager_for: Duration) -> Result<Vec<u8>, CliError> {
        let mut room = own.to_vec();
        room.resize(own.len() * (1 + self.size()), 0);
        let begin = |room: &'static mut [u8]| {
            let (own, all) = room.split_at_mut(own.len());
            self.world.immediate_all_gather_into(StaticScope, &*own, all)
        };
        Ok(transfer(room, begin, self.pause(eager_for))?.split_off(own.len()))
    }

    fn gather_numbers(&self, own: u64) -> Result<Vec<u64>, CliError> {
        Ok(self
            .gather_alike(&own.to_le_bytes(), Duration::ZERO)?
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(u64::from_le_bytes)
            .collect())
    }

    /// Does long work on another thread. This one keeps in touch meanwhile, and gathers when the work asks for that.
    pub fn attend<T: Send>(&self, work: impl FnOnce(Gather<'_>) -> Result<T, CliError> + Send) -> Result<T, CliError> {
        let ((ask, requests), (answer, answers)) = (channel(), channel());
        let gather = move |own| {
            _ = ask.send(own);
            answers.recv().expect("the main thread answers every request")
        };
        std::thread::scope(|scope| {
            let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || work(&gather));
            let worker = worker.map_err(|error| RunError::Spawn(error.to_string()))?;
            loop {
                match requests.recv_timeout(BETWEEN_BEATS / 4) {
                    Ok::<Vec<u8>, _>(own) => _ = answer.send(self.all_gather(&own)),
                    // The work fails at its next request.
                    Err(RecvTimeoutError::Timeout) => _ = self.keep_in_touch(),
                    Err(RecvTimeoutError::Disconnected) => break,
                }
            }
            worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    /// Ends every rank at once, with that exit status.
    pub fn abort(&self, status: u8) -> ! {
        self.world.abort(status.into())
    }
}

fn wait_for<T>(poll: impl Fn() -> Result<Option<T>, CliError>) -> Result<T, CliError> {
    let began = Instant::now();
    loop {
        match poll()? {
            Some(found) => return Ok(found),
            None => std::thread::sleep(nap(began)),
        }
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
