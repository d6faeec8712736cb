//! A run as one web page that needs no server and no network.
//!
//! The page holds the picture's backdrop, each distinct mark once, and for each step the marks that
//! it switches on or off. Switching is its own inverse, so the player can seek both ways.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::picture::{Caption, Key, Mark, Picture, escaped};
use super::story;
use crate::Result;
use crate::graph::NodeId;
use crate::observe::Snapshot;
use crate::run::Execution;
use crate::world::{Event, System, World};

/// A page stops following the run when it has this many steps, or about this many bytes.
const MAX_STEPS: usize = 100_000;
const MAX_BYTES: usize = 40 << 20;

pub(crate) struct Page {
    pub(crate) html: String,
    /// Set if the page does not show every step. The page says so too.
    pub(crate) warning: Option<String>,
}

/// What `player.js` reads.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Recording {
    marks: Vec<(u8, String)>,
    frames: Vec<Frame>,
    loop_start: Option<usize>,
}

#[derive(Serialize)]
struct Frame {
    step: usize,
    switched: Vec<u32>,
    sentence: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    verdicts: Vec<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    turning: bool,
}

pub(crate) fn page(execution: &Execution) -> Result<Page> {
    page_within(execution, MAX_STEPS)
}

fn page_within(execution: &Execution, max_steps: usize) -> Result<Page> {
    let (system, total) = (&execution.system, execution.steps.len());
    let picture = Picture::new(system)?;
    let mut recorder = Recorder::new(system, &picture);
    let mut world = system.initial();
    recorder.record(&world, 0, None, system.graph().nodes());
    let mut shown = 0;
    for (number, &step) in (1..).zip(&execution.steps) {
        let Some(event) = system.apply(&mut world, step) else { break };
        if number <= max_steps && recorder.bytes < MAX_BYTES {
            recorder.record(&world, number, Some(&event), touched(system, &event));
            shown = number;
        } else if number == total {
            recorder.record(&world, number, Some(&event), system.graph().nodes());
        }
    }
    let warning = (shown + 1 < total).then(|| {
        format!("the run is too large to draw in full: the page shows the first {shown} of its {total} steps, then its end")
    });
    let backdrop = picture.compose(&[], &recorder.keys, &Caption::default());
    let mut recording = recorder.finish(execution.loop_start.filter(|_| warning.is_none()));
    if let Some(last) = recording.frames.last_mut() {
        last.verdicts = sentences(&story::outcome(execution, &Snapshot::of(system, &world), None));
    }
    Ok(Page { html: html(system, &backdrop, &recording, warning.as_deref()), warning })
}

fn touched(system: &System, event: &Event) -> impl Iterator<Item = NodeId> {
    let ports = if let Event::Acted(deed) = event { Some(deed.departures()) } else { None };
    let far = ports.into_iter().flatten().map(|(port, _)| system.graph().follow(event.node(), port).0);
    far.chain([event.node()])
}

fn sentences(clauses: &[String]) -> Vec<String> {
    clauses.iter().map(|clause| story::full_sentence(clause)).collect()
}

struct Recorder<'a> {
    system: &'a System,
    picture: &'a Picture,
    numbers: FxHashMap<Mark, u32>,
    /// The marks on show for each node, and last those that belong to no node.
    showing: Vec<Vec<u32>>,
    /// All that any frame has drawn, for the legend.
    keys: BTreeSet<Key>,
    frames: Vec<Frame>,
    bytes: usize,
}

impl<'a> Recorder<'a> {
    fn new(system: &'a System, picture: &'a Picture) -> Self {
        let showing = vec![Vec::new(); system.graph().node_count() + 1];
        Self {
            system,
            picture,
            numbers: FxHashMap::default(),
            showing,
            keys: BTreeSet::new(),
            frames: Vec::new(),
            bytes: 0,
        }
    }

    fn record(
        &mut self,
        world: &World,
        step: usize,
        event: Option<&Event>,
        changed: impl Iterator<Item = NodeId>,
    ) {
        let snapshot = Snapshot::of(self.system, world);
        let mut switched = Vec::new();
        for node in changed {
            let marks = self.picture.node_marks(node, &world.nodes[node.index()], &mut self.keys);
            self.show(node.index(), marks, &mut switched);
        }
        let marks = self.picture.other_marks(world, &snapshot, event, &mut self.keys);
        self.show(world.nodes.len(), marks, &mut switched);
        let told =
            event.map_or_else(|| story::opening(self.system), |event| story::sentence(self.system, event));
        let verdicts = sentences(&story::breaches(self.system, &snapshot, None));
        self.bytes += 50 + 7 * switched.len() + told.len() + verdicts.iter().map(String::len).sum::<usize>();
        let turning = event.is_some_and(|event| story::is_turning_point(self.system, event));
        self.frames.push(Frame { step, switched, sentence: story::full_sentence(&told), verdicts, turning });
    }

