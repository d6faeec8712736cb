//! Node-link JSON, as networkx and D3 write it: an object with `nodes`, and `links` or `edges`.
//!
//! A link names its ends by id. Where no node's id is a number, or the nodes have only names, it may
//! give their places in `nodes` instead. A file may hold one such object after another.

mod dialects;
mod link;
mod visit;

use std::borrow::Cow;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use self::dialects::{Walked, cytoscape, petgraph};
use self::link::Link;
use self::visit::{Id, each};
use super::Parsed;
use super::builder::Builder;
use super::declared::undeclared;
use crate::graph::Document;
use crate::graph::limits::check_depth;
use crate::graph::names::plain_number;
use crate::wording::quoted;
use crate::{Error, Result};

#[derive(Deserialize)]
#[serde(expecting = "an object with `nodes` and `links`")]
struct Outline {
    directed: Option<Value>,
    nodes: Option<IgnoredAny>,
    #[serde(alias = "edges")]
    links: Option<IgnoredAny>,
    /// Of petgraph.
    edge_property: Option<String>,
    /// Of Cytoscape.
    elements: Option<IgnoredAny>,
}

pub(super) fn recognise(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with('{')
        || text.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', '[', '"']))
}

pub(super) fn read(text: &str) -> Result<Vec<Parsed>> {
    let text = &*prepare(text)?;
    let (mut graphs, mut start) = (Vec::new(), 0);
    let mut outlines = serde_json::Deserializer::from_str(text).into_iter::<Outline>();
    if text.trim_start().starts_with('[') {
        if !starts_with_data(text) {
            return Err(Error::new(
                "this JSON is a list, but node-link JSON is an object with `nodes` and `links`",
            ));
        }
        serde_json::from_str::<IgnoredAny>(text).map_err(|error| located(&error, 1))?;
        return Ok(vec![cytoscape(text, false).map_err(|error| located(&error, 1))?.finish()?]);
    }
    while let Some(outline) = outlines.next() {
        let outline = outline.map_err(|error| located(&error, 1))?;
        let object = text[start..outlines.byte_offset()].trim_start();
        start = outlines.byte_offset();
        let first_line = || Document::line_at(text, start - object.len());
        let finish = |walked: serde_json::Result<Walked>| {
            walked.map_err(|error| located(&error, first_line()))?.finish()
        };
        graphs.push(graph(object, &outline, finish).map_err(|error| error.at_line(first_line()))?);
    }
    Ok(graphs)
}

/// Whether the first link or list item is one of Cytoscape's elements.
fn starts_with_data(text: &str) -> bool {
    #[derive(Deserialize)]
    struct Item {
        data: Option<IgnoredAny>,
        source: Option<IgnoredAny>,
        from: Option<IgnoredAny>,
    }
    let mut found = false;
    // The error stops the walk.
    let _ = visit::within(text, |list, item: Item| {
        found = item.data.is_some() && item.source.is_none() && item.from.is_none();
        if list == "nodes" && found { Ok(()) } else { Err(Error::new("")) }
    });
    found
}

fn graph(
    object: &str,
    outline: &Outline,
    finish: impl Fn(serde_json::Result<Walked>) -> Result<Parsed>,
) -> Result<Parsed> {
    let directed = outline.directed == Some(Value::Bool(true));
    if let Some(property) = &outline.edge_property {
        return finish(petgraph(object, property == "directed"));
    }
    if outline.links.is_none() && outline.elements.is_none() {
        return Err(Error::new("this JSON has no `links` or `edges`, so it is no node-link graph"));
    }
    let mut doubt = false;
    let by_name = finish(node_link(object, outline, false, &mut doubt));
    if outline.links.is_none() || by_name.is_err() && starts_with_data(object) {
        return finish(cytoscape(object, directed));
    }
    match (by_name, doubt.then(|| finish(node_link(object, outline, true, &mut doubt)))) {
        (Ok(by_name), Some(Ok(by_place))) if by_name.graph != by_place.graph => Err(Error::new(
            "the numbers in the links may be the nodes' names or their places in the list: give each node an `id`",
        )),
        (Err(_), Some(Ok(by_place))) => Ok(by_place),
        (by_name, _) => by_name,
    }
}

/// Raises the `doubt` if the nodes have only names, which are numerals, and a link gives a number.
fn node_link<'a>(
    object: &'a str,
    outline: &Outline,
    by_place: bool,
    doubt: &mut bool,
) -> serde_json::Result<Walked<'a>> {
    let mut builder = Builder::for_text(object);
    builder.listed.directed = outline.directed == Some(Value::Bool(true));
    let (mut declared, mut has_numbers, mut has_ids) = (0, false, false);
    each(object, &["nodes"], |id: Id| {
        has_ids |= !matches!(id, Id::Named(_));
        let name = name(id).unwrap_or_else(|| declared.to_string().into());
        has_numbers |= plain_number(&name).is_some();
        declare(&mut builder, name, &mut declared)
    })?;
    each(object, &["links", "edges"], |Link(ends)| {
        *doubt |= has_numbers && !has_ids && ends.iter().any(|end| matches!(end, Id::Number(_)));
        let [a, b] = ends.map(|id| match id {
            Id::Number(place) if (by_place || !has_numbers) && place < declared.into() => Ok(place as u32),
            Id::Number(place) if by_place => Err(undeclared(&place.to_string())),
            id => {
                let name = name(id).ok_or_else(|| Error::new("an end of this link has no `id`"))?;
                let node = builder.node(name.clone())?;
                if node < declared || outline.nodes.is_none() { Ok(node) } else { Err(undeclared(&name)) }
            }
        });
        builder.listed.push(a?, b?)
    })?;
    Ok(Walked { builder, labels: Vec::new() })
}

