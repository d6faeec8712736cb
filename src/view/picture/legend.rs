//! The legend. It is made from what is drawn, so it shows nothing that the algorithm has no use for.

use std::collections::BTreeSet;

use super::glyph::{self, ORIGIN, Pointer, RADIUS};
use super::svg::{circle, placed, point, rectangle, text};
use crate::world::Symbol;

/// One entry. They are listed in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::view) enum Key {
    Settled {
        ranked: bool,
    },
    Port,
    ChildPort,
    Parent,
    /// One of the algorithm's marks, with its words.
    Own(Shape, &'static str),
    Party,
    Waiting,
    Idle,
    Convoy,
    Latest,
}

/// A [`Symbol`] without its number or its port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::view) enum Shape {
    Square,
    Ring,
    Hollow,
    Padlock,
    Badge,
    Dashes,
    Dots,
}

impl Key {
    pub(super) fn own(symbol: Symbol, meaning: &'static str) -> Option<Self> {
        let shape = match symbol {
            Symbol::Square => Shape::Square,
            Symbol::Ring => Shape::Ring,
            Symbol::Hollow => Shape::Hollow,
            Symbol::Padlock => Shape::Padlock,
            Symbol::Badge(_) => Shape::Badge,
            Symbol::Dashes(..) => Shape::Dashes,
            Symbol::Dots(_) => Shape::Dots,
            Symbol::Note(_) => return None,
        };
        Some(Self::Own(shape, meaning))
    }

    /// Its symbol and what that means.
    fn entry(self) -> (String, &'static str) {
        let small = |content: String| format!("<g class='c0' transform='scale(.33)'>{content}</g>");
        let pointer = |kind: Pointer| kind.draw("c0", point(-20.0, 0.0), point(20.0, 0.0));
        let chip = |class: &str| placed(class, ORIGIN, &rectangle("frame", ORIGIN, point(34.0, 18.0), 6.0));
        match self {
            Self::Settled { ranked: false } => (small(glyph::body(&[])), "r3: robot 3 settled"),
            Self::Settled { ranked: true } => (small(glyph::body(&[])), "r3 #2: robot 3 settled, rank 2"),
            Self::Port => (glyph::port("port", ORIGIN, 0), "port"),
            Self::ChildPort => (glyph::port("port child", ORIGIN, 1), "child port"),
            Self::Parent => (pointer(Pointer::Parent), "parent pointer"),
            Self::Own(Shape::Padlock, meaning) => (glyph::padlock(ORIGIN), meaning),
            Self::Own(Shape::Badge, meaning) => (glyph::badge(ORIGIN, 1), meaning),
            Self::Own(Shape::Dashes, meaning) => (pointer(Pointer::Dashes), meaning),
            Self::Own(Shape::Dots, meaning) => (pointer(Pointer::Dots), meaning),
            Self::Own(Shape::Square, meaning) => (small(glyph::body(&[Symbol::Square])), meaning),
            Self::Own(Shape::Ring, meaning) => (small(glyph::body(&[Symbol::Ring])), meaning),
            Self::Own(Shape::Hollow, meaning) => (small(glyph::body(&[Symbol::Hollow])), meaning),
            Self::Party => (chip("chip c0"), "party"),
            Self::Waiting => (chip("chip waiting c0"), "party that waits"),
            Self::Idle => (chip("chip idle"), "parked or arriving"),
            Self::Convoy => (glyph::convoy(point(-5.0, 0.0), point(1.0, 0.0), "r1"), "robots on an edge"),
            Self::Latest => (small(circle("latest", ORIGIN, RADIUS + 4.0)), "where the last step was"),
        }
    }
}

/// The entries in rows of this width, and the height that they take.
pub(super) fn draw(keys: &BTreeSet<Key>, width: f64) -> (String, f64) {
    const LEFT: f64 = 40.0;
    let (mut drawn, mut at) = (format!("<path class='rule' d='M0 0H{width}'/>"), point(LEFT, 22.0));
    for (symbol, meaning) in keys.iter().map(|key| key.entry()) {
        let length = 28.0 + 6.6 * meaning.chars().count() as f64;
        if at.x > LEFT && at.x + length > width {
            at = point(LEFT, at.y + 31.0);
        }
        drawn += &placed("entry", at, &(symbol + &text("note", point(28.0, 4.0), meaning)));
        at.x += length + 40.0;
    }
    (drawn, at.y + 20.0)
}
