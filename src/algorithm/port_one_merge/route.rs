//! Walks of at most three edges.

use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};

use crate::{Action, Port};

/// Port ONE.
pub(super) fn one() -> Port {
    Port::new(0)
}

/// The ports to take, in order.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Route([Option<Port>; 3]);

impl Route {
    pub(super) fn of(ports: impl IntoIterator<Item = Port>) -> Self {
        let mut ports = ports.into_iter();
        let route = Self([ports.next(), ports.next(), ports.next()]);
        assert!(ports.next().is_none(), "a route has more than three edges");
        route
    }

    #[inline]
    pub(super) fn ports(self) -> impl Iterator<Item = Port> {
        self.0.into_iter().map_while(|port| port)
    }

    pub(super) fn is_empty(self) -> bool {
        self.0[0].is_none()
    }
}

impl Hash for Route {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.0.iter().filter(|port| port.is_some()).count());
        for port in self.0.iter().flatten() {
            port.hash(state);
        }
    }
}

impl Debug for Route {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.ports()).finish()
    }
}

/// A party's progress along a route. It reads nothing on the way but its ports of entry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Walk {
    ahead: Route,
    /// The way back from the node before this one.
    behind: Route,
}

impl Walk {
    /// The walk once its first edge is taken, and the action that takes it.
    pub(super) fn along(route: Route) -> (Self, Action) {
        let walk = Self { ahead: Route::of(route.ports().skip(1)), behind: Route::default() };
        (walk, route.ports().next().map_or(Action::Stay, Action::Move))
    }

    pub(super) fn is_over(self) -> bool {
        self.ahead.is_empty()
    }

    /// The number of edges crossed before the last one.
    pub(super) fn passed(self) -> usize {
        self.behind.ports().count()
    }

    /// The route to where the walk began.
    pub(super) fn back(self, entry: Option<Port>) -> Route {
        Route::of(entry.into_iter().chain(self.behind.ports()))
    }

    pub(super) fn go_on(&mut self, entry: Option<Port>) -> Action {
        let (rest, action) = Self::along(self.ahead);
        *self = Self { behind: self.back(entry), ..rest };
        action
    }
}
