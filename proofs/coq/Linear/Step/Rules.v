(** The decisions that a flaw changes: flaw.rs and rules.rs. *)

From Disperse.Linear.Step Require Export Here.

(** Those that change the step of [subsume-linear]. *)
Inductive Flaw :=
| RankAsSize | WaitForResting | UnmarkedHead | StaleBlock | UnpinnedRiders | NoTiebreak | IgnoreDoom
| IgnoreLock | DoubleWake | LeakyPins | ForgottenRank | ForgottenPort | UndoomedStack
| KeptPin | HastyTour.
Scheme Equality for Flaw.

Record Rules := { volume : bool; has : Flaw -> bool }.

(** [linear false] is [subsume-linear], and [linear true] is [subsume-linear-volume]. *)
Definition linear by_volume := {| volume := by_volume; has _ := false |}.
Definition with_flaw flaw rules := {| volume := volume rules; has f := Flaw_beq f flaw || has rules f |}.

Section Rules.
  Variable rules : Rules.

  Definition weight here := if volume rules then degree (ports here) else 1.

  Definition shows_larger n size name :=
    let shown := if has rules RankAsSize && negb (doomed n) then rank n else stamp n in
    (size <? shown) || negb (has rules NoTiebreak) && (shown =? size) && (name <? label n).

  Definition shows_doom n := negb (has rules IgnoreDoom) && doomed n.
  Definition shows_lock n := negb (has rules IgnoreLock) && locked n.
  Definition head_of_finished_tree := if has rules UnmarkedHead then Open else Resting.
  Definition head_once_locked head := if has rules WaitForResting then Blocked else head.
  Definition head_once_abandoned := if has rules StaleBlock then Blocked else Resting.
  Definition head_once_woken := if has rules DoubleWake then Resting else Open.

  Definition is_junction n j :=
    if has rules ForgottenRank then same_port (parent n) None else rank n =? junction_rank j.

  Definition port_home here j :=
    if has rules ForgottenPort then first_port (ports here) else recall (ports here) (home j).

  Definition dooms_way_up := negb (has rules UndoomedStack).
  Definition pins_dropped_by_locker := if has rules KeptPin then 0 else 1.
  Definition has_guest_below n := negb (has rules HastyTour) && (0 <? pins n).
  Definition rider_pins := if has rules UnpinnedRiders then 0 else 1.
  Definition retry_pins := if has rules LeakyPins then 1 else 0.
End Rules.
