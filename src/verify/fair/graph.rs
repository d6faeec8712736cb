//! A state space with the states themselves forgotten: numbers, edges and a few marks.

/// Stands for no state.
pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Edge {
    pub(super) from: u32,
    pub(super) to: u32,
    /// The action's place among those of `from`, and [`Edge::OPTIONAL`].
    pub(super) choice: u32,
    pub(super) process: u32,
}

impl Edge {
    /// Marks an action that fairness does not owe. A field for it would make each edge a quarter larger.
    pub(super) const OPTIONAL: u32 = 1 << 31;

    pub(super) fn place(&self) -> usize {
        (self.choice & !Self::OPTIONAL) as usize
    }

    fn is_owed(&self) -> bool {
        self.choice & Self::OPTIONAL == 0
    }
}

/// What is remembered of a state.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Marks {
    /// Bit `i` is set if the model's property `i` fails here.
    pub(super) broken: u16,
    pub(super) goal: bool,
    /// All of its edges are known. Otherwise none is.
    pub(super) expanded: bool,
}

pub(super) struct StateGraph {
    initial: Vec<u32>,
    marks: Vec<Marks>,
    edges: Vec<Edge>,
    /// Where each state's edges begin, and then where the last one's end.
    offsets: Vec<usize>,
}

impl StateGraph {
    pub(super) fn new(initial: Vec<u32>, marks: Vec<Marks>, mut edges: Vec<Edge>) -> Self {
        // With edges in the model's order, no result depends on how threads numbered the states.
        edges.sort_unstable_by_key(|edge| (edge.from, edge.choice, edge.process));
        let mut offsets = vec![0; marks.len() + 1];
        edges.iter().for_each(|edge| offsets[edge.from as usize + 1] += 1);
        (1..offsets.len()).for_each(|state| offsets[state] += offsets[state - 1]);
        Self { initial, marks, edges, offsets }
    }

    pub(super) fn len(&self) -> usize {
        self.marks.len()
    }

    pub(super) fn marks(&self, state: u32) -> Marks {
        self.marks[state as usize]
    }

    pub(super) fn edges(&self, state: u32) -> &[Edge] {
        &self.edges[self.offsets[state as usize]..self.offsets[state as usize + 1]]
    }

    /// The place of `state` among the model's initial states.
    pub(super) fn initial_index(&self, state: u32) -> usize {
        self.initial.iter().position(|&other| other == state).expect("paths begin at initial states")
    }

    pub(super) fn is_dead_end(&self, state: u32) -> bool {
        let marks = self.marks(state);
        marks.expanded && !marks.goal && !self.edges(state).iter().any(Edge::is_owed)
    }

    pub(super) fn can_act(&self, state: u32, process: u32) -> bool {
        self.edges(state).iter().any(|edge| edge.process == process && edge.is_owed())
    }

    /// Breadth-first search from the initial states.
    pub(super) fn shortest_paths(&self) -> Paths<'_> {
        let mut parents = vec![NONE; self.len()];
        self.initial.iter().for_each(|&state| parents[state as usize] = state);
        let mut order = self.initial.clone();
        let mut done = 0;
        while let Some(&state) = order.get(done) {
            done += 1;
            for edge in self.edges(state) {
                if parents[edge.to as usize] == NONE {
                    parents[edge.to as usize] = state;
                    order.push(edge.to);
                }
            }
        }
        Paths { graph: self, order, parents }
    }
}

pub(super) struct Paths<'g> {
    graph: &'g StateGraph,
    /// The states, nearest first.
    order: Vec<u32>,
    /// An initial state is its own parent.
    parents: Vec<u32>,
}

impl Paths<'_> {
    pub(super) fn nearest(&self, wanted: impl Fn(u32) -> bool) -> Option<u32> {
        self.order.iter().copied().find(|&state| wanted(state))
    }

    /// An initial state, and a shortest path from it.
    pub(super) fn to(&self, mut state: u32) -> (u32, Vec<Edge>) {
        let mut path = Vec::new();
        while self.parents[state as usize] != state {
            let parent = self.parents[state as usize];
            path.extend(self.graph.edges(parent).iter().find(|edge| edge.to == state));
            state = parent;
        }
        path.reverse();
        (state, path)
    }
}
