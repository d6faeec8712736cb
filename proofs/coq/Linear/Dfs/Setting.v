(** The setting of Algorithm 1: a connected graph, with all robots on one node. *)

From Coq Require Export Relations.
From Disperse.Linear Require Export Graph.

Definition adjacent g u v := exists p, p < deg g u /\ fst (follow g u p) = v.

Definition connected g := forall u v, u < order g -> v < order g -> clos_refl_trans_1n nat (adjacent g) u v.

Definition has_edges g m := sum (order g) (deg g) = 2 * m.

(** [k] robots start on [source], and none elsewhere. *)
Definition all_on (i : Instance) source k := source < order i /\ forall v, placed i v = if v =? source then k else 0.
