(** What a task knows is true again after each of its own rules. *)

From Disperse.Linear.Proof Require Export Tour.

Section Knowledge.
  Context `{Arena}.
  Variable f : Forest.
  Hypothesis OK : forall T, Sound (f T).
  Let Sh T := shaped _ (OK T).

  Lemma collector_goes_on m b k x stage x' stage' (t' : Tree) : knows f (Collector m b k x stage) ->
    shape t' = shape (f (prey m b)) -> head_of t' = head_of (f (prey m b)) -> is_locked t' = is_locked (f (prey m b)) ->
    collector_knows t' (exit_node m b) (exit_port m b) x' stage' ->
    knows (update f (prey m b) t') (Collector m b k x' stage').
  Proof.
    intros (M & ? & ? & ? & ? & ?) ? ? ? ?. cbn [knows]. pose proof (proj2 M).
    destruct b; cbn [prey heir] in *; rewrite update_same, !update_other by auto; unpack; splits; auto; congruence.
  Qed.

  Lemma collector_knows_next m b k x stage moves f' task' :
    knows f (Collector m b k x stage) -> rule f (Collector m b k x stage) moves f' task' -> knows f' task'.
  Proof.
    intros K R. pose proof K as (M & Mass & Exit & Less & Own & CK).
    inversion R; subst m0 b0 k0; subst f' task' stage; try subst x0;
      try (eapply collector_goes_on; [exact K|reflexivity..|]).
    - eapply after_rise; eauto.
    - apply after_root; auto.
    - apply after_enter; auto.
    - apply choosing_on_tour in CK; auto. cbn. tauto.
    - apply choosing_on_tour in CK; auto. cbn. tauto.
    - eapply after_child; eauto.
    - apply after_bounce; auto.
    - eapply after_leave; eauto.
    - eapply after_leave; eauto.
    - apply after_toured; auto.
    - eapply after_sweep; eauto.
    - destruct M. destruct b; cbn; [|easy]. rewrite update_other by auto. now split.
  Qed.

  Lemma grower_knows_next T k x stage moves f' task' :
    knows f (Grower T k x stage) -> rule f (Grower T k x stage) moves f' task' -> knows f' task'.
  Proof.
    intros K R. inv R; cbn in *; rewrite ?update_same; unfold awaits_return in *; unpack; subst; cbn;
      rewrite ?update_same; splits; auto.
    - apply (stack_is_linked _ (Sh T) _ _ _ _ ltac:(eassumption)); auto.
    - eapply child_port_not_uplink; eauto.
    - match goal with E : edge _ _ _ _ _ |- _ => destruct E as (_ & ? & _ & _ & ->) end. auto.
    - match goal with L : link _ _ _ _ |- _ => destruct L as [_ ->] end. auto.
    - apply OK. congruence.
    - now split.
    - now rewrite update_other by auto.
    - now rewrite update_other by auto.
    - now rewrite update_other by auto.
    - now rewrite update_other by auto.
  Qed.

  Lemma rider_knows_next T gift x stage moves f' task' :
    knows f (Rider T gift x stage) -> rule f (Rider T gift x stage) moves f' task' ->
    member (f T) x = true -> knows f' task'.
  Proof.
    intros [G K] R M. inv R; cbn in *; rewrite ?update_same; cbn; splits; auto.
    - apply OK. congruence.
    - auto using undoomed_unvisited.
    - now apply (member_bounds _ (Sh T)).
    - exists q. match goal with E : _ \/ _ |- _ => destruct E as [E|E]; [|apply link_back]; apply E end.
  Qed.

  Lemma explorer_knows_next m stage moves f' task' : knows f (Explorer m stage) -> covered f (Explorer m stage) ->
    rule f (Explorer m stage) moves f' task' -> knows f' task'.
  Proof.
    intros (M & Rank & Own & Guest) C R. pose proof (proj2 M) as Other.
    destruct (pinned_present _ (OK _) _ (own_pins _ _ C)) as [Junction _].
    inv R; cbn [knows grower_knows absentee_knows guest_knows rider_knows prey heir exit_node exit_port] in *;
      rewrite ?update_same, ?update_other by auto; unfold sheltered in *; unpack; splits;
      eauto using above_child, above_parent, above_self.
    - pose proof (open_alive _ (OK (own m)) ltac:(auto)) as A. unfold awaits_return. cbn. splits; try easy.
      intros z. now apply (alive_untouched _ (OK _)).
    - eapply verdict_justified; eauto.
    - eapply undoomed_unvisited, verdict_none; eauto.
    - apply verdict_justified with x; auto. eapply proj2, above_members; eauto.
    - apply (member_bounds _ (Sh _)). eapply proj2, above_members; eauto.
    - apply Own.
    - destruct Own as (<- & _). apply Sh.
    - pose proof (unlocked_alive _ _ _ Own ltac:(auto)) as A. destruct Own as (<- & _ & ? & ? & _).
      apply (begin_rising (f (own m))); auto using tip_member. intros z. now apply (alive_untouched _ (OK _)).
    - match goal with V : verdict _ _ _ = None |- _ => apply verdict_none in V as [A%undoomed_tip_alive Less]; auto end.
      rewrite (halted_stamp _ (OK _)) in Less by auto. unfold locked_by, smaller in *. cbn.
      splits; auto; try lia; intros z; now apply (alive_untouched _ (OK _)).
    - unfold locked_by in *. tauto.
    - destruct Own as (_ & -> & _). unfold locked_by in *. tauto.
    - unfold locked_by in *. unpack. now apply (begin_rising (f (host m))).
  Qed.
End Knowledge.
