(** Every rule keeps the invariant. *)

From Disperse.Linear.Proof Require Export Knowledge Interference.

(** Splits on whether [T] is the tree that a rule has changed. *)
Ltac on_changed_tree T := match goal with |- context [update ?f ?U ?t T] =>
  change (update f U t T) with (if T =? U then t else f T); destruct (Nat.eqb_spec T U) as [->|] end.

Section Preservation.
  Context `{Arena}.

  Section Rule.
    Variables (f f' : Forest) (task task' : Task) (moves : bool).
    Hypotheses (OK : forall T, Sound (f T)) (K : knows f task) (C : covered f task) (R : rule f task moves f' task').

    Lemma rule_keeps_knowledge : knows f' task'.
    Proof.
      pose proof (own_pins _ _ C) as P. destruct task as [| | | |T gift x stage].
      - inversion R.
      - exact (grower_knows_next f OK _ _ _ _ _ _ _ K R).
      - exact (explorer_knows_next f OK _ _ _ _ _ K C R).
      - exact (collector_knows_next f OK _ _ _ _ _ _ _ _ K R).
      - apply (rider_knows_next f OK _ _ _ _ _ _ _ K R), pinned_present; auto. destruct stage; tauto.
    Qed.

    (** A tree grants a claim just when the party takes it, and withdraws it just when the party gives it up. *)
    Lemma rule_balances T c : granted (f' T) c + holds task T c = granted (f T) c + holds task' T c.
    Proof.
      generalize K R. clear K R. intros Knows Rule. pose proof (kept _ _ C) as Kept.
      examine Rule Knows C; try reflexivity; try (on_changed_tree T; reflexivity); note_alive OK; clear OK C;
        try (destruct b; cbn [prey] in *; unpack); unfold awaits_return in *; unpack;
        destruct c; cbn [holds keeps takes pinned granted prey own host junc]; unfold one_if; try on_changed_tree T;
          cbn;
        repeat match goal with E : head_of _ = _ |- _ => rewrite E | E : fate _ = _ |- _ => rewrite E end;
        goal_cases; try reflexivity; try congruence; try lia.
      specialize (Kept _ eq_refl). now destruct (head_of _).
    Qed.

    Lemma rule_adds_one_node : (forall T x, present (f' T) x -> present (f T) x) \/
      exists U y, (forall T, ~ present (f T) y) /\ forall T x, present (f' T) x -> present (f T) x \/ T = U /\ x = y.
    Proof.
      clear OK K C. destruct R; auto; try solve [left; intros V v; on_changed_tree V; auto; unfold present; cbn;
        goal_cases; easy].
      right. exists T, y. split; auto. intros V v. unfold present. cases; cbn; cases; tauto.
    Qed.
  End Rule.

  (** All that one party's rules rely on. *)
  Record Ready (f : Forest) task : Prop := {
    ready_sound T : Sound (f T);
    ready_disjoint : disjoint f;
    ready_knows : knows f task;
    ready_covered : covered f task }.

  Lemma rule_keeps_ready f task moves f' task' : Ready f task -> rule f task moves f' task' -> Ready f' task'.
  Proof.
    intros [OK D K C] R. constructor.
    - eapply rule_keeps_sound; eauto.
    - intros T U x P Q. pose proof (D T U x).
      destruct (rule_adds_one_node _ _ _ _ _ R) as [|(V & y & Free & New)]; auto.
      apply New in P, Q. destruct P as [P|[]], Q as [Q|[]]; subst; auto; edestruct Free; eauto.
    - eapply rule_keeps_knowledge; eauto.
    - intros T c. pose proof (rule_balances _ _ _ _ _ OK K C R T c). specialize (C T c). lia.
  Qed.

  Section State.
    Variable s : State.
    Hypothesis I : Invariant s.

    Lemma busy_in_range i : tasks s i <> Idle -> i < nodes.
    Proof. intros B. destruct (le_lt_dec nodes i); auto. now destruct B; apply I. Qed.

    Lemma idle_holds_nothing T c : holds Idle T c = 0.
    Proof. now destruct c. Qed.

    Lemma all_covered i : covered s (tasks s i).
    Proof.
      intros T c. destruct (le_lt_dec nodes i); [rewrite (only_sources s I), idle_holds_nothing; lia|].
      rewrite (accounted s I). now apply (sum_term _ (fun i => holds (tasks s i) T c)).
    Qed.

    Lemma all_ready i : Ready s (tasks s i).
    Proof. constructor; try apply I. apply all_covered. Qed.

    Lemma two_covered i j T c : i <> j -> holds (tasks s i) T c + holds (tasks s j) T c <= granted (s T) c.
    Proof.
      intros N. destruct (le_lt_dec nodes i);
        [rewrite (only_sources s I i), idle_holds_nothing by auto; apply all_covered|].
      destruct (le_lt_dec nodes j); [rewrite (only_sources s I j), idle_holds_nothing, Nat.add_0_r by auto;
        apply all_covered|].
      rewrite (accounted s I). now apply (sum_two_terms _ (fun i => holds (tasks s i) T c)).
    Qed.

    Lemma holder_exists T c : 0 < granted (s T) c -> exists i, 0 < holds (tasks s i) T c.
    Proof. rewrite (accounted s I). intros (i & _ & ?)%sum_positive. eauto. Qed.

    Lemma keeper_exists T : head_of (s T) <> Resting -> exists i, keeps (tasks s i) = Some T.
    Proof.
      intros N. destruct (holder_exists T Keep) as [i P]; [cbn; destruct (head_of _); easy || lia|].
      exists i. cbn in P. unfold one_if in P. destruct (keeps _); cases; lia.
    Qed.

    Lemma collector_exists T : fate (s T) = Taken -> exists i, takes (tasks s i) = Some T.
    Proof.
      intros N. destruct (holder_exists T Take) as [i P]; [cbn; rewrite N; lia|].
      exists i. cbn in P. unfold one_if in P. destruct (takes _); cases; lia.
    Qed.

    Lemma one_collector i j T : takes (tasks s i) = Some T -> takes (tasks s j) = Some T -> i = j.
    Proof.
      intros A B. destruct (Nat.eq_dec i j) as [|N]; auto. apply (two_covered _ _ T Take) in N.
      cbn in N. rewrite A, B in N. unfold one_if in N. cases. destruct (fate _); lia.
    Qed.

      Lemma actor_in_range i moves s' : acts i s moves s' -> i < nodes.
    Proof. intros [f task R]. apply busy_in_range. intros E. rewrite E in R. inversion R. Qed.

    Lemma acts_respects i j moves s' T : acts i s moves s' -> j <> i -> respects (holds (tasks s j) T) (s T) (s' T).
    Proof.
      intros [f task R] N. eapply rule_respects; eauto using all_covered, two_covered; apply I.
    Qed.

    Lemma acts_keeps_invariant i moves s' : acts i s moves s' -> Invariant s'.
    Proof.
      intros A. pose proof (actor_in_range _ _ _ A) as Range.
      pose proof (fun j T => acts_respects i j _ _ T A) as Others.
      destruct A as [f task R]. pose proof (all_sound s I) as OK. pose proof (all_know s I i) as K.
      pose proof (all_covered i) as C. destruct (rule_keeps_ready _ _ _ _ _ (all_ready i) R).
      constructor; cbn in *; auto.
      - intros j. cases; auto.
        apply (knowledge_is_stable s); auto using all_covered, all_know.
      - intros T c. pose proof (rule_balances _ _ _ _ _ OK K C R T c) as B. rewrite (accounted s I T c) in B.
        pose proof (sum_change nodes (fun j => holds (tasks s j) T c) (fun j =>
          holds (update (tasks s) i task j) T c) i Range) as S.
        cbn beta in S. rewrite update_same in S. specialize (S ltac:(intros; now cases)). lia.
      - intros j L. cases; [lia|now apply I].
    Qed.
  End State.
End Preservation.
