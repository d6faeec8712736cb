//! Rows that cannot be cut into two names and some attributes, whatever the user says the format is.

use rustc_hash::FxHashSet;

use super::layout::{ARROWS, Layout, ambiguous, refuse_brackets};
use crate::graph::format::rows::{Row, is_number};
use crate::graph::names::plain_number;
use crate::wording::quoted;
use crate::{Error, Result};

/// Holds every row to the shape of the first ones.
pub(super) struct Shape {
    /// With white space as the separator, the narrowest row's columns and the most that any may have.
    widths: Option<(usize, usize)>,
    /// Names that would start a comment in the first column.
    hidden: FxHashSet<String>,
}

impl Shape {
    pub(super) fn of(layout: &Layout, body: &[Row]) -> Result<Self> {
        if let Some(first) = body.first() {
            refuse_brackets(first, first.cell(layout.columns[0]))?;
            refuse_punctuation(layout, body)?;
            if layout.header.is_none() {
                refuse_size_line(layout, first)?;
            }
        }
        let narrowest = body.iter().map(|row| row.cells.len()).min().unwrap_or(0).max(2);
        let headed = layout.header.as_ref().map_or(0, |header| header.cells.len());
        let widths = layout.edges.separator.is_none().then_some((narrowest, narrowest.max(headed)));
        Ok(Self { widths, hidden: FxHashSet::default() })
    }

    /// A weight may be missing here and there. Any other change of width means that spaces do not only
    /// separate columns, or that a row holds several edges.
    pub(super) fn admit(&mut self, row: &Row, columns: [usize; 2]) -> Result<()> {
        let second = row.cell(columns[1]);
        if second.starts_with(['#', '%']) || second.starts_with("//") {
            self.hidden.insert(second.to_owned());
        }
        let (Some((narrowest, widest)), width) = (self.widths, row.cells.len()) else { return Ok(()) };
        let has_weight =
            || width == narrowest + 1 && is_number(row.cell(width - 1)) && is_number(row.cell(2));
        // networkx writes two names before the attributes.
        let has_dictionary = || row.text.ends_with('}') && !row.cell(width - 1).ends_with('}');
        if width > widest && !has_weight()
            || width > columns[1] + 1 && has_dictionary() && !is_number(row.cell(2))
        {
            return Err(row.error(format!(
                "{} has {width} columns: write one edge a line and quote names that hold spaces, or use \
                 `--format adjlist` or `--format metis`",
                quoted(row.text)
            )));
        }
        Ok(())
    }

    /// Refuses a comment that starts with the name of a node, and so may be an edge.
    pub(super) fn conclude(&self, text: &str, separator: Option<char>) -> Result<()> {
        if self.hidden.is_empty() {
            return Ok(());
        }
        let ends_name = |c: char| separator.map_or(c.is_whitespace(), |separator| c == separator);
        let mut names =
            (1..).zip(text.lines()).filter_map(|(n, line)| Some((n, line.trim().split_once(ends_name)?.0)));
        match names.find(|(_, name)| self.hidden.contains(name.trim())) {
            Some((line, name)) => {
                let cause =
                    format!("{} may start a comment or an edge: put the name in quotes", quoted(name));
                Err(Error::new(cause).at_line(line))
            }
            None => Ok(()),
        }
    }
}

/// As in `a -- b;` or `a -> b, c`, where the marks of some other syntax would become parts of names.
fn refuse_punctuation(layout: &Layout, body: &[Row]) -> Result<()> {
    let has_arrow = |name: &str| name.split(' ').any(|word| word != "-" && ARROWS.contains(&word));
    let is_marked = |row: &&Row, column| {
        let name = row.cell(column);
        (name.ends_with([';', ',', ':']) && !name.ends_with("::") || has_arrow(name))
            && !row.text.contains('"')
    };
    for column in layout.columns {
        let marked = || body.iter().filter(|row| is_marked(row, column));
        if let Some(row) = marked().next().filter(|_| 2 * marked().count() >= body.len()) {
            let name = quoted(row.cell(column));
            return Err(row.error(format!(
                "{name} is more than a name: remove the mark, quote each name, or use `--format adjlist`"
            )));
        }
    }
    Ok(())
}

/// `n m` or `n n m` above exactly m edges between nodes up to n.
fn refuse_size_line(layout: &Layout, first: &Row) -> Result<()> {
    let numbers: Option<Vec<u64>> = first.filled().map(plain_number).collect();
    let (nodes, edges) = match numbers.as_deref() {
        Some(&[nodes, edges]) => (nodes, edges),
        Some(&[nodes, again, edges]) if nodes == again => (nodes, edges),
        _ => return Ok(()),
    };
    let in_range = |row: &Row| {
        layout.columns.iter().all(|&column| plain_number(row.cell(column)).is_some_and(|node| node <= nodes))
    };
    let mut below = layout.edges.clone().skip(1);
    let all_fit = (0..edges).all(|_| below.next().is_some_and(|row| row.is_ok_and(|row| in_range(&row))));
    if edges > 0 && all_fit && below.next().is_none() {
        return Err(ambiguous(first, &layout.edges, "the numbers of nodes and edges"));
    }
    Ok(())
}
