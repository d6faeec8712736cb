(** The inductive invariant of the abstract machine: what holds of each tree, what each task knows, and
    that pins, tips and locks are accounted for. *)

From Disperse.Linear.Proof Require Export Machine.

(** * Claims on a tree *)

(** To be the tree's own party, to be the one that takes it apart, or to rely on one of its nodes. *)
Inductive Claim := Keep | Take | Pin (x : nat).

Definition one_if (a b : nat) := if a =? b then 1 else 0.

Definition keeps task := match task with
  | Grower T _ _ _ => Some T
  | Explorer m _ | Collector m _ _ _ _ => Some (own m)
  | _ => None
  end.

Definition takes task := match task with
  | Explorer m (Holding _ _ | Withdrawing _ _) => Some (host m)
  | Collector m inward _ _ _ => Some (prey m inward)
  | _ => None
  end.

Definition pinned task T z := match task with
  | Explorer m _ | Collector m false _ _ _ => if T =? host m then one_if z (junc m) else 0
  | Rider U _ x (Fetching _ y) => if T =? U then one_if z x + one_if z y else 0
  | Rider U _ x _ => if T =? U then one_if z x else 0
  | _ => 0
  end.

Definition holds task T c := match c with
  | Keep => match keeps task with Some U => one_if T U | None => 0 end
  | Take => match takes task with Some U => one_if T U | None => 0 end
  | Pin x => pinned task T x
  end.

(** How many hold a claim, by the tree's own records. *)
Definition granted (t : Tree) c := match c with
  | Keep => match head_of t with Resting => 0 | _ => 1 end
  | Take => match fate t with Taken => 1 | _ => 0 end
  | Pin x => pins_at t x
  end.

Section Invariant.
  Context `{Arena}.

  (** * Trees *)

  (** The tour has left the children behind the ports that it has done, and not touched those to come. *)
  Definition in_order (s : Shape) (visits : nat -> nat) := forall x p y q, edge s x p y q ->
    (S (slot s x p) < visits x <-> visits y = fan y + 2) /\ (visits x < S (slot s x p) -> visits y = 0).

  Record Sound (t : Tree) : Prop := {
    shaped : Shaped t;
    halted_stamp : head_of t <> Open -> stamp_at t (tip t) = mass t;
    alive_unlocked : fate t = Alive -> is_locked t = false;
    alive_untouched x : fate t = Alive ->
      doomed_at t x = false /\ way_at t x = None /\ visits t x = 0 /\ lifted t x = false;
    doomed_tip : fate t <> Alive -> doomed_at t (tip t) = true /\ head_of t <> Open;
    gone_lifted x : fate t = Gone -> member t x = true -> lifted t x = true;
    visited_doomed x : 0 < visits t x -> doomed_at t x = true;
    lifted_last x : lifted t x = true -> visits t x = fan x + 2 /\ pins_at t x = 0;
    tour_order : in_order t (visits t);
    pinned_member x : member t x = false -> pins_at t x = 0 }.

  (** * What a task knows *)

  Definition untoured (t : Tree) := forall x, visits t x = 0.

  (** The tree as its party left it on meeting another. *)
  Definition awaits_return (t : Tree) k x :=
    tip t = x /\ mass t = k /\ head_of t = Blocked /\ untoured t /\ (fate t <> Alive -> is_locked t = true).

  Definition grower_knows (t : Tree) k x stage :=
    let growing := tip t = x /\ mass t = k /\ head_of t = Open in
    match stage with
    | Departing => growing /\ stamp_at t x = k
    | Trying p => growing /\ stamp_at t x = k /\ next_at t x = p /\ uplink t x <> Some p
    | Returning p => growing /\ next_at t x = p /\ uplink t x <> Some p /\ member t (fst (across x p)) = true
    | Rejoining yields => awaits_return t k x /\ (yields = true -> is_locked t = true)
    end.

  Definition met m := link (base m) (out m) (junc m) (back m) /\ host m <> own m.

  Definition justified (h : Tree) m found := match found with
    | Larger => smaller (own_size m) (own m) (mass h) (host m)
    | Doomed => fate h <> Alive
    end.

  (** The tour will not go below the junction while it is pinned. *)
  Definition sheltered (h : Tree) m x := visits h (junc m) = 0 /\ above h (junc m) x.

  Definition locked_by (h : Tree) m k :=
    mass h = k /\ smaller k (host m) (own_size m) (own m) /\ is_locked h = true /\ untoured h /\
    forall z, way_at h z = None.

  Definition guest_knows (h : Tree) m stage := match stage with
    | Blocking | Scouting | Unpinning => True
    | Descending x => sheltered h m x
    | Peeking x p => sheltered h m x /\ p < fan x /\ uplink h x <> Some p
    | Ascending x found => sheltered h m x /\ justified h m found
    | Homing found => justified h m found
    | Holding x k => above h (junc m) x /\ locked_by h m k /\ tip h = x
    | Withdrawing x k => above h (junc m) x /\ locked_by h m k /\ head_of h = Resting
    end.

  Definition absentee_knows (t : Tree) m stage := match stage with
    | Blocking => tip t = base m /\ mass t = own_size m /\ head_of t = Open /\ stamp_at t (base m) = own_size m
    | Unpinning => awaits_return t (own_size m) (base m) /\ is_locked t = true
    | _ => awaits_return t (own_size m) (base m)
    end.

  (** [way] is the pointer on [z] of the path that leaves the tree on [e] by the port [p]. *)
  Definition leads (s : Shape) e p z way :=
    if exits way then z = e /\ trail_port way = p else exists y q, edge s z (trail_port way) y q /\ above s y e.

  (** That path is laid from the rank [r] on. *)
  Definition laid (s : Shape) (ways : nat -> option Trail) e p r := forall z, match ways z with
    | Some way => above s z e /\ r <= rank_at s z /\ leads s e p z way
    | None => above s z e -> rank_at s z < r
    end.

  (** The nodes that the tour is in the middle of are above [x], and it has lifted what it has left. *)
  Definition touring (t : Tree) x := forall z, member t z = true ->
    (0 < visits t z -> visits t z <> fan z + 2 -> above t z x) /\
    (lifted t z = true <-> visits t z = fan z + 2 /\ way_at t z = None).

  Definition collector_knows (t : Tree) e p x stage :=
    let on_tour := laid t (way_at t) e p 0 /\ touring t x /\ member t x = true in
    match stage with
    | Rising way => untoured t /\ above t x e /\ laid t (way_at t) e p (S (rank_at t x)) /\ leads t e p x way
    | Entering => on_tour /\ visits t x = 0 /\ doomed_at t x = true /\
        forall z r q, edge t z r x q -> visits t z = S (slot t z r)
    | Choosing None => on_tour /\ visits t x = 1
    | Choosing (Some r) => on_tour /\ visits t x = S (S (slot t x r)) /\ r < fan x /\ uplink t x <> Some r
    | Probing r => on_tour /\ visits t x = S (slot t x r) /\ r < fan x /\ uplink t x <> Some r
    | Leaving => on_tour /\ 0 < visits t x < fan x + 2 /\ forall r y q, edge t x r y q -> S (slot t x r) < visits t x
    | Sweeping => laid t (way_at t) e p 0 /\ above t x e /\ forall z, member t z = true ->
        visits t z = fan z + 2 /\ (lifted t z = false <-> above t z e /\ rank_at t x <= rank_at t z)
    end.

  Definition rider_knows (t : Tree) x stage := match stage with
    | Standing | Missed => True
    | Reaching p upward => visits t x = 0 /\ p < fan x /\ upward = same_port (uplink t x) (Some p)
    | Fetching p y => exists q, link x p y q
    end.

  Definition knows (f : Forest) task := match task with
    | Idle => True
    | Grower T k x stage => grower_knows (f T) k x stage
    | Explorer m stage => met m /\ rank_at (f (host m)) (junc m) = junc_rank m /\
        absentee_knows (f (own m)) m stage /\ guest_knows (f (host m)) m stage
    | Collector m inward k x stage => met m /\ mass (f (prey m inward)) = k /\
        member (f (prey m inward)) (exit_node m inward) = true /\
        smaller k (prey m inward) (mass (f (heir m inward))) (heir m inward) /\
        (if inward then awaits_return (f (own m)) (own_size m) (base m) /\ head_of (f (host m)) = Resting
         else k = own_size m /\ is_locked (f (own m)) = false) /\
        collector_knows (f (prey m inward)) (exit_node m inward) (exit_port m inward) x stage
    | Rider T gift x stage => (gift = true -> fate (f T) <> Alive) /\ rider_knows (f T) x stage
    end.

  Definition covered (f : Forest) task := forall T c, holds task T c <= granted (f T) c.

  (** * What the others may do to a tree on which a party has the claims [mine] *)

  Record respects (mine : Claim -> nat) (t t' : Tree) : Prop := {
    only_grows : extends t t';
    doom_is_final : fate t <> Alive -> fate t' <> Alive;
    spares_keeper : 0 < mine Keep -> shape t' = shape t /\ head_of t' = head_of t /\ visits t' = visits t /\
      (fate t' = fate t /\ is_locked t' = is_locked t \/ fate t = Alive /\ is_locked t' = true);
    spares_collector : 0 < mine Take -> shape t' = shape t /\ visits t' = visits t /\ way_at t' = way_at t /\
      lifted t' = lifted t /\ doomed_at t' = doomed_at t /\ is_locked t' = is_locked t /\
      (head_of t = Resting -> head_of t' = Resting);
    spares_guest x : 0 < mine (Pin x) -> visits t x = 0 -> visits t' x = 0 }.

  Definition disjoint (f : Forest) := forall T U x, present (f T) x -> present (f U) x -> T = U.

  Record Invariant (s : State) : Prop := {
    all_sound T : Sound (s T);
    all_disjoint : disjoint s;
    all_know i : knows s (tasks s i);
    accounted T c : granted (s T) c = sum nodes (fun i => holds (tasks s i) T c);
    only_sources i : nodes <= i -> tasks s i = Idle }.
End Invariant.
