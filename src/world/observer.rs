//! What an algorithm says about its own states and steps, with its types erased.

use super::{Algorithm, Change, LeaderMemory, SeenStep, SettledMemory, Sight, Symbol, Wait};

/// Each method is the [`Algorithm`]'s of the like name.
pub(crate) trait Observer {
    fn wait_of(&self, leader: &LeaderMemory, settled: Option<&SettledMemory>) -> Option<Wait>;
    fn marks_of(&self, settled: &SettledMemory) -> Vec<(Symbol, &'static str)>;
    fn remark_on(&self, change: &Change) -> Option<String>;
    fn reason_for(&self, change: &Change) -> Option<String>;
    fn words(&self) -> &'static [(&'static str, &'static str)];
    fn standing_in(&self, sight: &Sight<'_>) -> Vec<String>;
    fn recap_of(&self, changes: &mut dyn Iterator<Item = Change>) -> Vec<String>;
}

impl<A: Algorithm> Observer for A {
    fn wait_of(&self, leader: &LeaderMemory, settled: Option<&SettledMemory>) -> Option<Wait> {
        self.waits_for(leader.typed(), settled.map(|memory| memory.typed()))
    }

    fn marks_of(&self, settled: &SettledMemory) -> Vec<(Symbol, &'static str)> {
        self.marks(settled.typed())
    }

    fn remark_on(&self, change: &Change) -> Option<String> {
        self.remark(&SeenStep::new(change.clone()))
    }

    fn reason_for(&self, change: &Change) -> Option<String> {
        self.reason(&SeenStep::new(change.clone()))
    }

    fn words(&self) -> &'static [(&'static str, &'static str)] {
        self.glossary()
    }

    fn standing_in(&self, sight: &Sight<'_>) -> Vec<String> {
        self.standing(&sight.scene())
    }

    fn recap_of(&self, changes: &mut dyn Iterator<Item = Change>) -> Vec<String> {
        self.recap(&mut changes.map(SeenStep::new))
    }
}
