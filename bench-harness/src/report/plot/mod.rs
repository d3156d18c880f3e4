//! Plots of estimates, with their intervals as error bars.

mod axis;
mod draw;
mod mark;

use anyhow::Result;
pub(crate) use axis::Scale;
pub(crate) use mark::Mark;

use self::axis::Axis;
use crate::statistics::Estimate;

/// More than this cannot be told apart, so they go on in another plot with the same axes.
const MOST_SERIES: usize = 6;

#[derive(Clone, Copy, Debug)]
struct Point {
    x: f64,
    y: f64,
    interval: Option<[f64; 2]>,
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    name: String,
    mark: Mark,
    points: Vec<Point>,
    is_joined: bool,
    is_hollow: bool,
}

impl Series {
    /// Points on a line. What is missing is left out.
    pub(crate) fn line(name: &str, mark: Mark, points: impl IntoIterator<Item = (f64, Estimate)>) -> Self {
        let point = |(x, y): (f64, Estimate)| Point { x, y: y.value(), interval: y.interval() };
        let points = points.into_iter().map(point).collect();
        Self { name: name.to_owned(), mark, points, is_joined: true, is_hollow: false }
    }

    /// Points of circuits or other things that have nothing in between them.
    pub(crate) fn scatter(name: &str, mark: Mark, points: impl IntoIterator<Item = (f64, Estimate)>) -> Self {
        Self { is_joined: false, ..Self::line(name, mark, points) }
    }

    /// A point for each of a plot's [categories](Plot::of_categories).
    pub(crate) fn by_category(name: &str, mark: Mark, values: impl IntoIterator<Item = Estimate>) -> Self {
        Self::scatter(name, mark, (0..).map(f64::from).zip(values))
    }

    /// Gives it hollow markers and a dashed line, for what this run did not measure.
    pub(crate) fn hollow(self) -> Self {
        Self { is_hollow: true, ..self }
    }
}

/// A thin line that is no data, with its name beside it.
#[derive(Clone, Debug)]
struct Guide {
    name: String,
    /// With none, it is the diagonal.
    level: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Plot {
    title: String,
    labels: [String; 2],
    scales: [Scale; 2],
    categories: Vec<String>,
    guide: Option<Guide>,
    series: Vec<Series>,
}

impl Plot {
    /// Each axis has a label and a scale.
    pub(crate) fn new(title: impl Into<String>, x: (&str, Scale), y: (&str, Scale)) -> Self {
        let (labels, scales) = ([x.0.to_owned(), y.0.to_owned()], [x.1, y.1]);
        Self { title: title.into(), labels, scales, categories: Vec::new(), guide: None, series: Vec::new() }
    }

    /// Speed-up against workers: both axes have one scale, and the diagonal is the ideal.
    pub(crate) fn of_speed_up(title: impl Into<String>, x_label: &str, y_label: &str) -> Self {
        let guide = Some(Guide { name: "ideal".to_owned(), level: None });
        Self { guide, ..Self::new(title, (x_label, Scale::Log2), (y_label, Scale::Log2)) }
    }

    /// The series stand side by side over each name.
    pub(crate) fn of_categories(title: impl Into<String>, categories: Vec<String>, y: (&str, Scale)) -> Self {
        Self { categories, ..Self::new(title, ("", Scale::Linear), y) }
    }

    /// Marks a level, such as the ideal.
    pub(crate) fn with_level(self, name: &str, level: f64) -> Self {
        Self { guide: Some(Guide { name: name.to_owned(), level: Some(level) }), ..self }
    }

    pub(crate) fn add(&mut self, mut series: Series) {
        let [x, y] = self.scales;
        series.points.retain(|point| (x.place(point.x) + y.place(point.y)).is_finite());
        if !series.points.is_empty() {
            self.series.push(series);
        }
    }

    pub(super) fn title(&self) -> &str {
        &self.title
    }

    fn has_diagonal(&self) -> bool {
        self.guide.as_ref().is_some_and(|guide| guide.level.is_none())
    }

    fn axes(&self) -> [Axis; 2] {
        let points = || self.series.iter().flat_map(|series| &series.points);
        // An axis of workers begins at one, though f has no value there.
        let xs = || points().map(|point| point.x).chain((self.scales[0] == Scale::Log2).then_some(1.0));
        // One very wide interval must not squeeze everything else, so it may run off the plot.
        let largest = points().map(|point| point.y.abs()).fold(0.0, f64::max);
        let is_near = |point: &Point, end: f64| match self.scales[1] {
            Scale::Log2 | Scale::Log10 => (point.y / 1.5..point.y * 1.5).contains(&end),
            Scale::Linear | Scale::Close => (end - point.y).abs() < largest / 2.0,
        };
        let ends =
            points().flat_map(|point| point.interval.into_iter().flatten().filter(move |&end| is_near(point, end)));
        let ys = points().map(|point| point.y).chain(ends).chain(self.guide.as_ref().and_then(|guide| guide.level));
        let ys = ys.chain(xs().filter(|_| self.has_diagonal()));
        let x = if self.categories.is_empty() {
            Axis::around(self.scales[0], xs())
        } else {
            Axis::of_categories(self.categories.len())
        };
        [x, Axis::around(self.scales[1], ys)]
    }

    /// There are none if it has no points.
    pub(super) fn to_svgs(&self) -> Result<Vec<String>> {
        self.series.chunks(MOST_SERIES).map(|series| draw::svg(self, series)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn odd_names_and_values_are_drawn_safely() {
        for scale in [Scale::Linear, Scale::Close, Scale::Log2, Scale::Log10] {
            let mut plot = Plot::new("<script>\u{1}", ("x", scale), ("y", scale));
            assert!(plot.to_svgs().unwrap().is_empty());
            let points = [(1.0, 1.0), (2.0, f64::NAN), (3.0, f64::INFINITY)].map(|(x, y)| (x, Estimate::exact(y)));
            plot.add(Series::line("a&b", Mark::numbered(0), points));
            let [svg] = &plot.to_svgs().unwrap()[..] else { panic!("one plot") };
            assert!(svg.contains("&lt;script&gt; ") && svg.contains("a&amp;b"));
            assert_eq!(svg.matches("<polygon").count(), 2, "one point, and its marker in the legend");
        }
    }

    #[test]
    fn a_long_name_of_a_category_takes_several_lines() {
        let names = ["darkriscv-application from X", "s27 from 0"].map(String::from).to_vec();
        let mut plot = Plot::of_categories("T", names, ("T", Scale::Linear));
        plot.add(Series::by_category("a", Mark::numbered(0), [1.0, 2.0].map(Estimate::exact)));
        let svg = plot.to_svgs().unwrap().remove(0);
        for line in ["darkriscv-", "application", "from X", "s27 from 0"] {
            assert!(svg.lines().any(|text| text == line), "{line}");
        }
    }

    #[test]
    fn a_seventh_series_goes_on_in_a_second_plot() {
        let mut plot = Plot::of_speed_up("S", "Threads", "S");
        for scheme in &stuckat::schemes()[..7] {
            plot.add(Series::line(scheme.name(), Mark::of_scheme(scheme.name()), [(2.0, Estimate::exact(1.5))]));
        }
        let markers: Vec<_> = plot.to_svgs().unwrap().iter().map(|svg| svg.matches("<polygon").count() / 2).collect();
        assert_eq!(markers, [6, 1]);
    }
}
