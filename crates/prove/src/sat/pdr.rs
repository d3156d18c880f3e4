//! Property-directed reachability (Bradley's IC3, in the form of Een, Mishchenko and Brayton).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use stuckat_anneal::Sequence;

use super::frames::{Cube, Frames};
use super::solver::{Solver, Stopped};
use crate::aig::Lit;
use crate::control::Control;
use crate::model::Model;
use crate::race::{Engine, Finding, Step};

const LIFTS_A_SOLVER: usize = 100;

/// States that lead to a true output, and so must be shown to be out of reach.
struct Obligation {
    cube: Cube,
    /// The one vector that takes each of them into the successor, or else makes the output true.
    inputs: Sequence,
    successor: Option<usize>,
}

/// Property-directed reachability. Given time, it finds a proof or a trace.
pub struct Pdr<'a> {
    model: &'a Model,
    control: &'a Control,
    frames: Frames<'a>,
    obligations: Vec<Obligation>,
    /// A frame and an obligation: the lowest frame first, and there the newest.
    queue: BinaryHeap<(Reverse<usize>, usize)>,
    /// The frame whose cubes are being moved on to the next, and those of them that are still to be tried.
    pushing: Option<usize>,
    unpushed: Vec<Cube>,
    /// For each node, how many blocked cubes have named it.
    uses: Vec<u32>,
    lifter: Solver<'a>,
    lifts: usize,
}

impl<'a> Pdr<'a> {
    /// A prover that knows only the start state.
    pub fn new(model: &'a Model, control: &'a Control) -> Self {
        Self {
            model,
            control,
            frames: Frames::new(model, control),
            obligations: Vec::new(),
            queue: BinaryHeap::new(),
            pushing: None,
            unpushed: Vec::new(),
            uses: vec![0; model.latch_nodes().end],
            lifter: Solver::new(control),
            lifts: 0,
        }
    }

    /// Widens the state that a frame's solver has just found to a cube whose states all do the same.
    fn lift(&mut self, level: usize, successor: Option<usize>) -> Result<Obligation, Stopped> {
        let (model, found) = (self.model, self.frames.solver(level));
        self.lifts += 1;
        if self.lifts.is_multiple_of(LIFTS_A_SOLVER) {
            self.lifter = Solver::new(self.control);
        }
        let lifter = &mut self.lifter;
        let goals = match successor {
            Some(successor) => self.obligations[successor].cube.lits().iter().map(|&lit| model.next_of(lit)).collect(),
            None => vec![model.bad],
        };
        let switch = lifter.variable();
        let missed: Vec<_> = goals.into_iter().map(|goal| !lifter.load(&model.graph, goal)).collect();
        lifter.add(missed.into_iter().chain([!switch]));

        let as_found = |node| {
            let lit = Lit::of(node).inverted_if(!found.value(Lit::of(node))?);
            Some((lit, lifter.find(lit)?))
        };
        let mut latches: Vec<_> = model.latch_nodes().filter_map(as_found).collect();
        latches.sort_by_key(|(lit, _)| Reverse(self.uses[lit.node()]));
        let given = model.input_nodes().filter_map(as_found).chain(latches.iter().copied());
        let assumptions: Vec<_> = [switch].into_iter().chain(given.map(|(_, assumption)| assumption)).collect();
        let can_miss = lifter.solve(&assumptions, u64::MAX)?;
        assert!(!can_miss, "a state and a vector decide what follows");
        let needed = latches.into_iter().filter(|&(_, assumption)| lifter.was_needed(assumption));
        let cube = Cube::new(needed.map(|(lit, _)| lit).collect());
        lifter.add([!switch]);

        let mut inputs = Sequence::new(model.inputs);
        inputs.push_with(|column| found.value(Lit::of(1 + column)) == Some(true));
        Ok(Obligation { cube, inputs, successor })
    }

    /// Queues the state that a frame's solver has just found, unless it completes a trace.
    fn add_obligation(&mut self, level: usize, successor: Option<usize>) -> Result<Option<Finding>, Stopped> {
        let obligation = self.lift(level, successor)?;
        if obligation.cube.holds_start() {
            let mut trace = Sequence::new(self.model.inputs);
            let path = std::iter::successors(Some(&obligation), |step| Some(&self.obligations[step.successor?]));
            path.for_each(|step| trace.append(&step.inputs));
            return Ok(Some(Finding::Trace(trace)));
        }
        self.queue.push((Reverse(level), self.obligations.len()));
        self.obligations.push(obligation);
        Ok(None)
    }

