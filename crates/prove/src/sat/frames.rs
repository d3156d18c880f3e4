//! The frames of PDR. Frame `k` is a set of states that holds all those reached within `k` cycles.

use super::solver::{SatLit, Solver, Stopped};
use crate::aig::Lit;
use crate::control::Control;
use crate::model::Model;

/// A solver is rebuilt after this many questions, since it must give a value to all that it has ever taken in.
const QUESTIONS_A_SOLVER: usize = 300;

/// The states in which some latches have given values.
#[derive(Clone, Debug)]
pub(super) struct Cube {
    /// Sorted.
    lits: Vec<Lit>,
    signature: u64,
}

impl Cube {
    pub(super) fn new(mut lits: Vec<Lit>) -> Self {
        lits.sort_unstable();
        Self { signature: lits.iter().fold(0, |bits, lit| bits | 1 << (lit.node() % 64)), lits }
    }

    pub(super) fn lits(&self) -> &[Lit] {
        &self.lits
    }

    pub(super) fn holds_start(&self) -> bool {
        self.lits.iter().all(|lit| lit.is_inverted())
    }

    pub(super) fn covers(&self, other: &Self) -> bool {
        self.signature & !other.signature == 0 && self.lits.iter().all(|lit| other.lits.binary_search(lit).is_ok())
    }
}

struct Frame<'a> {
    /// The cubes that are outside this frame and the earlier ones, but perhaps not the next.
    blocked: Vec<Cube>,
    solver: Solver<'a>,
    questions: usize,
}

pub(super) struct Frames<'a> {
    model: &'a Model,
    control: &'a Control,
    frames: Vec<Frame<'a>>,
    /// A harder question is left unanswered for now.
    pub(super) most_conflicts: u64,
    pub(super) work: u64,
}

fn outside(model: &Model, solver: &mut Solver<'_>, cube: &Cube) -> Vec<SatLit> {
    cube.lits.iter().map(|&lit| !solver.load(&model.graph, lit)).collect()
}

fn block(model: &Model, solver: &mut Solver<'_>, cube: &Cube) {
    let clause = outside(model, solver, cube);
    solver.add(clause);
}

fn next_inside(model: &Model, solver: &mut Solver<'_>, cube: &Cube) -> Vec<SatLit> {
    cube.lits.iter().map(|&lit| solver.load(&model.graph, model.next_of(lit))).collect()
}

impl<'a> Frames<'a> {
    /// Frame 0 alone, which is the start state.
    pub(super) fn new(model: &'a Model, control: &'a Control) -> Self {
        let mut frames = Self { model, control, frames: Vec::new(), most_conflicts: 1000, work: 0 };
        frames.add_frame();
        frames
    }

    pub(super) fn last(&self) -> usize {
        self.frames.len() - 1
    }

    pub(super) fn add_frame(&mut self) {
        let solver = self.new_solver(self.frames.len());
        self.frames.push(Frame { blocked: Vec::new(), solver, questions: 0 });
    }

    pub(super) fn blocked_at(&self, level: usize) -> &[Cube] {
        &self.frames[level].blocked
    }

    /// The solver that answered the last question about a frame.
    pub(super) fn solver(&self, level: usize) -> &Solver<'a> {
        &self.frames[level].solver
    }

    fn blocked_from(&self, level: usize) -> impl Iterator<Item = &Cube> {
        self.frames[level..].iter().flat_map(|frame| &frame.blocked)
    }

    fn new_solver(&self, level: usize) -> Solver<'a> {
        let mut solver = Solver::new(self.control);
        if level == 0 {
            self.model.latch_nodes().for_each(|node| block(self.model, &mut solver, &Cube::new(vec![Lit::of(node)])));
        } else {
            self.blocked_from(level).for_each(|cube| block(self.model, &mut solver, cube));
        }
        solver
    }

    fn solver_for_question(&mut self, level: usize) -> &mut Solver<'a> {
        self.frames[level].questions += 1;
        if self.frames[level].questions.is_multiple_of(QUESTIONS_A_SOLVER) {
            self.frames[level].solver = self.new_solver(level);
        }
        &mut self.frames[level].solver
    }

    /// Whether the output can be true in the last frame.
    pub(super) fn last_has_bad_state(&mut self) -> Result<bool, Stopped> {
        let Self { model, most_conflicts, .. } = *self;
        let solver = self.solver_for_question(self.last());
        let bad = solver.load(&model.graph, model.bad);
        let answer = solver.solve(&[bad], most_conflicts);
        self.work += solver.take_work();
        answer
    }

    /// If no state of the frame enters the cube from outside: a cube around it of which that is true too, and which
    /// does not hold the start state either.
    pub(super) fn unreachable_from(&mut self, level: usize, cube: &Cube) -> Result<Option<Cube>, Stopped> {
        let Self { model, most_conflicts, .. } = *self;
        let solver = self.solver_for_question(level);
        let (switch, clause) = (solver.variable(), outside(model, solver, cube));
        solver.add(clause.into_iter().chain([!switch]));
        let next = next_inside(model, solver, cube);
        let is_entered = solver.solve(&[&[switch], &next[..]].concat(), most_conflicts);
        let wider = (is_entered == Ok(false)).then(|| {
            let needed = cube.lits.iter().zip(next).filter(|&(_, next)| solver.was_needed(next));
            let mut lits: Vec<Lit> = needed.map(|(&lit, _)| lit).collect();
            if lits.iter().all(|lit| lit.is_inverted()) {
                lits.extend(cube.lits.iter().find(|lit| !lit.is_inverted()));
            }
            Cube::new(lits)
        });
        solver.add([!switch]);
        self.work += solver.take_work();
        is_entered.map(|_| wider)
    }

    /// The last frame, from `level` on, that a single blocked cube keeps the cube out of.
    pub(super) fn covering_level(&mut self, level: usize, cube: &Cube) -> Option<usize> {
        self.work += self.frames[level..].iter().map(|frame| 2 * frame.blocked.len() as u64).sum::<u64>();
        (level..self.frames.len()).rev().find(|&at| self.blocked_at(at).iter().any(|blocked| blocked.covers(cube)))
    }

    /// Takes the cube out of the frames up to `level`. Those before `first_new` are known to be without it.
    pub(super) fn block(&mut self, cube: Cube, first_new: usize, level: usize) {
        for (at, frame) in self.frames[..=level].iter_mut().enumerate().skip(1) {
            self.work += 2 * frame.blocked.len() as u64;
            frame.blocked.retain(|blocked| !cube.covers(blocked));
            if at >= first_new {
                block(self.model, &mut frame.solver, &cube);
            }
        }
        self.frames[level].blocked.push(cube);
    }

    /// Checks on a new solver that a frame holds the start state, is never left, and has no bad state.
    pub(super) fn is_invariant(&self, level: usize) -> Result<bool, Stopped> {
        let mut solver = self.new_solver(level);
        for cube in self.blocked_from(level) {
            let next = next_inside(self.model, &mut solver, cube);
            if cube.holds_start() || solver.solve(&next, u64::MAX)? {
                return Ok(false);
            }
        }
        let bad = solver.load(&self.model.graph, self.model.bad);
        Ok(!solver.solve(&[bad], u64::MAX)?)
    }
}
