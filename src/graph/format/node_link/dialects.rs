//! The JSON of petgraph and of Cytoscape.

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use super::visit::{Id, each, within};
use super::{declare, name};
use crate::graph::format::Parsed;
use crate::graph::format::builder::Builder;
use crate::graph::format::declared::undeclared;
use crate::{Error, Result};

/// What is left to do once the JSON has been walked, with errors that are not JSON's.
pub(super) struct Walked<'a> {
    pub(super) builder: Builder<'a>,
    /// Ids and their labels.
    pub(super) labels: Vec<(String, String)>,
}

impl Walked<'_> {
    pub(super) fn finish(self) -> Result<Parsed> {
        let parsed = self.builder.finish()?;
        Ok(parsed.labelled_by_id(self.labels.iter().map(|(id, label)| (&**id, label.clone()))))
    }
}

fn label(value: Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

/// An edge gives the indices of its ends. A `StableGraph` skips the indices of removed nodes, and has
/// `null` for a removed edge.
pub(super) fn petgraph(object: &str, directed: bool) -> serde_json::Result<Walked<'_>> {
    let (mut builder, mut labels, mut holes) = (Builder::for_text(object), Vec::new(), Vec::<u64>::new());
    builder.listed.directed = directed;
    each(object, &["node_holes"], |hole| {
        holes.push(hole);
        Ok(())
    })?;
    holes.sort_unstable();
    let (mut index, mut declared) = (0, 0);
    each(object, &["nodes"], |weight: Value| {
        while holes.binary_search(&index).is_ok() {
            index += 1;
        }
        labels.extend(weight.as_str().map(|label| (index.to_string(), label.to_owned())));
        declare(&mut builder, index.to_string().into(), &mut declared)?;
        index += 1;
        Ok(())
    })?;
    each(object, &["edges"], |edge: Option<(u64, u64, IgnoredAny)>| {
        let Some((a, b, _)) = edge else { return Ok(()) };
        let [a, b] = [a, b].map(|end| known(&mut builder, Id::Number(end), declared));
        builder.listed.push(a?, b?)
    })?;
    Ok(Walked { builder, labels })
}

#[derive(Deserialize)]
#[serde(expecting = "an element with `data`")]
struct Element<'a> {
    group: Option<String>,
    #[serde(borrow)]
    data: Data<'a>,
}

#[derive(Deserialize)]
struct Data<'a> {
    #[serde(borrow)]
    id: Option<Id<'a>>,
    name: Option<Value>,
    /// networkx keeps here what its edges call the node.
    value: Option<Value>,
    source: Option<Value>,
    target: Option<Value>,
}

/// `elements` has the lists `nodes` and `edges`, or is one list of both.
pub(super) fn cytoscape(object: &str, directed: bool) -> serde_json::Result<Walked<'_>> {
    let (mut builder, mut labels, mut declared) = (Builder::for_text(object), Vec::new(), 0);
    builder.listed.directed = directed;
    let mut tuples = rustc_hash::FxHashMap::default();
    let is_edge = |list: &str, element: &Element| match element.group.as_deref().unwrap_or(list) {
        "nodes" => false,
        group => group == "edges" || element.data.source.is_some() && element.data.target.is_some(),
    };
    within(object, |list, element: Element| {
        if is_edge(list, &element) {
            return Ok(());
        }
        let id = element.data.id.and_then(name).ok_or_else(|| Error::new("this node has no `id`"))?;
        labels.extend(element.data.name.and_then(label).map(|label| (id.to_string(), label)));
        tuples.extend(element.data.value.filter(Value::is_array).map(|tuple| (tuple.to_string(), declared)));
        declare(&mut builder, id, &mut declared)
    })?;
    within(object, |list, element: Element| {
        if !is_edge(list, &element) {
            return Ok(());
        }
        let mut end = |end: Option<Value>| {
            let end = end.ok_or_else(|| Error::new("this edge lacks its `source` or `target`"))?;
            let text = end.as_str().map_or_else(|| end.to_string(), |text| text.trim().to_owned());
            tuples
                .get(&text)
                .map_or_else(|| known(&mut builder, Id::Given(text.into()), declared), |&node| Ok(node))
        };
        let (a, b) = (end(element.data.source)?, end(element.data.target)?);
        builder.listed.push(a, b)
    })?;
    Ok(Walked { builder, labels })
}

fn known<'a>(builder: &mut Builder<'a>, id: Id<'a>, declared: u32) -> Result<u32> {
    let name = name(id).unwrap_or_default();
    Some(builder.node(name.clone())?).filter(|&node| node < declared).ok_or_else(|| undeclared(&name))
}
