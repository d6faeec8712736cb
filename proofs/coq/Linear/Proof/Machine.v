(** An abstract machine that the real step refines. It keeps a record for each tree, and a task for each
    party that says where it stands in the trees. One turn is one or more of its rules. It has no robots to
    count and no ferries: a rider may park at any time. *)

From Disperse.Linear.Proof Require Export Growth.

Inductive Fate := Alive | Taken | Gone.

Record Tree := make_tree {
  shape :> Shape;
  (** [head] and [locked] of the tip. *)
  head_of : Head;
  is_locked : bool;
  fate : Fate;
  doomed_at : nat -> bool;
  pins_at : nat -> nat;
  way_at : nat -> option Trail;
  (** 0 until the tour goes below a node, then one more than the ports that it has done, and two more than
      the degree once it has left. *)
  visits : nat -> nat;
  lifted : nat -> bool }.

Definition reshape s t :=
  make_tree s (head_of t) (is_locked t) (fate t) (doomed_at t) (pins_at t) (way_at t) (visits t) (lifted t).
Definition with_head h (t : Tree) :=
  make_tree t h (is_locked t) (fate t) (doomed_at t) (pins_at t) (way_at t) (visits t) (lifted t).
Definition claim lock (t : Tree) :=
  make_tree t (head_of t) lock Taken (update (doomed_at t) (tip t) true) (pins_at t) (way_at t) (visits t) (lifted t).
Definition vanish (t : Tree) :=
  make_tree t Resting (is_locked t) Gone (doomed_at t) (pins_at t) (way_at t) (visits t) (lifted t).
Definition condemn x (t : Tree) :=
  make_tree t (head_of t) (is_locked t) (fate t) (update (doomed_at t) x true) (pins_at t) (way_at t) (visits t)
    (lifted t).
Definition with_pins x k (t : Tree) :=
  make_tree t (head_of t) (is_locked t) (fate t) (doomed_at t) (update (pins_at t) x k) (way_at t) (visits t)
    (lifted t).
Definition lay x way (t : Tree) :=
  make_tree t (head_of t) (is_locked t) (fate t) (doomed_at t) (pins_at t) (update (way_at t) x (Some way)) (visits t)
    (lifted t).
Definition with_visits f (t : Tree) :=
  make_tree t (head_of t) (is_locked t) (fate t) (doomed_at t) (pins_at t) (way_at t) f (lifted t).
Definition take x (t : Tree) :=
  make_tree t (head_of t) (is_locked t) (fate t) (doomed_at t) (pins_at t) (way_at t) (visits t)
    (update (lifted t) x true).
Notation pin x t := (with_pins x (S (pins_at t x)) t).
Notation release x t := (with_pins x (pins_at t x - 1) t).

Definition present (t : Tree) x := member t x = true /\ lifted t x = false.

(** The party of the tree [own] has left its tip [base] by the port [out], and met [host] on the node [junc]. *)
Record Meeting := meeting {
  own : nat; own_size : nat; base : nat; out : nat; host : nat; junc : nat; back : nat; junc_rank : nat }.

Inductive Growing := Departing | Trying (p : nat) | Returning (p : nat) | Rejoining (yields : bool).

Inductive Trip :=
| Blocking | Scouting | Descending (x : nat) | Peeking (x p : nat) | Ascending (x : nat) (found : Finding)
| Homing (found : Finding) | Unpinning | Holding (x prey_size : nat) | Withdrawing (x prey_size : nat).

Inductive Touring :=
| Rising (way : Trail) | Entering | Choosing (last : option nat) | Probing (p : nat) | Leaving | Sweeping.

Inductive Riding := Standing | Reaching (p : nat) (upward : bool) | Missed | Fetching (p y : nat).

(** A collector takes its host apart if [inward], and else its own tree. A [gift] has joined a doomed tree. *)
Inductive Task :=
| Idle
| Grower (name size x : nat) (stage : Growing)
| Explorer (m : Meeting) (stage : Trip)
| Collector (m : Meeting) (inward : bool) (prey_size x : nat) (stage : Touring)
| Rider (name : nat) (gift : bool) (x : nat) (stage : Riding).

