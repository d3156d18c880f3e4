//! The straight-line kernel: compiles all that a busy group can reach into a list of ANDs, and runs it with no
//! branches. An operation costs a small part of what an event does.

mod code;
mod compile;
mod cone;

use std::ops::Range;

pub(crate) use code::Code;
use compile::Compiler;
pub(crate) use cone::Routes;
use cone::{Cone, Steady};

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
        self.steady.cover(self.program, trace, vectors);
        let fits = self.cone.grow(self.program, group, &self.steady, most_nodes);
        self.likely_nodes = if fits { self.cone.len() / 2 } else { 2 * most_nodes };
        if fits {
            self.compiler.compile(self.program, group, &self.steady, self.cone.in_order(), &mut self.code);
        }
        fits
    }
}
