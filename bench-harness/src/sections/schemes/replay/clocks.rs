//! The time that each worker would have reached, had it a core of its own.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Ready,
    AtBarrier,
    /// Until another worker notifies.
    Waiting,
    Ended,
}

/// What one call of the executor came to, or several in a row.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Totals {
    /// Seconds from the start until the last worker ends.
    pub(crate) span: f64,
    /// Seconds of work, summed over the workers.
    pub(crate) busy: f64,
    /// Seconds at barriers and in other waits, summed likewise.
    pub(crate) waited: f64,
    pub(crate) pieces: u64,
}

#[derive(Debug)]
pub(super) struct Clocks {
    workers: Vec<(f64, State)>,
    busy: f64,
    waited: f64,
    pieces: u64,
}

impl Clocks {
    pub(super) fn new(workers: usize) -> Self {
        Self { workers: vec![(0.0, State::Ready); workers], busy: 0.0, waited: 0.0, pieces: 0 }
    }

    /// The ready worker that is furthest behind. Running it next keeps events in the order of their times.
    pub(super) fn next(&self) -> Option<usize> {
        let ready = (0..self.workers.len()).filter(|&worker| self.workers[worker].1 == State::Ready);
        ready.min_by(|&a, &b| self.workers[a].0.total_cmp(&self.workers[b].0))
    }

    /// The worker has worked for that long, and is now in that state.
    pub(super) fn advance(&mut self, worker: usize, seconds: f64, state: State) {
        self.workers[worker] = (self.workers[worker].0 + seconds, state);
        self.busy += seconds;
        self.pieces += 1;
        if self.workers.iter().all(|(_, state)| matches!(state, State::AtBarrier | State::Ended)) {
            self.release(State::AtBarrier, self.totals().span);
        }
    }

    pub(super) fn notify(&mut self, worker: usize) {
        self.release(State::Waiting, self.workers[worker].0);
    }

    fn release(&mut self, from: State, time: f64) {
        for worker in self.workers.iter_mut().filter(|worker| worker.1 == from) {
            self.waited += (time - worker.0).max(0.0);
            *worker = (worker.0.max(time), State::Ready);
        }
    }

    pub(super) fn totals(&self) -> Totals {
        let span = self.workers.iter().map(|worker| worker.0).fold(0.0, f64::max);
        Totals { span, busy: self.busy, waited: self.waited, pieces: self.pieces }
    }
}

#[cfg(test)]
mod tests {
    use super::State::*;
    use super::*;

    /// Plays the pieces of work in order, and gives the worker that each fell to.
    fn play(clocks: &mut Clocks, pieces: &[(f64, State)]) -> Vec<usize> {
        let play = |&(seconds, state): &(f64, State)| {
            let worker = clocks.next().unwrap();
            clocks.advance(worker, seconds, state);
            worker
        };
        pieces.iter().map(play).collect()
    }

    #[test]
    fn a_task_goes_to_the_first_free_worker() {
        let mut clocks = Clocks::new(2);
        assert_eq!(play(&mut clocks, &[5.0, 1.0, 2.0, 4.0].map(|seconds| (seconds, Ready))), [0, 1, 1, 1]);
        assert_eq!(clocks.totals(), Totals { span: 7.0, busy: 12.0, waited: 0.0, pieces: 4 });
    }

    #[test]
    fn each_round_lasts_as_long_as_its_slowest_member() {
        let mut clocks = Clocks::new(2);
        assert_eq!(play(&mut clocks, &[(5.0, AtBarrier), (1.0, AtBarrier), (1.0, Ended), (3.0, Ended)]), [0, 1, 0, 1]);
        assert_eq!((clocks.totals().span, clocks.totals().waited, clocks.next()), (8.0, 4.0, None));
    }

    #[test]
    fn a_waiter_goes_on_from_the_time_of_the_notice() {
        let mut clocks = Clocks::new(2);
        play(&mut clocks, &[(1.0, Waiting), (4.0, Ended)]);
        clocks.notify(1);
        assert_eq!((play(&mut clocks, &[(2.0, Ended)]), clocks.totals().span), (vec![0], 6.0));
    }
}
