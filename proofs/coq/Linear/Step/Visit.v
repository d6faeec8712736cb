(** One step of [subsume-linear]: visit.rs, and [relies_on] of describe.rs. *)

From Disperse.Linear.Step Require Export Scout Home Ride.

(** The tree that the party's next node must belong to, or [None] if it is probing. *)
Definition relies_on me :=
  match phase me with
  | Forward | Down _ _ true | Tour _ Probe | Reach false => None
  | Scout host | Down host _ false | Up host _ _ | Unpin host => Some host
  | Hold prey _ | Withdraw prey _ => Some (victim_label prey)
  | Tour errand _ => Some (victim_label (toured errand me))
  | Depart | Backtrack | Block _ | Home _ _ | Rejoin | Board | Ride | Reach true | Fetch _ => Some (tree me)
  end.

(** The party stands outside the tree that it is following. *)
Definition stranded me (found : option Settled) :=
  match relies_on me, found with
  | None, _ => false
  | Some name, Some n => negb (label n =? name)
  | Some _, None => true
  end.

Definition act rules v :=
  match phase (me v) with
  | Depart => depart v
  | Forward => if label (node v) =? tree (me v) then revisit v else meet v
  | Backtrack => advance v
  | Block host => block host v
  | Scout host => scout rules host v
  | Down host j probing => if probing && negb (is_child_in host v) then bounce v else go_down rules host j v
  | Up host j found => go_up rules host j found v
  | Hold prey j => hold rules prey j v
  | Withdraw prey j => withdraw rules prey j v
  | Home host found => come_home rules host found v
  | Unpin _ => unpin v
  | Tour errand leg => tour rules errand leg v
  | Rejoin => rejoin rules v
  | Board => board rules v
  | Ride => ride rules v
  | Reach upward => reach rules upward v
  | Fetch found => fetch rules found v
  end.

Definition step rules (me : Leader) (found : option Settled) (here : Situation) : Reply :=
  if stranded me found then reply me found (party here) (parked here) Stay [] else
  match found, phase me with
  | Some n, _ => act rules (visit me n here [])
  | None, Forward => settle rules me here
  | None, _ => step_back me None here []
  end.
