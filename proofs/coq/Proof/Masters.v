(** Determine_Master: heirs are unique, larger and final, so following them ends. *)

From Disperse.Proof Require Import Invariant Order.

Lemma heir_facts s i w : invariant s -> heir s i w -> larger s w i /\ phase s w <> Gone.
Proof.
  intros I [H|H].
  - split; [now apply lock_facts|]. unfold holds_lock in H. now destruct (phase s w).
  - now recall I H.
Qed.

Lemma heir_unique s i a b : invariant s -> heir s i a -> heir s i b -> a = b.
Proof.
  intros I [A|A] [B|B]; [eapply one_locker; eauto| | |congruence].
  - apply (lock_facts _ _ _ I) in A as [A _]. recall I B. congruence.
  - apply (lock_facts _ _ _ I) in B as [B _]. recall I A. congruence.
Qed.

Lemma heir_or_none s i : invariant s -> (exists w, heir s i w) \/ (forall w, ~ heir s i w).
Proof.
  intros I. unfold heir. destruct (locked s i) eqn:L.
  { destruct (some_locker s I i L); eauto. }
  destruct (phase s i); eauto; right; intros w [H|H]; try easy;
    apply (lock_facts _ _ _ I) in H as [H _]; congruence.
Qed.

Lemma master_exists s i : invariant s -> exists m, master s i m.
Proof.
  intros I.
  assert (W : well_founded (fun w i => heir s i w)).
  { apply (ranked_wf _ _ (fun i => (total t_size s - size s i, length s - i, 0, 0))).
    intros w x [L A]%(heir_facts _ _ _ I). pose proof (total_ge t_size s w eq_refl).
    destruct (le_lt_dec (length s) w); [destruct A; unfold phase; now rewrite get_beyond|].
    unfold_fields; cbn; lia. }
  induction (W i) as [i _ IH]. destruct (heir_or_none s i I) as [[w H]|N].
  - destruct (IH w H); eauto using master.
  - eauto using master.
Qed.

Lemma master_unique s i a b : invariant s -> master s i a -> master s i b -> a = b.
Proof.
  intros I A. induction A as [i N|i w m H _ IH]; inversion 1 as [? N'|? w' ? H' M]; subst; trivial.
  - now destruct (N w').
  - now destruct (N' w).
  - apply IH. now rewrite (heir_unique s i w w').
Qed.

Lemma master_larger s i m : invariant s -> master s i m -> m = i \/ larger s m i /\ phase s m <> Gone.
Proof.
  intros I. induction 1 as [|i w m [L A]%(heir_facts _ _ _ I) _ [->|[L' A']]]; auto.
  right; split; trivial. unfold larger in *; lia.
Qed.

Lemma step_keeps_heir s a e s' i w : invariant s -> step larger s a e s' -> heir s i w ->
  heir s' i w \/ e = [Subsumed i w (size s i)].
Proof.
  intros I Hstep [H|H]; revert H; unfold heir; by_rule I Hstep; look_back; use_known; auto.
  all: try discriminate; intros [= <-]; auto.
Qed.

Lemma subsumed_by_heir s a s' i w d : step larger s a [Subsumed i w d] s' -> heir s i w /\ d = size s i.
Proof.
  inversion 1; subst; split; trivial; [left|now right].
  unfold holds_lock. now replace (phase s w) with (Dismantling i).
Qed.
