//! The parallel schemes of papers 1 and 2.

mod bench;
mod copies;
mod data;
mod measure;
mod meter;
mod plan;
mod projection;
mod render;
mod replay;

use self::data::Data;
use crate::{Context, Page, Provenance, Result, Samples, Section};

pub(super) struct Schemes;

impl Section for Schemes {
    const NAME: &'static str = "schemes";
    const TITLE: &'static str = "Parallel schemes";
    type Data = Data;

    fn measure(&self, context: &Context) -> Result<Data> {
        measure::measure(context)
    }

    fn render(&self, data: &Data, provenance: &Provenance, page: &mut Page) -> Result<()> {
        render::render(data, provenance.machine.cores, page)
    }

    fn timings(&self, data: &Data) -> Vec<(String, Samples)> {
        let label = |row: &data::Row| {
            let data::Row { circuit, executor, threads, .. } = row;
            format!("{circuit}, {} vectors, {}, {executor}, p = {threads}", data.vectors, data.label(row))
        };
        data.rows.iter().map(|row| (label(row), row.times.seconds.clone())).collect()
    }
}
