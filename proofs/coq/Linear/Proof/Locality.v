(** A rule shows on no node but the one on which its party stands. *)

From Disperse.Linear.Proof Require Export Picture.

Section Locality.
  Context `{Arena}.

  Definition same_look (t t' : Tree) v :=
    (present t' v -> present t v) /\ forall T n, shows T t v n -> shows T t' v n.

  Lemma rule_is_local f task moves f' task' v T : Ready f task -> rule f task moves f' task' -> v <> spot task ->
    same_look (f T) (f' T) v.
  Proof.
    intros Now R Away. pose proof (gone_lifted _ (ready_sound _ _ (rule_keeps_ready _ _ _ _ _ Now R) T) v) as Gone.
    destruct Now as [OK _ K C].
    assert (Grows : head_of (f T) = Open -> is_locked (f T) = false /\ doomed_at (f T) v = false).
    { intros A%open_alive; auto. split; now apply (OK T). }
    assert (Same : same_look (f T) (f T) v) by now split.
    examine R K C; try exact Same; revert Gone; on_changed_tree T; try (intros _; exact Same); clear Same OK C;
      cbn [spot] in Away; unfold awaits_return in *; unpack; try (destruct Grows as [Unlocked Undoomed]; [assumption|]).
    all: try match goal with
      | L : link ?x ?p _ _ |- _ => rewrite (proj1 (link_spot _ _ _ _ L)) in Away
      | E : edge _ ?x ?p _ _ |- _ => rewrite (proj1 (link_spot _ _ _ _ (edge_link _ _ _ _ _ E))) in Away
      | E : edge _ ?x ?p ?y ?q \/ _ |- _ =>
          rewrite (proj1 (link_spot x p y q ltac:(destruct E as [E|E]; [|apply link_back]; apply E))) in Away
      end.
    all: intros Gone; (split; [unfold present; cbn; rewrite ?update_other by congruence; exact (fun P => P)|]).
    all: intros V n [c fe P Aim]; apply shows_by; try reflexivity; try assumption.
    all: unfold present, shown, head_at, locked_at in *; cbn; rewrite ?update_other by congruence; try assumption.
    all: rewrite ?Undoomed; goal_cases; try congruence.
    cbn in Gone. rewrite update_other in Gone by auto. destruct P as [M L]. now rewrite Gone in L.
  Qed.

  Lemma rule_keeps_fit f task moves f' task' v found : Ready f task -> rule f task moves f' task' -> v <> spot task ->
    fits f v found -> fits f' v found.
  Proof.
    intros Now R Away. pose proof (fun T => rule_is_local _ _ _ _ _ v T Now R Away) as L.
    destruct found; cbn; [apply L|]. intros F T P%L. exact (F T P).
  Qed.
End Locality.
