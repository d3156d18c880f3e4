//! The straight-line kernel: compiles all that a busy group can reach into a list of ANDs, and runs it with no
//! branches. An operation costs a small part of what an event does.

mod code;
mod compile;
mod cone;
mod operation;
mod routes;
mod steady;

use std::ops::Range;

pub(crate) use code::Code;
use compile::Compiler;
use cone::Cone;
pub(crate) use routes::Routes;
use steady::Steady;

use crate::group::Group;
use crate::program::Program;
use crate::trace::Trace;

/// The straight-line kernel's memory, for one program.
#[derive(Debug)]
pub(crate) struct Straight<'a> {
    program: &'a Program,
    steady: Steady,
    cone: Cone<'a>,
    compiler: Compiler,
    pub(crate) code: Code,
    /// What the next cone will probably need at least, going by the last ones. A cone that is given up is work lost.
    pub(crate) likely_nodes: usize,
}

impl<'a> Straight<'a> {
    pub(crate) fn new(program: &'a Program) -> Self {
        Self {
            program,
            steady: Steady::default(),
            cone: Cone::new(program),
            compiler: Compiler::new(program),
            code: Code::default(),
            likely_nodes: 0,
        }
    }

    /// Compiles the group for these vectors, unless it reaches more than `most_nodes`.
    pub(crate) fn compile(&mut self, group: &Group, trace: &Trace, vectors: Range<usize>, most_nodes: usize) -> bool {
        let Self { program, steady, cone, .. } = self;
        let most_nodes = most_nodes.min(operation::MOST_NODES);
        steady.cover(program, trace, vectors.clone());
        let grow = if trace.has_unknown(vectors) { Cone::grow::<2> } else { Cone::grow::<1> };
        let nodes = grow(cone, program, group, steady, most_nodes);
        self.likely_nodes = nodes.map_or(2 * most_nodes, |nodes| nodes.len() / 2);
        nodes.inspect(|nodes| self.compiler.compile(program, group, steady, nodes, &mut self.code)).is_some()
    }
}
