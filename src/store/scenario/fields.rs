//! TOML values that know their key and their line, so that every complaint can name both.

use std::borrow::Cow;
use std::fmt::Display;

use clap::ValueEnum;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::source::{Rows, Source};
use crate::graph::Document;
use crate::host::memory;
use crate::wording::{quoted, suggestion};
use crate::{Error, Result};

/// The TOML parser needs about this many times the size of its input.
const PARSER_GROWTH: u64 = 80;
const MAX_BYTES: usize = 64 << 20;

/// The top-level table of a file.
pub(super) struct Fields<'a> {
    source: &'a Source<'a>,
    table: DeTable<'a>,
}

/// A value, or an item of one.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    source: &'a Source<'a>,
    key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Fields<'a> {
    pub(super) fn parse(source: &'a Source<'a>) -> Result<Self> {
        let text = source.text();
        if text.len() > MAX_BYTES {
            let limit = MAX_BYTES >> 20;
            return Err(Error::new(format!("a scenario's limit is {limit} MiB: name a file with `graph`")));
        }
        memory::admit(PARSER_GROWTH * text.len() as u64, || "reading this scenario".to_owned())?;
        let table = DeTable::parse(text).map_err(|error| syntax_error(source, &error))?;
        Ok(Self { source, table: table.into_inner() })
    }

    pub(super) fn get(&self, key: &str) -> Option<Field<'_>> {
        entries(self.source, &self.table).find(|field| field.key == key)
    }

    pub(super) fn allow_only(&self, keys: &[&str]) -> Result<()> {
        match entries(self.source, &self.table).find(|field| !keys.contains(&field.key)) {
            Some(field) => Err(field.error(format!(
                "unknown key {}; {}",
                quoted(field.key),
                suggestion(field.key, keys)
            ))),
            None => Ok(()),
        }
    }

    pub(super) fn lines(&self) -> Vec<(String, usize)> {
        entries(self.source, &self.table).map(|field| (field.key.to_owned(), field.line())).collect()
    }
}

fn entries<'a>(source: &'a Source<'a>, table: &'a DeTable<'a>) -> impl Iterator<Item = Field<'a>> {
    table.iter().map(move |(key, value)| Field { source, key: key.get_ref(), value })
}

fn syntax_error(source: &Source, error: &toml::de::Error) -> Error {
    let cause = format!("this is not valid TOML: {}", error.message());
    let Some(span) = error.span() else { return Error::new(cause) };
    let number = source.line_at(span.start);
    let line = source.whole.lines().nth(number - 1).unwrap_or_default().trim();
    let hints = [
        (&['“', '”', '‘', '’'][..], "; use straight quotes"),
        (&['\u{a0}'], "; replace its no-break space with a plain one"),
        (&['\\'], "; write a path with /, or in 'single quotes'"),
    ];
    let hint = hints.iter().find(|(marks, _)| line.contains(*marks)).map_or("", |(_, hint)| hint);
    Error::new(format!("{cause}, in {}{hint}", quoted(line))).at_line(number)
}

impl<'a> Field<'a> {
    pub(super) fn key(self) -> &'a str {
        self.key
    }

    pub(super) fn is_list(self) -> bool {
        self.value.get_ref().is_array()
    }

    pub(super) fn is_table(self) -> bool {
        self.value.get_ref().is_table()
    }

    /// One of the values of the option with the same name.
    pub(super) fn choice<T: ValueEnum>(self) -> Result<T> {
        let name = self.text()?;
        T::from_str(name, true).map_err(|_| {
            let known: Vec<_> = T::value_variants().iter().filter_map(T::to_possible_value).collect();
            self.locate(Error::unknown(self.key, name, known.iter().map(|value| value.get_name())))
        })
    }

    pub(super) fn text(self) -> Result<&'a str> {
        self.value.get_ref().as_str().ok_or_else(|| self.expected("text in quotes"))
    }

    pub(super) fn texts(self) -> Result<Vec<String>> {
        self.items()?.into_iter().map(|item| item.text().map(str::to_owned)).collect()
    }

    pub(super) fn number<T: TryFrom<u64>>(self) -> Result<T> {
        let integer = self.value.get_ref().as_integer().filter(|integer| !integer.as_str().starts_with('-'));
        let integer = integer.ok_or_else(|| self.expected("a whole number from 0 up"))?;
        let number = u64::from_str_radix(integer.as_str(), integer.radix()).ok();
        number.and_then(|number| T::try_from(number).ok()).ok_or_else(|| self.expected("a smaller number"))
    }

    pub(super) fn items(self) -> Result<Vec<Self>> {
        let items = self.value.get_ref().as_array().ok_or_else(|| self.expected("a list in [ ]"))?;
        Ok(items.iter().map(|value| Self { value, ..self }).collect())
    }

    /// A list of lists of numbers.
    pub(super) fn rows(self) -> Result<Cow<'a, Rows>> {
        if let Some(rows) = self.source.rows_at(self.value.span().start) {
            return Ok(Cow::Borrowed(rows));
        }
        let items = self.items()?;
        let numbers = |row: &Field| row.items()?.into_iter().map(Field::number).collect();
        let offsets = items.iter().map(|row| self.source.offset(row.value.span().start)).collect();
        Ok(Cow::Owned(Rows { lists: items.iter().map(numbers).collect::<Result<_>>()?, offsets }))
    }

    /// Adds the line of one of this field's `rows` to an error.
    pub(super) fn locate_row(self, rows: &Rows, row: usize, error: Error) -> Error {
        error.at_line(Document::line_at(self.source.whole, rows.offsets[row]))
    }

    /// The entries of a table, in file order.
    pub(super) fn entries(self) -> Result<Vec<Self>> {
        let table = self.value.get_ref().as_table().ok_or_else(|| self.expected("a table"))?;
        let mut entries: Vec<_> = entries(self.source, table).collect();
        entries.sort_by_key(|entry| entry.value.span().start);
        Ok(entries)
    }

    pub(super) fn locate(self, error: Error) -> Error {
        error.at_line(self.line())
    }

    pub(super) fn error(self, cause: impl Display) -> Error {
        self.locate(Error::new(cause))
    }

    fn expected(self, what: &str) -> Error {
        let found = quoted(self.source.text().get(self.value.span()).unwrap_or_default());
        self.error(format!("{} needs {what}, not {found}", quoted(self.key)))
    }

    fn line(self) -> usize {
        self.source.line_at(self.value.span().start)
    }
}
