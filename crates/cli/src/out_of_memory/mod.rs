//! Makes a program that runs out of memory print one line and exit with status 2, where Rust would abort.
//!
//! Most requests pass through [`Allocator`]. Those that the standard library and the C library make for themselves,
//! mostly to start a thread, end in a panic or a crash, which [`install_hooks`] catches.

mod allocator;
#[cfg(target_os = "linux")]
mod capped;
mod ending;

pub use allocator::Allocator;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(crate) use capped::is_capped;
pub(crate) use ending::print_last_line;

/// What the standard library's panics say when the system has refused it memory.
const PANICS_FOR_MEMORY: [&str; 3] = ["alternative stack", "failed to spawn thread", "capacity overflow"];

/// Sets the global allocator and the hooks. It belongs on the first line of a program's `main`, and in no Rust library.
#[macro_export]
macro_rules! exit_when_out_of_memory {
    () => {
        #[global_allocator]
        static ALLOCATOR: $crate::out_of_memory::Allocator = $crate::out_of_memory::Allocator;
        $crate::out_of_memory::install_hooks();
    };
}

/// Covers the failures that do not pass through the allocator. Call it before any thread is started.
pub fn install_hooks() {
    let report_bug = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let payload = panic.payload();
        let message = payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
        if message.is_some_and(|message| PANICS_FOR_MEMORY.iter().any(|words| message.contains(words))) {
            ending::exit_with_line(None);
        }
        #[cfg(target_os = "linux")]
        if capped::is_exhausted() {
            ending::exit_with_line(None);
        }
        report_bug(panic);
    }));
    #[cfg(target_os = "linux")]
    capped::prepare();
}
