//! The symbols, each drawn in one place for both the picture and its legend. Every one differs from
//! the others in shape or in its words, so colour is never the only clue.

use super::svg::{Point, arrow, circle, placed, point, rectangle, text};
use crate::world::Symbol;

pub(super) const RADIUS: f64 = 33.0;
pub(super) const CHIP_HEIGHT: f64 = 36.0;
pub(super) const ORIGIN: Point = point(0.0, 0.0);

#[derive(Clone, Copy)]
pub(super) enum Pointer {
    Parent,
    Dashes,
    Dots,
}

impl Pointer {
    pub(super) fn draw(self, colour: &str, from: Point, to: Point) -> String {
        let (class, head) = match self {
            Self::Parent => ("parent", 15.0),
            Self::Dashes => ("dashes", 10.0),
            Self::Dots => ("dots", 10.0),
        };
        arrow(&format!("{class} {colour}"), from, to, head)
    }
}

/// The body of an occupied node, around the origin.
pub(super) fn body(symbols: &[Symbol]) -> String {
    let outlines = [
        (Symbol::Square, rectangle("outline", ORIGIN, point(2.0, 2.0) * (RADIUS + 3.0), 7.0)),
        (Symbol::Ring, circle("outline", ORIGIN, RADIUS + 5.0)),
    ];
    let drawn = outlines.into_iter().filter(|(symbol, _)| symbols.contains(symbol)).map(|outline| outline.1);
    let class = if symbols.contains(&Symbol::Hollow) { "body hollow" } else { "body" };
    drawn.chain([circle(class, ORIGIN, RADIUS)]).collect()
}

/// A node's name, in the largest type that fits.
pub(super) fn name(name: &str) -> String {
    const LONGEST: usize = 10;
    let at = point(0.0, 6.0);
    match name.chars().count() {
        0..=4 => text("name", at, name),
        5..=LONGEST => text("name long", at, name),
        _ => text("name long", at, &name.chars().take(LONGEST - 1).chain(['…']).collect::<String>()),
    }
}

/// The line that names a node's tree, in smaller type if it is long.
pub(super) fn tree(at: Point, words: &str) -> String {
    text(if words.len() > "DFS 99".len() { "tree tight" } else { "tree" }, at, words)
}

pub(super) fn port(class: &str, at: Point, number: u32) -> String {
    placed(class, at, &(circle("disc", ORIGIN, 9.0) + &text("digit", point(0.0, 4.0), &number.to_string())))
}

pub(super) fn padlock(at: Point) -> String {
    let shackle = "<path class='shackle' d='M-4 -2v-3a4 4 0 0 1 8 0v3'/>";
    let case = rectangle("case", point(0.0, 3.0), point(14.0, 10.0), 2.0);
    placed("lock", at, &(circle("badge", ORIGIN, 13.0) + shackle + &case))
}

pub(super) fn badge(at: Point, count: u32) -> String {
    let drop = "<path class='badge' d='M0 15L-8 4A10 10 0 1 1 8 4Z'/>";
    placed("count", at, &(drop.to_owned() + &text("digit", point(0.0, 2.0), &count.to_string())))
}

pub(super) fn cross(at: Point) -> String {
    placed("crash", at, "<path d='M-8 -8L8 8M-8 8L8 -8' stroke='#ff8a80' stroke-width='5'/>")
}

/// A box of robots that stand on a node without being settled there.
pub(super) struct Chip {
    pub(super) class: String,
    pub(super) robots: String,
    pub(super) doing: String,
}

impl Chip {
    pub(super) fn width(&self) -> f64 {
        (self.robots.chars().count() as f64 * 8.2).max(self.doing.chars().count() as f64 * 6.8) + 14.0
    }

    pub(super) fn draw(&self, at: Point) -> String {
        let frame = rectangle("frame", ORIGIN, point(self.width(), CHIP_HEIGHT), 8.0);
        let words =
            text("who", point(0.0, -2.0), &self.robots) + &text("what", point(0.0, 12.0), &self.doing);
        placed(&format!("chip {}", self.class), at, &(frame + &words))
    }
}

/// Robots on an edge, heading `way`.
pub(super) fn convoy(at: Point, way: Point, robots: &str) -> String {
    let size = point(robots.chars().count() as f64 * 7.5 + 12.0, 20.0);
    let to_rim = (size.x / 2.0 / way.x.abs()).min(size.y / 2.0 / way.y.abs());
    let nose = super::svg::arrowhead(way * (to_rim + 12.0), way, 13.0);
    let pill = rectangle("pill", ORIGIN, size, 10.0);
    placed("convoy", at, &(nose + &pill + &text("digit", point(0.0, 4.0), robots)))
}
