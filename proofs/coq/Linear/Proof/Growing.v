(** The procedures of Grow.v, and [rejoin], follow the rules of a grower. *)

From Disperse.Linear.Proof Require Export Procedures.

Section Growing.
  Context `{Arena}.
  Variable by_volume : bool.
  Let rules := linear by_volume.

  Lemma leave_by_realises f T k x ph n e a b notes : Ready f (Grower T k x Departing) ->
    shows T (f T) x (set_stamp k n) ->
    realises x f (Grower T k x Departing) (leave_by (next_at (f T) x) (visit (leader T k ph) n (on x e a b) notes)).
  Proof.
    intros [OK _ ((Tip & _ & Growing) & _) _] S. subst x. destruct (shows_parent _ _ _ _ S) as [M Up]. cbn in Up.
    unfold leave_by. cbn [node me size]. rewrite Up.
    change (write _ (write _ _)) with
      (visit (leader T k ph) (set_child (Some (next_at (f T) (tip (f T)))) (set_stamp k n))
      (on (tip (f T)) e a b) notes). destruct S.
    destruct (same_port_spec (uplink (f T) (tip (f T))) (Some (next_at (f T) (tip (f T))))) as [U|U].
    - destruct (parent_edge _ _ _ (OK T) M U) as (z & p & E & L).
      destruct (alive_untouched _ (OK T) (tip (f T)) (open_alive _ (OK T) Growing)).
      pose proof (alive_unlocked _ (OK T) (open_alive _ (OK T) Growing)).
      eapply by_moving; [eapply rule_retreat, E|exact L|constructor|fit T].
    - eapply by_moving; [apply rule_try, U|apply link_across, (member_bounds _ (shaped _ (OK T))),
        M|now constructor|fit T].
  Qed.

  Lemma grow_on_realises f T k x ph n e a b notes : Ready f (Grower T k x Departing) ->
    shows T (f T) x (set_stamp k n) ->
    realises x f (Grower T k x Departing) (grow_on (visit (leader T k ph) n (on x e a b) notes)).
  Proof.
    intros Now S. unfold grow_on. replace (port_to_head _) with (next_at (f T) x).
    - now apply (leave_by_realises f T k x ph n e (a + b) 0).
    - symmetry. exact (head_for _ _ _ _ (leader T k ph) e a b notes S).
  Qed.

  Lemma growing_shows f T k x : Ready f (Grower T k x Departing) -> shown (f T) x = k.
  Proof. intros [_ _ K _]. cbn in K. unfold shown. now destruct (doomed_at _ _). Qed.

  Lemma depart_realises f T k x n e a b : Ready f (Grower T k x Departing) -> shows T (f T) x n ->
    realises x f (Grower T k x Departing) (depart (visit (leader T k Depart) n (on x e a b) [])).
  Proof.
    intros Now S. apply grow_on_realises; auto. rewrite <- (growing_shows _ _ _ _ Now). destruct S. now constructor.
  Qed.

  Lemma settle_realises f T k x p y q a b : Ready f (Grower T k x (Trying p)) -> link x p y q -> fits f y None ->
    weight rules (on y (Some q) a b) = heft y ->
    realises y f (Grower T k x (Trying p)) (settle rules (leader T k Forward) (on y (Some q) a b)).
  Proof.
    intros [OK _ ((_ & Mass & Growing) & _) _] L Free Weight. unfold settle. rewrite Weight.
    pose proof (open_alive _ (OK T) Growing) as A. destruct (alive_untouched _ (OK T) y A) as (D & W & _ & Li).
    pose proof (alive_unlocked _ (OK T) A).
    pose proof (pinned_member _ (OK T) y (free_is_new _ _ (OK T) Growing (Free T))).
    think rule_settle as Now; eauto.
    destruct a as [|a]; cbn [party]; [change (1 =? 1) with true|change (S (S a) =? 1) with false]; cbv iota.
    - eapply by_ending; [apply rule_rest|now right|fit T]. rewrite D. congruence.
    - epose proof (leave_by_realises _ T _ y Forward _ (Some q) a b _ Now) as R.
      rewrite update_same in R. cbn [next_at shape reshape sprout] in R. rewrite update_same in R.
      apply R. compare_fields. rewrite D. congruence.
  Qed.

  Lemma forward_realises f T k x p y q n a b : Ready f (Grower T k x (Trying p)) -> link x p y q -> fits f y (Some n) ->
    realises y f (Grower T k x (Trying p)) (act rules (visit (leader T k Forward) n (on y (Some q) a b) [])).
  Proof.
    intros Now L F. pose proof (link_back _ _ _ _ L) as Back. pose proof F as S. cbn in S.
    remember (label n) as U eqn:Name in S. clear Name. destruct S as [c fe P Aim]. unfold act. cbn. cases.
    - eapply by_moving; [eapply rule_revisit; [exact L|apply P]|exact Back|constructor|exact F].
    - eapply by_moving; [eapply rule_meet; eauto|exact Back|apply (as_block (meeting T k x p U y q _))|fit U].
  Qed.

  Lemma advance_realises f T k x p n a b : Ready f (Grower T k x (Returning p)) -> shows T (f T) x n ->
    S (slot (f T) x p) < fan x ->
    realises x f (Grower T k x (Returning p)) (advance (visit (leader T k Backtrack) n (on x (Some p) a b) [])).
  Proof.
    intros [_ _ ((<- & <- & _) & <- & _) _] [c fe P Aim] More. think rule_advance as Now; auto.
    apply grow_on_realises; auto. rewrite update_same. compare_fields. now destruct (doomed_at _ _).
  Qed.

  Lemma rejoin_realises f T k x yields n e a b : Ready f (Grower T k x (Rejoining yields)) -> shows T (f T) x n ->
    realises x f (Grower T k x (Rejoining yields)) (rejoin rules (visit (leader T k Rejoin) n (on x e a b) [])).
  Proof.
    intros [_ _ ((<- & _) & _) _] [c fe P Aim]. unfold rejoin, locked_at. cbn. rewrite Nat.eqb_refl.
    destruct (is_locked (f T)) eqn:Lock.
    - eapply by_ending; [now apply rule_yield|now left|fit T].
    - think rule_resume as Now; auto. apply grow_on_realises; auto.
      rewrite <- (growing_shows _ _ _ _ Now), update_same. compare_fields.
  Qed.
End Growing.
