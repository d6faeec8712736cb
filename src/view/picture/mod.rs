//! A state as an SVG picture: the network, the meeting and wait-for graphs beside it, and a legend.
//!
//! A picture is a fixed backdrop and a set of [`Mark`]s. A step changes only a few marks, which is
//! what lets a playback page hold a long run. The picture brings its own dark ground and its styles,
//! so it looks the same in the Explorer, on a page and as a file.

mod glyph;
mod layout;
mod legend;
mod network;
mod side;
mod svg;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

pub(super) use legend::Key;
pub(super) use svg::escaped;

use self::glyph::RADIUS;
use self::side::SIDE_WIDTH;
use self::svg::{Point, circle, placed, point, text, wrapped};
use super::story;
use crate::graph::{Graph, NodeId};
use crate::observe::Snapshot;
use crate::run::Execution;
use crate::world::{Event, Label, System, World};
use crate::{Error, Result};

const MAX_NODES: usize = 1000;
const MAX_EDGES: usize = 5000;

/// The length of an edge, before the network is scaled to fit.
const EDGE: f64 = 180.0;
const NETWORK_WIDTH: f64 = 790.0;
const WIDTH: f64 = NETWORK_WIDTH + SIDE_WIDTH;
const COLOURS: [&str; 8] = ["c0", "c1", "c2", "c3", "c4", "c5", "c6", "c7"];

/// Later layers cover earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Layer {
    Pointers,
    Nodes,
    Robots,
    Side,
}

/// A piece of SVG that some states have and others do not.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Mark(pub(super) Layer, pub(super) String);

/// The words under a picture.
#[derive(Default)]
pub(super) struct Caption {
    pub(super) plain: Vec<String>,
    /// What is wrong.
    pub(super) alarms: Vec<String>,
}

/// Draws the states of one system.
pub(super) struct Picture {
    system: System,
    positions: Vec<Point>,
    /// For each node, the direction in which its parties are drawn.
    open_sides: Vec<Point>,
    /// The labels that the sources start with, in order.
    labels: Vec<Label>,
    /// The corner and the size of the part of the plane that is shown.
    view: (Point, Point),
    height: f64,
}

/// Refuses a graph of which a picture would show nothing but a tangle.
pub(crate) fn check_drawable(graph: &Graph) -> Result<()> {
    let (nodes, edges) = (graph.node_count(), graph.edge_count());
    if nodes <= MAX_NODES && edges <= MAX_EDGES {
        return Ok(());
    }
    Err(Error::new(format!(
        "the graph is too large to draw: it has {nodes} nodes and {edges} edges, and a picture holds \
         {MAX_NODES} nodes and {MAX_EDGES} edges"
    )))
}

/// The state after so many steps of a run, or after all of them, as an SVG file.
pub(crate) fn still(execution: &Execution, after: Option<usize>) -> Result<String> {
    let (system, total) = (&execution.system, execution.steps.len());
    let count = after.unwrap_or(total);
    let Some(steps) = execution.steps.get(..count) else {
        return Err(Error::new(format!("there is no step {count} to draw: the run ends with step {total}")));
    };
    let picture = Picture::new(system)?;
    let mut world = system.initial();
    let event = steps.iter().filter_map(|&step| system.apply(&mut world, step)).last();
    let snapshot = Snapshot::of(system, &world);
    let mut caption = Caption::of(system, &snapshot, count, event.as_ref());
    if count == total && !snapshot.is_dispersed() {
        caption.alarms = story::outcome(execution, &snapshot, None);
    }
    Ok(picture.state(&world, &snapshot, event.as_ref(), &caption) + "\n")
}

impl Caption {
    /// The step that led to a state, and what is wrong with that state.
    pub(super) fn of(system: &System, snapshot: &Snapshot, step: usize, event: Option<&Event>) -> Self {
        let told = |event| format!("step {step}: {}", story::sentence(system, event));
        let mut plain = vec![event.map_or_else(|| story::opening(system), told)];
        plain.extend(snapshot.is_dispersed().then(|| story::dispersed(system, snapshot)));
        Self { plain, alarms: story::breaches(system, snapshot, None) }
    }

    fn lines(&self) -> Vec<(&'static str, String)> {
        let kinds = [("caption", 134, &self.plain), ("caption alarm", 118, &self.alarms)];
        let mut lines = Vec::new();
        for (class, columns, clauses) in kinds {
            let wrap = |clause: &String| wrapped(&story::full_sentence(clause), columns);
            lines.extend(clauses.iter().flat_map(wrap).map(|line| (class, line)));
        }
        lines
    }
}

impl Picture {
    pub(super) fn new(system: &System) -> Result<Self> {
        check_drawable(system.graph())?;
        let positions = layout::layout(system.graph()).into_iter().map(|p| p * EDGE).collect();
        let mut labels: Vec<_> =
            system.instance.sources().iter().map(|source| Label(source.robots[0].0)).collect();
        labels.sort_unstable();
        let (system, open_sides, view) = (system.clone(), Vec::new(), Default::default());
        let mut picture = Self { system, positions, open_sides, labels, view, height: 0.0 };
        picture.open_sides = picture.find_open_sides();
        picture.frame();
        Ok(picture)
    }

