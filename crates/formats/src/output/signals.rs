//! What signals do, once the program has asked us to catch them.
#![allow(unsafe_code, reason = "the standard library has no signals")]

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::{mem, ptr};

use libc::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};

use super::hidden_names::{remove_all, remove_all_and_end};

/// What a shell reports for a process that SIGINT ended.
const INTERRUPTED: c_int = 130;

static INTERRUPT_FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();

pub(super) fn catch_fatal() {
    // Under `nohup`, SIGHUP is ignored and must stay so.
    for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ].into_iter().filter(has_default_action) {
        catch(signal, on_fatal);
    }
}

pub(super) fn catch_interrupts(flag: Arc<AtomicBool>) {
    _ = INTERRUPT_FLAG.set(flag);
    catch(SIGINT, on_interrupt);
    catch(SIGTERM, on_interrupt);
}

extern "C" fn on_fatal(signal: c_int) {
    remove_all_and_end(signal);
}

extern "C" fn on_interrupt(signal: c_int) {
    let was_set = INTERRUPT_FLAG.get().is_some_and(|flag| flag.swap(true, Ordering::SeqCst));
    // SIGTERM may come twice for one cause, so only a second Ctrl-C means "now".
    if was_set && signal == SIGINT {
        remove_all();
        // SAFETY: `_exit` has no preconditions, and a signal handler may call it.
        unsafe { libc::_exit(INTERRUPTED) }
    }
}

fn has_default_action(&signal: &c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only writes the present one to it.
    unsafe {
        let mut present: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut present) == 0 && present.sa_sigaction == libc::SIG_DFL
    }
}

fn catch(signal: c_int, handler: extern "C" fn(c_int)) {
    // SAFETY: zeros are a valid `sigaction`. The handlers here neither allocate nor block on a lock, and make only
    // system calls that are allowed in one.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction = handler as libc::sighandler_t;
        action.sa_flags = libc::SA_RESTART;
        libc::sigaction(signal, &action, ptr::null_mut());
    }
}
