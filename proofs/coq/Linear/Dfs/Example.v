(** A run that meets the hypotheses of [dfs_bound], and needs every round that it allows: the instance
    of models/single-source.toml, a triangle with a leaf on the source. *)

From Coq Require Import Lia.
From Disperse.Linear.Dfs Require Export Setting.
From Disperse.Linear.Tie Require Import Runs.

Definition kite := {|
  graph := graph_of [[(1, 0); (2, 1); (3, 0)]; [(0, 0); (2, 0)]; [(1, 1); (0, 1)]; [(0, 2)]];
  placed v := if v =? 0 then 4 else 0;
  least_id _ := 1 |}.

Lemma kite_is_well_formed : well_formed kite.
Proof.
  intros v p u q V P. cbn in V.
  destruct v as [| [| [| [|]]]]; try lia; cbn in P; destruct p as [| [| [|]]]; try lia; intros [= <- <-]; cbn; auto 9.
Qed.

Lemma kite_is_connected : connected kite.
Proof.
  assert (spoke : forall v, v < 4 -> v = 0 \/ adjacent kite v 0 /\ adjacent kite 0 v).
  { intros [| [| [| [|]]]] ?; try lia; right; split; [exists 0 | exists 0 | exists 1 | exists 1 | exists 0 | exists 2];
      cbn; auto. }
  intros u v [-> | [? _]]%spoke [-> | [_ ?]]%spoke; eauto using clos_refl_trans_1n.
Qed.

Lemma kite_rounds t : t <= 10 -> after_rounds (linear false) kite t (after (linear false) kite (repeat [0] t)).
Proof.
  intros early. rewrite <- (repeat_length [0] t) at 1. apply rounds_are_sound.
  do 11 (destruct t as [| t]; [now vm_compute |]). lia.
Qed.

Lemma kite_needs_every_round :
  well_formed kite /\ connected kite /\ has_edges kite 4 /\ all_on kite 0 4 /\ 1 <= 4 <= order kite /\
  (exists w, after_rounds (linear false) kite 10 w) /\
  (exists w, after_rounds (linear false) kite 9 w /\ ~ dispersed kite w).
Proof.
  split; [exact kite_is_well_formed |]. split; [exact kite_is_connected |].
  split; [easy |]. split; [split; cbn; auto |]. split; [cbn; lia |]. split; eexists.
  - now apply kite_rounds.
  - split; [apply kite_rounds; lia |]. intros (_ & _ & all). now vm_compute in all.
Qed.
