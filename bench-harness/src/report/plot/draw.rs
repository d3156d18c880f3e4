//! Draws a plot as SVG. plotters makes the frame, and the rest is placed in pixels.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Axis;
use super::{Guide, Plot, Scale, Series};

const FONT: &str = "sans-serif";
const TEXT_SIZE: u32 = 16;
/// The width of a letter of that size, at most.
const LETTER: u32 = 8;
/// The plot's own height.
const SIDE: u32 = 340;
const LINE_HEIGHT: i32 = 16;
/// A category's name is broken into lines of about so many letters, or the plot would be too wide for a page.
const LETTERS_IN_A_LINE: usize = 12;
const MARGIN: u32 = 12;
const LEFT_LABELS: u32 = 66;
const BOTTOM_LABELS: u32 = 46;
const TITLE_HEIGHT: u32 = 30;
/// The pixels between series that stand side by side at one place, so that their error bars do not hide each other.
const SIDE_BY_SIDE: i32 = 11;
const GUIDE_COLOUR: RGBColor = RGBColor(110, 110, 110);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Pixel = (i32, i32);

/// XML has no way to hold a control character.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn width_of(text: &str) -> u32 {
    LETTER * text.chars().count() as u32
}

/// Breaks a name after spaces and hyphens, into at most the three lines that fit under the axis.
fn lines_of(name: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in name.split_inclusive([' ', '-']) {
        let is_last = lines.len() == 3;
        match lines.last_mut() {
            Some(line) if is_last || line.len() + word.trim_end().len() <= LETTERS_IN_A_LINE => line.push_str(word),
            _ => lines.push(word.to_owned()),
        }
    }
    lines.iter().map(|line| printable(line.trim_end())).collect()
}

fn frame_width(plot: &Plot, [x_axis, y_axis]: [&Axis; 2]) -> u32 {
    let lines = plot.categories.iter().flat_map(|name| lines_of(name));
    let widest_category = lines.map(|line| width_of(&line).max(8 * SIDE_BY_SIDE as u32)).max();
    let inner = match widest_category {
        _ if plot.has_diagonal() => (f64::from(SIDE) * x_axis.span() / y_axis.span()) as u32,
        Some(width) => SIDE.max(width * plot.categories.len() as u32),
        None => 4 * SIDE / 3,
    };
    inner + LEFT_LABELS + 2 * MARGIN
}

/// Where the exact place along the x axis says nothing more, series are moved apart.
fn gap_between_series(plot: &Plot) -> i32 {
    let is_by_workers = plot.scales[0] == Scale::Log2 && !plot.has_diagonal();
    if is_by_workers || !plot.categories.is_empty() { SIDE_BY_SIDE } else { 0 }
}

pub(super) fn svg(plot: &Plot, series: &[Series]) -> Result<String> {
    let [x_axis, y_axis] = plot.axes();
    let frame_width = frame_width(plot, [&x_axis, &y_axis]);
    let legend_width = series.iter().map(|it| width_of(&it.name)).max().unwrap_or(0);
    let size = (
        (frame_width + 44 + legend_width).max(width_of(&plot.title) + LEFT_LABELS),
        TITLE_HEIGHT + SIDE + BOTTOM_LABELS + 2 * MARGIN,
    );
    let mut svg = String::new();
    {
        let whole = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        whole.fill(&WHITE)?;
        whole.draw(&Text::new(printable(&plot.title), (MARGIN as i32, MARGIN as i32), (FONT, TEXT_SIZE + 2)))?;
        let frame = whole.split_vertically(TITLE_HEIGHT).1.split_horizontally(frame_width).0;
        let mut builder = ChartBuilder::on(&frame);
        builder.margin(MARGIN).x_label_area_size(BOTTOM_LABELS).y_label_area_size(LEFT_LABELS);
        let mut chart = builder.build_cartesian_2d(x_axis.clone(), y_axis.clone())?;
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(&plot.labels[0]).y_desc(&plot.labels[1]).label_style((FONT, TEXT_SIZE));
        if !plot.categories.is_empty() {
            mesh.disable_x_mesh();
        }
        mesh.bold_line_style(BLACK.mix(0.1)).draw()?;

        let pixel = |x: f64, y: f64| chart.backend_coord(&(x, y_axis.clamp(y)));
        for border in (1..plot.categories.len()).map(|place| place as f64 - 0.5) {
            whole.draw(&PathElement::new([pixel(border, f64::MIN), pixel(border, f64::MAX)], BLACK.mix(0.1)))?;
        }
        for (place, name) in plot.categories.iter().enumerate() {
            draw_category(&whole, name, pixel(place as f64, f64::MIN))?;
        }
        if let Some(Guide { name, level }) = &plot.guide {
            let ends = [x_axis.ends.start, x_axis.ends.end].map(|x| pixel(x, level.unwrap_or(x)));
            draw_guide(&whole, name, ends)?;
        }
        for (place, one) in series.iter().enumerate() {
            let shift = (2 * place as i32 + 1 - series.len() as i32) * gap_between_series(plot) / 2;
            draw_series(&whole, one, |x, y| (pixel(x, y).0 + shift, pixel(x, y).1))?;
            draw_legend_entry(
                &whole,
                one,
                (frame_width as i32, (TITLE_HEIGHT + 2 * MARGIN) as i32 + 22 * place as i32),
            )?;
        }
        whole.present()?;
    }
    Ok(svg)
}

