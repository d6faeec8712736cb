//! Cytoscape's SIF: a node, a kind of interaction, and the nodes that it has that interaction with.

use super::Parsed;
use super::builder::Builder;
use super::rows::Rows;
use crate::Result;
use crate::wording::quoted;

/// If a file has a tab anywhere, only tabs separate, and names may hold spaces.
pub(super) fn rows(text: &str) -> Rows<'_> {
    if text.contains('\t') && text.lines().any(|line| line.trim().contains('\t')) {
        Rows::split(text, Some('\t'))
    } else {
        Rows::new(text)
    }
}

pub(super) fn read(text: &str) -> Result<Parsed> {
    let mut builder = Builder::for_text(text);
    for row in rows(text) {
        let row = row?;
        if row.cells.len() == 2 || row.cell(0).is_empty() {
            let found = quoted(row.text);
            return Err(row.error(format!("expected `node interaction node`, but found {found}")));
        }
        let mut cells = row.cells.into_iter();
        let here = builder.node(cells.next().unwrap_or_default())?;
        for name in cells.skip(1).filter(|name| !name.is_empty()) {
            let far = builder.node(name)?;
            builder.listed.push(here, far)?;
        }
    }
    builder.finish()
}
