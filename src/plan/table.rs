//! The table of shortcuts. The one in `docs/reductions.md` is made from it.

use super::Feature::{self, *};
use super::Features;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shortcut {
    /// A verdict at party grain stands for robot grain too.
    PartyGrain,
    /// The depth-first search on all cores, which keeps only fingerprints.
    PackedSearch,
    /// Its most compact states, for parties that neither see each other nor split.
    PackedStates,
    /// Its states for any other parties. With neither kind, it searches the kernel's states.
    InternedStates,
    /// On those, a party's arrival is put off until its turn, for as long as nobody would see it.
    LateArrivals,
    /// A state says how many robots a party has, and not which.
    RobotCounts,
    SleepSets,
    /// A step that the algorithm promises to commute is taken before any other.
    AmpleSets,
    /// In the actor model, the followers of a party arrive in order of ID.
    OrderedArrivals,
    /// In the actor model, a party of one robot arrives as part of its turn.
    PromptArrivals,
    /// A sweep decides the order of a node's ports only when a step asks.
    LazyPorts,
    /// A sweep decides where a port leads only when a robot is about to take it, or an invariant asks.
    LazyEdges,
    /// A sweep takes one graph of each isomorphism class.
    IsomorphicGraphs,
    /// A sweep takes one of the placements that the graph's automorphisms map onto each other.
    Automorphisms,
    /// A sweep takes one way to hand out IDs for each order of the sources' labels.
    IdOrder,
    /// The abstraction by which `prove` covers all graphs.
    AnyGraph,
    /// In that, states that differ in the names of nodes, ports and labels are one. The unfolding renames only nodes.
    Renaming,
    /// In the abstraction, an edge over which a party only looked and came back is left undecided.
    Glances,
    /// Where that abstraction is off, `prove` decides the edges of an unknown graph lazily, and forgets none.
    Unfolding,
    /// The longest path in the graph of states and epochs is the worst-case time.
    LongestPath,
    /// The runner keeps its state in flat arrays. Without them it runs on the kernel's.
    FlatRunner,
    /// `sample` tests a run on flat arrays with a snapshot that it keeps up to date.
    Screening,
}

