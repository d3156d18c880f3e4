//! Samples the planned blocks, and makes the record.

use anyhow::Result;

use super::data::{self, Data, Row, Run, Times};
use super::plan::{self, PlannedBlock, PlannedRow};
use super::runs::take_sample;
use crate::context::Context;
use crate::sampling::{Block, Rounds, sample};

fn to_sample<'a>(context: &'a Context, planned: &'a PlannedBlock) -> Block<'a, Run> {
    let mut block = Block::new(planned.name());
    for (place, row) in planned.rows.iter().enumerate() {
        block.add(planned.baseline(place), move || take_sample(context, row));
    }
    block
}

fn to_record(planned: &PlannedBlock, samples: Rounds<Run>) -> Result<data::Block> {
    let row = |(row, mut runs): (&PlannedRow, Vec<Run>)| Row {
        scheme: row.scheme.name().to_owned(),
        executor: row.executor.to_owned(),
        threads: row.threads,
        times: Times::of(&runs),
        statistics: runs.pop().unwrap_or_default().statistics,
    };
    Ok(data::Block {
        name: planned.name(),
        experiment: planned.experiment,
        case: planned.case.name.clone(),
        job: planned.case.job.facts()?,
        rows: planned.rows.iter().zip(samples).map(row).collect(),
    })
}

pub(super) fn measure(context: &Context) -> Result<Data> {
    let planned = plan::blocks(context)?;
    let blocks: Vec<_> = planned.iter().map(|planned| to_sample(context, planned)).collect();
    let records = planned.iter().zip(sample(context, &blocks)?).map(|(planned, samples)| to_record(planned, samples));
    Ok(Data { main_executor: context.options.executors()[0].to_owned(), blocks: records.collect::<Result<_>>()? })
}
