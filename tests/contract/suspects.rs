//! Algorithms that disperse, and each make one honest mistake.

use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher, RandomState};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use disperse::{Action, Algorithm, Budget, Claims, Here, Label, Memory, Port, Property, Scale};

/// A rotor walk. Its leader also holds an `X`.
#[derive(Clone)]
pub struct Walk<X> {
    pub claims: Claims,
    pub budget: Option<Budget>,
    pub first: fn() -> X,
    /// Comes before each step. With `true` the party gives up.
    pub slip: fn(Label, &mut X, &Here<'_, Rotor>) -> bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rotor {
    owner: Label,
    last: Option<Port>,
}

impl<X> Walk<X> {
    pub fn holding(first: fn() -> X) -> Self {
        let mut claims = Claims::default();
        (claims.ordered_labels, claims.local_ports) = (true, true);
        Self { claims, budget: None, first, slip: |_, _, _| false }
    }
}

impl<X: Memory> Algorithm for Walk<X> {
    type Settled = Rotor;
    type Leader = (Label, X);

    fn name(&self) -> &str {
        "walk"
    }

    fn start(&self, me: Label, here: &mut Here<'_, Rotor>) -> (Label, X) {
        here.settle(Rotor { owner: me, last: None });
        (me, (self.first)())
    }

    fn step(&self, (me, extra): &mut (Label, X), here: &mut Here<'_, Rotor>) -> Action {
        if (self.slip)(*me, extra, here) {
            return Action::Park;
        }
        let fresh = Rotor { owner: *me, last: here.entry() };
        let mut rotor = here.settled().filter(|rotor| rotor.owner >= *me).cloned().unwrap_or(fresh);
        let exit = rotor.last.map_or_else(|| here.first_port(), |port| here.next_port(port));
        rotor.last = Some(exit);
        match here.settled_mut() {
            Some(settled) => *settled = rotor,
            None => here.settle(rotor),
        }
        Action::Move(exit)
    }

    fn claims(&self) -> Claims {
        self.claims
    }

    fn budget(&self, _: Scale) -> Budget {
        self.budget.unwrap_or(Budget::new(32, 100))
    }
}

/// Whether the party has moved, which `Hash`, `Eq` or both may leave out.
#[derive(Clone, Debug, Default)]
pub struct Moved<const HASH: bool, const EQ: bool>(bool);

impl<const HASH: bool, const EQ: bool> Hash for Moved<HASH, EQ> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (HASH && self.0).hash(hasher);
    }
}

impl<const HASH: bool, const EQ: bool> PartialEq for Moved<HASH, EQ> {
    fn eq(&self, other: &Self) -> bool {
        !EQ || self.0 == other.0
    }
}

impl<const HASH: bool, const EQ: bool> Eq for Moved<HASH, EQ> {}

pub fn forgetful<const HASH: bool, const EQ: bool>() -> Walk<Moved<HASH, EQ>> {
    let slip = |_, moved: &mut Moved<HASH, EQ>, _: &Here<'_, Rotor>| {
        moved.0 = true;
        false
    };
    Walk { slip, ..Walk::holding(Moved::default) }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

static CALLS: AtomicU32 = AtomicU32::new(0);

fn parameter() -> u32 {
    std::env::var("PARAMETER").map_or(0, |value| value.parse().unwrap())
}

/// Runs the command line for the suspect with this name.
pub fn main(name: &str) -> std::process::ExitCode {
    use disperse::main_with;
    let walk = Walk::holding(|| ());
    let slip: fn(Label, &mut (), &Here<'_, Rotor>) -> bool = match name {
        "honest" => |_, _, _| false,
        // It prints and hashes labels and ports, and does not go by what it sees.
        "chatty" => {
            |me, _, here| format!("{me} {me:?} {:?}", here.entry()).is_empty() || hash(me) != hash(me)
        }
        "label-number" => |me, _, _| me.number() == 3,
        "label-far-off" => |me, _, _| me.number() == 1000,
        "label-hash" => |me, _, _| hash(me) == hash(0x6c61_6265_7f4a_7c15_u128 << 64 | 7),
        "label-debug" => |me, _, _| format!("{me:?}").ends_with('7'),
        "label-display" => |me, _, _| me.to_string().len() > 1,
        "port-number" => |_, _, here| here.entry().is_some_and(|port| port.number() == 7),
        "port-new" => |_, _, here| here.entry() == Some(Port::new(5)),
        "port-hash" => |_, _, here| here.entry().is_some_and(|port| hash(port) == hash(Port::new(9))),
        "port-display" => |_, _, here| here.entry().is_some_and(|port| port.to_string() == "9"),
        "static" => |_, _, _| CALLS.fetch_add(1, Relaxed) == 400,
        "chance" => |_, _, _| RandomState::new().hash_one(0).is_multiple_of(2),
        "rare-chance" => |_, _, _| RandomState::new().hash_one(0).is_multiple_of(40),
        // The fixed sample of runs that stored reports carry has no graph with so large a degree.
        "parameter" => {
            |_, _, here| here.degree() == 9 && [false, true, here.entry().is_none()][parameter() as usize]
        }
        "nameless" => return disperse::main(),
        "start" => return main_with(Walk::holding(|| CALLS.fetch_add(1, Relaxed) % 3 == 2)),
        "port-carried" => {
            let slip = |_, kept: &mut Option<Port>, here: &Here<'_, Rotor>| {
                *kept = here.entry();
                false
            };
            return main_with(Walk { slip, ..Walk::holding(|| None) });
        }
        "hash" => return main_with(forgetful::<false, true>()),
        "eq" => return main_with(forgetful::<true, false>()),
        "hash-and-eq" => return main_with(forgetful::<false, false>()),
        "by-hand" => return main_with(forgetful::<true, true>()),
        "budget" => return main_with(Walk { budget: Some(Budget::new(32, parameter().into())), ..walk }),
        property => {
            let mut claims = walk.claims;
            claims.properties = vec![property.parse::<Property>().unwrap()].leak();
            return main_with(Walk { claims, ..walk });
        }
    };
    main_with(Walk { slip, ..walk })
}
