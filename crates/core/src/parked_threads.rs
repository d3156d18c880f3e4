//! Threads that outlive the call that started them. A run calls its executor for every window, and starting 64 threads
//! takes as long as a window's work for them.

#![allow(unsafe_code, reason = "a thread that outlives a call borrows that call's work")]

use std::io;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, SendError, Sender, channel};

use crate::lock;

/// Any further threads end with their call.
const MOST_PARKED: usize = 512;

struct Order {
    work: &'static (dyn Fn(usize) + Sync),
    index: usize,
    /// Dropping it tells the caller that `work` is no longer used.
    _in_progress: Sender<()>,
}

/// The idle threads, with the process that has them: a forked child inherits the list, but no thread.
static PARKED: Mutex<(u32, Vec<Sender<Order>>)> = Mutex::new((0, Vec::new()));

/// Waits, even in a panic, until every order has been dropped.
struct Completion(Receiver<()>);

impl Drop for Completion {
    fn drop(&mut self) {
        _ = self.0.recv();
    }
}

/// Calls `work` with each index below `count`, each on a thread of its own, and returns when all have ended.
/// If the system refuses a thread, it calls `refused` and starts no more.
pub(crate) fn run_on_threads(count: usize, work: &(dyn Fn(usize) + Sync), refused: impl FnOnce(io::Error)) {
    let mut idle = take_parked(count);
    let mut busy = Vec::with_capacity(count);
    {
        let (sender, receiver) = channel();
        let _completion = Completion(receiver);
        // Declared after the completion, so that it is dropped before that waits.
        let in_progress = sender;
        // SAFETY: only the orders hold this reference, and the completion outlasts every one of them.
        let work = unsafe { std::mem::transmute::<&(dyn Fn(usize) + Sync), &'static (dyn Fn(usize) + Sync)>(work) };
        for index in 0..count {
            match give(Order { work, index, _in_progress: in_progress.clone() }, idle.pop()) {
                Ok(thread) => busy.push(thread),
                Err(error) => {
                    refused(error);
                    break;
                }
            }
        }
    }
    // In this order the next call gives each thread the same index, whose memory is in its cache.
    let parked = &mut lock(&PARKED).1;
    let room = MOST_PARKED.saturating_sub(parked.len());
    parked.extend(busy.into_iter().take(room).rev());
}

fn take_parked(count: usize) -> Vec<Sender<Order>> {
    let (owner, parked) = &mut *lock(&PARKED);
    if std::mem::replace(owner, std::process::id()) != std::process::id() {
        std::mem::forget(std::mem::take(parked));
    }
    parked.split_off(parked.len().saturating_sub(count))
}

/// Gives the order to that thread, or else to a new one.
fn give(mut order: Order, thread: Option<Sender<Order>>) -> io::Result<Sender<Order>> {
    if let Some(thread) = thread {
        match thread.send(order) {
            Ok(()) => return Ok(thread),
            Err(SendError(unsent)) => order = unsent,
        }
    }
    let (thread, orders) = channel::<Order>();
    let serve = move || std::iter::once(order).chain(orders).for_each(|order| (order.work)(order.index));
    std::thread::Builder::new().spawn(serve).map(|_| thread)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn calls_that_follow_each_other_use_the_same_threads() {
        let (threads, calls) = (Mutex::new(HashSet::new()), Mutex::new([0; 3]));
        let work = |index: usize| {
            lock(&threads).insert(std::thread::current().id());
            lock(&calls)[index] += 1;
        };
        (0..200).for_each(|_| run_on_threads(3, &work, |error| panic!("{error}")));
        assert_eq!(*lock(&calls), [200; 3]);
        // Other tests borrow from the same threads.
        assert!((3..100).contains(&lock(&threads).len()));
    }
}