Definition prey m (inward : bool) := if inward then host m else own m.
Definition heir m (inward : bool) := if inward then own m else host m.
Definition exit_node m (inward : bool) := if inward then junc m else base m.
Definition exit_port m (inward : bool) := if inward then back m else out m.

(** The order of subsumption, on sizes and labels. *)
Definition smaller (size name size' name' : nat) := size < size' \/ size = size' /\ name < name'.

Notation Forest := (nat -> Tree).

Section Machine.
  Context `{Arena}.

  Definition shown (t : Tree) x := if doomed_at t x then mass t else stamp_at t x.
  Definition head_at (t : Tree) x := if x =? tip t then head_of t else Open.

  (** What an explorer concludes on a node of its host. *)
  Definition verdict (t : Tree) m x :=
    if (own_size m <? shown t x) || (shown t x =? own_size m) && (own m <? host m) then Some Larger
    else if doomed_at t x then Some Doomed else None.

  Definition childless (t : Tree) x p := forall y q, ~ edge t x p y q.

  Definition leave_for x y (t : Tree) :=
    with_visits (update (update (visits t) y (fan y + 2)) x (S (visits t x))) t.

  Variable f : Forest.
  Local Notation change name t := (update f name t).

  (** [rule task moves forest' task']. If [moves], the party crosses an edge, which ends its turn. *)
  Inductive rule : Task -> bool -> Forest -> Task -> Prop :=
  | rule_try T k x : ~ finished (f T) x ->
      rule (Grower T k x Departing) true f (Grower T k x (Trying (next_at (f T) x)))
  | rule_retreat T k x z p : edge (f T) z p x (next_at (f T) x) ->
      rule (Grower T k x Departing) true (change T (reshape (retreat z (f T)) (f T))) (Grower T k z (Returning p))
  | rule_rest T k x :
      rule (Grower T k x Departing) false (change T (with_head Resting (f T))) Idle
  | rule_settle T k x p y q : link x p y q -> (forall U, ~ present (f U) y) ->
      rule (Grower T k x (Trying p)) false (change T (reshape (sprout y q (f T)) (f T)))
        (Grower T (k + heft y) y Departing)
  | rule_revisit T k x p y q : link x p y q -> member (f T) y = true ->
      rule (Grower T k x (Trying p)) true f (Grower T k x (Returning p))
  | rule_advance T k x p : S (slot (f T) x p) < fan x ->
      rule (Grower T k x (Returning p)) false (change T (reshape (pass_port (f T)) (f T))) (Grower T k x Departing)
  | rule_resume T k x yields : is_locked (f T) = false ->
      rule (Grower T k x (Rejoining yields)) false (change T (with_head Open (f T))) (Grower T k x Departing)
  | rule_yield T k x yields : is_locked (f T) = true ->
      rule (Grower T k x (Rejoining yields)) false (change T (with_head Resting (f T))) Idle

  | rule_meet T k x p U y q : link x p y q -> present (f U) y -> U <> T ->
      rule (Grower T k x (Trying p)) true (change U (pin y (f U)))
        (Explorer (meeting T k x p U y q (rank_at (f U) y)) Blocking)
  | rule_block m :
      rule (Explorer m Blocking) true (change (own m) (with_head Blocked (f (own m)))) (Explorer m Scouting)
  | rule_turn_away m found : verdict (f (host m)) m (junc m) = Some found ->
      rule (Explorer m Scouting) true f (Explorer m (Homing found))
  | rule_scout m : verdict (f (host m)) m (junc m) = None ->
      rule (Explorer m Scouting) false f (Explorer m (Descending (junc m)))
  | rule_find m x found : verdict (f (host m)) m x = Some found ->
      rule (Explorer m (Descending x)) false f (Explorer m (Ascending x found))
  | rule_peek m x : verdict (f (host m)) m x = None -> head_at (f (host m)) x = Open -> ~ finished (f (host m)) x ->
      rule (Explorer m (Descending x)) true f (Explorer m (Peeking x (next_at (f (host m)) x)))
  | rule_descend_up m x z p : verdict (f (host m)) m x = None -> head_at (f (host m)) x = Open ->
      edge (f (host m)) z p x (next_at (f (host m)) x) -> junc m <> x ->
      rule (Explorer m (Descending x)) true f (Explorer m (Descending z))
  | rule_descend m x p y q : edge (f (host m)) x p y q ->
      rule (Explorer m (Peeking x p)) false f (Explorer m (Descending y))
  | rule_misstep m x p : childless (f (host m)) x p ->
      rule (Explorer m (Peeking x p)) true f (Explorer m (Descending x))
  | rule_ascend m x found z p q : edge (f (host m)) z p x q -> junc m <> x ->
      rule (Explorer m (Ascending x found)) true f (Explorer m (Ascending z found))
  | rule_leave_host m found :
      rule (Explorer m (Ascending (junc m) found)) true f (Explorer m (Homing found))
  | rule_find_locked m found : is_locked (f (own m)) = true ->
      rule (Explorer m (Homing found)) true f (Explorer m Unpinning)
  | rule_unpin m :
      rule (Explorer m Unpinning) true (change (host m) (release (junc m) (f (host m))))
        (Grower (own m) (own_size m) (base m) (Rejoining true))
  | rule_abandon m : is_locked (f (own m)) = false ->
      rule (Explorer m (Homing Doomed)) true (change (own m) (with_head Resting (f (own m))))
        (Rider (host m) true (junc m) Standing)
  | rule_into_parent m : is_locked (f (own m)) = false ->
      rule (Explorer m (Homing Larger)) false (change (own m) (claim false (f (own m))))
        (Collector m false (own_size m) (base m) (Rising (trail (out m) true)))
  | rule_lock m : verdict (f (host m)) m (tip (f (host m))) = None -> head_of (f (host m)) <> Open ->
      rule (Explorer m (Descending (tip (f (host m))))) false (change (host m) (claim true (f (host m))))
        (Explorer m (Holding (tip (f (host m))) (mass (f (host m)))))
  | rule_into_child m x k : head_of (f (host m)) = Resting ->
      rule (Explorer m (Holding x k)) false f (Explorer m (Withdrawing x k))
  | rule_withdraw m x k z p q : edge (f (host m)) z p x q -> junc m <> x ->
      rule (Explorer m (Withdrawing x k)) true (change (host m) (condemn x (f (host m)))) (Explorer m (Withdrawing z k))
  | rule_unpin_victim m k :
      rule (Explorer m (Withdrawing (junc m) k)) false (change (host m) (release (junc m) (f (host m))))
        (Collector m true k (junc m) (Rising (trail (back m) true)))

  | rule_rise m b k x way z p q : edge (f (prey m b)) z p x q ->
      rule (Collector m b k x (Rising way)) true (change (prey m b) (lay x way (condemn x (f (prey m b)))))
        (Collector m b k z (Rising (trail p false)))
  | rule_root m b k x way : uplink (f (prey m b)) x = None ->
      rule (Collector m b k x (Rising way)) false (change (prey m b) (lay x way (condemn x (f (prey m b)))))
        (Collector m b k x Entering)
  | rule_enter m b k x : pins_at (f (prey m b)) x = 0 ->
      rule (Collector m b k x Entering) false
        (change (prey m b) (with_visits (update (visits (f (prey m b))) x 1) (f (prey m b))))
        (Collector m b k x (Choosing None))
  | rule_probe m b k x last p : p < fan x -> uplink (f (prey m b)) x <> Some p ->
      visits (f (prey m b)) x = S (slot (f (prey m b)) x p) ->
      rule (Collector m b k x (Choosing last)) true f (Collector m b k x (Probing p))
  | rule_no_more_ports m b k x last :
      (forall p y q, edge (f (prey m b)) x p y q -> S (slot (f (prey m b)) x p) < visits (f (prey m b)) x) ->
      rule (Collector m b k x (Choosing last)) false f (Collector m b k x Leaving)
  | rule_child m b k x p y q : edge (f (prey m b)) x p y q ->
      rule (Collector m b k x (Probing p)) false (change (prey m b) (condemn y (f (prey m b))))
        (Collector m b k y Entering)
  | rule_bounce m b k x p : childless (f (prey m b)) x p ->
      rule (Collector m b k x (Probing p)) true
        (change (prey m b) (with_visits (update (visits (f (prey m b))) x (S (visits (f (prey m b)) x)))
          (f (prey m b))))
        (Collector m b k x (Choosing (Some p)))
  | rule_pass m b k x z p q : edge (f (prey m b)) z p x q -> way_at (f (prey m b)) x <> None ->
      rule (Collector m b k x Leaving) true (change (prey m b) (leave_for z x (f (prey m b))))
        (Collector m b k z (Choosing (Some p)))
  | rule_collect m b k x z p q : edge (f (prey m b)) z p x q -> way_at (f (prey m b)) x = None ->
      pins_at (f (prey m b)) x = 0 ->
      rule (Collector m b k x Leaving) true (change (prey m b) (take x (leave_for z x (f (prey m b)))))
        (Collector m b k z (Choosing (Some p)))
  | rule_toured m b k x : uplink (f (prey m b)) x = None ->
      rule (Collector m b k x Leaving) false
        (change (prey m b) (with_visits (update (visits (f (prey m b))) x (fan x + 2)) (f (prey m b))))
        (Collector m b k x Sweeping)
  | rule_sweep m b k x p y q : edge (f (prey m b)) x p y q -> above (f (prey m b)) y (exit_node m b) ->
      pins_at (f (prey m b)) x = 0 ->
      rule (Collector m b k x Sweeping) true (change (prey m b) (take x (f (prey m b)))) (Collector m b k y Sweeping)
  | rule_swept m b k : pins_at (f (prey m b)) (exit_node m b) = 0 ->
      rule (Collector m b k (exit_node m b) Sweeping) true
        (change (prey m b) (vanish (take (exit_node m b) (f (prey m b)))))
        (if b then Grower (own m) (own_size m) (base m) (Rejoining false) else Rider (host m) false (junc m) Standing)

  | rule_park T gift x :
      rule (Rider T gift x Standing) false (change T (release x (f T))) Idle
  | rule_wake T gift : doomed_at (f T) (tip (f T)) = false -> head_of (f T) = Resting ->
      rule (Rider T gift (tip (f T)) Standing) false (change T (with_head Open (release (tip (f T)) (f T))))
        (Grower T (mass (f T)) (tip (f T)) Departing)
  | rule_reach T gift x : doomed_at (f T) x = false -> head_at (f T) x = Open ->
      rule (Rider T gift x Standing) true f
        (Rider T gift x (Reaching (next_at (f T) x) (same_port (uplink (f T) x) (Some (next_at (f T) x)))))
  | rule_pin T gift x p upward y q : edge (f T) x p y q \/ edge (f T) y q x p ->
      rule (Rider T gift x (Reaching p upward)) true (change T (pin y (f T))) (Rider T gift x (Fetching p y))
  | rule_miss T gift x p : childless (f T) x p ->
      rule (Rider T gift x (Reaching p false)) true f (Rider T gift x Missed)
  | rule_retry T gift x :
      rule (Rider T gift x Missed) false f (Rider T gift x Standing)
  | rule_release T gift x p y :
      rule (Rider T gift x (Fetching p y)) true (change T (release x (f T))) (Rider T gift y Standing).

  (** The party has to wait. *)
  Definition held_up task := match task with
    | Explorer m (Holding _ _) => head_of (f (host m)) <> Resting
    | Collector m b _ x (Entering | Leaving | Sweeping) => 0 < pins_at (f (prey m b)) x
    | _ => False
    end.
End Machine.

Record State := { forest :> Forest; tasks : nat -> Task }.

Inductive acts `{Arena} (i : nat) (s : State) (moves : bool) : State -> Prop :=
  acts_by f task : rule s (tasks s i) moves f task -> acts i s moves {| forest := f; tasks :=
    update (tasks s) i task |}.
