(** A trip takes no longer than the smaller of the two trees is large. *)

From Disperse.Linear.Proof Require Export Following.

Section Trips.
  Context `{Scale}.

  Definition on_trip task := match task with
    | Explorer _ (Holding _ _ | Withdrawing _ _) => None
    | Explorer m _ => Some m
    | _ => None
    end.

  Definition trip_limit (h : Shape) m := Nat.min (scale * own_size m + 1) (bulk h).

  (** How far the trip has come. *)
  Definition trip_done (f : Forest) task := match task with
    | Explorer m (Descending _ | Peeking _ _) => followed (f (host m)) task
    | Explorer m (Ascending x _) =>
      2 * trip_limit (f (host m)) m + 2 + (S (trip_limit (f (host m)) m) - rank_at (f (host m)) x)
    | Explorer m (Homing _ | Unpinning) => 3 * trip_limit (f (host m)) m + 3
    | _ => 0
    end.

  Lemma followed_le s i T : Watched s -> follows (tasks s i) = Some T ->
    followed (s T) (tasks s i) <= 2 * Nat.min (S (horizon (s T) (tasks s i))) (age (s T)) /\ age (s T) <= bulk (s T).
  Proof.
    intros W F. pose proof (shaped _ (all_sound s W T)) as Sh. pose proof (all_clocked s W T) as C.
    pose proof (moment_bounds _ Sh C _ (heading_member _ _ _ (all_ready s W i) F)). pose proof (age_le_bulk _ Sh C).
    unfold followed, reached. lia.
  Qed.

  Lemma descent_le s i m : Watched s -> role (tasks s i) = Descends m ->
    followed (s (host m)) (tasks s i) <= 2 * trip_limit (s (host m)) m + 2.
  Proof.
    intros W Role. destruct (followed_le s i (host m) W) as [L ?]; [unfold follows; now rewrite Role|].
    unfold horizon in L. rewrite Role in L. unfold trip_limit. lia.
  Qed.

  Lemma trip_done_le s i m : Watched s -> on_trip (tasks s i) = Some m ->
    trip_done s (tasks s i) <= 6 * trip_limit (s (host m)) m.
  Proof.
    intros W. pose proof (descent_le s i m W) as Descent.
    assert (0 < trip_limit (s (host m)) m) by (unfold trip_limit, bulk; lia).
    destruct (tasks s i) as [| |? []| |]; intros [= ->]; cbn [trip_done]; try specialize (Descent eq_refl); lia.
  Qed.

  Lemma ascent_gains f m x found z p q : Ready f (Explorer m (Ascending x found)) ->
    remembers f (Explorer m (Ascending x found)) ->
    edge (f (host m)) z p x q -> junc m <> x ->
    trip_done f (Explorer m (Ascending x found)) < trip_done f (Explorer m (Ascending z found)).
  Proof.
    intros [OK _ _ _] Memory E N. pose proof (shaped _ (OK (host m))) as Sh.
    pose proof (scaled_le _ _ (shallow_parent _ _ _ _ _ _ Memory E N)). pose proof (rank_grows _ Sh _ _ _ _ E).
    pose proof (member_bounds _ Sh z (proj1 E)). pose proof (scaled_le (rank_at (f (host m)) z) (mass (f (host m)))).
    cbn. unfold trip_limit, bulk. lia.
  Qed.

  Lemma trip_goes_on j i s s' m : steps j s s' -> on_trip (tasks s i) = Some m -> on_trip (tasks s' i) <> None ->
    on_trip (tasks s' i) = Some m /\ trip_done s (tasks s i) <= trip_done s' (tasks s' i) /\
    (j = i -> role (tasks s i) = Ascends m -> role (tasks s' i) = Ascends m ->
      trip_done s (tasks s i) < trip_done s' (tasks s' i)).
  Proof.
    intros Step Trip Trip'. pose proof (followed_grows j i s s' (host m) Step) as Follows.
    pose proof (before _ _ _ Step) as W.
    pose proof (all_ready s W i) as Now. destruct (Nat.eq_dec j i) as [->|Other].
    - pose proof (descent_le s i m W) as Descent. pose proof (all_remember s W i) as Memory.
      destruct (actor _ _ _ Step) as [[-> [E|Held]]|[moves R]];
        [now rewrite E in Trip|now destruct (tasks s i) as [| |? []| |]|].
      clear Step W. revert R Follows. generalize (forest s'). intros f' R.
      destruct R; try discriminate Trip; try (now destruct Trip'); inv Trip;
        intros Follows; try specialize (Follows eq_refl eq_refl); try specialize (Descent eq_refl);
        try pose proof (ascent_gains _ _ _ _ _ _ _ Now Memory ltac:(eassumption) ltac:(assumption));
        cbn [trip_done role] in *; splits; try easy; lia.
    - rewrite (bystander _ _ _ Step) in * by auto. splits; [auto| |easy].
      pose proof (bulk_grows _ _ _ (host m) Step). destruct (step_becomes _ _ _ (host m) Step) as [[[_ X] _ _ _] _ _ _].
      destruct (tasks s i) as [| |? []| |]; inv Trip; cbn [trip_done]; auto; unfold trip_limit; try lia.
      destruct Now as [_ _ (_ & _ & _ & [_ [_ (_ & _ & ->)%X]%above_members] & _) _]. lia.
  Qed.

  Lemma trip_gains s s' i m : epochs quiet spell s s' -> Watched s -> on_trip (tasks s i) = Some m ->
    on_trip (tasks s' i) = Some m /\ trip_done s (tasks s i) < trip_done s' (tasks s' i).
  Proof.
    intros Spell W Trip. pose proof (proj1 (proj2 (quiet_epochs_keep _ _ _ Spell W)) i) as Role'.
    assert (Ascent : forall task, role task = Ascends m -> on_trip task = Some m)
      by (intros [|? ? ? []|? []|? ? ? ? []|] [= ->]; auto).
    assert (role (tasks s i) = Descends m \/ role (tasks s i) = Ascends m) as [Role|Role].
    { pose proof (nobody_is_urgent _ _ _ i Spell) as Calm. destruct (tasks s i) as [| |? []| |]; inv Trip; cbn in *;
        tauto. }
    - assert (Descent : forall (f : Forest) task, role task = Descends m ->
        on_trip task = Some m /\ trip_done f task = followed (f (host m)) task)
          by (intros f [|? ? ? []|? []|? ? ? ? []|] [= ->]; auto).
      rewrite Role in Role'. destruct (Descent s _ Role) as [_ ->], (Descent s' _ Role') as [-> ->]. split; auto.
      apply follower_gains; auto. unfold follows. now rewrite Role.
    - split; [apply Ascent; congruence|].
      edestruct (helpful quiet (fun s => role (tasks s i) = Ascends m) (fun s =>
        Z.of_nat (trip_done s (tasks s i))) (fun _ => 1) i)
        with (3 := Spell) as (_ & ? & ?); auto; [now intros ? ? E; rewrite E in *| |unfold spell in *; lia].
      intros j a b Q Before. pose proof (same_role i _ _ _ Q) as After. rewrite Before in After.
      destruct (trip_goes_on j i a b m Q) as (_ & ? & Own); [auto|now rewrite (Ascent _ After)|].
      unfold one_if. splits; auto; [lia|]. goal_cases; [specialize (Own eq_refl Before After)|]; lia.
  Qed.
End Trips.
