//! Equivalence by annealing.

use crate::{Context, Page, Provenance, Result, Section};

pub(super) struct Equiv;

impl Section for Equiv {
    const NAME: &'static str = "equiv";
    const TITLE: &'static str = "Equivalence by annealing";
    type Data = ();

    fn measure(&self, _: &Context) -> Result<()> {
        Ok(())
    }

    fn render(&self, (): &(), _: &Provenance, _: &mut Page) -> Result<()> {
        Ok(())
    }
}
