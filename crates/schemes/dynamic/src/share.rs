//! One member's faults, and what it makes of them at each vector.
//!
//! The active faults are packed anew for every vector. A group that would come out much the same each time *stands*:
//! it stays packed and compiled until the end of a round, and is handed out at each vector like any other.

use std::ops::Range;

use stuckat_kernel::engines::StandingGroup;
use stuckat_kernel::screen::EscapeScreen;
use stuckat_run::{FaultGroup, LiveFault, Rounds, Window, Worker};

/// One group's work at one vector, which any thread may do.
pub(crate) struct Task<'f> {
    vector: usize,
    faults: FaultGroup<'f>,
    kind: Kind,
}

enum Kind {
    /// The first vector of a round, which shows whether the group should stand.
    First,
    Standing(Box<StandingGroup>),
    /// Faults that were packed for this vector alone.
    Regrouped,
}

impl Task<'_> {
    pub(crate) fn run(&mut self, window: &Window<'_>, worker: &mut Worker<'_>) {
        let (trace, round) = (window.trace(), self.faults.round());
        match &mut self.kind {
            Kind::First => {
                let standing = worker.simulator().run_first_vector(trace, round, self.faults.faults());
                self.kind = standing.map_or(Kind::First, Kind::Standing);
            }
            Kind::Standing(group) => group.step(trace, self.vector, None),
            Kind::Regrouped => worker.simulator().run_group(trace, round, self.faults.faults()),
        }
    }
}

pub(crate) struct Share<'f> {
    rounds: Rounds<'f>,
    /// The round in hand. Those in which no fault is active are passed over, so it may not have begun.
    round: Range<usize>,
    /// The groups with which it begins, or after its first vector those that stand.
    groups: Vec<Task<'f>>,
    /// The round's other faults. One that is out in a group leaves its place empty.
    loose: Vec<Option<&'f mut LiveFault>>,
    /// Where each of those belongs in the rounds' list.
    places: Vec<usize>,
    escape_screen: EscapeScreen,
}

impl<'f> Share<'f> {
    pub(crate) fn new(window: &Window<'_>, faults: Vec<&'f mut LiveFault>) -> Self {
        let (vectors, escape_screen) = (window.vectors(), EscapeScreen::new(window.job().settings()));
        let (round, rounds) = (vectors.start..vectors.start, Rounds::new(vectors, faults));
        Self { rounds, round, groups: Vec::new(), loose: Vec::new(), places: Vec::new(), escape_screen }
    }

    /// Adds the vector's tasks. It gives false when no fault or vector is left, or the run is to stop.
    pub(crate) fn pack(
        &mut self,
        window: &Window<'_>,
        worker: &mut Worker<'_>,
        vector: usize,
        tasks: &mut Vec<Task<'f>>,
    ) -> bool {
        if vector == self.round.end {
            self.end_round(window, worker);
            let Some(groups) = self.rounds.next_groups(worker, 1, |_| true) else { return false };
            self.round = groups[0].round();
            self.groups.extend(groups.into_iter().map(|faults| Task { vector, faults, kind: Kind::First }));
        }
        if vector >= self.round.start {
            tasks.extend(self.groups.drain(..).map(|task| Task { vector, ..task }));
            self.regroup(window, vector, tasks);
        }
        true
    }

    fn regroup(&mut self, window: &Window<'_>, vector: usize, tasks: &mut Vec<Task<'f>>) {
        if self.loose.is_empty() {
            return;
        }
        let (settings, capacity) = (window.job().settings(), window.job().engine().group_capacity());
        let activity = self.escape_screen.activity(window.program(), window.trace(), vector..vector + 1);
        let mut group = FaultGroup::new(vector..vector + 1);
        for (place, slot) in self.loose.iter_mut().enumerate() {
            let is_active = |fault: &mut &mut LiveFault| {
                fault.set_next_vector(vector);
                (!fault.has_good_state() || activity.may_escape(fault.site())) && !fault.is_finished(settings)
            };
            let Some(fault) = slot.take_if(is_active) else { continue };
            group.push(place, fault);
            if Some(group.faults().len()) == capacity {
                let faults = std::mem::replace(&mut group, FaultGroup::new(vector..vector + 1));
                tasks.push(Task { vector, faults, kind: Kind::Regrouped });
            }
        }
        if !group.faults().is_empty() {
            tasks.push(Task { vector, faults: group, kind: Kind::Regrouped });
        }
    }

    /// Takes back a task that has been run.
    pub(crate) fn take_back(&mut self, task: Task<'f>) {
        match task.kind {
            Kind::Standing(_) => self.groups.push(task),
            Kind::Regrouped => task.faults.put_back(&mut self.loose),
            Kind::First => {
                for (place, fault) in task.faults.into_faults() {
                    self.places.push(place);
                    self.loose.push(Some(fault));
                }
            }
        }
    }

    fn end_round(&mut self, window: &Window<'_>, worker: &mut Worker<'_>) {
        for Task { mut faults, kind, .. } in self.groups.drain(..) {
            if let Kind::Standing(group) = kind {
                worker.simulator().unpack(group, window.trace(), self.round.end, faults.faults());
            }
            self.rounds.take_back(faults);
        }
        let mut loose = FaultGroup::new(self.round.clone());
        self.places.drain(..).zip(self.loose.drain(..).flatten()).for_each(|(place, fault)| loose.push(place, fault));
        self.rounds.take_back(loose);
    }
}
