//! Lays one chart out as paths and labels, in pixels, for the template.

use super::axis::Axis;
use super::style::{Stroke, Style, UPPER_BOUND};
use super::{Chart, Kind, Point, Series};
use crate::support::font::text_width;
use crate::{Error, Result};
use std::collections::BTreeSet;

const WIDTH: f64 = 720.0;
const LEFT: f64 = 76.0;
const RIGHT: f64 = WIDTH - 28.0;
const TOP: f64 = 46.0;
const BOTTOM: f64 = 446.0;
const LEGEND_TOP: f64 = BOTTOM + 72.0;
const LEGEND_ROW: f64 = 21.0;
/// The length of a line's sample in the legend.
const SAMPLE: f64 = 36.0;
const FONT: f64 = 13.0;
/// How far below the lowest result the axis follows a bound.
const BOUND_REACH: f64 = 1e-3;

pub(super) struct Label {
    pub x: f64,
    pub y: f64,
    pub text: String,
    pub exponent: Option<String>,
    pub anchor: &'static str,
    pub size: f64,
    pub upright: bool,
}

impl Label {
    fn new(x: f64, y: f64, anchor: &'static str, size: f64, text: &str) -> Self {
        Self { x, y, text: printable(text), exponent: None, anchor, size, upright: false }
    }
}

#[derive(Default)]
pub(super) struct Panel {
    pub top: f64,
    pub width: f64,
    pub height: f64,
    pub frame: String,
    pub major_grid: String,
    pub minor_grid: String,
    /// Cut off at the frame.
    pub curves: Vec<Stroke>,
    /// Drawn whole, over the curves.
    pub marks: Vec<Stroke>,
    pub labels: Vec<Label>,
}

/// One row of the legend.
struct Entry<'a> {
    text: &'a str,
    style: Style,
    line: bool,
    marker: Option<String>,
}

impl Panel {
    /// Lays `chart` out, `top` pixels down the page.
    pub fn new(chart: &Chart, top: f64) -> Result<Self> {
        let series = drawable(chart);
        if series.is_empty() {
            return Err(Error::new(
                "there is nothing to plot: every value is 0 or below 1e-308; \
                 choose points where the channel is worse",
            ));
        }
        let (x, y) = axes(&series, chart);
        let mut panel = Self { top, width: WIDTH, ..Self::default() };
        panel.draw_frame(chart, &x, &y);

        let mut legend = Vec::new();
        for (index, one) in series.iter().enumerate() {
            let is_bound = |series: &Series| series.kind == Kind::Bound;
            let rank = series[..index].iter().filter(|s| is_bound(s) == is_bound(one)).count();
            legend.push(panel.draw_series(one, Style::new(one.kind, rank), &x, &y));
        }
        let points = || series.iter().flat_map(|series| &series.points);
        let note =
            |text, marker| Entry { text, style: Style::NEUTRAL, line: false, marker: Some(marker) };
        if points().any(|point| point.interval.is_some() && !point.upper_bound) {
            legend.push(note("95% confidence interval", format!("m0-6{}", interval(12.0))));
        }
        if points().any(|point| point.upper_bound) {
            legend.push(note("upper bound", format!("m0-7{UPPER_BOUND}")));
        }
        panel.draw_legend(&legend);
        Ok(panel)
    }

    fn draw_frame(&mut self, chart: &Chart, x: &Axis, y: &Axis) {
        let across = |pixel: f64| format!("M{LEFT} {pixel:.1}H{RIGHT}");
        self.frame = format!("M{LEFT} {TOP}H{RIGHT}V{BOTTOM}H{LEFT}z");
        self.minor_grid = y.minor_lines().into_iter().map(across).collect();
        for tick in x.ticks() {
            self.major_grid += &format!("M{:.1} {TOP}V{BOTTOM}", tick.pixel);
            let label = Label::new(tick.pixel, BOTTOM + 20.0, "middle", FONT, &tick.text);
            self.labels.push(Label { exponent: tick.exponent, ..label });
        }
        for tick in y.ticks() {
            self.major_grid += &across(tick.pixel);
            let label = Label::new(LEFT - 8.0, tick.pixel + 4.5, "end", FONT, &tick.text);
            self.labels.push(Label { exponent: tick.exponent, ..label });
        }
        let centre = (LEFT + RIGHT) / 2.0;
        let title_size = ((RIGHT - LEFT) / text_width(&chart.title)).clamp(8.0, 16.0).floor();
        let y_label = Label::new(22.0, (TOP + BOTTOM) / 2.0, "middle", 14.0, &chart.y_label);
        self.labels.extend([
            Label::new(centre, TOP - 17.0, "middle", title_size, &chart.title),
            Label::new(centre, BOTTOM + 43.0, "middle", 14.0, &chart.x_label),
            Label { upright: true, ..y_label },
        ]);
    }

