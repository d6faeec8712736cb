(** How a tree changes over a turn: it only gains members, and only while it is alive. *)

From Disperse.Linear.Proof Require Export Turns.

Section Evolution.
  Context `{Arena}.

  Definition over_members (t : Shape) g := sum nodes (fun x => if member t x then g x else 0).
  Definition over_present (t : Tree) g := over_members t (fun x => if lifted t x then 0 else g x).

  Record evolves (t t' : Tree) : Prop := {
    keeps_members x : member t x = true -> member t' x = true;
    stays_gone : fate t = Gone -> fate t' = Gone }.

  Lemma evolves_over_members t t' g : evolves t t' -> over_members t g <= over_members t' g.
  Proof.
    intros [Keeps _]. apply sum_le. intros x _. specialize (Keeps x). destruct (member t x); [now rewrite Keeps|lia].
  Qed.

  Lemma rule_evolves f task moves f' task' T : Ready f task -> rule f task moves f' task' -> evolves (f T) (f' T) /\
    (member (f' T) = member (f T) \/ moves = false /\ fate (f' T) = Alive /\ exists k x,
      task' = Grower T k x Departing).
  Proof.
    intros [OK _ K C] R. examine R K C; try on_changed_tree T; try (split; [now constructor|now left]); note_alive OK.
    1: split; [constructor; cbn; [intros; now goal_cases|auto]|right; cbn; eauto 6 using open_alive].
    all: split; [constructor; cbn; congruence|now left].
  Qed.

  Lemma acts_evolves i s moves s' T : Invariant s -> acts i s moves s' -> evolves (s T) (s' T).
  Proof. intros I [f task R]. exact (proj1 (rule_evolves _ _ _ _ _ T (all_ready s I i) R)). Qed.

  Lemma turn_evolves i s s' T : takes_turn i s s' -> Invariant s -> evolves (s T) (s' T).
  Proof.
    induction 1 as [| |s s1 s' A _ IH]; intros I; [now constructor|eauto using acts_evolves|].
    destruct (acts_evolves _ _ _ _ T I A), (IH (acts_keeps_invariant _ I _ _ _ A)). constructor; auto.
  Qed.

  Lemma idle_turn i s s' : takes_turn i s s' -> tasks s i = Idle -> s' = s.
  Proof. intros [|? ? [? ? R]|? ? ? [? ? R] _] E; auto; rewrite E in R; inversion R. Qed.

  Lemma departure_keeps_fate i s s' T k x : takes_turn i s s' -> tasks s i = Grower T k x Departing ->
    fate (s' T) = fate (s T).
  Proof.
    intros [|? ? [? ? R]|? ? ? [? ? R] Rest] E; auto; rewrite E in R; inv R; cbn; rewrite ?update_same; auto.
    rewrite (idle_turn _ _ _ Rest) by apply update_same. cbn. now rewrite update_same.
  Qed.

  Lemma turn_grows_the_living i s s' T : takes_turn i s s' -> Invariant s ->
    member (s' T) = member (s T) \/ fate (s' T) = Alive.
  Proof.
    induction 1 as [|s s' A|s s1 s' A Rest IH]; intros I; auto; pose proof (acts_keeps_invariant _ I _ _ _ A) as I';
      destruct A as [f task R], (rule_evolves _ _ _ _ _ T (all_ready s I i) R) as [_ [Same|(_ & Lives & k & x & ->)]];
        auto.
    - rewrite <- Same. exact (IH I').
    - right. rewrite <- Lives. apply (departure_keeps_fate _ _ _ T k x Rest), update_same.
  Qed.
End Evolution.
