//! Line plots as SVG: a grid of panels under one legend.

mod axis;
mod style;

use std::fmt::Write;

use self::axis::Axis;
pub(crate) use self::axis::Scale;
use self::style::Style;
use super::picture::escaped;

/// The area inside a panel's frame, and the margins around it.
const PLOT: (f64, f64) = (230.0, 165.0);
const LEFT: f64 = 62.0;
const RIGHT: f64 = 14.0;
const TOP: f64 = 28.0;
const BOTTOM: f64 = 42.0;
const PANEL: (f64, f64) = (LEFT + PLOT.0 + RIGHT, TOP + PLOT.1 + BOTTOM);
const LEGEND_LINE: f64 = 20.0;
/// A generous mean for the width of a letter, since only the viewer knows the font.
const LETTER: f64 = 6.6;

pub(crate) struct Figure {
    /// For screen readers, and for whoever wonders where the file came from.
    pub(crate) description: String,
    /// The algorithm of each series.
    pub(crate) legend: Vec<String>,
    pub(crate) columns: usize,
    /// Row by row.
    pub(crate) panels: Vec<Panel>,
}

pub(crate) struct Panel {
    pub(crate) title: String,
    pub(crate) x: (String, Scale),
    pub(crate) y: (String, Scale),
    /// For each entry of the legend, its points from left to right.
    pub(crate) series: Vec<Vec<Point>>,
}

/// A mean, with a whisker from the least value to the greatest.
#[derive(Clone, Copy)]
pub(crate) struct Point {
    pub(crate) x: f64,
    pub(crate) y: f64,
    pub(crate) range: (f64, f64),
}

impl Figure {
    pub(crate) fn to_svg(&self) -> String {
        let columns = self.columns.max(1);
        let width = PANEL.0 * columns as f64;
        let mut body = String::new();
        let top = self.draw_legend(width, &mut body);
        for (place, panel) in self.panels.iter().enumerate() {
            let (x, y) = (PANEL.0 * (place % columns) as f64, PANEL.1 * (place / columns) as f64);
            let _ = writeln!(body, r#"<g transform="translate({} {})">"#, x + LEFT, top + y + TOP);
            panel.draw(&self.legend, &mut body);
            body += "</g>\n";
        }
        let height = top + PANEL.1 * self.panels.len().div_ceil(columns) as f64;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" \
             font-size=\"12\">\n<desc>{}</desc>\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{body}</svg>\n",
            escaped(&self.description)
        )
    }

    /// Returns the height that it took.
    fn draw_legend(&self, width: f64, svg: &mut String) -> f64 {
        let (mut x, mut y) = (LEFT, 14.0);
        for name in &self.legend {
            let style = Style::of(name);
            let length = 36.0 + LETTER * name.chars().count() as f64;
            if x > LEFT && x + length > width {
                (x, y) = (LEFT, y + LEGEND_LINE);
            }
            line(style, &[(x, y), (x + 30.0, y)], svg);
            mark(style, (x + 15.0, y), svg);
            text((x + 36.0, y + 4.0), "start", "", name, svg);
            x += length + 12.0;
        }
        y + 8.0
    }
}

impl Panel {
    fn draw(&self, legend: &[String], svg: &mut String) {
        let points = || self.series.iter().flatten();
        let across = Axis::around(self.x.1, points().map(|point| point.x));
        let up = Axis::around(self.y.1, points().flat_map(|point| [point.range.0, point.range.1]));
        self.draw_frame(&across, &up, svg);
        let at = |x, y| (PLOT.0 * across.fraction(x), PLOT.1 * (1.0 - up.fraction(y)));
        // The first series is drawn last, and so on top.
        for (name, points) in legend.iter().zip(&self.series).rev().filter(|(_, points)| !points.is_empty()) {
            let style = Style::of(name);
            let means: Vec<_> = points.iter().map(|point| at(point.x, point.y)).collect();
            line(style, &means, svg);
            for point in points {
                whisker(style, at(point.x, point.range.0), at(point.x, point.range.1).1, svg);
                mark(style, at(point.x, point.y), svg);
            }
        }
    }

    fn draw_frame(&self, across: &Axis, up: &Axis, svg: &mut String) {
        let (width, height) = PLOT;
        let mut grid = String::new();
        for (value, label) in across.ticks() {
            let x = width * across.fraction(value);
            let _ = write!(grid, "M{x:.1} 0V{height}");
            text((x, height + 16.0), "middle", "", &label, svg);
        }
        for (value, label) in up.ticks() {
            let y = height * (1.0 - up.fraction(value));
            let _ = write!(grid, "M0 {y:.1}H{width}");
            text((-6.0, y + 4.0), "end", "", &label, svg);
        }
        let _ = writeln!(svg, r##"<path d="{grid}" stroke="#e2e2e2" stroke-width="0.7"/>"##);
        let _ = writeln!(
            svg,
            r##"<rect width="{width}" height="{height}" fill="none" stroke="#333" stroke-width="0.8"/>"##
        );
        text((width / 2.0, -8.0), "middle", r#" font-weight="bold""#, &self.title, svg);
        text((width / 2.0, height + 33.0), "middle", "", &self.x.0, svg);
        text((-height / 2.0, 16.0 - LEFT), "middle", r#" transform="rotate(-90)""#, &self.y.0, svg);
    }
}

fn text((x, y): (f64, f64), anchor: &str, attributes: &str, words: &str, svg: &mut String) {
    let _ = writeln!(
        svg,
        r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}"{attributes}>{}</text>"#,
        escaped(words)
    );
}

fn line(Style { colour, dashes, .. }: Style, points: &[(f64, f64)], svg: &mut String) {
    let points: Vec<_> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    let style = format!(r#"fill="none" stroke="{colour}" stroke-width="1.4" stroke-dasharray="{dashes}""#);
    let _ = writeln!(svg, r#"<polyline points="{}" {style}/>"#, points.join(" "));
}

fn mark(Style { colour, mark, .. }: Style, (x, y): (f64, f64), svg: &mut String) {
    let _ = writeln!(
        svg,
        r##"<path d="M{x:.1} {y:.1}{mark}" fill="#fff" stroke="{colour}" stroke-width="1.3"/>"##
    );
}

fn whisker(Style { colour, .. }: Style, (x, bottom): (f64, f64), top: f64, svg: &mut String) {
    if bottom - top >= 1.0 {
        let left = x - 2.0;
        let path = format!("M{left:.1} {bottom:.1}h4m-2 0V{top:.1}m-2 0h4");
        let _ = writeln!(svg, r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="0.8"/>"#);
    }
}
