(** The potential starts low, so the parties are gone after few epochs, and then every robot has settled. *)

From Disperse.Linear Require Export Epochs.
From Disperse.Linear.Proof Require Export Sizes Potential.

Section Dispersion.
  Context `{Setting}.
  Local Notation turns := (turns algorithm given).
  Local Notation k := (robot_count given).

  (** Nobody is left parked, since somebody would be due there. *)
  Lemma no_party_means_dispersed w s : mirrors w s -> (forall i, parties w i = None) -> dispersed given w.
  Proof.
    intros M None. pose proof (invariant _ _ M) as I. pose proof (counted _ _ M) as C.
    assert (Idles : forall i, tasks s i = Idle) by (intros i; generalize (parties_perform _ _ M i); now rewrite None).
    assert (Unparked : forall v, waiting w v = 0).
    { intros v. destruct (waiting w v) eqn:Parked; auto. exfalso. pose proof (parked_expected w C v ltac:(lia)) as Due.
      pose proof (nodes_fit _ _ M v) as F. pose proof (ferry_due w C v) as Ferry. destruct (occupant w v) as [m|]; auto.
      cbn in F. remember (label m) as T eqn:Name. clear Name. destruct F as [c fe [In L] _].
      pose proof (all_sound s I T) as OK.
      assert (A : fate (s T) = Alive).
      { destruct (fate (s T)) eqn:Fate; auto; [|now rewrite (gone_lifted _ OK v Fate In) in L].
        destruct (collector_exists s I T Fate) as [i E]. now rewrite Idles in E. }
      cbn in Due, Ferry. unfold locked_at, head_at in Due.
      rewrite (alive_unlocked _ OK A), (proj1 (alive_untouched _ OK v A)) in Due.
      destruct Due as [(i & p & P & _)%Ferry|Due]; [congruence|].
      destruct (keeper_exists s I T) as [i E]; [destruct (v =? _); intuition congruence|now rewrite Idles in E]. }
    repeat split; auto. rewrite <- (all_counted w C), !sum_zero; auto; [lia|]. intros. now rewrite None.
  Qed.

  Definition port_bound := k * Nat.max 1 (max_degree given).
  Definition label_bound := S (sum (order given) (least_id given)).
  Local Notation Bounded := (Bounded port_bound label_bound).
  Local Notation potential := (potential port_bound label_bound).

  Lemma living_tree_fits w s T : mirrors w s -> fate (s T) = Alive -> over_members (s T) fan <= port_bound.
  Proof.
    intros M A. rewrite (living_are_labelled w s M T fan A).
    transitivity (Nat.max 1 (max_degree given) * settled_count given w).
    - unfold settled_count. rewrite <- sum_scale. apply sum_le. intros v _. pose proof (fan_le_max_degree v).
      destruct (occupant w v); [destruct (_ =? _)|]; lia.
    - unfold port_bound. rewrite Nat.mul_comm. apply Nat.mul_le_mono_r. rewrite <- (all_counted w (counted _ _ M)). lia.
  Qed.

  Lemma first_bounded : 0 < k -> Bounded first_state.
  Proof.
    intros Some_robot. constructor; [apply first_invariant|intros T..].
    - pose proof (living_tree_fits _ _ T initial_is_mirrored) as Lives. cbn in *. destruct (first_forest_spec T); auto.
      unfold over_members, port_bound. rewrite (sum_single _ _ 0); [|apply some_node|cbn; intros; now cases].
      pose proof (fan_le_max_degree 0). change (member _ 0) with true. cbv iota. nia.
    - cbn. destruct (first_forest_spec T) as [v [V _]%source_spec <-|]; auto.
      pose proof (sum_term _ (least_id given) _ V). unfold label_bound. lia.
  Qed.

  Lemma turns_are_played order : forall w s, mirrors w s -> Bounded s ->
    exists s', plays port_bound label_bound order s s' /\ mirrors (turns w order) s' /\ Bounded s'.
  Proof.
    induction order as [|i order IH]; intros w s M B; [exists s; auto using plays_nothing|].
    destruct (turn_is_mirrored w s M i) as (s1 & Turn & M1 & _). pose proof (invariant _ _ M) as I.
    destruct (IH _ _ M1) as (s' & ? & ?); [|exists s'; eauto using plays_turn]. constructor; [apply M1|intros T..].
    - destruct (turn_grows_the_living _ _ _ T Turn I) as [Same|]; [|eauto using living_tree_fits].
      unfold over_members. rewrite Same. apply B.
    - intros L. now apply (turn_evolves _ _ _ T Turn I), B.
  Qed.

  Lemma first_potential : potential first_state <= source_count given * (117 * port_bound + 155) + far port_bound.
  Proof.
    apply Nat.add_le_mono; [|apply longest_walk_le_far]. set (W := port_bound).
    assert (Sources : forall c, sum (order given) (fun v => if is_source v then c else 0) = c * source_count given).
    { intros c. unfold source_count. rewrite <- sum_scale. apply sum_ext. intros v V%Nat.ltb_lt. unfold is_source.
      rewrite V. destruct (0 <? _); cbn; lia. }
    set (tree := 9 * stride W + 15 * W). set (party := 8 * stride W + 2).
    transitivity (tree * source_count given + party * source_count given); [|unfold tree, party, stride, far; nia].
    rewrite <- !Sources. apply Nat.add_le_mono; cbn [forest tasks first_state].
    - transitivity (sum label_bound (fun T =>
        sum (order given) (fun v => if is_source v && (least_id given v =? T) then tree else 0))).
      + apply sum_le. intros T _. destruct (first_forest_spec T) as [v S <-|]; [|apply Nat.le_0_l].
        rewrite <- (sum_term _ _ v) by now apply source_spec. rewrite S, Nat.eqb_refl. unfold tree, tree_work.
        cbn [fate planted andb]. lia.
      + rewrite sum_swap. apply sum_le. intros v V. pose proof (sum_term _ (least_id given) _ V).
        rewrite (sum_single _ _ (least_id given v)), Nat.eqb_refl, andb_true_r; [auto|unfold label_bound; lia|].
        intros T _ Other%not_eq_sym%Nat.eqb_neq. now rewrite Other, andb_false_r.
    - rewrite nodes_eq. cbn [sum]. unfold first_task at 1, has_party, is_source at 1. rewrite Nat.ltb_irrefl.
      apply sum_le. intros v _.
      unfold first_task, has_party. destruct (is_source v), (_ =? 1); cbn [andb negb task_work]; lia.
  Qed.

  Lemma turns_without_parties w order : (forall i, parties w i = None) -> turns w order = w.
  Proof. intros None. induction order as [|i order IH]; cbn; auto. unfold turn at 2. now rewrite None. Qed.

  Lemma epochs_lower t w : 0 < k -> after_epochs algorithm given t w ->
    exists s, mirrors w s /\ Bounded s /\ (potential s + t <= potential first_state \/ forall i, parties w i = None).
  Proof.
    intros Some_robot. induction 1 as [w [order ->]|t w order _ (s & M & B & IH) Everybody].
    - destruct (turns_are_played order _ _ initial_is_mirrored (first_bounded Some_robot)) as (s & Play & ? & ?).
      exists s. apply (play_never_raises _ _ heft_le_fan) in Play. splits; auto. lia.
    - assert (Done : (forall i, parties w i = None) -> exists s, mirrors (turns w order) s /\ Bounded s /\
        (potential s + S t <= potential first_state \/ forall i, parties (turns w order) i = None)).
      { intros None. rewrite turns_without_parties; eauto. }
      destruct IH; auto. destruct (turns_are_played order _ _ M B) as (s' & Play & ? & ?).
      pose proof (parties_perform _ _ M) as Performs. destruct (epoch_lowers _ _ heft_le_fan _ _ _ Play) as [|Idles].
      + intros i Busy. apply Everybody. specialize (Performs i). now destruct (parties w i).
      + exists s'. splits; auto. lia.
      + apply Done. intros i. specialize (Performs i). rewrite Idles in Performs. destruct (parties w i); auto.
        destruct Performs as [_ E]. inversion E.
  Qed.

  Lemma epochs_are_reachable t w : after_epochs algorithm given t w -> reachable algorithm given w.
  Proof. induction 1 as [|t w more _ [order ->] _]; auto. exists (order ++ more). symmetry. apply fold_left_app. Qed.

  Lemma reachable_is_mirrored w : reachable algorithm given w -> exists s, mirrors w s.
  Proof.
    intros [order ->]. induction order as [|i order [s M]] using rev_ind; [eauto using initial_is_mirrored|].
    unfold World.turns. rewrite fold_left_app. destruct (turn_is_mirrored _ _ M i) as (s' & _ & ? & _). eauto.
  Qed.

  Lemma dispersed_after_epochs t w : after_epochs algorithm given t w ->
    300 * source_count given * k * max_degree given <= t -> dispersed given w.
  Proof.
    intros After Late. destruct (reachable_is_mirrored w (epochs_are_reachable _ _ After)) as [s0 M0].
    apply (no_party_means_dispersed _ _ M0). intros i. destruct (parties w i) as [p|] eqn:P; auto. exfalso.
    destruct (party_placed w (counted _ _ M0) _ _ P) as (Range & L & Some_left).
    assert (Some_robot : 0 < k).
    { rewrite <- (all_counted w (counted _ _ M0)).
      pose proof (sum_term _ (fun i => match parties w i with Some p => robots p | None => 0 end) _ Range) as Term.
      cbn in Term. rewrite P in Term. lia. }
    assert (Some_source : 0 < source_count given).
    { destruct (sum_positive _ _ Some_robot) as (v & V & Placed%Nat.ltb_lt). unfold source_count.
      unfold lt. rewrite <- (sum_term _ _ v V), Placed. auto. }
    assert (Some_edge : 0 < max_degree given) by (apply linked_spec in L as [V%degree_le_max ?]; lia).
    destruct (epochs_lower _ _ Some_robot After) as (s & _ & _ & [Low|None]); [|congruence].
    pose proof first_potential as Start. unfold far in Start. set (W := port_bound) in *.
    assert (Ports : W = k * max_degree given) by (unfold W, port_bound; f_equal; lia).
    rewrite <- Nat.mul_assoc, <- Ports in Late. assert (0 < W) by nia. nia.
  Qed.
End Dispersion.
