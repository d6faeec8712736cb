//! Finds the square of entries within a table, and the labels above it and beside it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::value;
use crate::graph::format::numeric::miscount;
use crate::graph::format::rows::{Row, Rows, plainly};
use crate::wording::{counted, quoted};
use crate::{Error, Result};

/// How many rows show where the entries start and how wide they are.
const TOP: usize = 12;

pub(super) struct Frame<'a> {
    /// From the first row of entries on.
    rows: Rows<'a>,
    /// The width of rows such as `0110`, which have no separators.
    packed: Option<usize>,
    pub(super) side: usize,
    pub(super) has_row_labels: bool,
    /// Whether the same labels stand above and beside, so that a blank can only be a zero.
    pub(super) is_mirrored: bool,
    pub(super) names: Option<Vec<String>>,
    /// The node of each column.
    pub(super) columns: Vec<u32>,
}

impl<'a> Frame<'a> {
    pub(super) fn find(text: &'a str) -> Result<Self> {
        let mut rows = Rows::new(text);
        let last = rows.clone().take(TOP).last().transpose()?;
        let packed = last.filter(is_packed).map(|row| row.text.len());
        let top: Vec<_> = unpacked(rows.clone(), packed).take(TOP).collect::<Result<_>>()?;
        let start = first_entries(&top)?;
        let (above, first) = (&top[..start], &top[start]);
        let mut header = above.iter().rfind(|row| row.cells.len() >= 2);
        let mut width = top[start..].iter().map(|row| row.cells.len()).max().unwrap_or(0);
        width = width.max(header.filter(|row| row.cell(0).is_empty()).map_or(0, |row| row.cells.len()));
        rows.by_ref().take(start).for_each(drop);
        let left = unpacked(rows.clone(), packed).take(width + 2).map(|row| Ok(label(row?.cell(0))));
        let mut left: Vec<_> = left.collect::<Result<_>>()?;
        if heads_with_numbers(first, &left[1..], width) {
            header = Some(first);
            rows.next();
            left.remove(0);
        }
        let are_labels = || header.is_some() || counts_up(&left) || left.iter().any(|l| value(l).is_none());
        let has_row_labels = left.len() + 1 == width && are_distinct(&left) && are_labels();
        let side = width - usize::from(has_row_labels);
        if left.len() != side {
            let height = if left.len() < width { counted(left.len(), "row") } else { "more rows".to_owned() };
            let cause = format!("an adjacency matrix is square, but this has {width} columns and {height}");
            return Err(first.error(cause));
        }
        let stated = above.iter().find_map(|row| Some((row, row.text.parse().ok()?)));
        if let Some((row, stated)) = stated.filter(|&(_, stated)| stated != side as u64) {
            return Err(miscount("rows", stated, side as u64).at_line(row.line));
        }
        let columns = (0..side as u32).collect();
        let names = has_row_labels.then_some(left);
        let mut frame = Self { rows, packed, side, has_row_labels, is_mirrored: false, names, columns };
        if let Some(header) = header.filter(|row| (side..=width).contains(&row.cells.len())) {
            let labels = header.cells[header.cells.len() - side..].iter().map(|cell| label(cell));
            frame.name_columns(labels.collect()).map_err(|error| error.at_line(header.line))?;
        }
        Ok(frame)
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Result<Row<'a>>> {
        unpacked(self.rows.clone(), self.packed)
    }

    fn name_columns(&mut self, above: Vec<String>) -> Result<()> {
        let Some(beside) = &self.names else {
            self.names = Some(above);
            return Ok(());
        };
        let nodes: FxHashMap<_, _> = beside.iter().zip(0..).collect();
        let columns: Option<Vec<u32>> = above.iter().map(|name| nodes.get(name).copied()).collect();
        // R turns `St. Gallen` into `St..Gallen`, and `7` into `X7`.
        let bare = |name: &str| name.trim_start_matches('X').replace(|c: char| !c.is_alphanumeric(), "");
        match columns.filter(|_| are_distinct(&above)) {
            Some(columns) => (self.columns, self.is_mirrored) = (columns, true),
            None if counts_up(&above) || above.iter().zip(beside).all(|(a, b)| bare(a) == bare(b)) => {}
            None if counts_up(beside) => self.names = Some(above),
            None => {
                let stray = above.iter().find(|name| !nodes.contains_key(name)).unwrap_or(&above[0]);
                return Err(Error::new(format!(
                    "an adjacency matrix has one row for each column, but not for {}",
                    quoted(stray)
                )));
            }
        }
        Ok(())
    }
}

/// The place of the first row that holds entries, below any titles, headings and sizes.
fn first_entries(top: &[Row]) -> Result<usize> {
    let width = top.last().map_or(0, |row| row.cells.len());
    let is_size = |row: &Row| width > 2 && row.cells.len() == 2 && row.cell(0) == row.cell(1);
    let holds_entries = |row: &Row| {
        let is_entry = |cell: &str| cell.is_empty() || value(cell).is_some();
        row.cells.len() >= 2 && !is_size(row) && row.cells[1..].iter().all(|cell| is_entry(cell))
    };
    let start = top.iter().position(holds_entries);
    start.ok_or_else(|| Error::new("expected an adjacency matrix, but found no row of numbers"))
}

/// Whether the `first` row of numbers names the columns, given the first cell of each row below it.
fn heads_with_numbers(first: &Row, left: &[String], width: usize) -> bool {
    let labels: Vec<_> = first.cells.iter().map(|cell| label(cell)).collect();
    let lacks_corner = labels.len() + 1 == width && left.len() == labels.len();
    first.cell(0).is_empty()
        || value(first.cell(0)).is_none() && labels[1..] == *left
        || (lacks_corner || left.len() == width) && are_distinct(&labels)
}

fn is_packed(row: &Row) -> bool {
    row.text.len() >= 2 && row.text.bytes().all(|byte| byte == b'0' || byte == b'1')
}

fn unpacked(rows: Rows<'_>, packed: Option<usize>) -> impl Iterator<Item = Result<Row<'_>>> {
    rows.map(move |row| {
        let mut row = row?;
        if Some(row.text.len()) == packed && is_packed(&row) {
            row.cells = (0..row.text.len()).map(|at| row.text[at..=at].into()).collect();
        }
        Ok(row)
    })
}

/// R prints the labels `[1,]` and `[,1]`.
fn label(cell: &str) -> String {
    let number = cell.strip_prefix("[,").or(cell.strip_prefix('[').filter(|rest| rest.ends_with(",]")));
    plainly(number.map_or(cell, |number| number.trim_end_matches([',', ']'])).into()).into_owned()
}

fn are_distinct(labels: &[String]) -> bool {
    labels.iter().collect::<FxHashSet<_>>().len() == labels.len()
}

/// The labels that pandas, R and MATLAB make up: `0 1 2`, `V1 V2 V3` or `Var1 Var2 Var3`.
fn counts_up(labels: &[String]) -> bool {
    let counts = |stem: &str, from: usize| (from..).zip(labels).all(|(n, l)| *l == format!("{stem}{n}"));
    counts("", 0) || ["", "V", "X", "Var"].iter().any(|stem| counts(stem, 1))
}
