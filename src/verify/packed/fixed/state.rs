//! A state of one instance, and its fingerprint.

use xxhash_rust::xxh3::{xxh3_128, xxh3_128_with_seed};

use super::{Actor, Fixed, Labelling, MemoryId};
use crate::graph::NodeId;

/// A node with a settled robot or parked ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Site {
    pub(super) node: NodeId,
    pub(super) degree: u32,
    pub(super) memory: MemoryId,
    pub(super) settled: u64,
    pub(super) parked: u64,
    /// The number of those.
    pub(super) idle: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Band {
    pub(super) robots: u64,
    /// The number of those. Not every processor counts bits in one instruction.
    pub(super) size: u8,
    pub(super) actor: Actor,
    pub(super) node: NodeId,
    pub(super) entry: Option<u32>,
    /// Where ports are only names: the one that its leader has bookmarked.
    pub(super) anchor: Option<(NodeId, u8)>,
    /// Under the synchronous schedule: its turn in this round is still to come.
    pub(super) due: bool,
    /// If its leader has crashed since the round began: that robot's bit, which still gives it its place.
    pub(super) former: Option<u8>,
    /// The fingerprint of all else, in halves, which need less padding.
    pub(super) print: [u64; 2],
}

#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct State {
    /// In order of their nodes.
    pub(super) sites: Vec<Site>,
    /// The sum of the sites' and the bands' prints, so that a step hashes only those that it changes.
    pub(super) print: u128,
    pub(super) bands: Vec<Band>,
    /// How many robots have crashed. They are those that the rest leaves out.
    pub(super) crashed: u8,
    /// Empty if ports are as the graph numbers them.
    pub(super) labelling: Labelling,
}

impl Clone for State {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    /// A derived one would allocate.
    #[inline]
    fn clone_from(&mut self, Self { sites, print, bands, crashed, labelling }: &Self) {
        self.sites.clone_from(sites);
        self.bands.clone_from(bands);
        self.labelling.clone_from(labelling);
        (self.print, self.crashed) = (*print, *crashed);
    }
}

impl Site {
    #[inline]
    pub(super) fn free(node: NodeId, degree: u32) -> Self {
        Self { node, degree, memory: MemoryId::NONE, settled: 0, parked: 0, idle: 0 }
    }
}

impl State {
    /// Under the synchronous schedule: whether the party's turn, or the crash, belongs to this round.
    pub(crate) fn is_due(&self, party: u8) -> bool {
        self.bands.get(usize::from(party)).is_none_or(|band| band.due)
    }

    /// The caller sees to the print.
    #[inline]
    pub(super) fn set_site(&mut self, site: Site) {
        match (self.sites.binary_search_by_key(&site.node, |site| site.node), site.settled | site.parked) {
            (Ok(place), 0) => _ = self.sites.remove(place),
            (Ok(place), _) => self.sites[place] = site,
            (Err(_), 0) => {}
            (Err(place), _) => self.sites.insert(place, site),
        }
    }
}

impl Band {
    #[inline]
    pub(super) fn print(&self) -> u128 {
        u128::from(self.print[1]) << 64 | u128::from(self.print[0])
    }

    /// Its place in a synchronous round, which its print leaves out. 0 if it has none.
    #[inline]
    pub(super) fn turn(&self) -> u8 {
        u8::from(self.due) + self.former.map_or(0, |bit| bit + 1)
    }
}

/// What a print is of. No two kinds may cancel in a sum.
#[derive(Clone, Copy)]
enum Kind {
    Site,
    Band,
    Turn,
    Labelling,
}

#[inline(always)]
fn print(kind: Kind, memory: u128, place: u64, robots: u64) -> u128 {
    let words = [memory, u128::from(place) << 64 | u128::from(robots)];
    xxh3_128_with_seed(words.map(u128::to_le_bytes).as_flattened(), kind as u64)
}

/// The fingerprint of a state with this print, in which no round is under way.
#[inline]
pub(super) fn labelled_print(print: u128, labelling: &Labelling) -> u128 {
    match labelling.bytes() {
        [] => print,
        bytes => print.wrapping_add(xxh3_128_with_seed(bytes, Kind::Labelling as u64)),
    }
}

impl State {
    #[inline]
    pub(super) fn fingerprint(&self) -> u128 {
        let due = self.bands.iter().filter(|band| band.turn() != 0);
        let turns = due.map(|band| print(Kind::Turn, band.print(), band.turn().into(), 0));
        turns.fold(labelled_print(self.print, &self.labelling), u128::wrapping_add)
    }
}

impl Fixed {
    /// What a fingerprint says of a set of robots.
    #[inline]
    fn who(&self, robots: u64, count: u8) -> u64 {
        if self.reductions.robot_ids { count.into() } else { robots }
    }

    /// Brings a band's print up to date, and returns what that adds to its state's.
    #[inline]
    pub(super) fn reprint(&self, band: &mut Band) -> u128 {
        let before = band.print();
        let after = if band.robots == 0 { 0 } else { self.band_print(Kind::Band, band) };
        band.print = [after as u64, (after >> 64) as u64];
        after.wrapping_sub(before)
    }

    #[inline]
    fn band_print(&self, kind: Kind, band: &Band) -> u128 {
        let place = u64::from(band.node.0) << 32 | u64::from(band.entry.unwrap_or(u32::MAX));
        let anchor =
            band.anchor.map_or(0, |(node, port)| 1 << 40 | u128::from(node.0) << 8 | u128::from(port));
        print(kind, self.memories.leader(band.actor).digest ^ anchor, place, self.who(band.robots, band.size))
    }

    /// The fingerprint that the first release gave a state whose ports are numbered. It had one kind of print.
    pub(super) fn first_fingerprint(&self, state: &State) -> u128 {
        let sites = state.sites.iter().fold(0, |all, site| all ^ self.site_print(site));
        let bands = state.bands.iter().map(|band| (self.band_print(Kind::Site, band), band.turn()));
        let (mut bands, mut bytes) = (Vec::from_iter(bands), sites.to_le_bytes().to_vec());
        bands.sort_unstable_by_key(|&(print, turn)| (print.rotate_left(64), turn));
        for (print, turn) in bands {
            bytes.extend(print.to_le_bytes().into_iter().chain([turn]));
        }
        xxh3_128(&bytes)
    }

    /// What it adds to a state's print that a site changes.
    #[inline]
    pub(super) fn difference(&self, before: &Site, after: &Site) -> u128 {
        self.site_print(after).wrapping_sub(self.site_print(before))
    }

    /// 0 for a node without robots, which a state does not list.
    #[inline(always)]
    fn site_print(&self, site: &Site) -> u128 {
        if site.settled | site.parked == 0 {
            return 0;
        }
        let digest = self.memories.settled.get(site.memory).map_or(0, |memory| memory.digest);
        let settled = self.who(site.settled, (site.settled != 0).into());
        let place = u64::from(site.node.0) << 8 | u64::from(settled.trailing_zeros());
        print(Kind::Site, digest, place, self.who(site.parked, site.idle))
    }
}
