//! The circuit scheme: the gates are divided, and the values that cross the cut are exchanged at every vector.
//!
//! Each part is compiled as a program of its own, so no thread holds faulty values for the whole circuit.

mod boundary;
mod graph;
mod layout;
mod partition;
mod pipeline;
mod stage;

use std::sync::Mutex;

use stuckat_core::{RunError, lock};
use stuckat_kernel::engines::PartCompiler;
use stuckat_kernel::simd::Lanes;
use stuckat_run::{Engine, Job, LiveFault, Parallel, Plan, Policy, Rounds, Scheme, Window, add_by_name};

use self::layout::Partitioned;
use self::pipeline::Pipeline;

/// A smaller part would spend its time on its boundary.
const FEWEST_NODES: usize = 16;

/// Divides the gates.
#[derive(Clone, Copy, Debug)]
pub struct CircuitPartition;

impl Scheme for CircuitPartition {
    fn name(&self) -> &str {
        "circuit"
    }

    fn plan<'a>(&'a self, _: &Job<'a>, _: usize) -> Option<Plan<'a>> {
        Some(Plan::new(Pipelined::default()).by_single_vectors().without_engine())
    }

    /// Its parts pass words of lanes to each other, which only the parallel engine has.
    fn accepts(&self, engine: &dyn Engine) -> bool {
        engine.engine_name() == Parallel::DEFAULT.engine_name()
    }
}

/// Its tables are made for the first window, and kept.
#[derive(Default)]
struct Pipelined {
    partitioned: Option<Partitioned>,
    compilers: Vec<Mutex<PartCompiler>>,
}

impl Policy for Pipelined {
    fn advance(&mut self, window: &Window<'_>, faults: &mut [LiveFault]) -> Result<(), RunError> {
        let partitioned = &*self.partitioned.get_or_insert_with(|| {
            let program = window.program();
            // Parts beyond the number of groups would only ever wait, once there are more than a few.
            let useful = faults.len().div_ceil(Lanes::COUNT).max(8);
            let count = window.threads().min(useful).min(program.node_count() / FEWEST_NODES).max(1);
            let partitioned = Partitioned::new(program, &partition::partition(program, count), count);
            let programs = partitioned.layouts.iter().map(|layout| &layout.part.program);
            self.compilers =
                programs.map(|part| Mutex::new(PartCompiler::new(part, window.job().settings().simd))).collect();
            partitioned
        });
        let (mut rounds, compilers) = (Rounds::new(window.vectors(), faults), &self.compilers);
        window.prepare()?;
        while let Some(mut groups) =
            window.on_calling_thread(|worker| rounds.next_groups(worker, compilers.len(), |_| true))
        {
            let pipeline = Pipeline::new(window, partitioned, &mut groups);
            window.team(compilers.len(), |member, _| pipeline.work(member, &mut lock(&compilers[member.index()])))?;
            drop(pipeline);
            groups.into_iter().for_each(|group| rounds.take_back(group));
        }
        Ok(())
    }

    fn statistics(&self) -> Vec<(&'static str, u64)> {
        let (parts, cut) = self.partitioned.as_ref().map_or((1, 0), |parts| (parts.layouts.len(), parts.cut));
        let worker_bytes = self.compilers.iter().map(|compiler| lock(compiler).bytes()).max().unwrap_or(0);
        let mut statistics =
            vec![("parts", parts as u64), ("cut_nets", cut as u64), ("worker_bytes", worker_bytes as u64)];
        self.compilers.iter().for_each(|compiler| add_by_name(&mut statistics, lock(compiler).statistics()));
        statistics
    }
}