    /// Leaves room around the nodes for two chips each, and does not blow a tiny graph up.
    fn frame(&mut self) {
        let corners = self.system.graph().nodes().flat_map(|node| {
            let [low, high] = self.chip_corners(node, self.open_sides[node.index()]);
            [self.at(node) - point(52.0, 52.0), self.at(node) + point(52.0, 52.0), low, high]
        });
        let (low, high) = layout::bounds(corners);
        let needed = high - low + point(24.0, 24.0);
        let tallest = if self.positions.len() <= 10 { 480.0 } else { 640.0 };
        self.height = (needed.y * (NETWORK_WIDTH / needed.x).min(1.0)).clamp(420.0, tallest).round();
        let scale = (NETWORK_WIDTH / needed.x).min(self.height / needed.y).min(1.3);
        let size = point(NETWORK_WIDTH, self.height) * (1.0 / scale);
        self.view = ((low + high - size) * 0.5, size);
    }

    /// The whole picture of a state. `event` is what led to it.
    pub(super) fn state(
        &self,
        world: &World,
        snapshot: &Snapshot,
        event: Option<&Event>,
        caption: &Caption,
    ) -> String {
        let mut keys = BTreeSet::new();
        self.compose(&self.marks(world, snapshot, event, &mut keys), &keys, caption)
    }

    /// These functions add to `keys` what the legend must then explain.
    pub(super) fn marks(
        &self,
        world: &World,
        snapshot: &Snapshot,
        event: Option<&Event>,
        keys: &mut BTreeSet<Key>,
    ) -> Vec<Mark> {
        let nodes = self.system.graph().nodes().zip(&world.nodes);
        let mut marks: Vec<_> = nodes.flat_map(|(id, node)| self.node_marks(id, node, keys)).collect();
        marks.extend(self.other_marks(world, snapshot, event, keys));
        marks
    }

    /// The marks that belong to no one node.
    pub(super) fn other_marks(
        &self,
        world: &World,
        snapshot: &Snapshot,
        event: Option<&Event>,
        keys: &mut BTreeSet<Key>,
    ) -> Vec<Mark> {
        keys.insert(Key::Port);
        keys.extend(event.map(|_| Key::Latest));
        keys.extend((!world.travelling.is_empty()).then_some(Key::Convoy));
        let latest =
            |event: &Event| Mark(Layer::Pointers, circle("latest", self.at(event.node()), RADIUS + 22.0));
        let robots = self.convoys(world).into_iter().chain(self.crash_marks(world, event));
        event.map(latest).into_iter().chain(robots).chain(self.side_marks(snapshot)).collect()
    }

    pub(super) fn compose(&self, marks: &[Mark], keys: &BTreeSet<Key>, caption: &Caption) -> String {
        let layer = |layer: Layer| {
            let own = marks.iter().filter(|mark| mark.0 == layer).map(|mark| mark.1.as_str());
            format!("<g data-layer='{}'>{}</g>", layer as u8, own.collect::<String>())
        };
        let lines = caption.lines();
        let line = |(row, (class, words)): (usize, &(&str, String))| {
            text(class, point(16.0, 25.0 + 21.0 * row as f64), words)
        };
        let words = format!("<path class='rule' d='M0 0H{WIDTH}'/>")
            + &lines.iter().enumerate().map(line).collect::<String>();
        let legend_top = self.height + if lines.is_empty() { 0.0 } else { 19.0 + 21.0 * lines.len() as f64 };
        let (legend, legend_height) = legend::draw(keys, WIDTH);
        let (height, (corner, size)) = (legend_top + legend_height, self.view);
        [
            format!(
                "<svg xmlns='http://www.w3.org/2000/svg' class='picture' viewBox='0 0 {WIDTH} {height}' \
                 width='{WIDTH}' height='{height}' role='img' aria-label='The robots on the graph'>"
            ),
            format!("<style>{}</style>", include_str!("style.css")),
            format!("<rect class='ground' width='{WIDTH}' height='{height}' rx='8'/>"),
            format!(
                "<svg class='network' width='{NETWORK_WIDTH}' height='{}' viewBox='{corner} {size}'>",
                self.height
            ),
            self.edges() + &layer(Layer::Pointers),
            self.free_nodes(),
            layer(Layer::Nodes) + &layer(Layer::Robots) + "</svg>",
            placed("side", point(NETWORK_WIDTH, 0.0), &(self.side_headings() + &layer(Layer::Side))),
            placed("words", point(0.0, self.height), &words),
            placed("legend", point(0.0, legend_top), &legend) + "</svg>",
        ]
        .join("\n")
    }

    fn at(&self, node: NodeId) -> Point {
        self.positions[node.index()]
    }

    fn colour(&self, label: Option<Label>) -> &'static str {
        let place = |label: Label| self.labels.binary_search(&label).unwrap_or(label.0 as usize);
        label.map_or("plain", |label| COLOURS[place(label) % COLOURS.len()])
    }
}