fn declare<'a>(builder: &mut Builder<'a>, name: Cow<'a, str>, declared: &mut u32) -> Result<()> {
    if builder.node(name.clone())? < *declared {
        return Err(Error::new(format!("two nodes have the id {}", quoted(&name))));
    }
    *declared += 1;
    Ok(())
}

fn name(id: Id<'_>) -> Option<Cow<'_, str>> {
    match id {
        Id::Given(name) | Id::Named(name) => Some(name),
        Id::Number(number) => Some(number.to_string().into()),
        Id::Anonymous => None,
    }
}

/// Refuses deep nesting, and turns the `NaN` and `Infinity` that Python writes into empty objects
/// of the same length, which pass as data but name no node.
fn prepare(text: &str) -> Result<Cow<'_, str>> {
    let mut prepared = Cow::Borrowed(text);
    let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
    for (offset, byte) in text.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string => {
                depth += 1;
                check_depth(depth).map_err(|error| error.at_line(Document::line_at(text, offset)))?;
            }
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            b'N' if !in_string && text[offset..].starts_with("NaN") => {
                prepared.to_mut().replace_range(offset..offset + 3, "{ }");
            }
            b'I' if !in_string && text[offset..].starts_with("Infinity") => {
                let start = offset - usize::from(text[..offset].ends_with('-'));
                prepared.to_mut().replace_range(start..offset + 8, &"{ }      "[..offset + 8 - start]);
            }
            _ => {}
        }
    }
    Ok(prepared)
}

/// For an error in a text that starts on `first_line` of the file.
fn located(error: &serde_json::Error, first_line: usize) -> Error {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let cause = match error.classify() {
        serde_json::error::Category::Data => cause.to_owned(),
        serde_json::error::Category::Eof => "the JSON ends too early: is it cut short?".to_owned(),
        _ => format!("this is not valid JSON: {cause}, in column {}", error.column()),
    };
    Error::new(cause).at_line(first_line + error.line().saturating_sub(1))
}