fn draw_category(area: &Area<'_>, name: &str, (x, axis): Pixel) -> Result<()> {
    let style = (FONT, TEXT_SIZE).into_font().color(&BLACK).pos(Pos::new(HPos::Center, VPos::Top));
    for (row, line) in (0..).zip(lines_of(name)) {
        area.draw(&Text::new(line, (x, axis + 10 + row * LINE_HEIGHT), &style))?;
    }
    Ok(())
}

fn draw_guide(area: &Area<'_>, name: &str, [from, to]: [Pixel; 2]) -> Result<()> {
    area.draw(&DashedPathElement::new([from, to], 2, 3, GUIDE_COLOUR))?;
    let style = (FONT, TEXT_SIZE - 2).into_font().color(&GUIDE_COLOUR).pos(Pos::new(HPos::Right, VPos::Bottom));
    Ok(area.draw(&Text::new(printable(name), (to.0 - 4, to.1 - 3), style))?)
}

fn draw_line(area: &Area<'_>, series: &Series, pixels: Vec<Pixel>) -> Result<()> {
    let stroke = series.mark.colour().stroke_width(2);
    match (series.is_joined, series.is_hollow) {
        (true, true) => area.draw(&DashedPathElement::new(pixels, 6, 4, stroke))?,
        (true, false) => area.draw(&PathElement::new(pixels, stroke))?,
        (false, _) => {}
    }
    Ok(())
}

fn draw_marker(area: &Area<'_>, series: &Series, (x, y): Pixel) -> Result<()> {
    let mut corners: Vec<Pixel> = series.mark.outline().iter().map(|(right, down)| (x + right, y + down)).collect();
    area.draw(&Polygon::new(corners.clone(), if series.is_hollow { WHITE } else { series.mark.colour() }))?;
    if series.is_hollow {
        corners.extend_from_within(..2);
        area.draw(&PathElement::new(corners, series.mark.colour().stroke_width(2)))?;
    }
    Ok(())
}

fn draw_series(area: &Area<'_>, series: &Series, pixel: impl Fn(f64, f64) -> Pixel) -> Result<()> {
    draw_line(area, series, series.points.iter().map(|point| pixel(point.x, point.y)).collect())?;
    for point in &series.points {
        if let Some([low, high]) = point.interval.filter(|[low, high]| low < high) {
            let ((x, bottom), (_, top)) = (pixel(point.x, low), pixel(point.x, high));
            let bar = [(x - 4, top), (x + 4, top), (x, top), (x, bottom), (x - 4, bottom), (x + 4, bottom)];
            area.draw(&PathElement::new(bar, series.mark.colour()))?;
        }
        draw_marker(area, series, pixel(point.x, point.y))?;
    }
    Ok(())
}

fn draw_legend_entry(area: &Area<'_>, series: &Series, (x, y): Pixel) -> Result<()> {
    draw_line(area, series, vec![(x, y), (x + 30, y)])?;
    draw_marker(area, series, (x + 15, y))?;
    Ok(area.draw(&Text::new(printable(&series.name), (x + 36, y - 5), (FONT, TEXT_SIZE)))?)
}
