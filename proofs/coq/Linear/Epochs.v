(** Time under any schedule. *)

From Disperse.Linear Require Export World.

Section Epochs.
  Variables (rules : Rules) (inst : Instance).

  (** In an epoch every party has a turn, unless at some point it cannot act. *)
  Definition is_epoch w order :=
    forall i, In i order \/ exists n, ~ can_act rules inst (turns rules inst w (firstn n order)) i.

  (** The count may start anywhere in a run. *)
  Inductive after_epochs : nat -> World -> Prop :=
  | no_epoch w : reachable rules inst w -> after_epochs 0 w
  | next_epoch t w order : after_epochs t w -> is_epoch w order -> after_epochs (S t) (turns rules inst w order).
End Epochs.
