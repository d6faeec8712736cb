(** DFS(k), Algorithm 1: grow.rs. *)

From Disperse.Linear.Step Require Export Rules.

(** The first port to try on a node: the one after its parent. *)
Definition first_child n here :=
  match parent n with Some p => next_port (ports here) p | None => first_port (ports here) end.

(** The port by which the traversal left this node, or will. *)
Definition port_to_head v :=
  match child (node v) with Some p => p | None => first_child (node v) (here v) end.

Definition leave_by p v :=
  v |> write (set_child (Some p)) |> write (set_stamp (size (me v)))
    |> go (Some p) (if same_port (parent (node v)) (Some p) then Backtrack else Forward).

(** On a free node. *)
Definition settle rules me here :=
  let me := set_size (size me + weight rules here) me in
  let n := new_settled (tree me) (entry here) (size me) in
  let v := visit me n (situation (ports here) (entry here) (party here - 1) (parked here)) [Case.Settle] in
  if party here =? 1 then v |> note Case.Finish |> write (set_head (head_of_finished_tree rules)) |> finish Stay
  else leave_by (first_child n here) v.

(** Settles the root, before any visitor can act on the source. *)
Definition start rules name here :=
  let r := settle rules (leader name 0 Depart) here in
  reply (set_phase Depart (new_leader r)) (new_node r) (new_party r) (new_parked r) Stay (taken r).

(** Leaves through [child], taking along whoever is parked here. *)
Definition grow_on v := v |> pick_up |> leave_by (port_to_head v).

Definition depart v := v |> note Case.Depart |> grow_on.

Definition revisit v := v |> note Case.Revisit |> go (came_by v) Backtrack.

Definition advance v :=
  v |> note Case.Advance |> write (set_child (option_map (next_port (ports (here v))) (came_by v))) |> grow_on.