impl Shortcut {
    /// Its name, and the features under which it is sound.
    #[rustfmt::skip]
    fn row(self) -> (&'static str, &'static [Feature]) {
        match self {
            Self::PartyGrain => ("party grain", &[
                Told, Rounds, FaceToFace, Solitary, NamedInvariants, PortNumbers, LabelNumbers, UnstableInvariants,
                TurnInvariants, RobotGrain, InstantMoves, Crashes, OwnGoal, Overlap, Liars, MissingEdges, ManyRobots,
                Timing,
            ]),
            Self::PackedSearch => ("packed search", &[
                Told, Rounds, FaceToFace, Solitary, NamedInvariants, PortNumbers, LabelNumbers, UnstableInvariants,
                TurnInvariants, InstantMoves, Crashes, VisibleCrashes, OwnGoal, Overlap, Liars, MissingEdges, Timing,
            ]),
            Self::PackedStates => ("packed states", &[
                Told, Rounds, Solitary, NamedInvariants, PortNumbers, LabelNumbers, UnstableInvariants,
                InstantMoves, Crashes, Timing,
            ]),
            Self::InternedStates => ("interned states", &[
                Told, Rounds, FaceToFace, Solitary, NamedInvariants, PortNumbers, LabelNumbers, UnstableInvariants,
                InstantMoves,
            ]),
            Self::LateArrivals => ("late arrivals", &[
                Told, FaceToFace, Solitary, NamedInvariants, PortNumbers, LabelNumbers, UnstableInvariants,
                InstantMoves,
            ]),
            Self::RobotCounts => ("robot counts", &[
                Told, Solitary, PortNumbers, LabelNumbers, UnstableInvariants, InstantMoves, Crashes, Timing,
            ]),
            Self::SleepSets => ("sleep sets", &[
                Told, Solitary, NamedInvariants, PortNumbers, LabelNumbers, UnstableInvariants, InstantMoves,
            ]),
            Self::AmpleSets => ("ample sets", &[
                Told, Solitary, NamedInvariants, PortNumbers, LabelNumbers, InstantMoves,
            ]),
            Self::OrderedArrivals => ("ordered arrivals", &[
                Told, FaceToFace, Solitary, NamedInvariants, PortNumbers, LabelNumbers, UnstableInvariants,
                TurnInvariants, RobotGrain, InstantMoves, ManyRobots,
            ]),
            Self::PromptArrivals => ("prompt arrivals", &[
                Told, Solitary, NamedInvariants, PortNumbers, LabelNumbers, UnstableInvariants,
                RobotGrain, InstantMoves, ManyRobots,
            ]),
            Self::LazyPorts => ("lazy ports", &[
                Told, Rounds, Solitary, LabelNumbers, UnstableInvariants, InstantMoves, Crashes, Timing,
            ]),
            Self::LazyEdges => ("lazy edges", &[
                Told, Rounds, FaceToFace, Solitary, PortNumbers, LabelNumbers, UnstableInvariants, InstantMoves,
            ]),
            Self::IsomorphicGraphs => ("isomorphic graphs", UNLESS_NAMES_ARE_READ),
            Self::Automorphisms => ("automorphisms", UNLESS_NAMES_ARE_READ),
            Self::IdOrder => ("order of IDs", &[
                Told, PortNumbers, UnstableInvariants, RobotGrain, InstantMoves, Crashes, Timing,
            ]),
            Self::AnyGraph => ("the abstraction of all graphs", &[UnstableInvariants, InstantMoves]),
            Self::Renaming => ("renaming", &[
                Rounds, FaceToFace, Solitary, PortNumbers, LabelNumbers, UnstableInvariants, InstantMoves,
            ]),
            Self::Glances => ("glances", &[UnstableInvariants, InstantMoves]),
            Self::Unfolding => ("the unfolding", &[
                Rounds, FaceToFace, Solitary, PortNumbers, LabelNumbers, UnstableInvariants, InstantMoves,
            ]),
            Self::LongestPath => ("the longest path", &[
                Told, Rounds, FaceToFace, Solitary, NamedInvariants, PortNumbers, LabelNumbers, BarrierByPort,
                UnstableInvariants, TurnInvariants, RobotGrain, InstantMoves, Crashes, VisibleCrashes, ManyRobots, Timing,
            ]),
            Self::FlatRunner => ("the flat runner", &[
                Told, Rounds, FaceToFace, Solitary, NamedInvariants, PortNumbers, LabelNumbers, BarrierByPort,
                UnstableInvariants, TurnInvariants, RobotGrain, InstantMoves, ManyRobots,
            ]),
            Self::Screening => ("screening", &[
                Told, Rounds, FaceToFace, Solitary, NamedInvariants, PortNumbers, LabelNumbers, UnstableInvariants,
                RobotGrain, InstantMoves, ManyRobots,
            ]),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.row().0
    }

    /// The first of these features under which it is not known to be sound.
    pub(crate) fn obstacle(self, features: Features) -> Option<Feature> {
        features.iter().find(|feature| !self.row().1.contains(feature))
    }

    pub(crate) fn is_sound_for(self, features: Features) -> bool {
        self.obstacle(features).is_none()
    }
}

/// Robots never see the name of a node, so only an invariant can tell isomorphic instances apart.
#[rustfmt::skip]
const UNLESS_NAMES_ARE_READ: &[Feature] = &[
    Told, Rounds, FaceToFace, Solitary, PortNumbers, LabelNumbers, BarrierByPort, UnstableInvariants,
    TurnInvariants, RobotGrain, InstantMoves, Crashes, VisibleCrashes, OwnGoal, Overlap, Liars, MissingEdges,
    ManyRobots, Timing,
];
