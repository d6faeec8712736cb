(** The parties are gone after few epochs, and then every robot has settled. *)

From Disperse.Linear.Proof Require Export Schedules Sizes Halving.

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

  Local Instance given_scale : Scale.
  Proof.
    refine {| scale := if weighs_volume then 1 else Nat.max 1 (max_degree given);
              labels := S (sum (order given) (least_id given)) |}.
    - abstract (destruct weighs_volume; lia).
    - abstract (intros x; pose proof (heft_cases x) as Heft; pose proof (fan_le_max_degree x);
        destruct weighs_volume; [|rewrite Heft]; lia).
  Defined.

  Lemma first_watched : Watched first_state.
  Proof.
    constructor; [apply first_invariant|intros T; cbn [forest tasks first_state]..].
    - destruct (first_forest_spec T) as [v []%source_spec|]; apply seedling_clocked; rewrite nodes_eq; lia.
    - unfold first_task. now destruct (has_party T).
    - destruct (first_forest_spec T) as [v [V _]%source_spec <-|]; auto.
      pose proof (sum_term _ (least_id given) _ V). cbn. lia.
  Qed.

  Lemma turn_is_played i s s' : takes_turn i s s' -> Watched s ->
    Watched s' /\ exists order, plays steps (i :: order) s s'.
  Proof.
    induction 1 as [s|s s' A|s s1 s' A _ IH]; intros W; [|pose proof (acts_steps _ _ _ _ W A) as Step..].
    - split; auto. exists []. apply plays_step with s; constructor; auto.
    - split; [apply Step|]. exists []. eauto using plays_step, plays_nothing.
    - destruct (IH (after _ _ _ Step)) as (? & order & ?). eauto using plays_step.
  Qed.

  Lemma turns_are_played order : forall w s, mirrors w s -> Watched s ->
    exists s' order', mirrors (turns w order) s' /\ Watched s' /\ plays steps order' s s' /\ incl order order'.
  Proof.
    induction order as [|i order IH]; intros w s M W; [exists s, []; auto using plays_nothing, incl_refl|].
    destruct (turn_is_mirrored w s M i) as (s1 & Turn & M1 & _), (turn_is_played _ _ _ Turn W) as (W1 & first & ?).
    destruct (IH _ _ M1 W1) as (s' & rest & ? & ? & ? & ?). exists s', ((i :: first) ++ rest).
    splits; eauto using plays_app. apply incl_cons; [now left|now apply incl_appr].
  Qed.

  Lemma turns_without_parties w order : (forall i, parties w i = None) -> turns w order = w.
  Proof. intros None. induction order as [|i order IH]; cbn; auto. unfold turn at 2. now rewrite None. Qed.

  Lemma epochs_are_reachable t w : after_epochs algorithm given t w -> reachable algorithm given w.
  Proof. induction 1 as [|t w more _ [order ->] _]; auto. exists (order ++ more). symmetry. apply fold_left_app. Qed.

  Lemma reachable_is_mirrored w : reachable algorithm given w -> exists s, mirrors w s /\ Watched s.
  Proof.
    intros [order ->].
    destruct (turns_are_played order _ _ initial_is_mirrored first_watched) as (s & _ & ? & ? & _). eauto.
  Qed.

  Lemma parties_in_range w i : reachable algorithm given w -> parties w i <> None -> i < order given.
  Proof.
    intros (s & M & _)%reachable_is_mirrored. destruct (parties w i) eqn:P; [intros _|easy].
    apply (party_placed w (counted _ _ M) _ _ P).
  Qed.

  Section Bound.
    Variable W : nat.
    Hypothesis Robots : k <= W.
    Hypothesis Ports : forall w, settled_count given w <= k ->
      sum (order given) (fun v => if occupant w v then scale * node_weight v + 1 else 0) <= W.

    Lemma mirrored_is_sized w s : mirrors w s -> Sized W s.
    Proof.
      intros M. pose proof (counted _ _ M) as C. pose proof (all_counted w C) as All. constructor.
      - rewrite <- (Ports w) by lia. etransitivity; [apply sum_le; intros T _; apply (present_are_labelled w s M)|].
        unfold over_labelled. rewrite sum_swap. apply sum_le. intros v V. rewrite heft_in_graph by auto.
        destruct (occupant w v) as [n|]; [|now rewrite sum_zero].
        etransitivity; [|apply (sum_pick_le labels (label n))].
        apply sum_le. intros T _. now rewrite Nat.eqb_sym.
      - assert (Each : forall i, (if works_for (tasks s i) then 1 else 0) <=
          match parties w i with Some p => if i <? order given then robots p else 0 | None => 0 end).
        { intros i. pose proof (parties_perform _ _ M i) as Does.
          destruct (parties w i) as [p|] eqn:P; [|now rewrite Does].
          destruct (party_placed w C _ _ P) as (->%Nat.ltb_lt & _ & ?). destruct (works_for _); lia. }
        rewrite nodes_eq. cbn [sum]. rewrite Each, Nat.ltb_irrefl.
        rewrite (sum_le _ _ (fun i => match parties w i with Some p => robots p | None => 0 end));
          [destruct (parties w _); lia|]. intros i V%Nat.ltb_lt. now rewrite Each, V.
    Qed.

    Lemma epochs_keep_course t w : after_epochs algorithm given t w -> exists s s0 n r,
      mirrors w s /\ Watched s /\ t = spell * n + r /\ r < spell /\ Watched s0 /\ on_course W n s0 /\
        epochs steps r s0 s.
    Proof.
      induction 1 as [w (s & M & Watch)%reachable_is_mirrored
                     |t w more After (s & s0 & n & r & M & Watch & -> & Part & Watch0 & Course & Since) Epoch].
      - exists s, s, 0, 0. unfold spell. splits; eauto using first_course, mirrored_is_sized; easy || lia.
      - apply (epoch_serves _ _ _ _ (order given)) in Epoch as (full & <- & Everybody).
        destruct (turns_are_played full _ _ M Watch) as (s' & order' & M' & Watch' & Play & All).
        assert (Longer : epochs steps (r + 1) s0 s').
        { apply epochs_add. exists s. split; auto. exists s'. split; [|easy]. exists order'. split; auto.
          intros i Busy. apply All, Everybody, (parties_in_range w); [eauto using epochs_are_reachable|].
          pose proof (parties_perform _ _ M i). now destruct (parties w i). }
        destruct (Nat.eq_dec (r + 1) spell) as [Full|]; [|exists s', s0, n, (r + 1); splits; auto; lia].
        rewrite Full in Longer. exists s', s', (S n), 0. splits; try (easy || lia).
        eauto using spell_keeps_course, mirrored_is_sized.
    Qed.

    Lemma dispersed_in_time t w : after_epochs algorithm given t w -> 6 * 1051 * W <= t -> dispersed given w.
    Proof.
      intros (s & s0 & n & r & M & _ & -> & Part & _ & Course & Since)%epochs_keep_course Late.
      apply (no_party_means_dispersed _ _ M). intros i. pose proof (parties_perform _ _ M i) as Does.
      rewrite (over_stays _ _ _ Since) in Does by (apply (course_ends W n _ Course); unfold spell in *; lia).
      destruct (parties w i); auto. destruct Does as [_ E]. inversion E.
    Qed.
  End Bound.

  Lemma dispersed_after_epochs t w : after_epochs algorithm given t w ->
    13 * 1000 * k * max_degree given <= t -> dispersed given w.
  Proof.
    intros After Late. destruct (Nat.eq_dec (max_degree given) 0) as [No_edge|].
    - destruct (reachable_is_mirrored w (epochs_are_reachable _ _ After)) as (s & M & _).
      apply (no_party_means_dispersed _ _ M). intros i. destruct (parties w i) as [p|] eqn:P; auto.
      destruct (party_placed w (counted _ _ M) _ _ P) as (_ & [?%degree_le_max ?]%linked_spec & _). lia.
    - apply (dispersed_in_time (2 * max_degree given * k)) with t; [nia| |exact After|lia].
      intros w' Few. rewrite <- (Nat.mul_le_mono_l _ _ _ Few). unfold settled_count.
      rewrite <- sum_scale. apply sum_le. intros v ?%degree_le_max.
      unfold node_weight. cbn [scale given_scale]. destruct (occupant w' v), weighs_volume; lia.
  Qed.

  Lemma dispersed_by_volume t w : weighs_volume = true -> after_epochs algorithm given t w ->
    65 * 100 * (sum (order given) (deg given) + k) <= t -> dispersed given w.
  Proof.
    intros Volume After Late. apply (dispersed_in_time (sum (order given) (deg given) + k)) with t;
      [lia| |exact After|lia].
    intros w' <-. unfold settled_count. rewrite <- sum_add. apply sum_le. intros v _.
    unfold node_weight. cbn [scale given_scale]. rewrite Volume. destruct (occupant w' v); lia.
  Qed.
End Dispersion.
