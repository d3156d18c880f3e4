//! Shows how far the run is, and about how long it has yet to go.

use std::io::{IsTerminal, Write};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use stuckat_core::lock;
use stuckat_formats::Printable;

/// The thread that shows progress shares the cores with the measurements, so it wakes seldom.
const REDRAW: Duration = Duration::from_secs(1);
/// Where there is no terminal, each report is a new line.
const LOG_LINE: Duration = Duration::from_secs(15);

#[derive(Clone)]
pub(crate) struct Progress {
    began: Instant,
    state: Arc<Mutex<State>>,
    /// There is none without a terminal.
    bar: Option<ProgressBar>,
}

#[derive(Default)]
struct State {
    activity: String,
    /// When the run is expected to end, in seconds from its start.
    end: f64,
}

fn clock_time(seconds: f64) -> String {
    let seconds = seconds.round() as u64;
    format!("{}:{:02}", seconds / 60, seconds % 60)
}

impl Progress {
    pub(crate) fn new(expected_seconds: f64) -> Self {
        let style =
            ProgressStyle::with_template("{bar:20} {wide_msg}").unwrap_or_else(|_| ProgressStyle::default_bar());
        Self {
            began: Instant::now(),
            state: Arc::new(Mutex::new(State { activity: "starting".to_owned(), end: expected_seconds })),
            bar: std::io::stderr().is_terminal().then(|| ProgressBar::no_length().with_style(style)),
        }
    }

    /// Does the work, with reports from its first moment on.
    pub(crate) fn shown_during<T>(&self, work: impl FnOnce() -> T) -> T {
        let (running, ended) = channel::<()>();
        let pause = if self.bar.is_some() { REDRAW } else { LOG_LINE };
        self.report();
        let result = std::thread::scope(|scope| {
            scope.spawn(move || {
                while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                    self.report();
                }
            });
            let _until_done = running;
            work()
        });
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
        result
    }

    pub(crate) fn set(&self, activity: &str, seconds_left: f64) {
        let end = self.began.elapsed().as_secs_f64() + seconds_left;
        *lock(&self.state) = State { activity: Printable(activity).to_string(), end };
    }

    /// Shows a line that stays.
    pub(crate) fn say(&self, message: &str) {
        let write = || _ = writeln!(std::io::stderr(), "{}", Printable(message));
        self.bar.as_ref().map_or_else(write, |bar| bar.suspend(write));
    }

    fn report(&self) {
        let (now, state) = (self.began.elapsed().as_secs_f64(), lock(&self.state));
        let left = (state.end - now).max(1.0);
        let line = format!("{} gone, about {} left: {}", clock_time(now), clock_time(left), state.activity);
        drop(state);
        let Some(bar) = &self.bar else { return self.say(&line) };
        bar.set_length((now + left) as u64);
        bar.set_position(now as u64);
        bar.set_message(line);
    }
}
