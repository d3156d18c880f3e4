//! Coverage against vectors. The plot is written by hand so that the page's colours reach it.

use std::io::{self, Write};

use stuckat_netlist::Status;

use crate::numbers::{Thousands, counted, percent};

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

    /// The lines are stretched to the page's width. The labels are placed in percent, so that they keep their size.
    pub(super) fn write_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        let x = |vector: usize| WIDTH * vector as f64 / self.vectors.max(1) as f64;
        let y = |part: usize, whole: usize| HEIGHT * (1.0 - part as f64 / whole.max(1) as f64);
        let reached = percent(self.firsts.len(), self.faults);
        let label = format!("Fault coverage rises to {reached} over {}", counted(self.vectors, "vector"));
        writeln!(out, r#"<svg id="curve" height="{HEIGHT}" role="img" aria-label="{label}">"#)?;
        writeln!(out, r#"<svg viewBox="0 0 {WIDTH} {HEIGHT}" preserveAspectRatio="none">"#)?;
        for share in (0..=100).step_by(20) {
            writeln!(out, r#"<path class="grid" d="M0 {:.1}H{WIDTH}"/>"#, y(share, 100))?;
        }
        // One step for each unit of width is all that can be seen, however many faults and vectors there are.
        let mut steps = format!("M0 {HEIGHT}");
        let mut detected = 0;
        for column in self.firsts.chunk_by(|&a, &b| x(a) as u32 == x(b) as u32) {
            detected += column.len();
            steps += &format!("H{:.1}V{:.1}", x(column[column.len() - 1]), y(detected, self.faults));
        }
        writeln!(out, r#"<path class="area" d="{steps}H{WIDTH}V{HEIGHT}Z"/><path class="line" d="{steps}H{WIDTH}"/>"#)?;
        writeln!(out, "</svg>")?;
        self.write_axes(out)?;
        if let Some(&last) = self.firsts.last() {
            let (x, level) = (self.across(last), y(detected, self.faults));
            let (anchor, dx) = if last > self.vectors / 2 { ("end", -8) } else { ("start", 8) };
            let dy = if level < HEIGHT / 2.0 { 26 } else { -12 };
            writeln!(out, r#"<line class="last" x1="{x}" x2="{x}" y2="{HEIGHT}"/>"#)?;
            let place = format!(r#"x="{x}" y="{level:.1}" dx="{dx}" dy="{dy}" text-anchor="{anchor}""#);
            writeln!(out, r#"<text class="note" {place}>{reached} at vector {}</text>"#, Thousands(last))?;
        }
        writeln!(out, "</svg>")
    }

    fn write_axes(&self, out: &mut dyn Write) -> io::Result<()> {
        for share in (0..=100).step_by(20) {
            writeln!(out, r#"<text x="-8" y="{}%" dy="4" text-anchor="end">{share}%</text>"#, 100 - share)?;
        }
        let step = tick_step(self.vectors);
        writeln!(out, r#"<g class="ticks" text-anchor="middle">"#)?;
        for vector in (0..=self.vectors).step_by(step) {
            let label = match step {
                _ if vector == 0 => "0".to_owned(),
                1_000_000.. => format!("{}M", Thousands(vector / 1_000_000)),
                100_000.. => format!("{}k", Thousands(vector / 1000)),
                _ => Thousands(vector).to_string(),
            };
            writeln!(out, r#"<text x="{}" y="100%" dy="20">{label}</text>"#, self.across(vector))?;
        }
        writeln!(out, r#"</g><text x="50%" y="100%" dy="42" text-anchor="middle">Vectors</text>"#)
    }

    /// A vector's place along the axis.
    fn across(&self, vector: usize) -> String {
        format!("{:.2}%", 100.0 * vector as f64 / self.vectors.max(1) as f64)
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
        assert!(String::from_utf8(svg).unwrap().contains(r#"d="M0 240H90.0V180.0H450.0V120.0H900""#));
        assert!(curve.in_words().contains("after <b>vector 5</b>, which leaves 5 vectors (50.00%)"));
        assert!(Curve::new(&statuses, 5).in_words().starts_with("The last vector still"));
        assert_eq!(Curve::new(&[], 0).in_words(), "The test detects no fault.");
    }

    #[test]
    fn the_plot_does_not_grow_with_the_vectors() {
        let svg_of = |vectors: usize| {
            let spread = |fault: usize| Status::Detected { vector: (fault * (vectors / 4000)) as u32 };
            let mut svg = Vec::new();
            Curve::new(&(0..4000).map(spread).collect::<Vec<_>>(), vectors).write_svg(&mut svg).unwrap();
            String::from_utf8(svg).unwrap()
        };
        for (vectors, last_tick) in [(400_000_000, ">400M<"), (2_000_000_000, ">2,000M<")] {
            let svg = svg_of(vectors);
            assert!(svg.contains(last_tick) && svg.len() < svg_of(4000).len() + 200, "{svg}");
        }
    }
}
