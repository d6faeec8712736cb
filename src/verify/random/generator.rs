//! Small random algorithms.
//!
//! Each is a rotor walk, which disperses, with quirks. A seed and all that the party sees decide whether
//! a quirk fires, so the algorithm is a pure function, and has the symmetries of the abilities that it uses.
//!
//! To cover a new ability of robots, add a row to [`ABILITIES`], and a field to a memory if it needs one.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use crate::rng::Rng;
use crate::{Action, Algorithm, Bookmark, Branch, Budget, Claims, Here, Invariant, Label, NodeFacts};
use crate::{Other, PartyFacts, Port, Scale, Scene};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Settled {
    owner: Label,
    rotor: Option<Port>,
    mark: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Leader {
    label: Label,
    mood: u8,
    /// It has looked through this port, and is on its way there or, with `true`, back.
    errand: Option<(Bookmark, bool)>,
    /// It has two moves to make that read nothing but ports, and so commute, or with `true`, one.
    stroll: Option<(Stroll, bool)>,
}

/// What is wrong between the two moves, and in no other state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Stroll {
    Sound,
    Swells,
    Strays,
    /// Under some port labellings it never makes the last.
    Circles,
}

type Node<'a, 'b> = &'a mut Here<'b, Settled>;

/// Something that a robot can see or do.
pub(super) struct Ability {
    pub(super) name: &'static str,
    /// Sets or clears the claims that depend on it.
    claims: fn(&mut Claims),
    /// What it adds to the party's view.
    see: fn(&Leader, Node<'_, '_>) -> u64,
    /// The quirk. With `None` the walk goes on.
    act: fn(&mut Leader, Node<'_, '_>) -> Option<Action>,
    /// An invariant of its own, which holds or not as it happens.
    lemma: fn() -> Option<Invariant<Settled, Leader>>,
}

const PLAIN: Ability = Ability { name: "", claims: |_| {}, see: |_, _| 0, act: |_, _| None, lemma: || None };

const SOCIAL: Ability = Ability { claims: |claims| claims.face_to_face = true, ..PLAIN };

/// It looks ahead, and its mood says whose node it saw.
const PEEK: &str = "peek";
/// Its facts put nodes in trees, and its mood says whether it is a guest.
const TREES: &str = "trees";
const STROLL: &str = "stroll";

