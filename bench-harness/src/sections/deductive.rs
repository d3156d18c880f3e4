//! Sets in deductive simulation.

use crate::{Context, Page, Provenance, Result, Section};

pub(super) struct Deductive;

impl Section for Deductive {
    const NAME: &'static str = "deductive";
    const TITLE: &'static str = "Sets in deductive simulation";
    type Data = ();

    fn measure(&self, _: &Context) -> Result<()> {
        Ok(())
    }

    fn render(&self, (): &(), _: &Provenance, _: &mut Page) -> Result<()> {
        Ok(())
    }
}
