//! Formats that we do not read, and that would pass for an edge list.

use crate::graph::format::numeric::filled_lines;
use crate::graph::format::rows::SAMPLE;
use crate::{Error, Result};

/// How a file starts, in lower case and without spaces.
const OPENINGS: [(&str, &str); 7] = [
    ("leda.graph", "LEDA"),
    ("nodedef>", "GDF"),
    ("dln=", "UCINET"),
    ("dl,n=", "UCINET"),
    ("(tlp\"", "Tulip"),
    ("*nodedata", "VNA"),
    ("33d32945", "SteinLib"),
];
/// Lines that give a format away.
const SECTIONS: [(&str, &str); 7] = [
    ("data:", "UCINET"),
    ("*tie data", "VNA"),
    ("node_coord_section", "TSPLIB"),
    ("edge_weight_section", "TSPLIB"),
    ("end_header", "PLY"),
    ("@nodes", "LEMON"),
    ("@arcs", "LEMON"),
];

pub(super) fn refuse(text: &str, extension: &str) -> Result<()> {
    let mut top = filled_lines(text).take(SAMPLE);
    let Some((number, first)) = top.clone().next() else { return Ok(()) };
    let is_task = |(_, line): (usize, &str)| line.split_whitespace().count() >= 9;
    if first.starts_with("version ") && top.clone().nth(1).map_or(extension == "scen", is_task) {
        let cause = "this is a MovingAI scenario, which holds no graph: give the map that it names";
        return Err(Error::new(cause).at_line(number));
    }
    let start = first.chars().filter(|c| !c.is_whitespace()).take(12).collect::<String>().to_lowercase();
    let opening = OPENINGS.iter().find(|(opening, _)| start.starts_with(opening));
    let section = |(number, line): (usize, &str)| {
        let (_, name) = SECTIONS.iter().find(|(section, _)| line.eq_ignore_ascii_case(section))?;
        (*name != "UCINET" || start.starts_with("dl")).then_some((number, *name))
    };
    let named = (extension == "lgl" && text.starts_with("# ")).then_some((1, "LGL"));
    match opening.map(|&(_, name)| (number, name)).or_else(|| top.find_map(section)).or(named) {
        Some((line, name)) => {
            Err(Error::new(format!("the {name} format is not read: export GraphML or an edge list"))
                .at_line(line))
        }
        None => Ok(()),
    }
}
