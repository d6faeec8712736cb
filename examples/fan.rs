//! A rotor walk whose parties meet and split, to show robots that are face to face.
//!
//! A party takes in all others on its node, and leaves a robot there if the node is free. The rest then fan
//! out, one through each of the ports after the one that the node used last.

use std::process::ExitCode;

use disperse::{Action, Algorithm, Claims, Here, Label, Port};

struct Fan;

impl Algorithm for Fan {
    /// The port that was used last.
    type Settled = Option<Port>;
    /// Parties remember nothing.
    type Leader = ();

    fn name(&self) -> &str {
        "fan"
    }

    fn start(&self, _: Label, _: &mut Here<'_, Option<Port>>) {}

    fn step(&self, (): &mut (), here: &mut Here<'_, Option<Port>>) -> Action {
        for other in here.others::<()>() {
            here.join(other);
        }
        if here.settled().is_none() {
            here.settle(here.entry());
        }
        let mut last = here.settled().copied().flatten();
        while here.party_size() > 0 {
            let exit = last.map_or_else(|| here.first_port(), |port| here.next_port(port));
            here.split(1, (), Action::Move(exit));
            last = Some(exit);
        }
        *here.settled_mut().expect("the node has a robot") = last;
        // No robot is left to do this.
        Action::Stay
    }

    fn claims(&self) -> Claims {
        let mut claims = Claims::default();
        claims.face_to_face = true;
        claims
    }
}

fn main() -> ExitCode {
    disperse::main_with(Fan)
}
