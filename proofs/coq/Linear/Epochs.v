(** Time under any schedule. *)

From Disperse.Linear Require Export World.

Section Epochs.
  Variables (rules : Rules) (inst : Instance).

  (** In an epoch every party has at least one turn. The count may start anywhere in a run. *)
  Inductive after_epochs : nat -> World -> Prop :=
  | no_epoch w : reachable rules inst w -> after_epochs 0 w
  | next_epoch t w order : after_epochs t w -> (forall i, parties w i <> None -> In i order) ->
      after_epochs (S t) (turns rules inst w order).
End Epochs.
