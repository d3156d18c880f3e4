//! The flip-flops that stayed X.

use std::io::{self, Write};

use super::Page;
use crate::numbers::{Thousands, counted};

const REMEDY: &str = "Begin the test with a reset, or give <code>--init-undeclared 0</code> if they start at 0.";

/// Whether they may be why faults escaped. They do no harm if all that can be detected is.
pub(super) fn may_hide_faults(page: &Page<'_>) -> bool {
    !page.unknown_flip_flops.is_empty() && page.tally.totals.detected < page.tally.totals.testable()
}

fn how_many(page: &Page<'_>) -> String {
    format!(
        "{} of {}",
        Thousands(page.unknown_flip_flops.len()),
        counted(page.circuit.design_storage().len(), "flip-flop")
    )
}

pub(super) fn write_warning(page: &Page<'_>, out: &mut dyn Write) -> io::Result<()> {
    if !may_hide_faults(page) {
        return Ok(());
    }
    let link = format!(r##"<a href="#flip-flops">{} never left X</a>"##, how_many(page));
    writeln!(out, r#"<p id="warning"><b>{link}.</b> That may be why faults escaped. {REMEDY}</p>"#)
}

pub(super) fn write_section(page: &Page<'_>, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"<h2 id="flip-flops" tabindex="-1">Flip-flops that stayed X</h2>"#)?;
    if page.circuit.flip_flops().is_empty() {
        writeln!(out, "<p>The circuit has no flip-flops.</p>")
    } else if page.unknown_flip_flops.is_empty() {
        writeln!(out, "<p>None stayed X.</p>")
    } else {
        writeln!(out, "<p>{} never left X in the good circuit. {REMEDY}</p>", how_many(page))?;
        out.write_all(include_bytes!("unknown.html"))
    }
}
