//! A scenario's text, with its table of ports or edges lifted out and read here.
//!
//! The TOML parser takes some 70 bytes for each byte of such a table. Only the plain form is lifted:
//! anything else, and so every mistake, is left to the parser.

use std::borrow::Cow;
use std::ops::Range;

use toml::de::DeTable;

use crate::Result;
use crate::graph::Document;
use crate::host::memory;

const KEYS: [&str; 2] = ["ports", "edges"];
const STAND_IN: &str = "[]";
/// The bytes that a table takes, with its graph, for each byte of its text.
const GROWTH: u64 = 12;
/// A table that comes after more text than this is left to the parser.
const LONGEST_PREAMBLE: usize = 1 << 20;

pub(super) struct Source<'a> {
    pub(super) whole: &'a str,
    rest: Cow<'a, str>,
    lifted: Option<(Range<usize>, Rows)>,
}

/// A list of lists of numbers.
#[derive(Clone, Default)]
pub(super) struct Rows {
    pub(super) lists: Vec<Vec<u32>>,
    /// Where each begins in the whole text.
    pub(super) offsets: Vec<usize>,
}

impl<'a> Source<'a> {
    pub(super) fn new(whole: &'a str) -> Result<Self> {
        memory::admit(GROWTH * whole.len() as u64, || "reading this scenario".to_owned())?;
        let lifted = table_start(whole).and_then(|start| {
            let mut reader = Reader { text: whole, place: start };
            reader.rows().map(|rows| (start..reader.place, rows))
        });
        let without = |span: &Range<usize>| [&whole[..span.start], STAND_IN, &whole[span.end..]].concat();
        let rest = lifted.as_ref().map_or(whole.into(), |(span, _)| without(span).into());
        Ok(Self { whole, rest, lifted })
    }

    /// What is left for the parser. The offsets that the other methods take are in this.
    pub(super) fn text(&self) -> &str {
        &self.rest
    }

    /// The lifted table, if it stood at this offset.
    pub(super) fn rows_at(&self, offset: usize) -> Option<&Rows> {
        self.lifted.as_ref().filter(|(span, _)| span.start == offset).map(|(_, rows)| rows)
    }

    /// The same place in the whole text.
    pub(super) fn offset(&self, offset: usize) -> usize {
        let before = self.lifted.as_ref().filter(|(span, _)| span.start < offset);
        before.map_or(offset, |(span, _)| offset + span.len() - STAND_IN.len())
    }

    pub(super) fn line_at(&self, offset: usize) -> usize {
        Document::line_at(self.whole, self.offset(offset))
    }
}

/// Where the value of the first line that sets one of [`KEYS`] begins. The parser confirms that the line
/// is what it seems, and not part of a string or of another table.
fn table_start(text: &str) -> Option<usize> {
    let mut lines = [0].into_iter().chain(text.match_indices('\n').map(|(end, _)| end + 1));
    let (key, start) = lines.find_map(|line| {
        let after = |key| text[line..].trim_start_matches([' ', '\t']).strip_prefix(key);
        let (key, rest) = KEYS.into_iter().find_map(|key| Some((key, after(key)?)))?;
        let value = rest.trim_start_matches([' ', '\t']).strip_prefix('=')?.trim_start_matches([' ', '\t']);
        Some((key, text.len() - value.len()))
    })?;
    let preamble = [text.get(..start).filter(|_| start <= LONGEST_PREAMBLE)?, STAND_IN].concat();
    let table = DeTable::parse(&preamble).ok()?;
    (table.get_ref().get(key)?.span().start == start).then_some(start)
}

struct Reader<'a> {
    text: &'a str,
    place: usize,
}

impl Reader<'_> {
    fn rows(&mut self) -> Option<Rows> {
        let (mut rows, mut row) = (Rows::default(), Vec::new());
        self.list(|reader| {
            rows.offsets.push(reader.place);
            row.clear();
            reader.list(|reader| reader.number().map(|number| row.push(number)))?;
            rows.lists.push(row.clone());
            Some(())
        })?;
        Some(rows)
    }

    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        self.take('[')?;
        loop {
            self.skip_blanks();
            if self.take(']').is_some() {
                return Some(());
            }
            item(self)?;
            self.skip_blanks();
            if self.take(',').is_none() {
                return self.take(']');
            }
        }
    }

    fn number(&mut self) -> Option<u32> {
        let start = self.place;
        self.skip(|c| c.is_ascii_digit());
        Some(&self.text[start..self.place])
            .filter(|&digits| digits == "0" || !digits.starts_with('0'))?
            .parse()
            .ok()
    }

    fn skip_blanks(&mut self) {
        loop {
            self.skip(|c| matches!(c, ' ' | '\t' | '\n'));
            let Some(()) = self.take('#') else { return };
            self.skip(|c| c == '\t' || !c.is_control());
            if self.take('\n').is_none() {
                // No token begins here, so the table is left to the parser.
                self.place = self.text.len();
            }
        }
    }

    fn skip(&mut self, is_skipped: impl Fn(char) -> bool) {
        self.place = self.text.len() - self.text[self.place..].trim_start_matches(is_skipped).len();
    }

    fn take(&mut self, mark: char) -> Option<()> {
        self.text[self.place..].starts_with(mark).then(|| self.place += 1)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn only_the_top_level_table_is_lifted() {
        let rest = |text| Source::new(text).unwrap().text().to_owned();
        assert_eq!(rest("x = 1\n ports=[ # one\n[1],\n[0,],\n]\ny = 2"), "x = 1\n ports=[]\ny = 2");
        for kept in ["d = '''\nports = [[1], [0]]\n'''", "[robots]\nports = [[1]]", "ports = [[0x1], [0]]"] {
            assert_eq!(rest(kept), kept);
        }
    }

    proptest! {
        #[test]
        fn a_lifted_table_is_what_the_parser_would_read(
            table in r"\[(\[([01]{1,2}[ ,]{0,2}){0,3}\](,|, |,#\]\n|\n,|,,| )){0,3}\]"
        ) {
            let text = format!("ports = {table}");
            let parsed = toml::from_str::<toml::Table>(&text).ok().map(|mut all| all.remove("ports").unwrap());
            let lifted = Source::new(&text).unwrap().lifted.map(|(_, rows)| toml::Value::from(rows.lists));
            prop_assert_eq!(lifted, parsed);
        }
    }
}