pub(super) const ABILITIES: &[Ability] = &[
    Ability { name: "wait", act: |_, _| Some(Action::Stay), ..PLAIN },
    Ability { name: "turn back", act: |_, here| here.entry().map(Action::Move), ..PLAIN },
    Ability { name: "park", see: |_, here| here.parked().into(), act: |_, _| Some(Action::Park), ..PLAIN },
    Ability { name: "lift", act: |_, here| going_on(|| here.lift()), ..PLAIN },
    Ability {
        name: "count",
        see: |me, _| me.mood.into(),
        act: |me, here| going_on(|| me.mood += here.party_size() as u8),
        ..PLAIN
    },
    Ability {
        name: "mark",
        see: |_, here| here.settled().is_some_and(|node| node.mark).into(),
        act: |_, here| here.settled_mut().map(|node| node.mark ^= true).map(|()| Action::Stay),
        ..PLAIN
    },
    Ability {
        name: "reset",
        act: |_, here| here.settled_mut().and_then(|node| going_on(|| node.rotor = None)),
        ..PLAIN
    },
    Ability { name: "look ahead", act: look_ahead, ..PLAIN },
    Ability { name: PEEK, see: |me, _| me.mood.into(), act: look_ahead, ..PLAIN },
    Ability { name: TREES, act: |me, _| going_on(|| me.mood ^= 1), ..PLAIN },
    Ability { name: STROLL, act: |me, here| set_out(me, here, Stroll::Sound), ..PLAIN },
    Ability { name: "swell", act: |me, here| set_out(me, here, Stroll::Swells), ..PLAIN },
    Ability { name: "stray", act: |me, here| set_out(me, here, Stroll::Strays), ..PLAIN },
    Ability { name: "circle", act: |me, here| set_out(me, here, Stroll::Circles), ..PLAIN },
    Ability {
        name: "unstable invariant",
        act: |me, here| set_out(me, here, Stroll::Sound),
        lemma: || Some(lemma(|party, _| party.stroll.is_some_and(|(_, is_last)| is_last)).symmetric()),
        ..PLAIN
    },
    Ability { name: "degree", see: |_, here| here.degree().into(), ..PLAIN },
    Ability {
        name: "label numbers",
        claims: |claims| claims.ordered_labels = false,
        see: |me, _| me.label.number().into(),
        ..PLAIN
    },
    Ability {
        name: "port numbers",
        claims: |claims| claims.local_ports = false,
        see: |_, here| here.entry().map_or(9, Port::number).into(),
        act: |_, _| Some(Action::Move(Port::new(1))),
        ..PLAIN
    },
    Ability { name: "solitary", claims: |claims| claims.solitary = true, ..PLAIN },
    Ability { name: "synchronous", claims: |claims| claims.synchronous = true, ..PLAIN },
    Ability {
        name: "symmetric invariant",
        lemma: || Some(lemma(|party, node| node.owner > party.label && node.rotor.is_some()).symmetric()),
        ..PLAIN
    },
    Ability {
        name: "invariant with names",
        lemma: || Some(lemma(|party, node| party.label.number() == 3 && node.rotor == Some(Port::new(1)))),
        ..PLAIN
    },
    Ability {
        name: "IDs",
        see: |_, here| (here.id().number() * 8 + here.settled_id().map_or(0, Label::number)).into(),
        act: |_, here| here.entry().map(Action::Move),
        ..SOCIAL
    },
    Ability {
        name: "wait for company",
        see: sight,
        act: |_, here| neighbour(here).is_none().then_some(Action::Stay),
        ..SOCIAL
    },
    Ability { name: "give way", see: sight, act: |_, here| neighbour(here).map(|_| Action::Stay), ..SOCIAL },
    Ability {
        name: "split",
        act: |me, here| {
            let action = whim(me, here);
            going_on(|| here.split(1 + me.label.number() % 2, me.clone(), action))
        },
        ..SOCIAL
    },
    Ability {
        name: "join",
        see: sight,
        act: |_, here| neighbour(here).and_then(|other| going_on(|| here.join(other))),
        ..SOCIAL
    },
    Ability {
        name: "regroup",
        act: |me, here| {
            here.join(neighbour(here)?);
            here.split(1, me.clone(), Action::Stay);
            Some(Action::Stay)
        },
        ..SOCIAL
    },
    Ability {
        name: "send",
        see: sight,
        act: |me, here| {
            let (other, action) = (neighbour(here)?, whim(me, here));
            going_on(|| here.send(other, me.clone(), action))
        },
        ..SOCIAL
    },
    Ability {
        name: "leave",
        act: |me, here| {
            let (label, action) = (here.settled()?.owner, whim(me, here));
            here.send_settled(Leader { label, ..*me }, action);
            Some(Action::Move(here.first_port()))
        },
        ..SOCIAL
    },
];

fn look_ahead(me: &mut Leader, here: Node<'_, '_>) -> Option<Action> {
    let port = here.first_port();
    me.errand = Some((here.bookmark(port), false));
    Some(Action::Move(port))
}

fn set_out(me: &mut Leader, here: Node<'_, '_>, stroll: Stroll) -> Option<Action> {
    me.stroll = Some((stroll, false));
    Some(Action::Move(here.first_port()))
}

fn stroll_on(me: &mut Leader, here: Node<'_, '_>) -> Option<Action> {
    let ((stroll, is_last), entry) = (me.stroll?, here.entry()?);
    here.note(0);
    let goes_on = !is_last || stroll == Stroll::Circles && entry == here.first_port();
    me.stroll = goes_on.then_some((stroll, true));
    if stroll == Stroll::Swells {
        me.mood = if is_last { 0 } else { 9 };
    }
    Some(Action::Move(if is_last { here.next_port(entry) } else { entry }))
}

/// That no party comes to a node like this.
fn lemma(is_bad: fn(&Leader, &Settled) -> bool) -> Invariant<Settled, Leader> {
    Invariant::new("lemma", move |scene: &Scene<'_, Settled, Leader>| {
        let party =
            scene.parties().find(|one| one.node().is_some_and(|node| is_bad(one.memory(), node.memory())))?;
        Some(format!("{party} is in a bad place"))
    })
}

fn neighbour<'a>(here: &Here<'a, Settled>) -> Option<Other<'a, Leader>> {
    here.others().next()
}

fn sight(me: &Leader, here: Node<'_, '_>) -> u64 {
    let looks = |other: Other<'_, Leader>| {
        [other.id() < here.id(), other.size() > 1, other.entry() == here.entry(), other.memory() == me]
    };
    here.others().flat_map(looks).fold(1, |code, bit| code << 1 | u64::from(bit))
}

/// What robots that are sent off are to do.
fn whim(me: &Leader, here: Node<'_, '_>) -> Action {
    let ahead = Action::Move(here.first_port());
    let all = [ahead, Action::Stay, here.entry().map_or(ahead, Action::Move), ahead, Action::Park];
    all[(me.label.number() + here.party_size() + here.degree()) as usize % all.len()]
}

