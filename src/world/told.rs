//! What robots know of an instance before they start.

use std::cell::Cell;

use super::{Instance, Scale};

const NAMES: [&str; 4] = ["n", "m", "k", "Δ"];

/// The dimensions of an instance, for [`Algorithm::told`](super::Algorithm::told). Each that is read
/// is listed in reports as an assumption.
#[derive(Debug)]
pub struct Told {
    /// In the order of `NAMES`.
    pub(super) values: [u64; 4],
    read: [Cell<bool>; 4],
}

impl Told {
    /// A full ring of four: enough to learn what an algorithm asks for.
    pub(super) fn sample() -> Self {
        Self::new([4, 4, 4, 2])
    }

    pub(super) fn new(values: [u64; 4]) -> Self {
        Self { values, read: Default::default() }
    }

    pub(crate) fn of(instance: &Instance) -> Self {
        let Scale { robots, max_degree, edges } = Scale::of(instance);
        let nodes = instance.graph().node_count() as u64;
        Self::new([nodes, edges, robots, max_degree])
    }

    /// n.
    pub fn nodes(&self) -> u64 {
        self.read(0)
    }

    /// m.
    pub fn edges(&self) -> u64 {
        self.read(1)
    }

    /// k.
    pub fn robots(&self) -> u64 {
        self.read(2)
    }

    /// Δ.
    pub fn max_degree(&self) -> u64 {
        self.read(3)
    }

    fn read(&self, place: usize) -> u64 {
        self.read[place].set(true);
        self.values[place]
    }

    /// The names of those that were read.
    pub(super) fn names(&self) -> Vec<&'static str> {
        NAMES.into_iter().zip(&self.read).filter(|(_, read)| read.get()).map(|(name, _)| name).collect()
    }
}
