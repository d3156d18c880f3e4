//! Processes and clusters.

use crate::{Context, Page, Provenance, Result, Section};

pub(super) struct Cluster;

impl Section for Cluster {
    const NAME: &'static str = "cluster";
    const TITLE: &'static str = "Processes and clusters";
    type Data = ();

    fn measure(&self, _: &Context) -> Result<()> {
        Ok(())
    }

    fn render(&self, (): &(), _: &Provenance, _: &mut Page) -> Result<()> {
        Ok(())
    }
}
