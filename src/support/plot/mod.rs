//! Charts as self-contained SVG: error curves with their intervals, and bounds.

mod axis;
mod panel;
mod style;

use crate::{Error, Result};
use askama::Template;
use panel::Panel;
use std::path::Path;

/// One pair of axes with its curves, and a legend below. A logarithmic axis holds probabilities:
/// it ends at 1 and leaves out zeros.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Chart {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    pub log_x: bool,
    pub log_y: bool,
    pub series: Vec<Series>,
}

/// One curve. A series equal to an earlier one is drawn once.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Series {
    pub label: String,
    pub kind: Kind,
    pub points: Vec<Point>,
}

/// How a series is drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A coloured line with a marker at each point.
    Measured,
    /// The same with a dotted line.
    Estimated,
    /// A coloured line.
    Exact,
    /// A dashed line, which may leave the frame.
    Bound,
    /// A tree over whole values of x: a thin segment for each pair of points.
    Branches,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
    /// The confidence interval of `y`.
    pub interval: Option<(f64, f64)>,
    /// The true value lies below `y`: drawn as an arrow, off the line.
    pub upper_bound: bool,
}

impl Point {
    /// A point that is known exactly.
    pub fn at(x: f64, y: f64) -> Self {
        Self { x, y, interval: None, upper_bound: false }
    }
}

#[derive(Template)]
#[template(path = "plot/chart.svg", escape = "html")]
struct Document {
    title: String,
    width: f64,
    height: f64,
    panels: Vec<Panel>,
}

/// One SVG file with each chart below the last.
pub(crate) fn stacked(charts: &[Chart]) -> Result<String> {
    let title = charts.first().map(|chart| panel::printable(&chart.title)).unwrap_or_default();
    let mut document = Document { title, width: 0.0, height: 0.0, panels: Vec::new() };
    for chart in charts {
        let panel = Panel::new(chart, document.height)?;
        document.width = document.width.max(panel.width);
        document.height += panel.height;
        document.panels.push(panel);
    }
    super::template::expand(&document)
        .map_err(|error| Error::new(format!("cannot draw the plot: {error}")))
}

/// Refuses a file name that promises another format, or that is likelier an input than a plot.
pub(crate) fn check_path(flag: &str, path: &Path) -> Result<()> {
    match path.extension() {
        Some(extension) if !extension.eq_ignore_ascii_case("svg") => Err(Error::new(format!(
            "{flag} {}: plots are SVG; name it {}",
            path.display(),
            path.with_extension("svg").display()
        ))),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn svg(chart: Chart) -> Result<String> {
        stacked(&[chart])
    }

    fn chart(label: &str, points: Vec<Point>) -> Chart {
        Chart {
            title: label.into(),
            x_label: label.into(),
            y_label: label.into(),
            log_x: false,
            log_y: true,
            series: vec![Series { label: label.into(), kind: Kind::Measured, points }],
        }
    }

    #[test]
    fn text_stays_text() {
        let text = svg(chart("<script>&\"\u{0}\u{ffff}", vec![Point::at(1.0, 0.1)])).unwrap();
        assert!(!text.contains("<script") && !text.contains(['\u{0}', '\u{ffff}']));
        assert_eq!(text.matches("&#60;script&#62;&#38;&#34;").count(), 5);
    }

    #[test]
    fn the_legend_explains_intervals_and_upper_bounds_where_there_are_some() {
        let counted = Point { interval: Some((0.0, 0.2)), ..Point::at(1.0, 0.1) };
        let clean = Point { upper_bound: true, ..Point::at(2.0, 1e-4) };
        let plain = svg(chart("a", vec![Point::at(1.0, 0.1)])).unwrap();
        let marked = svg(chart("a", vec![counted, clean])).unwrap();
        for note in ["confidence interval", "upper bound"] {
            assert!(marked.contains(note) && !plain.contains(note), "{note}");
        }
    }

    #[test]
    fn awkward_values_never_reach_the_file() {
        let ys = [0.0, -1.0, f64::NAN, f64::INFINITY, 5e-324, 1e300, 0.5];
        for xs in [[1.0; 7], [0.0, 1e-300, 2e-300, 3e-300, 4e-300, 5e-300, 6e-300]] {
            let points = xs.iter().zip(ys).map(|(&x, y)| Point::at(x, y)).collect();
            let text = svg(chart("a", points)).unwrap();
            assert!(
                !text.contains("NaN") && !text.contains("inf") && text.len() < 20_000,
                "{text}"
            );
        }
    }

    #[test]
    fn a_chart_without_a_drawable_point_is_refused() {
        let error = svg(chart("a", vec![Point::at(1.0, 0.0)])).unwrap_err();
        assert!(error.to_string().contains("nothing to plot"));
    }

    #[test]
    fn a_repeated_series_is_drawn_once() {
        let once = chart("a", vec![Point::at(1.0, 0.1), Point::at(2.0, 0.01)]);
        let twice = Chart { series: [&once.series[..]; 2].concat(), ..once.clone() };
        assert_eq!(svg(once), svg(twice));
    }
}
