(** The procedures of Ride.v follow the rules of a rider. *)

From Disperse.Linear.Proof Require Export Growing.

Section Riding.
  Context `{Arena}.
  Variable by_volume : bool.
  Let rules := linear by_volume.

  Lemma park_realises (f : Forest) T gift x me n case e a b notes : shows T (f T) x n ->
    realises x f (Rider T gift x Standing) (park rules case (visit me n (on x e a b) notes)).
  Proof. intros []. eapply by_ending; [apply rule_park|now left|fit T]. Qed.

  Lemma ride_realises f T gift x k ph n e a b notes : Ready f (Rider T gift x Standing) -> shows T (f T) x n ->
    realises x f (Rider T gift x Standing) (ride rules (visit (leader T k ph) n (on x e a b) notes)).
  Proof.
    intros [OK _ _ _] S. unfold ride. rewrite (head_for _ _ _ _ _ _ _ _ _ S). cbn [node].
    pose proof (fun case => park_realises f T gift x (leader T k ph) n case e a b notes S) as Parks.
    destruct (doomed n) eqn:D; auto. destruct (head n) eqn:Head; auto; [destruct (ferry n); auto|];
      clear Parks; destruct S as [c fe P Aim]; cbn in D, Head.
    - eapply by_moving; [now apply rule_reach|apply link_across, (member_bounds _ (shaped _ (OK T))),
        P|now constructor|fit T].
    - destruct (halted_is_tip (f T) x) as [-> Rests]; [congruence|]. rewrite Head in Rests.
      assert (Size : shown (f T) (tip (f T)) = mass (f T)) by (unfold shown; rewrite D; apply OK; congruence).
      think rule_wake as Now; auto. rewrite Size. apply grow_on_realises; auto. rewrite update_same. compare_fields.
  Qed.

  Lemma board_realises f T gift x k n e a b : Ready f (Rider T gift x Standing) -> shows T (f T) x n ->
    realises x f (Rider T gift x Standing) (board rules (visit (leader T k Board) n (on x e a b) [])).
  Proof. intros Now []. apply ride_realises; auto. compare_fields. Qed.

  Lemma reach_realises f T gift x p upward y q k found a b : Ready f (Rider T gift x (Reaching p upward)) ->
    link x p y q -> fits f y found ->
    realises y f (Rider T gift x (Reaching p upward))
      (step rules (leader T k (Reach upward)) found (on y (Some q) a b)).
  Proof.
    intros [OK D (_ & V & _ & Up) C] L F. pose proof (link_back _ _ _ _ L) as Back.
    destruct (pinned_present _ (OK T) _ (own_pins _ _ C)) as [M _].
    assert (Pins : forall n notes, edge (f T) x p y q \/ edge (f T) y q x p -> shows T (f T) y n ->
      realises y f (Rider T gift x (Reaching p upward))
        (reply (leader T k (Fetch true)) (Some (add_pins 1 n)) (S a) b (Move q) notes)).
    { intros n notes E []. eapply by_moving; [eapply rule_pin, E|exact Back|constructor|fit T]. }
    destruct (same_port_spec (uplink (f T) x) (Some p)) as [U|U]; subst upward; unfold step, stranded; cbn.
    - destruct (parent_edge _ _ _ (OK T) M U) as (z & r & E & L'). destruct (link_unique _ _ _ _ _ _ L L'); subst.
      destruct (fits_present _ T _ _ D F) as (n & -> & S); [eauto using neighbour_present|].
      rewrite (proj2 (shows_present _ _ _ _ S)), Nat.eqb_refl. now apply Pins; auto.
    - pose proof (probe_tells _ T _ _ _ _ _ D F L M ltac:(eauto using neighbour_present)) as Tells.
      destruct found as [n|]; [unfold act, reach, is_child_in; cbn in *; destruct (_ && _)|];
        try (eapply by_moving; [apply rule_miss, Tells|exact Back|constructor|exact F]).
      destruct Tells as (E & ? & [= <-] & S). now apply Pins; auto.
  Qed.

  Lemma retry_realises f T gift x k n e a b : shows T (f T) x n ->
    realises x f (Rider T gift x Missed) (fetch rules false (visit (leader T k (Fetch false)) n (on x e a b) [])).
  Proof.
    intros []. think rule_retry as Now. apply (ride_realises f T gift x k _ _ e (a + b) 0); auto. compare_fields.
  Qed.

  Lemma release_realises f T gift x p y k n a b : Ready f (Rider T gift x (Fetching p y)) -> shows T (f T) x n ->
    realises x f (Rider T gift x (Fetching p y))
      (fetch rules true (visit (leader T k (Fetch true)) n (on x (Some p) a b) [])).
  Proof. intros [_ _ (_ & q & L) _] []. eapply by_moving; [apply rule_release|exact L|apply as_ride|fit T]. Qed.
End Riding.
