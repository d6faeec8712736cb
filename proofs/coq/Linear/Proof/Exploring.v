(** The procedures of Scout.v and Home.v follow the rules of an explorer. *)

From Disperse.Linear.Proof Require Export Collecting.

Section Exploring.
  Context `{Arena}.
  Variables (by_volume : bool) (m : Meeting).
  Let rules := linear by_volume.
  Local Notation j := (junction_of m).
  Local Notation U := (host m).

  Lemma finding_is_verdict t x n ph h notes : shows U t x n ->
    finding rules (visit (mind m ph) n h notes) = verdict t m x.
  Proof. now intros []. Qed.

  Lemma way_home_at_junction f stage x n me e a b notes : Ready f (Explorer m stage) -> above (f U) (junc m) x ->
    rank n = rank_at (f U) x ->
    way_home rules j (visit me n (on x e a b) notes) = if x =? junc m then Some (back m) else None.
  Proof.
    intros [OK _ (_ & Rank & _) _] A%(above_rank _ (shaped _ (OK U))) R. unfold way_home. cbn. rewrite R, <- Rank.
    destruct (Nat.eqb_spec x (junc m)) as [->|]; [now rewrite Nat.eqb_refl|]. cases; auto; lia.
  Qed.

  Lemma withdraw_realises f x k ph n e a b notes : Ready f (Explorer m (Withdrawing x k)) -> shows U (f U) x n ->
    realises x f (Explorer m (Withdrawing x k))
      (withdraw rules (victim U k) j (visit (mind m ph) n (on x e a b) notes)).
  Proof.
    intros Now [c fe P Aim]. pose proof (ready_knows _ _ Now) as (_ & _ & _ & A & (Mass & _) & _).
    unfold withdraw. rewrite (way_home_at_junction _ _ _ _ _ _ _ _ _ Now A) by easy. cases.
    - think rule_unpin_victim as Next. apply (rise_realises by_volume m true k); auto.
      cbn [prey]. rewrite update_same. compare_fields.
    - destruct (above_has_parent _ _ _ A) as (z & p & q & Edge & _); auto. cbn.
      rewrite (edge_uplink _ _ _ _ _ Edge) at 1.
      eapply by_moving; [eapply rule_withdraw; eauto|apply link_back, Edge|constructor|fit (host m)].
  Qed.

  Lemma hold_realises f x k ph n e a b notes : Ready f (Explorer m (Holding x k)) -> shows U (f U) x n ->
    realises x f (Explorer m (Holding x k)) (hold rules (victim U k) j (visit (mind m ph) n (on x e a b) notes)).
  Proof.
    intros [_ _ (_ & _ & _ & _ & _ & <-) _] S. unfold hold. cbn [node].
    replace (head n) with (head_of (f U)) by (destruct S; unfold head_at; now cases).
    destruct (head_of (f U)) eqn:Head; try (apply by_waiting; [cbn; congruence|constructor|eapply shows_fits, S]).
    think rule_into_child as Now; auto. now apply withdraw_realises.
  Qed.

  Lemma go_up_realises f x found ph n e a b notes : Ready f (Explorer m (Ascending x found)) -> shows U (f U) x n ->
    realises x f (Explorer m (Ascending x found)) (go_up rules U j found (visit (mind m ph) n (on x e a b) notes)).
  Proof.
    intros Now S. pose proof (shows_fits _ _ _ _ S) as F. destruct S as [c fe P Aim].
    pose proof (ready_knows _ _ Now) as ([Met _] & _ & _ & [_ A] & _).
    unfold go_up. rewrite (way_home_at_junction _ _ _ _ _ _ _ _ _ Now A) by easy. cases.
    - eapply by_moving; [apply rule_leave_host|apply link_back, Met|constructor|exact F].
    - destruct (above_has_parent _ _ _ A) as (z & p & q & Edge & _); auto. cbn.
      rewrite (edge_uplink _ _ _ _ _ Edge) at 1.
      eapply by_moving; [eapply rule_ascend; eauto|apply link_back, Edge|constructor|exact F].
  Qed.

  Lemma junction_unfinished f stage : Ready f (Explorer m stage) -> stage <> Blocking ->
    doomed_at (f U) (junc m) = false ->
    ~ finished (f U) (junc m).
  Proof.
    intros [OK D ([Met Other] & _ & Own & _) C] Away Undoomed.
    destruct (pinned_present _ (OK U) _ (own_pins _ _ C)) as [M _].
    assert (awaits_return (f (own m)) (own_size m) (base m)) as (Tip & _ & _ & Untoured & _)
      by (destruct stage; easy || apply Own).
    apply (junction_on_stack _ (OK U) _ _ _ _ M Undoomed (link_back _ _ _ _ Met)). intros P. apply Other, (D _ _ _ P).
    rewrite <- Tip. auto using unvisited_present, tip_member, shaped.
  Qed.

  Lemma follow_child_realises f x ph n e a b notes : Ready f (Explorer m (Descending x)) -> shows U (f U) x n ->
    verdict (f U) m x = None -> head_at (f U) x = Open ->
    realises x f (Explorer m (Descending x)) (follow_child U j (visit (mind m ph) n (on x e a b) notes)).
  Proof.
    intros Now S Verdict Head. pose proof (shows_fits _ _ _ _ S) as F. pose proof (ready_sound _ _ Now U) as OK.
    unfold follow_child. rewrite (head_for _ _ _ _ _ _ _ _ _ S). destruct S as [c fe [M _] _]. cbn [node parent].
    destruct (same_port_spec (uplink (f U) x) (Some (next_at (f U) x))) as [Up|Up].
    - destruct (parent_edge _ _ _ OK M Up) as (z & p & E & L).
      eapply by_moving; [eapply rule_descend_up; eauto|exact L|constructor|exact F].
      intros <-. exact (junction_unfinished _ _ Now ltac:(easy) (proj1 (verdict_none _ _ _ Verdict)) Up).
    - eapply by_moving; [now apply rule_peek|apply link_across, (member_bounds _ (shaped _ OK)),
        M|now constructor|exact F].
  Qed.

  Lemma go_down_realises f x ph n e a b notes : Ready f (Explorer m (Descending x)) -> shows U (f U) x n ->
    realises x f (Explorer m (Descending x)) (go_down rules U j (visit (mind m ph) n (on x e a b) notes)).
  Proof.
    intros Now S. unfold go_down. rewrite (finding_is_verdict _ _ _ _ _ _ S). cbn [node].
    destruct (verdict (f U) m x) as [found|] eqn:Verdict; [think rule_find as Next; eauto; now apply go_up_realises|].
    assert (Locks : head_at (f U) x <> Open -> realises x f (Explorer m (Descending x))
      (hold rules (victim (label n) (stamp n)) j (lock_tip rules (visit (mind m ph) n (on x e a b) notes)))).
    { intros Halted. destruct (halted_is_tip _ _ Halted) as [-> Head]. rewrite <- Head in Halted.
      assert (Size : shown (f U) (tip (f U)) = mass (f U)).
      { unfold shown. destruct (doomed_at _ _); auto. now apply Now. }
      think rule_lock as Next; auto. destruct S. rewrite Size. apply hold_realises; auto. rewrite update_same.
      compare_fields. }
    replace (head n) with (head_at (f U) x) by now destruct S.
    destruct (head_at (f U) x) eqn:Head; [now apply follow_child_realises|now apply Locks..].
  Qed.

  Lemma peek_realises f x p y q found a b : Ready f (Explorer m (Peeking x p)) -> link x p y q -> fits f y found ->
    realises y f (Explorer m (Peeking x p)) (step rules (mind m (Down U j true)) found (on y (Some q) a b)).
  Proof.
    intros [OK D (_ & _ & _ & [V A] & _) _] L F.
    pose proof (probe_tells _ U _ _ _ _ _ D F L (proj2 (above_members _ _ _ A))
      ltac:(eauto using neighbour_present, unvisited_below)) as Tells.
    destruct found as [n|]; [unfold step, act, is_child_in; cbn in Tells |- *; destruct (_ && _)|];
      try (eapply by_moving; [apply rule_misstep, Tells|apply link_back, L|constructor|exact F]).
    destruct Tells as (E & ? & [= <-] & S). think rule_descend as Now; eauto. now apply go_down_realises.
  Qed.

  Lemma scout_realises f n a b : Ready f (Explorer m Scouting) -> shows U (f U) (junc m) n ->
    realises (junc m) f (Explorer m Scouting)
      (scout rules U (visit (mind m (Scout U)) n (on (junc m) (Some (back m)) a b) [])).
  Proof.
    intros [_ _ ([Met _] & Rank & _) _] S. unfold scout. rewrite (finding_is_verdict _ _ _ _ _ _ S).
    cbn [came_by here entry node].
    destruct (verdict (f U) m (junc m)) eqn:Verdict.
    - eapply by_moving; [apply rule_turn_away, Verdict|apply link_back, Met|constructor|eapply shows_fits, S].
    - think rule_scout as Now; auto. replace (rank n) with (junc_rank m) by now destruct S. now apply go_down_realises.
  Qed.

  Lemma block_realises f n a b : Ready f (Explorer m Blocking) -> shows (own m) (f (own m)) (base m) n ->
    realises (base m) f (Explorer m Blocking)
      (block U (visit (mind m (Block U)) n (on (base m) (Some (out m)) a b) [])).
  Proof.
    intros [_ _ ([Met _] & _ & (Tip & _) & _) _] [].
    eapply by_moving; [apply rule_block|exact Met|constructor|fit (own m)].
  Qed.

  Lemma come_home_realises f found n a b : Ready f (Explorer m (Homing found)) ->
    shows (own m) (f (own m)) (base m) n ->
    realises (base m) f (Explorer m (Homing found))
      (come_home rules U found (visit (mind m (Home U found)) n (on (base m) (Some (out m)) a b) [])).
  Proof.
    intros [OK _ ([Met _] & _ & Own & _) _] S. pose proof (shows_fits _ _ _ _ S) as F.
    pose proof Own as (Tip & Mass & _).
    unfold come_home, shows_lock. cbn [has rules linear negb andb pick_up node].
    replace (locked n) with (is_locked (f (own m))) by (destruct S; unfold locked_at; cbn; now rewrite Tip,
      Nat.eqb_refl).
    destruct (is_locked (f (own m))) eqn:Lock; [|destruct S as [c fe P Aim], found].
    - eapply by_moving; [now apply rule_find_locked|exact Met|constructor|exact F].
    - think rule_into_parent as Now; auto.
      apply (rise_undoomed_realises by_volume m false (own_size m) _ _ _ _ _ _ (a + b) 0); auto; cbn [prey];
        rewrite ?update_same.
      + now apply (alive_untouched _ (OK _)), (unlocked_alive _ _ _ Own).
      + compare_fields.
    - eapply by_moving; [now apply rule_abandon|exact Met|constructor|fit (own m)].
  Qed.

  Lemma unpin_realises f n a b : Ready f (Explorer m Unpinning) -> shows U (f U) (junc m) n ->
    realises (junc m) f (Explorer m Unpinning)
      (unpin (visit (mind m (Unpin U)) n (on (junc m) (Some (back m)) a b) [])).
  Proof.
    intros [_ _ ([Met _] & _) _] []. eapply by_moving; [apply rule_unpin|apply link_back, Met|constructor|fit (host m)].
  Qed.
End Exploring.
