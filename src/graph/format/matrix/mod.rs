//! Dense adjacency matrices, with or without labels. Each entry that is not zero is an edge.

mod frame;
pub(super) mod literal;

use self::frame::Frame;
use super::Parsed;
use super::builder::Listed;
use crate::graph::limits::check_size;
use crate::wording::quoted;
use crate::{Error, Result};

pub(super) struct Matrix {
    pub(super) side: usize,
    /// The row, column and value of each entry that is not zero, in that order.
    pub(super) entries: Vec<(u32, u32, f32)>,
    /// Whether the same labels stand above and beside the entries.
    pub(super) is_mirrored: bool,
    pub(super) names: Option<Vec<String>>,
}

pub(super) fn read(text: &str) -> Result<Parsed> {
    Matrix::parse(text)?.graph()
}

/// R prints a dot for the zeros of a sparse matrix.
pub(super) fn value(cell: &str) -> Option<f64> {
    match cell {
        "0" | "." | "False" | "FALSE" | "false" => Some(0.0),
        "1" | "True" | "TRUE" | "true" => Some(1.0),
        _ => cell.replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite()),
    }
}

impl Matrix {
    pub(super) fn parse(text: &str) -> Result<Self> {
        if literal::recognise(text) {
            // The rows have moved to other lines.
            return Self::from_table(&literal::unwrap(text)?).map_err(Error::without_line);
        }
        Self::from_table(text)
    }

    fn from_table(text: &str) -> Result<Self> {
        let frame = Frame::find(text)?;
        let (side, first) = (frame.side, usize::from(frame.has_row_labels));
        check_size(side as u64, 0)?;
        let mut entries = Vec::new();
        for (here, row) in (0..).zip(frame.rows()) {
            let row = row?;
            // A row that ends in blanks still has its separators.
            let has_blanks = frame.is_mirrored && row.text.matches([',', ';', '|']).count() >= side;
            let found = row.cells.len() - first;
            if found > side || found < side && !has_blanks {
                return Err(row.error(format!("the matrix has {side} columns, but this row has {found}")));
            }
            for (cell, &far) in row.cells[first..].iter().zip(&frame.columns) {
                let blank = (cell.is_empty() && frame.is_mirrored).then_some(0.0);
                let no_number = || row.error(format!("expected a number, but found {}", quoted(cell)));
                let value = value(cell).or(blank).ok_or_else(no_number)?;
                if value != 0.0 {
                    check_size(0, entries.len() as u64 + 1)?;
                    entries.push((here, far, value as f32));
                }
            }
        }
        entries.sort_by_key(|&(row, column, _)| (row, column));
        Ok(Self { side, entries, is_mirrored: frame.is_mirrored, names: frame.names })
    }

    /// Whether the zeros are symmetric. The weights need not be.
    pub(super) fn is_symmetric(&self) -> bool {
        let has = |entry| self.entries.binary_search_by_key(&entry, |&(a, b, _)| (a, b)).is_ok();
        self.entries.iter().all(|&(a, b, _)| has((b, a)))
    }

    /// Plain or normalised. Off its diagonal it has the zeros of the adjacency matrix.
    pub(super) fn is_laplacian(&self) -> bool {
        let has_its_sign = |&(a, b, value): &(u32, u32, f32)| (a == b) == (value > 0.0);
        self.entries.iter().all(has_its_sign)
            && self.entries.iter().any(|(a, b, _)| a == b)
            && self.entries.iter().any(|(a, b, _)| a != b)
            && self.is_symmetric()
    }

    fn graph(self) -> Result<Parsed> {
        let (directed, is_laplacian) = (!self.is_symmetric(), self.is_laplacian());
        let is_new = |&(a, b): &(u32, u32)| directed || a < b || a == b && !is_laplacian;
        let edges = self.entries.iter().map(|&(a, b, _)| (a, b)).filter(is_new).collect();
        let mut parsed = Listed { edges, directed }.numbered(self.side as u32, 0)?;
        parsed.notes.extend(is_laplacian.then(|| "read the matrix as a Laplacian".to_owned()));
        match self.names {
            Some(names) => Ok(Parsed { graph: parsed.graph.with_names(names)?, ..parsed }),
            None => Ok(parsed),
        }
    }
}
