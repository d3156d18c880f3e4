//! The jobs of each experiment. A quick run shares the first of the papers' jobs with a full one.

use std::rc::Rc;

use anyhow::Result;

use crate::context::Context;
use crate::job::{Conditions, Job, Source};
use crate::source_tree::workspace;
use crate::workload::Workload;

/// Those of papers 1 and 2. A quick run takes the first.
const PAPERS_CIRCUITS: [&str; 7] = ["s9234", "s13207", "s15850", "s35932", "s38417", "s38584", "s38584.1"];
const PAPERS_CONDITIONS: Conditions = Conditions::random(1000, None, false);

const PROCESSORS: [&str; 2] = ["darkriscv", "picorv32"];
const PROGRAMS: [&str; 2] = ["selftest", "application"];
/// Every scheme on eight whole programs would take an hour on few cores, so the tests grow with the machine.
const PROGRAM_VECTORS_PER_THREAD: usize = 512;

/// The test of the copied circuit, in a quick run and in a full one.
const COPIED_VECTORS: [usize; 2] = [64, 500];

const PROJECTED_CIRCUIT: &str = "s38417";
/// A replay runs its pieces one at a time, and each scheme has many replays, so their test is short.
const PROJECTED_VECTORS: usize = 500;

/// A job, with its short name for tables.
#[derive(Clone)]
pub(super) struct Case {
    pub(super) name: String,
    pub(super) job: Rc<Job>,
}

impl From<Job> for Case {
    fn from(job: Job) -> Self {
        Self { name: job.workload.name.clone(), job: Rc::new(job) }
    }
}

pub(super) fn papers(context: &Context) -> Result<Vec<Case>> {
    let workloads = context.catalogue.workloads(context.options.quick_or(&PAPERS_CIRCUITS[..1], &PAPERS_CIRCUITS))?;
    let case = |workload| Job::new(workload, PAPERS_CONDITIONS.chosen_by(&context.options)).map(Case::from);
    workloads.into_iter().map(case).collect()
}

/// There are none if the user named other circuits, or the netlists have not been downloaded.
pub(super) fn processors(context: &Context) -> Result<Vec<Case>> {
    let (options, folder) = (&context.options, workspace().join("data/processors"));
    let starts = options.init.map_or(vec!['0', 'x'], |init| vec![init]);
    let mut cases = Vec::new();
    for &processor in PROCESSORS.iter().filter(|_| options.circuits.is_empty()) {
        let Some(netlist) = context.catalogue.design(&format!("{processor}.v.gz")) else { continue };
        let workload = Workload::read(Some(processor), &netlist, &[folder.join("cells45.lib")])?;
        for (program, &init) in PROGRAMS.iter().flat_map(|program| starts.iter().map(move |init| (program, init))) {
            let source = Source::File(folder.join(format!("{processor}-{program}.test.gz")));
            let vectors = PROGRAM_VECTORS_PER_THREAD * context.most_threads() / options.quick_or(8, 1);
            let conditions = Conditions { source, ..Conditions::random(vectors, Some(init), true) };
            let job = Rc::new(Job::new(workload.clone(), conditions.chosen_by(options))?);
            cases.push(Case { name: format!("{processor}-{program} from {}", init.to_ascii_uppercase()), job });
            if options.quick {
                return Ok(cases);
            }
        }
    }
    Ok(cases)
}

/// One circuit under the papers' conditions, with a shorter test.
fn shortened(context: &Context, circuit: &str, vectors: usize) -> Result<Case> {
    let conditions = Conditions { vectors, ..PAPERS_CONDITIONS };
    Job::new(context.catalogue.workload(circuit)?, conditions.chosen_by(&context.options)).map(Case::from)
}

pub(super) fn copied(context: &Context) -> Result<Case> {
    shortened(context, PAPERS_CIRCUITS[0], COPIED_VECTORS[context.options.quick_or(0, 1)])
}

pub(super) fn projected(context: &Context) -> Result<Case> {
    let (circuit, vectors) = context.options.quick_or((PAPERS_CIRCUITS[0], 64), (PROJECTED_CIRCUIT, PROJECTED_VECTORS));
    shortened(context, circuit, vectors)
}
