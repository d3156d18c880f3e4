//! Coverage against vectors. The plot is written by hand so that the page's colours reach it.

use std::io::{self, Write};

use stuckat_netlist::Status;

use crate::numbers::{Thousands, counted, percent};

const LEFT: f64 = 56.0;
const TOP: f64 = 12.0;
const WIDTH: f64 = 900.0;
const HEIGHT: f64 = 240.0;

pub(super) struct Curve {
    /// The first detecting vector of each detected fault, counted from 1 and sorted.
    firsts: Vec<usize>,
    faults: usize,
    vectors: usize,
}

impl Curve {
    pub(super) fn new(statuses: &[Status], vectors: usize) -> Self {
        let first =
            |status: &Status| if let Status::Detected { vector } = *status { Some(vector as usize + 1) } else { None };
        let mut firsts: Vec<usize> = statuses.iter().filter_map(first).collect();
        firsts.sort_unstable();
        Self { firsts, faults: statuses.len(), vectors }
    }

    /// Where the test stops finding faults.
    pub(super) fn in_words(&self) -> String {
        let Some(&last) = self.firsts.last() else { return "The test detects no fault.".to_owned() };
        let most = Thousands(self.firsts[(9 * self.firsts.len()).div_ceil(10) - 1]);
        let ending = match self.vectors - last {
            0 => "The last vector still finds a new fault, so a longer test may find more.".to_owned(),
            rest => format!(
                "The test finds nothing new after <b>vector {}</b>, which leaves {} ({}) with no gain.",
                Thousands(last),
                counted(rest, "vector"),
                percent(rest, self.vectors)
            ),
        };
        format!("{ending} Nine tenths of what it detects is found by vector {most}.")
    }

    pub(super) fn write_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        let x = |vector: usize| LEFT + WIDTH * vector as f64 / self.vectors.max(1) as f64;
        let y = |part: usize, whole: usize| TOP + HEIGHT * (1.0 - part as f64 / whole.max(1) as f64);
        let (right, bottom, reached) = (LEFT + WIDTH, TOP + HEIGHT, percent(self.firsts.len(), self.faults));
        writeln!(
            out,
            r#"<svg id="curve" viewBox="0 0 1000 300" role="img" aria-label="Fault coverage rises to {reached} over {}">"#,
            counted(self.vectors, "vector")
        )?;
        for share in (0..=100).step_by(20) {
            let (y, label) = (y(share, 100), LEFT - 8.0);
            writeln!(out, r#"<path class="grid" d="M{LEFT} {y:.1}H{right}"/>"#)?;
            writeln!(out, r#"<text x="{label}" y="{y:.1}" dy="4" text-anchor="end">{share}%</text>"#)?;
        }
        for vector in (0..=self.vectors).step_by(tick_step(self.vectors)) {
            writeln!(
                out,
                r#"<text x="{:.1}" y="{bottom}" dy="20" text-anchor="middle">{}</text>"#,
                x(vector),
                Thousands(vector)
            )?;
        }
        writeln!(out, r#"<text x="{}" y="{bottom}" dy="42" text-anchor="middle">Vectors</text>"#, LEFT + WIDTH / 2.0)?;
        // One step for each unit of width is all that can be seen, however many faults there are.
        let (mut steps, mut detected) = (format!("M{LEFT} {bottom}"), 0);
        for column in self.firsts.chunk_by(|&a, &b| x(a) as u32 == x(b) as u32) {
            detected += column.len();
            steps += &format!("H{:.1}V{:.1}", x(column[column.len() - 1]), y(detected, self.faults));
        }
        writeln!(out, r#"<path class="area" d="{steps}H{right}V{bottom}Z"/><path class="line" d="{steps}H{right}"/>"#)?;
        if let Some(&last) = self.firsts.last() {
            let (x, level) = (x(last), y(detected, self.faults));
            let (anchor, dx) = if x > LEFT + WIDTH / 2.0 { ("end", -8) } else { ("start", 8) };
            let dy = if level < TOP + HEIGHT / 2.0 { 26 } else { -12 };
            writeln!(out, r#"<path class="last" d="M{x:.1} {TOP}V{bottom}"/>"#)?;
            let place = format!(r#"x="{x:.1}" y="{level:.1}" dx="{dx}" dy="{dy}" text-anchor="{anchor}""#);
            writeln!(out, r#"<text class="note" {place}>{reached} at vector {}</text>"#, Thousands(last))?;
        }
        writeln!(out, "</svg>")
    }
}

/// 1, 2 or 5 times a power of ten, which divides the axis into at most eight parts.
fn tick_step(vectors: usize) -> usize {
    let mut steps = (0..9).flat_map(|power| [1, 2, 5].map(|digit| digit * 10usize.pow(power)));
    steps.find(|&step| vectors.div_ceil(step) <= 8).unwrap_or(vectors)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curve_steps_at_each_first_detection() {
        let statuses =
            [Status::Detected { vector: 4 }, Status::Potential, Status::Detected { vector: 0 }, Status::Undetected];
        let (curve, mut svg) = (Curve::new(&statuses, 10), Vec::new());
        curve.write_svg(&mut svg).unwrap();
        assert!(String::from_utf8(svg).unwrap().contains(r#"d="M56 252H146.0V192.0H506.0V132.0H956""#));
        assert!(curve.in_words().contains("after <b>vector 5</b>, which leaves 5 vectors (50.00%)"));
        assert!(Curve::new(&statuses, 5).in_words().starts_with("The last vector still"));
        assert_eq!(Curve::new(&[], 0).in_words(), "The test detects no fault.");
    }
}
