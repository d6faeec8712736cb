(** All that a party can see and do in one step: world/here.rs. *)

From Disperse.Linear.Step Require Export Memory Branch.

(** The answers to questions about one node's ports. *)
Record Ports := {
  degree : nat;
  first_port : port;
  next_port : port -> port;
  bookmark : port -> port;
  recall : port -> port }.

(** Ports [0..degree), as a graph has them. *)
Definition cyclic_next degree p := if S p <? degree then S p else 0.
Definition numbered degree :=
  {| degree := degree; first_port := 0; next_port := cyclic_next degree; bookmark p := p; recall p := p |}.

(** What a step is given besides the memories. *)
Record Situation := situation { ports : Ports; entry : option port; party : nat; parked : nat }.

Inductive Action := Move (p : port) | Stay | Park.
Inductive Outcome := Moved (p : port) | Stayed | Parked | LastSettled | Waited | NoSuchPort.

(** The memories and the numbers of robots after a step, with the cases that it took, the last first. *)
Record Reply := reply {
  new_leader : Leader;
  new_node : option Settled;
  new_party : nat;
  new_parked : nat;
  action : Action;
  taken : list Case.t }.

(** [Here::finish]: what became of the party that had the memory [me] and found [found]. *)
Definition outcome me found here (r : Reply) : Outcome :=
  match new_party r, action r with
  | 0, _ => LastSettled
  | _, Move p => if p <? degree (ports here) then Moved p else NoSuchPort
  | _, Park => Parked
  | _, Stay =>
      if leader_eq_dec (new_leader r) me then
        if settled_eq_dec (new_node r) found then if new_parked r =? parked here then Waited else Stayed
        else Stayed
      else Stayed
  end.

(** * A step under way on an occupied node: [Visit] of visit.rs *)

Record Visit := visit { me : Leader; node : Settled; here : Situation; noted : list Case.t }.

Notation "v |> f" := (f v) (at level 45, left associativity, only parsing).

Definition note case v := visit (me v) (node v) (here v) (case :: noted v).
Definition write f v := visit (me v) (f (node v)) (here v) (noted v).
Definition think f v := visit (f (me v)) (node v) (here v) (noted v).
Definition pick_up v :=
  let h := here v in visit (me v) (node v) (situation (ports h) (entry h) (party h + parked h) 0) (noted v).
Definition came_by v := entry (here v).

Definition finish act v := reply (me v) (Some (node v)) (party (here v)) (parked (here v)) act (noted v).

(** Takes the settled robot into the party, once the rest of the step is done. *)
Definition lift r := reply (new_leader r) None (S (new_party r)) (new_parked r) (action r) (taken r).

(** Leaves through a port, to act on [next] at the far end. Without a port the party is stuck. *)
Definition go (way : option port) next v :=
  match way with Some p => v |> think (set_phase next) |> finish (Move p) | None => finish Stay v end.

Definition wait case next v := v |> note case |> think (set_phase next) |> finish Stay.

(** Whether this node hangs, in the named tree, from the node that the party has just left. *)
Definition is_child_in name v := (label (node v) =? name) && same_port (parent (node v)) (came_by v).

Definition trail_back exits v := option_map (fun p => trail p exits) (came_by v).

(** A probe did not land on a child of the node that it left, so it returns there. *)
Definition step_back me found here noted :=
  let (case, next) := match phase me with
    | Down host j _ => (Case.Misstep, Down host j false)
    | Tour errand _ => (Case.Bounce, Tour errand Back)
    | _ => (Case.Miss, Fetch false)
    end in
  let act := match entry here with Some p => Move p | None => Stay end in
  reply (set_phase next me) found (party here) (parked here) act (case :: noted).

Definition bounce v := step_back (me v) (Some (node v)) (here v) (noted v).
