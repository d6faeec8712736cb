(** Finite port-labelled graphs, and where the robots start: graph/ and world/instance.rs. *)

From Coq Require Export List Arith Bool.

(** The nodes are [0..order), and the ports of [v] are [0..deg v). [follow v p] is the node behind a port,
    with the port by which one comes in there. Loops and parallel edges are allowed. *)
Record Graph := { order : nat; deg : nat -> nat; follow : nat -> nat -> nat * nat }.

Definition well_formed g := forall v p u q, v < order g -> p < deg g v -> follow g v p = (u, q) ->
  u < order g /\ q < deg g u /\ follow g u q = (v, p).

Definition graph_of (rows : list (list (nat * nat))) :=
  {| order := length rows; deg v := length (nth v rows nil); follow v p := nth p (nth v rows nil) (0, 0) |}.

(** [f 0 + ... + f (n - 1)]. *)
Fixpoint sum (n : nat) (f : nat -> nat) : nat := match n with 0 => 0 | S m => f m + sum m f end.

Definition max_degree g := list_max (map (deg g) (seq 0 (order g))).

(** [placed v] robots start on [v], and [least_id v] is the smallest of their IDs. No step reads another. *)
Record Instance := { graph :> Graph; placed : nat -> nat; least_id : nat -> nat }.

Definition robot_count (i : Instance) := sum (order i) (placed i).

(** No edge leaves the set: it is a union of components. *)
Definition closed g (inside : nat -> bool) :=
  forall v p, v < order g -> p < deg g v -> inside v = true -> inside (fst (follow g v p)) = true.

Record valid (i : Instance) : Prop := {
  valid_graph : well_formed i;
  distinct_ids : forall u v, u < order i -> v < order i -> 0 < placed i u -> 0 < placed i v ->
    least_id i u = least_id i v -> u = v;
  enough_room : forall inside, closed i inside ->
    sum (order i) (fun v => if inside v then placed i v else 0) <= sum (order i) (fun v => if inside v then 1 else 0) }.
