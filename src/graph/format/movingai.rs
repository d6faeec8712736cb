//! The grid maps of the MovingAI benchmarks. Each free cell is a node, joined to the four beside it.

use super::Parsed;
use super::builder::Listed;
use super::numeric::{count, filled_lines, miscount};
use crate::graph::limits::check_size;
use crate::wording::{counted, quoted};
use crate::{Error, Result};

/// Ground and swamp.
const FREE: &str = ".GS";
/// Walls, trees and water.
const BLOCKED: &str = "@OTW";

pub(super) fn recognise(text: &str) -> bool {
    let mut keys = filled_lines(text).map(|(_, line)| line.split_whitespace().next().unwrap_or_default());
    keys.next() == Some("type") && keys.next().is_some_and(|key| key == "height" || key == "width")
}

pub(super) fn read(text: &str) -> Result<Parsed> {
    // A row that starts with `#` is a mistake here, and no comment.
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    let (header, height, width) = size(&mut lines)?;
    let (mut listed, mut names, mut above, mut rows) = (Listed::default(), Vec::new(), Vec::new(), 0);
    for (number, line) in lines {
        let mut row: Vec<Option<u32>> = Vec::new();
        for (column, cell) in line.chars().enumerate() {
            let node = is_free(cell).map_err(|error| error.at_line(number))?.then_some(names.len() as u32);
            if let Some(node) = node {
                check_size(u64::from(node) + 1, 0)?;
                names.push(format!("{column}_{rows}"));
                for &earlier in [above.get(column), row.last()].into_iter().flatten().flatten() {
                    listed.push(earlier, node)?;
                }
            }
            row.push(node);
        }
        if row.len() as u64 != width {
            let cells = counted(row.len(), "cell");
            return Err(Error::new(format!("this row has {cells}, but the width is {width}")).at_line(number));
        }
        (above, rows) = (row, rows + 1);
    }
    if rows != height {
        return Err(miscount("rows", height, rows).at_line(header));
    }
    let parsed = listed.numbered(names.len() as u32, 0)?;
    Ok(Parsed { graph: parsed.graph.with_names(names)?, ..parsed })
}

/// The line `map`, and the height and width above it.
fn size<'a>(lines: impl Iterator<Item = (usize, &'a str)>) -> Result<(usize, u64, u64)> {
    let expected = "a MovingAI map starts with the lines `type octile`, `height H`, `width W` and `map`";
    let (mut height, mut width) = (None, None);
    for (number, line) in lines.filter(|(_, line)| !line.starts_with(['#', '%'])) {
        let mut words = line.split_whitespace();
        let (key, value) = (words.next(), words.next());
        let value = |what| count(value, what).map_err(|error| error.at_line(number));
        match (key, height, width) {
            (Some("type"), ..) => {}
            (Some("height"), ..) => height = Some(value("the height")?),
            (Some("width"), ..) => width = Some(value("the width")?),
            (Some("map"), Some(height), Some(width)) => return Ok((number, height, width)),
            _ => return Err(Error::new(format!("{expected}, not {}", quoted(line))).at_line(number)),
        }
    }
    Err(Error::new(format!("{expected}: is it cut short?")))
}

fn is_free(cell: char) -> Result<bool> {
    if FREE.contains(cell) || BLOCKED.contains(cell) {
        return Ok(FREE.contains(cell));
    }
    Err(Error::new(format!("{cell:?} is neither a free cell ({FREE}) nor a blocked one ({BLOCKED})")))
}
