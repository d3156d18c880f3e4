//! A rank's simulation runs beside its main thread, which so stays free for messages.
//!
//! The thread is never joined: a task that is still running when the answer is complete ends with the process.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use stuckat_cli::error::CliError;
use stuckat_cli::speed_args::SpeedArgs;
use stuckat_library::cluster::{JobData, Reply, Task, Worker};
use stuckat_library::{Outcome, RunError};

use crate::link::STACK_BYTES;
use crate::protocol::Times;

pub struct Done {
    pub reply: Reply,
    pub times: Times,
    pub measured: Outcome,
}

pub struct WorkerThread {
    tasks: Sender<(Task, Instant)>,
    results: Receiver<Result<Done, CliError>>,
}

impl WorkerThread {
    pub fn start(args: &SpeedArgs, job: JobData) -> Result<Self, CliError> {
        let ((tasks, given), (finished, results), args) = (channel(), channel(), args.clone());
        let work = move || {
            if let Err(error) = work(&args, job, &given, &finished) {
                _ = finished.send(Err(error));
            }
        };
        let spawned = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
        spawned.map_err(|error| RunError::Spawn(error.to_string()))?;
        Ok(Self { tasks, results })
    }

    pub fn give(&self, task: Task) {
        // If the thread has ended, `wait` tells why.
        _ = self.tasks.send((task, Instant::now()));
    }

    /// The result of the task, if it comes within that time.
    pub fn wait(&self, time: Duration) -> Result<Option<Done>, CliError> {
        match self.results.recv_timeout(time) {
            Ok(result) => result.map(Some),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(RunError::WorkerPanicked("see above".to_owned()).into()),
        }
    }
}

fn work(
    args: &SpeedArgs,
    data: JobData,
    given: &Receiver<(Task, Instant)>,
    finished: &Sender<Result<Done, CliError>>,
) -> Result<(), CliError> {
    let (began, mut idle) = (Instant::now(), Duration::ZERO);
    let owned = data.build()?;
    drop(data);
    let speed = args.choose()?;
    let mut worker = Worker::new(speed.apply_to_job(owned.job()?)?, speed.scheme, &*speed.executor)?;
    // Between the time slices of a batch there is a short gap, which is not worth filling.
    let mut grace = Duration::ZERO;
    loop {
        let waiting = Instant::now();
        let mut next = given.recv_timeout(grace).ok();
        idle += waiting.elapsed();
        while next.is_none() && worker.look_ahead() {
            next = given.try_recv().ok();
        }
        let waiting = Instant::now();
        let Some((task, came)) = next.or_else(|| given.recv().ok()) else { return Ok(()) };
        idle += waiting.elapsed();
        let reply = worker.run(task)?;
        let times = Times { task: came.elapsed(), simulation: began.elapsed() - idle };
        _ = finished.send(Ok(Done { reply, times, measured: worker.measurements() }));
        grace = Duration::from_millis(20);
    }
}