    fn draw_series<'a>(
        &mut self,
        series: &'a Series,
        style: Style,
        x: &Axis,
        y: &Axis,
    ) -> Entry<'a> {
        let place = |point: &Point| format!("{:.1} {:.1}", x.pixel(point.x), y.pixel(point.y));
        let line: Vec<String> =
            series.points.iter().filter(|point| !point.upper_bound).map(place).collect();
        if series.kind == Kind::Branches {
            // Thousands of branches can fall on the same pixels.
            let branches: BTreeSet<String> =
                line.chunks(2).map(|ends| format!("M{}", ends.join("L"))).collect();
            self.curves.push(style.line(branches.into_iter().collect()));
        } else if line.len() > 1 {
            self.curves.push(style.line(format!("M{}", line.join("L"))));
        }

        let marked =
            matches!(series.kind, Kind::Measured | Kind::Estimated) || series.points.len() == 1;
        let inside = |point: &&Point| (TOP - 0.5..=BOTTOM + 0.5).contains(&y.pixel(point.y));
        for point in series.points.iter().filter(inside) {
            if point.upper_bound {
                self.marks.push(style.mark(format!("M{}{UPPER_BOUND}", place(point))));
                continue;
            }
            if marked {
                self.marks.push(style.mark(format!("M{}{}", place(point), style.marker)));
            }
            if let Some((low, high)) = point.interval {
                let (top, bottom) = (y.pixel(high).max(TOP), y.pixel(low).min(BOTTOM));
                let path = format!("M{:.1} {top:.1}{}", x.pixel(point.x), interval(bottom - top));
                // Under the marker, which hides an interval too short to read.
                self.marks.insert(self.marks.len() - usize::from(marked), style.mark(path));
            }
        }
        Entry {
            text: &series.label,
            style,
            line: true,
            marker: marked.then(|| style.marker.into()),
        }
    }

    /// Fills as many columns as fit. A label too long for one widens the page.
    fn draw_legend(&mut self, entries: &[Entry]) {
        let widest = entries.iter().map(|entry| text_width(entry.text)).fold(0.0, f64::max);
        let needed = SAMPLE + 16.0 + widest * FONT;
        let columns = (((RIGHT - LEFT) / needed) as usize).clamp(1, 3);
        let rows = entries.len().div_ceil(columns);
        for (index, entry) in entries.iter().enumerate() {
            let x = LEFT + ((index / rows) as f64 * (RIGHT - LEFT) / columns as f64).round();
            let y = LEGEND_TOP + (index % rows) as f64 * LEGEND_ROW;
            if entry.line {
                self.marks.push(entry.style.line(format!("M{x} {y}h{SAMPLE}")));
            }
            if let Some(marker) = &entry.marker {
                self.marks.push(entry.style.mark(format!("M{} {y}{marker}", x + SAMPLE / 2.0)));
            }
            self.labels.push(Label::new(x + SAMPLE + 8.0, y + 4.5, "start", FONT, entry.text));
        }
        self.width = self.width.max((LEFT + needed).ceil());
        self.height = LEGEND_TOP + rows as f64 * LEGEND_ROW;
    }
}

/// The chart's distinct series, with the points that its axes can show, from left to right.
fn drawable(chart: &Chart) -> Vec<Series> {
    let mut kept: Vec<Series> = Vec::new();
    for mut series in chart.series.iter().cloned() {
        series.points.retain(|point| {
            point.x.is_finite() && point.y.is_finite() && (point.y > 0.0 || !chart.log_y)
        });
        if series.kind != Kind::Branches {
            series.points.sort_by(|a, b| a.x.total_cmp(&b.x));
        }
        if !series.points.is_empty() && !kept.contains(&series) {
            kept.push(series);
        }
    }
    kept
}

fn axes(series: &[Series], &Chart { log_x, log_y, .. }: &Chart) -> (Axis, Axis) {
    let points = || series.iter().flat_map(|series| &series.points);
    let (left, right) = extent(points().map(|point| point.x));
    let x = if log_x { Axis::log } else { Axis::linear }(left, right, (LEFT, RIGHT));
    let x = if series.iter().all(|series| series.kind == Kind::Branches) { x.whole() } else { x };
    let (low, high) = extent(points().flat_map(heights).filter(|&y| y > 0.0 || !log_y));
    if !log_y {
        return (x, Axis::linear(low.min(0.0), high, (BOTTOM, TOP)));
    }
    let results = series.iter().filter(|series| series.kind != Kind::Bound);
    let lowest = results.flat_map(|series| &series.points).map(|point| point.y).reduce(f64::min);
    let low = lowest.map_or(low, |lowest| low.max(lowest * BOUND_REACH));
    (x, Axis::log(low, high, (BOTTOM, TOP)))
}

/// The values that a point's marks reach.
fn heights(point: &Point) -> [f64; 3] {
    match point.interval {
        _ if point.upper_bound => [point.y, point.y / 2.0, point.y],
        Some((low, high)) => [point.y, low, high],
        None => [point.y; 3],
    }
}

fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values
        .filter(|value| value.is_finite())
        .fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)))
}

/// A bar with a cap at each end, down from the current point.
fn interval(length: f64) -> String {
    format!("m-3 0h6m-3 0v{length:.1}m-3 0h6")
}

/// Replaces the characters that XML cannot hold, even escaped.
pub(super) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}
