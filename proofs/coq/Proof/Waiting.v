(** Deadlock freedom. Whoever is waited for ranks below the waiter, so following the waits from any
    busy traversal ends at one that can move. *)

From Coq Require Import Relations.
From Disperse.Proof Require Import Invariant Order Checker.

(** Those who never wait, then climbers by height, then lockers and collapsers by size. *)
Definition wait_rank s i :=
  match phase s i with
  | Exploring _ d => (1, d, 0, 0)
  | Awaiting _ | Dismantling _ | Joining _ => (2, size s i, i, 0)
  | _ => (0, 0, 0, 0)
  end.

Lemma waits_descend s i j : invariant s -> waits_for s i j -> lex (wait_rank s j) (wait_rank s i).
Proof.
  intros I W. unfold wait_rank. pose proof (promises s I j) as Q.
  destruct W as [h d d' E F L|h d E L [F|F]|E N|v E G|h E G]; recall I E; rewrite E.
  1-3: rewrite F; cbn; lia.
  - destruct (phase s j); cbn; unfold larger in *; lia.
  - unfold guest_of in G. destruct (phase s j); inversion G; subst; cbn in *; unfold larger in *; lia.
  - unfold guest_of in G. destruct (phase s j); inversion G; subst; cbn in *; unfold larger in *; lia.
Qed.

Lemma waits_wf s : invariant s -> well_founded (fun j i => waits_for s i j).
Proof. intros I. apply (ranked_wf _ _ (wait_rank s)). auto using waits_descend. Qed.

Lemma waits_acyclic s i : invariant s -> ~ clos_trans _ (waits_for s) i i.
Proof.
  intros I. induction (waits_wf s I i) as [i _ IH]. intros C.
  pose proof (clos_trans_t1n _ _ _ _ C) as D. inversion D as [? W|j ? W R]; subst.
  - exact (IH i W C).
  - apply (IH j W). eapply t_trans; [apply clos_t1n_trans, R | apply t_step, W].
Qed.

Definition busy s i := phase s i <> Resting /\ phase s i <> Gone.

Lemma waited_is_busy s i j : invariant s -> waits_for s i j -> busy s j.
Proof.
  intros I [h d d' E F L|h d E L [F|F]|E N|v E G|h E G]; unfold busy, guest_of in *.
  1-3: now rewrite F.
  2-3: now destruct (phase s j).
  split; trivial. intros F. recall I E. recall I F. congruence.
Qed.

Definition free_to_move s i := (forall j, ~ waits_for s i j) /\ exists e s', step larger s i e s'.

Lemma waits_or_not s i : invariant s -> (exists j, waits_for s i j) \/ (forall j, ~ waits_for s i j).
Proof.
  intros I. destruct (existsb (waitsb s i) (seq 0 (length s))) eqn:E.
  - left. apply existsb_exists in E as (j & _ & W%waitsP). eauto.
  - right. intros j W. apply not_true_iff_false in E. apply E, existsb_exists.
    exists j; split; [|now apply waitsP]. apply in_seq.
    destruct (le_lt_dec (length s) j) as [L|L]; [|lia].
    destruct (waited_is_busy s i j I W) as [_ []]. unfold phase. now rewrite get_beyond.
Qed.

Lemma grower_is_free s i : phase s i = Growing -> free_to_move s i.
Proof. intros E; split; [intros j []; congruence | eauto using SettleLast]. Qed.

(** An explorer that holds the root can act, unless a smaller host is still growing. *)
Lemma explorer_moves s i j : invariant s -> phase s i = Exploring j 0 ->
  phase s j = Growing \/ exists e s', step larger s i e s'.
Proof.
  intros I E. recall I E. destruct (larger_total s j i); eauto 6 using TurnBack.
  destruct (locked s j) eqn:L; [right; do 2 eexists; eapply TurnBack; unfold doomed; eauto|].
  destruct (has_stopped (phase s j)) eqn:S; [eauto 6 using Lock|].
  destruct (phase s j) eqn:F; try easy; auto.
  right; do 2 eexists; eapply TurnBack; eauto. unfold doomed. rewrite F; auto.
Qed.

Lemma unhindered_moves s i : invariant s -> busy s i -> (forall j, ~ waits_for s i j) ->
  exists x, free_to_move s x.
Proof.
  intros I [B1 B2] N.
  assert (Moves : forall e s', step larger s i e s' -> exists x, free_to_move s x)
    by (exists i; split; eauto).
  destruct (phase s i) as [| |j [|d]|j|j|j|j|j| |] eqn:E; try easy; recall I E.
  - eauto using grower_is_free.
  - destruct (explorer_moves s i j I E) as [G|(e & s' & S)]; eauto using grower_is_free.
  - eapply Moves, (Climb _ _ _ _ _ 0); eauto with arith.
  - destruct (locked s i) eqn:L; [eauto using Withdraw|].
    destruct (larger_total s j i); eauto using Yield.
    eapply Moves, (Give _ _ _ _ 1); eauto.
  - eauto using Inform.
  - destruct (activity_eq_dec (phase s j) Resting); [eauto using Dismantle|].
    destruct (N j). now apply ForVictim.
  - eapply Moves, Absorb; eauto. intros g G. apply (N g); eauto using waits_for.
  - eapply Moves, Join; eauto. intros g G. apply (N g); eauto using waits_for.
  - destruct (locked s i) eqn:L; eauto using Park, Resume.
Qed.

Lemma busy_leads_to_move s i : invariant s -> busy s i -> exists x, free_to_move s x.
Proof.
  intros I. induction (waits_wf s I i) as [i _ IH]. intros B.
  destruct (waits_or_not s i I) as [[j W]|N]; eauto using waited_is_busy, unhindered_moves.
Qed.

Lemma progress s : invariant s -> dispersed s \/ exists i, free_to_move s i.
Proof.
  intros I. destruct (search unfinished s eq_refl) as [[i U]|D]; unfold unfinished in *.
  - right. fold (phase s i) (locked s i) (spare s i) in U.
    destruct (locked s i) eqn:L.
    { destruct (some_locker s I i L) as [w W]. apply (busy_leads_to_move s w I).
      unfold busy, holds_lock in *. now destruct (phase s w). }
    destruct (phase s i) eqn:E; try (apply (busy_leads_to_move s i I); split; congruence);
      apply Nat.ltb_lt in U.
    + exists i; split; [intros j []; congruence | eauto using Wake].
    + recall I E. lia.
  - left. now apply all_finished.
Qed.
