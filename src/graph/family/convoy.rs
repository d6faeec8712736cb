//! `convoy:G`: G small trees collapse into one long path, and each rides all of it alone.
//!
//! Riders go at one speed, so those that board far enough apart never merge. They ride side by side, so
//! the rounds stay linear in k. The steps of all parties together, and so the cost of a simulation, do not.

use super::gadget::{Layout, Path};

/// A larger member would come too near the limit on nodes.
pub(super) const MOST_GUESTS: u64 = 4_000;

pub(super) fn layout(guests: u32) -> Layout {
    let mut layout = Layout::default();
    let host = layout.convoy(guests, 0);
    layout.make_room(host.last);
    layout
}

impl Layout {
    /// A stem, returned, and smaller stems that each meet it just behind its growing tip.
    pub(crate) fn convoy(&mut self, guests: u32, spare: u32) -> Path {
        let host = self.stem((guests + 1) * (guests + 1), spare);
        for place in 0..guests {
            let guest = self.stem(2 * place + 2, 1);
            self.join(guest.last, host.node(place));
        }
        host
    }
}
