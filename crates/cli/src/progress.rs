//! A progress bar on a terminal.

use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

/// A run shorter than this shows no bar at all.
const REDRAW: Duration = Duration::from_millis(200);
const STEPS: f64 = 1000.0;

/// Runs `work`. If standard error is a terminal, shows what `watch` gives meanwhile: the share done and a few words.
pub fn with_progress<T>(watch: impl Fn() -> (f64, String) + Send, work: impl FnOnce() -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let (running, ended) = channel::<()>();
    std::thread::scope(|scope| {
        // Without a thread for the bar, the work goes on without one.
        _ = std::thread::Builder::new().spawn_scoped(scope, move || {
            let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {elapsed} {wide_msg}");
            let bar = ProgressBar::new(STEPS as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
            while ended.recv_timeout(REDRAW) == Err(RecvTimeoutError::Timeout) {
                let (fraction, message) = watch();
                bar.set_position((fraction * STEPS) as u64);
                bar.set_message(message);
            }
            bar.finish_and_clear();
        });
        let _until_done = running;
        work()
    })
}