    /// Drops what latches it can from a cube that cannot be entered from the frame, the least used first.
    fn generalise(&mut self, level: usize, mut cube: Cube) -> Result<Cube, Stopped> {
        let mut order = cube.lits().to_vec();
        order.sort_by_key(|lit| self.uses[lit.node()]);
        for dropped in order {
            let wider = Cube::new(cube.lits().iter().copied().filter(|&lit| lit != dropped).collect());
            if wider.lits().len() < cube.lits().len() && !wider.holds_start() {
                cube = self.frames.unreachable_from(level, &wider)?.unwrap_or(cube);
            }
        }
        Ok(cube)
    }

    fn discharge(&mut self, mut level: usize, obligation: usize) -> Result<Option<Finding>, Stopped> {
        let cube = &self.obligations[obligation].cube;
        if let Some(covered) = self.frames.covering_level(level, cube) {
            level = covered;
        } else if let Some(cube) = self.frames.unreachable_from(level - 1, cube)? {
            let mut cube = self.generalise(level - 1, cube)?;
            while level < self.frames.last()
                && let Some(wider) = self.frames.unreachable_from(level, &cube)?
            {
                (cube, level) = (wider, level + 1);
            }
            cube.lits().iter().for_each(|lit| self.uses[lit.node()] += 1);
            self.frames.block(cube, 1, level);
        } else {
            self.queue.push((Reverse(level), obligation));
            return self.add_obligation(level - 1, Some(obligation));
        }
        // Trying again in the next frame finds traces that are far longer than the frames are many.
        if level < self.frames.last() {
            self.queue.push((Reverse(level + 1), obligation));
        }
        Ok(None)
    }

    /// Tries to move one cube on to the next frame. A frame that loses all of its own equals the next, for ever.
    fn push(&mut self, level: usize) -> Result<Option<Finding>, Stopped> {
        if let Some(cube) = self.unpushed.last() {
            if self.frames.covering_level(level + 1, cube).is_none()
                && let Some(wider) = self.frames.unreachable_from(level, cube)?
            {
                let first_new = if wider.lits().len() < cube.lits().len() { 1 } else { level + 1 };
                self.frames.block(wider, first_new, level + 1);
            }
            self.unpushed.pop();
        } else if level > 0 && self.frames.blocked_at(level).is_empty() {
            assert!(self.frames.is_invariant(level)?, "two equal frames are an invariant");
            return Ok(Some(Finding::Proof));
        } else if level + 1 < self.frames.last() {
            (self.pushing, self.unpushed) = (Some(level + 1), self.frames.blocked_at(level + 1).to_vec());
        } else {
            self.pushing = None;
        }
        Ok(None)
    }

    /// Does one small task. If that is stopped, it is still the next to be done.
    fn advance(&mut self) -> Result<Option<Finding>, Stopped> {
        if let Some(level) = self.pushing {
            return self.push(level);
        }
        if let Some(task @ (Reverse(level), obligation)) = self.queue.pop() {
            return self.discharge(level, obligation).inspect_err(|_| self.queue.push(task));
        }
        self.obligations.clear();
        if self.frames.last_has_bad_state()? {
            return self.add_obligation(self.frames.last(), None);
        }
        self.frames.add_frame();
        self.control.raise_bound(self.frames.last());
        self.pushing = Some(0);
        Ok(None)
    }
}

impl Engine for Pdr<'_> {
    fn name(&self) -> &'static str {
        "PDR"
    }

    fn step(&mut self) -> Step {
        match self.advance() {
            Ok(None) => {}
            Ok(Some(finding)) => return Step::Found(finding),
            // One hard question must not keep the thread from the other engines.
            Err(Stopped) => self.frames.most_conflicts += self.frames.most_conflicts / 2,
        }
        Step::Worked(std::mem::take(&mut self.frames.work) + self.lifter.take_work())
    }
}
