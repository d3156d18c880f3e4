//! Long work runs on a thread of its own. The caller's thread waits without the GIL, and sees to Ctrl-C and progress.

use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use stuckat_library::atpg::Control;
use stuckat_library::{Progress, RunError};

use crate::failure::{Failure, Fallible};

const LOOK_EVERY: Duration = Duration::from_millis(100);
/// Work that has not stopped by then, such as the reading of a file, is left to end by itself.
const TIME_TO_STOP: Duration = Duration::from_millis(500);
/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// What the work and its caller share.
#[derive(Default)]
pub struct Watch {
    pub progress: Progress,
    pub control: Control,
    /// When the part that has a time limit began, and that limit.
    timer: OnceLock<(Instant, Duration)>,
}

impl Watch {
    pub fn start_timer(&self, limit: Duration) {
        self.timer.get_or_init(|| (Instant::now(), limit));
    }

    /// The share of the time limit that is used.
    pub fn time_used(&self) -> f64 {
        self.timer.get().map_or(0.0, |&(began, limit)| began.elapsed().div_duration_f64(limit).min(1.0))
    }

    /// Fails if the caller has gone, so that work which ends late leaves no file.
    pub fn check_wanted(&self) -> Fallible<()> {
        if self.progress.is_cancelled() { Err(RunError::Cancelled.into()) } else { Ok(()) }
    }
}

/// A function for the share that is done, if the caller gave one.
pub type Callback<'py> = Option<Bound<'py, PyAny>>;

pub fn spawn(work: impl FnOnce() + Send + 'static) -> Fallible<()> {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
    thread.map(drop).map_err(|cause| RunError::Spawn(cause.to_string()).into())
}

/// Does work that reports no progress.
pub fn wait_for<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Watch) -> Fallible<T> + Send + 'static,
) -> PyResult<T> {
    wait_with_progress(py, None, |_| 0.0, work)
}

pub fn wait_with_progress<T: Send + 'static>(
    py: Python<'_>,
    callback: Callback<'_>,
    share_done: impl Fn(&Watch) -> f64,
    work: impl FnOnce(&Watch) -> Fallible<T> + Send + 'static,
) -> PyResult<T> {
    let (watch, (sender, reply)) = (Arc::new(Watch::default()), channel());
    let shared = Arc::clone(&watch);
    spawn(move || _ = sender.send(work(&shared)))?;
    let mut done = 0.0_f64;
    let report = || {
        // A job in stages learns of its size as it goes, which must not look like a step back.
        done = done.max(share_done(&watch));
        callback.iter().try_for_each(|callback| callback.call1((done,)).map(drop))
    };
    let stop = || {
        watch.progress.cancel();
        watch.control.interrupt();
    };
    let result = receive(py, reply, report, stop)?;
    callback.iter().try_for_each(|callback| callback.call1((1.0,)).map(drop))?;
    Ok(result)
}

/// Waits for a reply. An exception from a signal's handler or from `report` calls `stop`, and is passed on.
pub fn receive<T: Send>(
    py: Python<'_>,
    mut reply: Receiver<Fallible<T>>,
    mut report: impl FnMut() -> PyResult<()>,
    stop: impl FnOnce(),
) -> PyResult<T> {
    let mut wait = |time| {
        let reply = &mut reply;
        py.detach(move || reply.recv_timeout(time))
    };
    loop {
        match wait(LOOK_EVERY) {
            Ok(result) => return Ok(result?),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Failure::from(RunError::WorkerPanicked("see standard error".to_owned())).into());
            }
        }
        if let Err(exception) = py.check_signals().and_then(|()| report()) {
            stop();
            _ = wait(TIME_TO_STOP);
            return Err(exception);
        }
    }
}
