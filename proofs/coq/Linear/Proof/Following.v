(** In quiet epochs a growing tree ages, and whoever follows a tree's pointers gains on it. *)

From Disperse.Linear.Proof Require Export Events.

Section Following.
  Context `{Scale}.

  (** The number of quiet epochs in which everybody gets somewhere. *)
  Definition spell := 6.

  Lemma age_grows i s s' T : steps i s s' -> age (s T) <= age (s' T).
  Proof. intros Step. apply (step_becomes _ _ _ T Step). Qed.

  Lemma grower_ages s s' i T : epochs quiet spell s s' -> role (tasks s i) = Grows T -> age (s T) < age (s' T).
  Proof.
    intros Spell Role.
    pose (fuel task := match task with Grower _ _ _ Departing => 3 | Grower _ _ _ (Trying _) => 2 | _ => 1 end).
    assert (Range : forall task, 1 <= fuel task <= 3) by (intros [|? ? ? []| | |]; cbn; lia).
    edestruct (helpful quiet (fun s => role (tasks s i) = Grows T) (fun s => Z.of_nat (age (s T))) (fun s =>
      fuel (tasks s i)) i)
      with (3 := Spell) as (_ & ? & ?); auto; [now intros ? ? E; rewrite E in *| |].
    2: { pose proof (Range (tasks s i)). pose proof (Range (tasks s' i)). unfold spell in *. lia. }
    clear Spell Role s s'. intros j s s' Q Role. pose proof (age_grows _ _ _ T Q).
    pose proof (same_role i _ _ _ Q) as Role'.
    splits; [congruence|lia|]. unfold one_if. goal_cases; [|rewrite (bystander _ _ _ Q) by auto; lia].
    destruct (actor _ _ _ Q) as [[_ [E|Held]]|[moves R]];
      [now rewrite E in Role|now destruct (tasks s i) as [| |? []|? ? ? ? []|]|].
    destruct R; try discriminate Role; try discriminate Role'; inv Role; rewrite ?update_same; cbn; lia.
  Qed.

  Lemma open_tree_ages s s' T : epochs quiet spell s s' -> Watched s -> head_of (s T) = Open -> age (s T) < age (s' T).
  Proof.
    intros Spell W Growing. destruct (keeper_exists s W T) as [i Keeps]; [congruence|].
    apply (grower_ages _ _ i _ Spell).
    pose proof (all_know s W i) as K. pose proof (nobody_is_urgent _ _ _ i Spell) as Calm.
    pose proof (taken _ _ (all_covered s W i) T) as Doomed. pose proof (open_alive _ (all_sound s W T) Growing).
    destruct (tasks s i) as [|? ? ? []|m []|m [] ? ? ?|]; inv Keeps; cbn in *; try tauto; unfold awaits_return in K;
      unpack;
      try congruence.
    specialize (Doomed eq_refl). congruence.
  Qed.

  (** * Followers *)

  Definition follows task := match role task with Descends m => Some (host m) | Rides T => Some T | _ => None end.

  (** The node from which the party will next set out, and how many rules it needs before that. *)
  Definition heading (t : Shape) task := match task with
    | Explorer _ (Peeking x p) | Rider _ _ x (Reaching p _) => beyond t x p
    | Rider _ _ _ (Fetching _ x) | Explorer _ (Descending x) | Rider _ _ x _ => x
    | _ => 0
    end.

  Definition lag task := match task with
    | Rider _ _ _ (Reaching _ _) => 2
    | Explorer _ (Peeking _ _) | Rider _ _ _ (Missed | Fetching _ _) => 1
    | _ => 0
    end.

  (** The party follows no pointer that was set later. *)
  Definition horizon (t : Shape) task := match role task with Descends m => scale * own_size m + 1 | _ => age t end.

  Definition reached (t : Shape) task := Nat.min (moment t (heading t task)) (S (horizon t task)).

  (** A follower that has caught up with a growing tree is credited with the tree's growth. *)
  Definition followed (t : Shape) task := reached t task + Nat.min (age t) (S (horizon t task)).

  Lemma heading_cases f task T : Ready f task -> follows task = Some T -> exists x, member (f T) x = true /\
    ((forall t, heading t task = x) \/ exists p, p < fan x /\ forall t, heading t task = beyond t x p).
  Proof.
    intros [OK _ K C]. pose proof (own_pins _ _ C) as Pins.
    destruct task as [|? ? ? []|m []|? ? ? ? []|U ? x [| | |p y]]; intros [= <-]; cbn in K, Pins; unfold sheltered in K;
      unpack;
      try exists y; try exists x; (split; [|cbn; eauto]);
      solve [now apply pinned_present|eapply proj2, above_members; eassumption].
  Qed.

  Lemma heading_member f task T : Ready f task -> follows task = Some T -> member (f T) (heading (f T) task) = true.
  Proof.
    intros Now F. destruct (heading_cases _ _ _ Now F) as (x & M & [->|(p & P & ->)]); auto.
    apply beyond_member; auto. apply Now.
  Qed.

  Lemma follower_rule f task moves f' task' T : Ready f task -> Clocked (f T) -> rule f task moves f' task' ->
    follows task = Some T -> role task' = role task -> shape (f' T) = shape (f T) /\
    let t := f T in let x := heading t task in
    (heading t task' = x /\ lag task' < lag task \/
     heading t task' = beyond t x (next_at t x) /\ head_at t x = Open /\ set_at t x <= horizon t task).
  Proof.
    intros Now Clock R F Role. pose proof (heading_member _ _ _ Now F) as M.
    pose proof (set_bounds _ Clock _ M) as Early.
    destruct Now as [OK _ K C].
    assert (Small : forall m x, verdict (f (host m)) m x = None ->
      scale * stamp_at (f (host m)) x <= scale * own_size m).
    { intros m x [_ V]%verdict_none. apply scaled_le. unfold smaller in V. lia. }
    examine R K C; try discriminate F; try discriminate Role; try (destruct b; discriminate); inv F;
      rewrite ?update_same; (split; [reflexivity|]); cbn [heading lag horizon role] in *; cbv zeta.
    - right. specialize (Small m x ltac:(assumption)). splits; auto; lia.
    - right. specialize (Small m x ltac:(assumption)). splits; auto; [symmetry; eauto using beyond_edge|lia].
    - left. split; auto. symmetry. eauto using beyond_edge.
    - left. rewrite beyond_nothing; auto. eapply proj2, above_members; eassumption.
    - right. splits; auto; lia.
    - left. split; auto. symmetry. eauto using beyond_edge.
    - left. rewrite beyond_nothing; auto;
        [now apply pinned_present|now destruct (same_port_spec (uplink (f T) x) (Some p))].
    - auto.
    - auto.
  Qed.

  (** The next step from there is an event. *)
  Definition arrived (t : Tree) task :=
    (horizon t task <? set_at t (heading t task)) || match head_at t (heading t task) with Open => false | _ =>
      true end.

  Definition follower_fuel (t : Tree) task := lag task + if arrived t task then 1 else 4.

  (** The tree's party does not disturb the follower. *)
  Definition undisturbed (t : Tree) task := head_of t <> Open \/ horizon t task < age t.

  Lemma follower_steps i s s' T : steps i s s' -> follows (tasks s i) = Some T ->
    role (tasks s' i) = role (tasks s i) ->
    reached (s T) (tasks s i) <= reached (s' T) (tasks s' i) /\
    (head_of (s' T) = head_of (s T) -> undisturbed (s T) (tasks s i) ->
      reached (s' T) (tasks s' i) = reached (s T) (tasks s i) ->
     follower_fuel (s' T) (tasks s' i) < follower_fuel (s T) (tasks s i)).
  Proof.
    intros [W _ _ [[_ [E|Held]]|[moves R]]] F Role;
      [now rewrite E in F|now destruct (tasks s i) as [| |? []|? ? ? ? []|]|].
    pose proof (all_ready s W i) as Now. pose proof (heading_member _ _ _ Now F) as M.
    destruct (follower_rule _ _ _ _ _ T Now (all_clocked s W T) R F Role) as [Same Step].
    assert (Horizon : horizon (s T) (tasks s' i) = horizon (s T) (tasks s i)) by (unfold horizon; now rewrite Role).
    assert (Lag : lag (tasks s' i) <= 2) by (destruct (tasks s' i) as [| |? []| |? ? ? []]; cbn; lia).
    unfold follower_fuel, arrived, undisturbed, reached, head_at in *. rewrite Same, Horizon. cbv zeta in Step.
    destruct Step as [[-> ?]|(-> & Goes & Early)]; [split; auto; intros -> _ _; lia|].
    destruct (pointers_lead_forward _ (shaped _ (all_sound s W T)) (all_clocked s W T) _ M) as [Kind Forward].
    split; [lia|]. intros -> Calm Flat. rewrite Goes, (proj2 (Nat.ltb_ge _ _) Early).
    set (x := heading _ _) in *. set (y := beyond _ _ _) in *.
    destruct (Nat.ltb_spec (horizon (s T) (tasks s i)) (set_at (s T) y)); [cbn; lia|].
    destruct Calm as [Halted|]; [|lia]. destruct (Nat.eqb_spec x (tip (s T))); [easy|].
    destruct (Nat.eqb_spec y (tip (s T))); [|lia]. destruct (head_of (s T)); cbn; easy || lia.
  Qed.

  Lemma follower_stands j i s s' T : steps j s s' -> follows (tasks s i) = Some T ->
    reached (s T) (tasks s i) <= reached (s' T) (tasks s i) /\
    (head_of (s' T) = head_of (s T) -> undisturbed (s T) (tasks s i) ->
     undisturbed (s' T) (tasks s i) /\ follower_fuel (s' T) (tasks s i) <= follower_fuel (s T) (tasks s i)).
  Proof.
    intros Step F. destruct (step_becomes _ _ _ T Step) as [Ages Static _ _]. destruct Step as [W W' _ _].
    pose proof (all_ready s W i) as Now. pose proof (heading_member _ _ _ Now F) as M. set (task := tasks s i) in *.
    pose proof (shaped _ (all_sound s W T)) as Sh. pose proof (shaped _ (all_sound s' W' T)) as Sh'.
    pose proof (all_clocked s W T) as C. pose proof (all_clocked s' W' T) as C'. pose proof (ages_forward _ _ Ages).
    assert (set_at (s T) (heading (s T) task) <= set_at (s' T) (heading (s' T) task) /\
            moment (s T) (heading (s T) task) <= moment (s' T) (heading (s' T) task)) as [].
    { pose proof (moment_ages _ _ _ Sh C Sh' C' Ages M). pose proof (moment_bounds _ Sh C _ M).
      destruct (heading_cases _ _ _ Now F) as (x & X & [E|(p & _ & E)]); rewrite !E in *; auto.
      destruct (beyond_ages _ _ x p Ages X) as [->|[?%(moment_bounds _ Sh' C') ?]]; lia. }
    assert (Horizon : horizon (s' T) task = horizon (s T) task \/ horizon (s T) task = age (s T) /\
      horizon (s' T) task = age (s' T))
      by (unfold horizon; destruct (role task); auto).
    split; [unfold reached; lia|]. unfold undisturbed, follower_fuel, arrived, head_at. intros -> Calm.
    destruct (head_of (s T)); [|rewrite Static by easy; auto..]. destruct Calm; [easy|]. split; [lia|].
    destruct (Nat.ltb_spec (horizon (s T) task) (set_at (s T) (heading (s T) task))),
      (Nat.ltb_spec (horizon (s' T) task) (set_at (s' T) (heading (s' T) task))); goal_cases; cbn; lia.
  Qed.

  Lemma reached_grows j i s s' T : steps j s s' -> follows (tasks s i) = Some T ->
    role (tasks s' i) = role (tasks s i) ->
    reached (s T) (tasks s i) <= reached (s' T) (tasks s' i).
  Proof.
    intros Step F Role. destruct (Nat.eq_dec i j) as [->|]; [now apply follower_steps|].
    rewrite (bystander _ _ _ Step) by auto. now apply (follower_stands j).
  Qed.

  Lemma horizon_grows (t t' : Shape) task task' : role task' = role task -> age t <= age t' ->
    horizon t task <= horizon t' task'.
  Proof. unfold horizon. intros ->. now destruct (role task). Qed.

  Lemma followed_grows j i s s' T : steps j s s' -> follows (tasks s i) = Some T ->
    role (tasks s' i) = role (tasks s i) ->
    followed (s T) (tasks s i) <= followed (s' T) (tasks s' i).
  Proof.
    intros Step F Role. pose proof (reached_grows _ _ _ _ _ Step F Role). pose proof (age_grows _ _ _ T Step) as Age.
    pose proof (horizon_grows _ _ _ _ Role Age). unfold followed. lia.
  Qed.

  Lemma follower_gains s s' i T : epochs quiet spell s s' -> Watched s -> follows (tasks s i) = Some T ->
    followed (s T) (tasks s i) < followed (s' T) (tasks s' i).
  Proof.
    intros Spell W F.
    assert (role (tasks s' i) = role (tasks s i) /\ age (s T) <= age (s' T) /\
            reached (s T) (tasks s i) <= reached (s' T) (tasks s' i)) as (Role & Age & ?).
    { pattern s'. apply (epochs_keep quiet) with (2 := Spell); auto. intros j a b Q (Role & ? & ?).
      pose proof (same_role i _ _ _ Q) as Next. pose proof (age_grows _ _ _ T Q).
      pose proof (reached_grows j i a b T Q ltac:(unfold follows; now rewrite Role) Next). splits; congruence || lia. }
    pose proof (horizon_grows _ _ _ _ Role Age). unfold followed.
    assert (undisturbed (s T) (tasks s i) \/ head_of (s T) = Open /\ age (s T) <= horizon (s T) (tasks s i))
      as [Calm|[Growing Near]].
    { unfold undisturbed. destruct (head_of (s T)), (le_lt_dec (age (s T)) (horizon (s T) (tasks s i))); auto;
        now do 2 left. }
    - assert (Range : forall t task, 1 <= follower_fuel t task <= 6).
      { intros t task. unfold follower_fuel. destruct (arrived _ _), task as [| |? []| |? ? ? []]; cbn; lia. }
      edestruct (helpful quiet (fun s => follows (tasks s i) = Some T /\ undisturbed (s T) (tasks s i))
        (fun s => Z.of_nat (reached (s T) (tasks s i))) (fun s => follower_fuel (s T) (tasks s i)) i)
        with (3 := Spell) as (_ & ? & ?); auto; [now intros ? [] E; rewrite E in *| |].
      2: { pose proof (Range (s T) (tasks s i)). pose proof (Range (s' T) (tasks s' i)). unfold spell in *. lia. }
      clear. intros j s s' Q [F Calm]. pose proof (same_role i _ _ _ Q) as Role.
      pose proof (proj1 (same_status _ _ _ Q T)) as Head.
      pose proof (reached_grows _ _ _ _ _ Q F Role).
      destruct (proj2 (follower_stands _ _ _ _ _ Q F) Head Calm) as [Calm' ?].
      splits; [unfold follows; now rewrite Role|unfold undisturbed, horizon; now rewrite Role|lia|].
      unfold one_if. goal_cases; [|rewrite (bystander _ _ _ Q) by auto; lia].
      pose proof (proj2 (follower_steps _ _ _ _ Q F Role) Head Calm). lia.
    - pose proof (open_tree_ages _ _ _ Spell W Growing). lia.
  Qed.
End Following.
