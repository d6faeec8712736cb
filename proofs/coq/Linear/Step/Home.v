(** What a party does on returning to its own tip: home.rs. *)

From Disperse.Linear.Step Require Export Collapse.

Definition parent_is_collapsing rules host v :=
  v |> note Case.Abandon |> write (set_head (head_once_abandoned rules)) |> think (fun _ => joining host)
    |> go (came_by v) Board.

Definition come_home rules host found v :=
  let v := pick_up v in
  if shows_lock rules (node v) then v |> note Case.FindLocked |> go (came_by v) (Unpin host) else
  match found with
  | Larger => collapse_into_parent rules host v
  | Doomed => parent_is_collapsing rules host v
  end.

Definition unpin v := v |> note Case.Unpin |> write (drop_pins 1) |> go (came_by v) Rejoin.

Definition rejoin rules v :=
  if shows_lock rules (node v) then v |> note Case.Yield |> write (set_head Resting) |> finish Park
  else v |> note Case.Resume |> write (set_head Open) |> grow_on.
