//! Test generation.

use crate::{Context, Page, Provenance, Result, Section};

pub(super) struct Atpg;

impl Section for Atpg {
    const NAME: &'static str = "atpg";
    const TITLE: &'static str = "Test generation";
    type Data = ();

    fn measure(&self, _: &Context) -> Result<()> {
        Ok(())
    }

    fn render(&self, (): &(), _: &Provenance, _: &mut Page) -> Result<()> {
        Ok(())
    }
}
