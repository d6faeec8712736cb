//! Gives a graph's nodes their names, and finds them by those.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{FormerNames, Names};
use super::{Graph, NodeId};
use crate::wording::{counted, quoted};
use crate::{Error, Result};

impl Graph {
    /// Gives each node a name of its own.
    pub(crate) fn with_names(mut self, names: Vec<String>) -> Result<Self> {
        self.names = self.checked(names)?;
        Ok(self)
    }

    /// As [`Graph::with_names`], but the old names still find their nodes.
    pub(super) fn relabel(&mut self, names: Vec<String>) -> Result<()> {
        let names = self.checked(names)?;
        self.former_names = FormerNames(Some(Box::new(std::mem::replace(&mut self.names, names))));
        Ok(())
    }

    fn checked(&self, names: Vec<String>) -> Result<Names> {
        if names.len() != self.node_count() {
            let (names, nodes) = (counted(names.len(), "name"), counted(self.node_count(), "node"));
            return Err(Error::new(format!("{names} for {nodes}: each node needs exactly one")));
        }
        let mut seen = FxHashSet::default();
        if let Some(name) = names.iter().find(|name| !seen.insert(name.as_str())) {
            return Err(Error::new(format!("two nodes have the name {}", quoted(name))));
        }
        Ok(Names::words(names))
    }

    pub(super) fn has_non_ascii_names(&self) -> bool {
        matches!(&self.names, Names::Words(words) if !words.iter().all(|word| word.is_ascii()))
    }

    /// The name that the input gave the node, or else its index.
    pub(crate) fn name(&self, node: NodeId) -> Cow<'_, str> {
        self.names.get(node.0)
    }

    /// Every name in node order, unless each node is named by its index.
    pub(crate) fn names(&self) -> Option<Vec<String>> {
        (self.names != Names::From(0))
            .then(|| self.nodes().map(|node| self.name(node).into_owned()).collect())
    }

    /// Looks all these names up in one pass over the nodes. Each gets its node or its own error.
    pub(crate) fn nodes_named<'a>(&self, names: impl IntoIterator<Item = &'a str>) -> Vec<Result<NodeId>> {
        let names: Vec<&str> = names.into_iter().collect();
        let mut found = self.find(&self.names, &names);
        // Labels and ids are never mixed, since one node's label may be another's id.
        if let Some(former) = self.former_names.0.as_ref().filter(|_| found.iter().all(Option::is_none)) {
            found = self.find(former, &names);
        }
        names.iter().zip(found).map(|(name, node)| node.ok_or_else(|| self.unknown_node(name))).collect()
    }

    fn find(&self, among: &Names, names: &[&str]) -> Vec<Option<NodeId>> {
        let mut found: FxHashMap<&str, Option<NodeId>> = names.iter().map(|&name| (name, None)).collect();
        for node in self.nodes() {
            if let Some(slot) = found.get_mut(&*among.get(node.0)) {
                *slot = Some(node);
            }
        }
        names.iter().map(|name| found[name]).collect()
    }

    fn unknown_node(&self, name: &str) -> Error {
        let known = match self.names {
            Names::From(first) => format!("are {first} to {}", first + self.node_count() as u64 - 1),
            _ => {
                let some: Vec<_> = self.nodes().take(3).map(|node| quoted(&self.name(node))).collect();
                format!("have names such as {}", some.join(", "))
            }
        };
        Error::new(format!("unknown node {}: the graph's nodes {known}", quoted(name)))
    }
}
