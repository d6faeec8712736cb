//! A comparison as a figure: a row of panels for each family and number of sources.

use super::survey::Line;
use super::{CompareArgs, distinct, time_unit};
use crate::run::compare::{Amount, Measure, Spread};
use crate::view::plot::{Figure, Panel, Point, Scale};
use crate::wording::counted;

/// A figure of one measure puts this many families side by side.
const COLUMNS: usize = 3;

pub(super) fn draw(lines: &[Line], args: &CompareArgs) -> Figure {
    let measures = distinct(args.plot.iter().copied());
    // In the order of the options.
    let named = args.algorithms.iter().filter(|&name| lines.iter().any(|line| line.algorithm == *name));
    let legend = distinct(named.chain(lines.iter().map(|line| &line.algorithm)).cloned());
    let curves = lines.chunk_by(|a, b| (&a.family, a.sources) == (&b.family, b.sources));
    let panels: Vec<_> = curves
        .flat_map(|lines| measures.iter().map(move |&measure| (lines, measure)))
        .map(|(lines, measure)| panel(lines, measure, &legend, args))
        .collect();
    let description = format!(
        "The cost of dispersion as graphs grow. Marks are means over {}, and whiskers show their range.",
        counted(args.seeds, "seed")
    );
    let columns = if measures.len() > 1 { measures.len() } else { panels.len().min(COLUMNS) };
    Figure { description, legend, columns, panels }
}

fn panel(lines: &[Line], measure: Measure, algorithms: &[String], args: &CompareArgs) -> Panel {
    let point = |line: &Line| {
        let Spread { least, mean, most } = Spread::of(&line.samples, |sample| sample.value(measure))?;
        Some(Point { x: line.samples[0].nodes as f64, y: mean, range: (least, most) })
    };
    let curve = |algorithm: &String| {
        lines.iter().filter(|line| line.algorithm == *algorithm).filter_map(point).collect()
    };
    let unit = time_unit(args.schedule);
    let y = match measure {
        Measure::Time => (unit.to_owned(), Scale::Log),
        Measure::Moves => ("moves".to_owned(), Scale::Log),
        Measure::Bits => ("bits per robot".to_owned(), Scale::Log),
        Measure::TimeRatio => (format!("{unit} / min{{m, kΔ}}"), Scale::Linear),
        Measure::TimePerRobot => (format!("{unit} / k"), Scale::Linear),
        Measure::BitsRatio => ("bits / log₂(k+Δ)".to_owned(), Scale::Linear),
    };
    let title = match lines[0].sources {
        None => lines[0].family.clone(),
        Some(Amount::Exactly(count)) => format!("{}, {}", lines[0].family, counted(count, "source")),
        Some(amount) => format!("{}, {amount} sources", lines[0].family),
    };
    Panel { title, x: ("nodes".to_owned(), Scale::Log), y, series: algorithms.iter().map(curve).collect() }
}