fn going_on(deed: impl FnOnce()) -> Option<Action> {
    deed();
    None
}

pub(super) struct Random {
    seed: u64,
    pub(super) abilities: Vec<&'static Ability>,
    /// A quirk fires in one of so many views.
    rarity: usize,
}

impl Random {
    /// The seeds take the abilities in turn: first alone, and in later rounds each with two others.
    pub(super) fn new(seed: u64) -> Self {
        let (mut rng, count) = (Rng::new(seed), ABILITIES.len());
        let places = [seed as usize % count, rng.below(count), rng.below(count)];
        let used = if seed < count as u64 { 1 } else { 3 };
        let abilities = places[..used].iter().map(|&place| &ABILITIES[place]).collect();
        Self { seed, abilities, rarity: 2 + rng.below(8) }
    }

    /// The same, with the abilities on which the shortcuts of `prove` work.
    pub(super) fn taking_shortcuts(seed: u64) -> Self {
        let mut random = Self::new(seed);
        let added = ABILITIES.iter().filter(|ability| [PEEK, TREES, STROLL].contains(&ability.name));
        random.abilities.truncate(1);
        random.abilities.extend(added);
        random
    }

    fn has(&self, name: &str) -> bool {
        self.abilities.iter().any(|ability| ability.name == name)
    }

    fn quirk(&self, me: &mut Leader, here: Node<'_, '_>) -> Option<Action> {
        let mut view = FxHasher::default();
        let node = here.settled().map(|node| (node.owner.cmp(&me.label), node.rotor == here.entry()));
        (self.seed, node, here.entry().is_some(), here.party_size()).hash(&mut view);
        self.abilities.iter().for_each(|ability| view.write_u64((ability.see)(me, here)));
        let mut dice = Rng::new(view.finish());
        let ability = self.abilities.get(dice.below(self.abilities.len() * self.rarity / 2))?;
        (ability.act)(me, here)
    }
}

impl Algorithm for Random {
    type Settled = Settled;
    type Leader = Leader;

    fn name(&self) -> &str {
        "random"
    }

    fn start(&self, label: Label, here: Node<'_, '_>) -> Leader {
        if here.settled().is_none() {
            here.settle(Settled { owner: label, rotor: None, mark: false });
        }
        Leader { label, mood: 0, errand: None, stroll: None }
    }

    fn step(&self, me: &mut Leader, here: Node<'_, '_>) -> Action {
        match (me.errand.take(), here.entry()) {
            (Some((bookmark, false)), Some(entry)) => {
                me.errand = Some((bookmark, true));
                if self.has(PEEK) {
                    me.mood = here.settled().is_some_and(|node| node.owner > me.label).into();
                }
                return Action::Move(entry);
            }
            (Some((bookmark, true)), _) => return Action::Move(here.recall(bookmark)),
            _ => {}
        }
        if let Some(action) = stroll_on(me, here).or_else(|| self.quirk(me, here)) {
            return action;
        }
        here.pick_up();
        let fresh = Settled { owner: me.label, rotor: here.entry(), mark: false };
        let mut node = here.settled().filter(|node| node.owner >= me.label).cloned().unwrap_or(fresh);
        let exit = node.rotor.map_or_else(|| here.first_port(), |port| here.next_port(port));
        node.rotor = Some(exit);
        match here.settled_mut() {
            Some(settled) => *settled = node,
            None => here.settle(node),
        }
        Action::Move(exit)
    }

    fn invariants(&self) -> Vec<Invariant<Settled, Leader>> {
        self.abilities.iter().filter_map(|ability| (ability.lemma)()).collect()
    }

    fn branches(&self) -> &'static [Branch] {
        const { &[Branch::new("Stroll", "on", "strolls on").commuting()] }
    }

    fn node_facts(&self, node: &Settled) -> NodeFacts {
        NodeFacts { tree: self.has(TREES).then_some(node.owner), ..NodeFacts::default() }
    }

    fn party_facts(&self, me: &Leader) -> PartyFacts {
        let tree = self.has(TREES).then_some(me.label);
        let inside = (me.stroll == Some((Stroll::Strays, true))).then_some(Label(u32::MAX));
        PartyFacts { tree, host: tree.filter(|_| me.mood == 1), inside, ..PartyFacts::default() }
    }

    fn budget(&self, _: Scale) -> Budget {
        Budget::new(8, 1)
    }

    fn claims(&self) -> Claims {
        let mut claims = Claims { ordered_labels: true, local_ports: true, ..Claims::default() };
        self.abilities.iter().for_each(|ability| (ability.claims)(&mut claims));
        claims
    }
}
