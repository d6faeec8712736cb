(** What a party that works for a living tree has to show for its time. It is little while the tree is small,
    grows in every quiet spell unless the party is a collector, and is lost only by dooming a tree. *)

From Disperse.Linear.Proof Require Export Crews.

Section Earnings.
  Context `{Scale}.
  Variable cap : nat.

  Definition earned (f : Forest) task := match task with
    | Grower T _ _ _ => 2 * age (f T)
    | Explorer m _ | Collector m true _ _ _ => 2 * age (f (own m)) + trip_done f task
    | Rider T _ _ _ => followed (f T) task
    | _ => 0
    end.

  Definition small_alive (t : Tree) := is_alive t && (bulk t <=? cap).
  Definition in_small_crew (f : Forest) task := match works_for task with Some T => small_alive (f T) | None =>
    false end.

  Lemma small_alive_spec t : small_alive t = true <-> fate t = Alive /\ bulk t <= cap.
  Proof. unfold small_alive, is_alive. rewrite andb_true_iff, Nat.leb_le. destruct (fate t); intuition congruence. Qed.

  Lemma small_alive_before j s s' T : steps j s s' -> small_alive (s' T) = true -> small_alive (s T) = true.
  Proof.
    intros Step. rewrite !small_alive_spec. pose proof (bulk_grows _ _ _ T Step).
    destruct (step_fates _ _ _ T Step); intuition (congruence || lia).
  Qed.

  Lemma earned_le s i T : Watched s -> works_for (tasks s i) = Some T -> earned s (tasks s i) <= 8 * bulk (s T).
  Proof.
    intros W. pose proof (age_le_bulk _ (shaped _ (all_sound s W T)) (all_clocked s W T)).
    pose proof (fun m => trip_done_le s i m W) as Trip. pose proof (followed_le s i T W) as Ride.
    pose proof (all_know s W i) as K.
    destruct (tasks s i) as [| |m stage|m [] ? ? ?|]; intros [= <-]; cbn [earned trip_done heir] in *; try lia.
    - assert (Mass : mass (s (own m)) = own_size m) by (destruct stage; apply K).
      specialize (Trip m). unfold trip_limit, bulk in *. rewrite Mass in *.
      destruct stage; try specialize (Trip eq_refl); lia.
    - specialize (Ride eq_refl). lia.
  Qed.

  Lemma own_step_keeps_earnings i s s' : steps i s s' -> in_small_crew s' (tasks s' i) = true ->
    in_small_crew s (tasks s i) = true /\
      earned s (tasks s i) <= earned s' (tasks s' i) + 8 * cost cap s (tasks s i) (tasks s' i).
  Proof.
    intros Step. pose proof (before _ _ _ Step) as W. destruct (actor _ _ _ Step) as [[-> _]|[moves R]];
      [split; auto; lia|].
    unfold in_small_crew. destruct (works_for (tasks s' i)) as [M|] eqn:Works; [|easy].
    intros Small%(small_alive_before _ _ _ _ Step). pose proof (proj1 (small_alive_spec _) Small) as [Lives Light].
    pose proof (age_grows _ _ _ M Step) as Age. pose proof (followed_grows i i _ _ M Step) as Rides.
    pose proof (followed_le s i M W) as Ridden. pose proof (fun m => trip_goes_on i i _ _ m Step) as Trips.
    pose proof (fun m => trip_done_le s i m W) as Tripped. pose proof (fun T => earned_le s i T W) as Earned.
    pose proof (all_ready s W i) as [OK _ K C]. clear Step. revert R Age Rides Trips. generalize (forest s').
    intros f' R.
    examine R K C; try discriminate Works; try destruct b; injection Works as <-; intros Age Rides Trips;
      try specialize (Rides eq_refl eq_refl); try specialize (Ridden eq_refl);
      try specialize (Trips _ eq_refl ltac:(discriminate)); cbn [works_for gives_to heir prey earned own] in *;
      try solve [split; [exact Small|first [lia|cbn [trip_done]; lia]]].
    - pose proof (alive_unlocked _ (OK _) Lives). congruence.
    - easy.
    - assert (bulk (s (own m)) <= bulk (s (host m))) by (apply precedes_bulk; unfold precedes, awaits_return in *;
        cbn in *; intuition congruence).
      note_alive OK. specialize (Earned _ eq_refl). rewrite small_alive_spec. unfold cost, capped.
      cbn [dooms takes prey]. splits; auto; lia.
    - split; auto. specialize (Tripped _ eq_refl). unfold cost, capped. cbn [dooms takes].
      enough (trip_limit (s (host m)) m <= bulk (s (own m))) by (unfold trip_limit in *; lia).
      unfold awaits_return, trip_limit, bulk in *. replace (own_size m) with (mass (s (own m))) by tauto. lia.
  Qed.

  Lemma bystander_keeps_earnings j i s s' : steps j s s' -> i <> j -> in_small_crew s' (tasks s' i) = true ->
    in_small_crew s (tasks s i) = true /\ earned s (tasks s i) <= earned s' (tasks s' i).
  Proof.
    intros Step Other. pose proof (fun T => age_grows _ _ _ T Step) as Age.
    pose proof (fun T => followed_grows j i _ _ T Step) as Rides.
    pose proof (fun m => trip_goes_on j i _ _ m Step) as Trips. rewrite (bystander _ _ _ Step i Other) in *.
    unfold in_small_crew.
    split; [destruct (works_for _); eauto using small_alive_before|].
    destruct (tasks s i) as [|T ? ? ?|m stage|m [] ? ? ?|]; cbn [earned]; auto; [specialize (Age T); lia|..];
      specialize (Age (own m)).
    - destruct stage; try specialize (Trips _ eq_refl ltac:(discriminate)); cbn [trip_done] in *; lia.
    - cbn [trip_done]. lia.
  Qed.

  Lemma spell_pays s s' i : epochs quiet spell s s' -> Watched s -> in_small_crew s' (tasks s' i) = true ->
    in_small_crew s (tasks s i) = true /\
      earned s (tasks s i) + (if takes (tasks s i) then 0 else 1) <= earned s' (tasks s' i).
  Proof.
    intros Spell W Small.
    assert ((forall T, age (s T) <= age (s' T)) /\ (in_small_crew s' (tasks s' i) = true ->
      in_small_crew s (tasks s i) = true /\ earned s (tasks s i) <= earned s' (tasks s' i))) as [Age [Before Kept]];
        auto.
    { pattern s'. apply (epochs_keep quiet) with (2 := Spell); auto. intros j a b Q [Age IH].
      split; [intros T; rewrite Age; apply (age_grows _ _ _ _ Q)|]. destruct (Nat.eq_dec i j) as [<-|Other].
      - intros [[]%IH L]%(own_step_keeps_earnings _ _ _ Q). unfold cost, dooms in L.
        rewrite (proj1 (role_tells _ _ (own_role _ _ _ Q))) in L. split; auto. destruct (takes _); lia.
      - intros [[]%IH ?]%(bystander_keeps_earnings _ _ _ _ Q Other). split; auto. lia. }
    split; auto. destruct (takes (tasks s i)) eqn:Takes; [lia|].
    pose proof (proj1 (proj2 (quiet_epochs_keep _ _ _ Spell W)) i) as Role.
    pose proof (nobody_is_urgent _ _ _ i Spell) as Calm.
    pose proof (fun T => grower_ages _ _ i T Spell) as Grown.
    pose proof (fun T => follower_gains _ _ i T Spell W) as Ridden.
    pose proof (fun m => trip_gains _ _ i m Spell W) as Trip. destruct (tasks s i) as [|T k x stage|m stage| |T ? ? ?];
      try easy.
    - assert (E : role (Grower T k x stage) = Grows T) by (destruct stage; cbn in *; tauto). rewrite E in Role.
      apply Grown in E.
      destruct (tasks s' i) as [|? ? ? []|? []|? ? ? ? []|]; inv Role; cbn; lia.
    - destruct (Trip m) as [Trip' ?]; [now destruct stage|]. specialize (Age (own m)).
      destruct (tasks s' i) as [| |m' stage'| |]; try easy.
      replace m' with m in * by (destruct stage'; cbn in Trip'; congruence). cbn [earned]. lia.
    - specialize (Ridden T eq_refl). destruct (tasks s' i) as [|? ? ? []|? []|? ? ? ? []|]; inv Role. cbn [earned]. lia.
  Qed.
End Earnings.
