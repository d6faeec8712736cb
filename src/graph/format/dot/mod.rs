//! DOT, by the grammar of Graphviz. Attributes and compass ports are checked for form and ignored.

mod lexer;

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::lexer::{Lexer, Token};
use super::Parsed;
use super::builder::Builder;
use crate::graph::Document;
use crate::graph::limits::{check_depth, check_size};
use crate::{Error, Result};

pub(super) fn recognise(text: &str) -> bool {
    let mut parser = Parser::new(text);
    parser.advance().and_then(|_| parser.opening()).is_ok()
}

pub(super) fn read(text: &str) -> Result<Vec<Parsed>> {
    let mut parser = Parser::new(text);
    parser
        .graphs()
        .map_err(|error| error.at_line(Document::line_at(text, text.len() - parser.lexer.remaining)))
}

/// What stands on one side of an edge.
enum Operand {
    Nodes(SmallVec<[u32; 1]>),
    /// Such a subgraph may be opened many times, and holds the nodes of them all.
    Named(usize),
}

/// Subgraphs are parsed by recursion, which `check_depth` bounds.
struct Parser<'a> {
    lexer: Lexer<'a>,
    next: Token<'a>,
    builder: Builder<'a>,
    depth: usize,
    /// The nodes named within the subgraphs that are open.
    members: Vec<u32>,
    /// The nodes of each named subgraph, and nothing for the others.
    subgraphs: Vec<Vec<u32>>,
    /// A subgraph's name is known only within its parent, which is `None` at the top.
    named: FxHashMap<(Option<usize>, Cow<'a, str>), usize>,
    scope: Option<usize>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        let (lexer, builder) = (Lexer::new(text), Builder::for_text(text));
        Self {
            lexer,
            next: Token::End,
            builder,
            depth: 0,
            members: Vec::new(),
            subgraphs: Vec::new(),
            named: FxHashMap::default(),
            scope: None,
        }
    }

    fn advance(&mut self) -> Result<Token<'a>> {
        Ok(std::mem::replace(&mut self.next, self.lexer.token()?))
    }

    fn sees(&self, text: &str) -> bool {
        matches!(self.next, Token::Fixed(next) if next == text)
    }

    fn accept(&mut self, text: &str) -> Result<bool> {
        if self.sees(text) { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.accept(text)? { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn expected(&self, what: &str) -> Error {
        Error::new(format!("DOT needs {what} here, not {}", self.next))
    }

    fn optional_id(&mut self) -> Result<Option<Cow<'a, str>>> {
        let Token::Id(id) = &mut self.next else { return Ok(None) };
        let id = std::mem::take(id);
        self.advance().map(|_| Some(id))
    }

    fn id(&mut self) -> Result<Cow<'a, str>> {
        self.optional_id()?.ok_or_else(|| self.expected("a name"))
    }

    fn graphs(&mut self) -> Result<Vec<Parsed>> {
        let mut graphs = Vec::new();
        self.advance()?;
        while self.next != Token::End {
            self.opening()?;
            self.block()?;
            self.accept(";")?;
            self.subgraphs.clear();
            self.named.clear();
            graphs.push(std::mem::replace(&mut self.builder, Builder::new()).finish()?);
        }
        Ok(graphs)
    }

    /// Reads up to a graph's brace.
    fn opening(&mut self) -> Result<()> {
        self.accept("strict")?;
        self.builder.listed.directed = self.accept("digraph")?;
        if !self.builder.listed.directed {
            self.expect("graph")?;
        }
        self.optional_id()?;
        if self.sees("{") { Ok(()) } else { Err(self.expected("`{`")) }
    }

    fn block(&mut self) -> Result<()> {
        self.expect("{")?;
        while !self.accept("}")? {
            if self.next == Token::End {
                return Err(self.expected("`}`"));
            }
            if !self.accept(";")? {
                self.statement()?;
            }
        }
        Ok(())
    }

    fn statement(&mut self) -> Result<()> {
        if self.accept("graph")? || self.accept("node")? || self.accept("edge")? {
            return if self.sees("[") { self.attributes() } else { Err(self.expected("`[`")) };
        }
        let first = self.optional_id()?;
        if first.is_some() && self.accept("=")? {
            return self.id().map(drop);
        }
        let mut tail = self.operand(first)?;
        while self.sees("--") || self.sees("->") {
            self.expect(if self.builder.listed.directed { "->" } else { "--" })?;
            let first = self.optional_id()?;
            let head = self.operand(first)?;
            self.connect(&tail, &head)?;
            tail = head;
        }
        self.attributes()
    }

    fn attributes(&mut self) -> Result<()> {
        while self.accept("[")? {
            while !self.accept("]")? {
                self.id()?;
                if self.accept("=")? {
                    self.id()?;
                }
                let _ = self.accept(",")? || self.accept(";")?;
            }
        }
        Ok(())
    }

    /// Nodes between commas, if the `first` name has been read, or else a subgraph.
    fn operand(&mut self, first: Option<Cow<'a, str>>) -> Result<Operand> {
        let Some(mut name) = first else { return self.subgraph() };
        let mut nodes = SmallVec::new();
        loop {
            let node = self.builder.node(name)?;
            nodes.push(node);
            self.members.extend((self.depth > 0).then_some(node));
            while self.accept(":")? {
                self.id()?;
            }
            if !self.accept(",")? {
                return Ok(Operand::Nodes(nodes));
            }
            name = self.id()?;
        }
    }

    fn subgraph(&mut self) -> Result<Operand> {
        if !self.sees("{") && !self.accept("subgraph")? {
            return Err(self.expected("a node or a subgraph"));
        }
        let (name, start) = (self.optional_id()?, self.members.len());
        let (is_named, parent, new) = (name.is_some(), self.scope, self.subgraphs.len());
        let subgraph = name.map_or(new, |name| *self.named.entry((parent, name)).or_insert(new));
        self.subgraphs.extend((subgraph == new).then(Vec::new));
        if !is_named || self.sees("{") {
            self.scope = Some(subgraph);
            self.depth += 1;
            check_depth(self.depth)?;
            self.block()?;
            self.depth -= 1;
            self.scope = parent;
        }
        let nodes = distinct(self.members.split_off(start));
        if self.depth > 0 {
            self.members.extend(&nodes);
        }
        if !is_named {
            return Ok(Operand::Nodes(nodes.into()));
        }
        self.subgraphs[subgraph].extend(nodes);
        Ok(Operand::Named(subgraph))
    }

    fn connect(&mut self, tail: &Operand, head: &Operand) -> Result<()> {
        let nodes = |operand: &Operand| match operand {
            Operand::Nodes(nodes) => nodes.clone(),
            Operand::Named(subgraph) => distinct(self.subgraphs[*subgraph].clone()).into(),
        };
        let (tails, heads) = (nodes(tail), nodes(head));
        let listed = &mut self.builder.listed;
        check_size(0, listed.edges.len() as u64 + tails.len() as u64 * heads.len() as u64)?;
        listed.edges.extend(tails.iter().flat_map(|&a| heads.iter().map(move |&b| (a, b))));
        Ok(())
    }
}

/// In the order in which they were first named.
fn distinct(mut nodes: Vec<u32>) -> Vec<u32> {
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}
