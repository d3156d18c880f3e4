//! Equivalence by annealing: the tables and the plot of paper 4, and what proofs add to them.

mod checkers;
mod mutants;
mod render;
mod trials;
mod two_threads;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use self::checkers::Checkers;
use self::trials::{Trial, Trials};
use crate::context::Context;
use crate::published::Published;
use crate::record::Provenance;
use crate::report::Page;
use crate::section::{Section, Timing};
use crate::statistics::Estimate;

const QUICK_CIRCUITS: [&str; 2] = ["s298", "s1423"];

pub(super) struct Equiv;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Data {
    search_seconds: f64,
    mutants: Vec<Trial>,
    hard_mutants: Vec<Trial>,
    optimised: Vec<Trial>,
    two_threads: Vec<two_threads::Row>,
}

impl Section for Equiv {
    const NAME: &'static str = "equiv";
    const TITLE: &'static str = "Equivalence by annealing";
    const BUDGETS: [f64; 2] = [8.0, 190.0];
    type Data = Data;

    fn measure(&self, context: &Context) -> Result<Data> {
        let papers = Published::ANNEALING.circuits();
        let workloads = context.catalogue.workloads(context.options.quick_or(&QUICK_CIRCUITS, &papers[..]))?;
        let search_seconds = context.options.quick_or(0.2, 2.0);
        let mut data = Data { search_seconds, ..Data::default() };
        if let Some(checkers) = Checkers::find(context)? {
            let trials = Trials { context, checkers, search_seconds };
            data.mutants = trials.mutants(&workloads)?;
            data.hard_mutants = trials.hard_mutants()?;
            data.optimised = trials.optimised()?;
        }
        data.two_threads = two_threads::measure(context, &workloads)?;
        Ok(data)
    }

    fn render(&self, data: &Data, _: &Provenance, page: &mut Page) -> Result<()> {
        render::outcomes(data, page);
        two_threads::render(&data.two_threads, page)?;
        render::proofs(data, page);
        Ok(())
    }

    fn timings(&self, data: &Data) -> Vec<Timing> {
        let timings = |row: &two_threads::Row| {
            [(1, Estimate::MISSING), (2, row.speed_up())].map(|(workers, speed_up)| Timing {
                job: format!("{}, {} candidates", row.circuit, row.candidates),
                method: "annealing".to_owned(),
                workers,
                seconds: row.time(workers),
                speed_up,
            })
        };
        data.two_threads.iter().flat_map(timings).collect()
    }
}