    fn show(&mut self, slot: usize, marks: Vec<Mark>, switched: &mut Vec<u32>) {
        let mut now = Vec::with_capacity(marks.len());
        for mark in marks {
            let (next, bytes) = (self.numbers.len() as u32, mark.1.len());
            let number = *self.numbers.entry(mark).or_insert(next);
            self.bytes += if number == next { bytes } else { 0 };
            now.push(number);
        }
        now.sort_unstable();
        now.dedup();
        let before = std::mem::replace(&mut self.showing[slot], now);
        let now = &self.showing[slot];
        switched.extend(before.iter().filter(|number| now.binary_search(number).is_err()));
        switched.extend(now.iter().filter(|number| before.binary_search(number).is_err()));
    }

    fn finish(self, loop_start: Option<usize>) -> Recording {
        let mut marks: Vec<_> = self.numbers.into_iter().collect();
        marks.sort_unstable_by_key(|&(_, number)| number);
        let marks = marks.into_iter().map(|(Mark(layer, svg), _)| (layer as u8, svg)).collect();
        Recording { marks, frames: self.frames, loop_start }
    }
}

fn html(system: &System, backdrop: &str, recording: &Recording, warning: Option<&str>) -> String {
    // Inside a script element, only these two can end it or change how it is read.
    let data = serde_json::json!(recording).to_string().replace("</", "<\\/").replace("<!", "\\u003c!");
    let fill = |name: &str| match name {
        "title" => escaped(&story::title(system)),
        "warning" => warning.map(|warning| escaped(&story::full_sentence(warning))).unwrap_or_default(),
        "picture" => backdrop.to_owned(),
        "recording" => data.clone(),
        "style" => include_str!("page.css").to_owned(),
        "player" => include_str!("player.js").to_owned(),
        _ => unreachable!("page.html has no other blanks"),
    };
    // One pass, so that a node's name is never taken for a blank.
    let pieces = include_str!("page.html").split("@@").enumerate();
    pieces.map(|(place, piece)| if place % 2 == 0 { piece.to_owned() } else { fill(piece) }).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;
    use crate::view::samples::{deadlock, ring};
    use crate::world::Grain;

    /// The marks on show in each frame, found as the player finds them.
    fn played(page: &Page) -> Vec<BTreeSet<String>> {
        let data =
            page.html.split_once("type=\"application/json\">").unwrap().1.split_once("</script>").unwrap().0;
        let recording: Value = serde_json::from_str(data).unwrap();
        let mut showing = BTreeSet::new();
        let play = |frame: &Value| {
            for number in frame["switched"].as_array().unwrap() {
                let mark = recording["marks"][number.as_u64().unwrap() as usize][1].as_str().unwrap();
                if !showing.remove(mark) {
                    showing.insert(mark.to_owned());
                }
            }
            showing.clone()
        };
        recording["frames"].as_array().unwrap().iter().map(play).collect()
    }

    #[test]
    fn each_frame_is_the_picture_of_its_state() {
        for run in [ring(4), deadlock(Grain::Robot)] {
            let (system, frames) = (&run.system, played(&page(&run).unwrap()));
            let (picture, mut world) = (Picture::new(system).unwrap(), system.initial());
            assert_eq!(frames.len(), run.steps.len() + 1);
            for (&step, frame) in run.steps.iter().zip(&frames[1..]) {
                let event = system.apply(&mut world, step);
                let marks = picture.marks(
                    &world,
                    &Snapshot::of(system, &world),
                    event.as_ref(),
                    &mut BTreeSet::new(),
                );
                assert_eq!(*frame, marks.into_iter().map(|mark| mark.1).collect());
            }
        }
    }

    #[test]
    fn a_run_that_is_too_long_says_so_and_still_shows_its_end() {
        let run = ring(4);
        let (whole, cut) = (page(&run).unwrap(), page_within(&run, 10).unwrap());
        assert!(whole.warning.is_none() && cut.html.contains("shows the first 10 of its"));
        assert_eq!((played(&cut).len(), played(&cut).last()), (12, played(&whole).last()));
    }
}
