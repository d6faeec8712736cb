//! The symbols, each drawn in one place for both the picture and its legend. Every one differs from
//! the others in shape or in its words, so colour is never the only clue.

use super::svg::{Point, arrow, circle, placed, point, rectangle, text};
use crate::world::Head;

pub(super) const RADIUS: f64 = 33.0;
pub(super) const CHIP_HEIGHT: f64 = 36.0;
const ORIGIN: Point = point(0.0, 0.0);

#[derive(Clone, Copy)]
pub(super) enum Pointer {
    Parent,
    Retrace,
    Collapse,
}

impl Pointer {
    pub(super) fn draw(self, colour: &str, from: Point, to: Point) -> String {
        let (class, head) = match self {
            Self::Parent => ("parent", 15.0),
            Self::Retrace => ("retrace", 10.0),
            Self::Collapse => ("collapse", 10.0),
        };
        arrow(&format!("{class} {colour}"), from, to, head)
    }
}

/// The body of an occupied node, around the origin.
pub(super) fn body(head: Head, doomed: bool) -> String {
    let outline = match head {
        Head::Open => String::new(),
        Head::Blocked => rectangle("tip", ORIGIN, point(2.0, 2.0) * (RADIUS + 3.0), 7.0),
        Head::Resting => circle("tip", ORIGIN, RADIUS + 5.0),
    };
    outline + &circle(if doomed { "body doomed" } else { "body" }, ORIGIN, RADIUS)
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

pub(super) fn pins(at: Point, count: u32) -> String {
    let drop = "<path class='badge' d='M0 15L-8 4A10 10 0 1 1 8 4Z'/>";
    placed("pins", at, &(drop.to_owned() + &text("digit", point(0.0, 2.0), &count.to_string())))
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

pub(super) const LEGEND_HEIGHT: f64 = 104.0;

pub(super) fn legend(width: f64) -> String {
    const COLUMNS: usize = 5;
    let small = |content: String| format!("<g class='c0' transform='scale(.33)'>{content}</g>");
    let pointer = |kind: Pointer| kind.draw("c0", point(-20.0, 0.0), point(20.0, 0.0));
    let chip = |class: &str| placed(class, ORIGIN, &rectangle("frame", ORIGIN, point(34.0, 18.0), 6.0));
    let entries = [
        (small(body(Head::Open, false)), "r3 #2: robot 3 settled, rank 2"),
        (small(body(Head::Blocked, false)), "blocked tip"),
        (small(body(Head::Resting, false)), "resting tip"),
        (small(body(Head::Open, true)), "doomed to collapse"),
        (padlock(ORIGIN), "locked tip"),
        (pointer(Pointer::Parent), "parent pointer"),
        (pointer(Pointer::Retrace), "retrace pointer"),
        (pointer(Pointer::Collapse), "collapse pointer"),
        (port("port", point(-11.0, 0.0), 0) + &port("port child", point(11.0, 0.0), 1), "port, child port"),
        (pins(ORIGIN, 1), "pins held by guests"),
        (chip("chip c0"), "party"),
        (chip("chip waiting c0"), "party that waits"),
        (chip("chip idle"), "parked or arriving"),
        (convoy(point(-5.0, 0.0), point(1.0, 0.0), "r1"), "robots on an edge"),
        (small(circle("latest", ORIGIN, RADIUS + 4.0)), "where the last step was"),
    ];
    let cell = |(place, (symbol, meaning)): (usize, &(String, &str))| {
        let (column, row) = ((place % COLUMNS) as f64, (place / COLUMNS) as f64);
        let x = 40.0 + column * (width - 80.0) / COLUMNS as f64 + if column > 0.0 { 50.0 } else { 0.0 };
        placed(
            "entry",
            point(x, 22.0 + row * 31.0),
            &(symbol.clone() + &text("note", point(28.0, 4.0), meaning)),
        )
    };
    format!("<path class='rule' d='M0 0H{width}'/>")
        + &entries.iter().enumerate().map(cell).collect::<String>()
}
