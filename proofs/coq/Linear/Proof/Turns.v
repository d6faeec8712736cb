(** The real step is a turn of the abstract machine: some rules, up to a move, a wait or the party's end. *)

From Disperse.Linear.Proof Require Export Riding Exploring.

Section Turns.
  Context `{Arena}.

  (** A traversal that has come back to a node has another port to try. *)
  Definition has_room (f : Forest) task :=
    match task with Grower T _ x (Returning p) => S (slot (f T) x p) < fan x | _ => True end.

  Lemma never_stranded f task me e found : Ready f task -> embodies task me e -> fits f (spot task) found ->
    stranded me found = false.
  Proof.
    intros Now E F. unfold stranded. destruct (relies_on me) as [T|] eqn:R; auto.
    destruct (fits_present _ T _ _ (ready_disjoint _ _ Now) F) as (n & -> & S); [eauto using relied_on_present|].
    now rewrite (proj2 (shows_present _ _ _ _ S)), Nat.eqb_refl.
  Qed.

  Lemma step_realises by_volume f task me e found a b : Ready f task -> embodies task me e ->
    fits f (spot task) found ->
    has_room f task -> weight (linear by_volume) (on (spot task) e a b) = heft (spot task) ->
    realises (spot task) f task (step (linear by_volume) me found (on (spot task) e a b)).
  Proof.
    intros Now E F Room Weight. pose proof (never_stranded _ _ _ _ _ Now E F) as Inside.
    assert (There : forall T, relies_on me = Some T -> exists n, found = Some n /\ shows T (f T) (spot task) n).
    { intros T R. apply fits_present; eauto using relied_on_present, ready_disjoint. }
    assert (Prey : forall m b k ph, victim_label (toured (errand_of m b k) (mind m ph)) = prey m b) by now intros ? [].
    pose proof (ready_knows _ _ Now) as K.
    destruct E; cbn [spot] in *; try subst e;
      try (destruct (There _ eq_refl) as (n & -> & S); rewrite ?Prey in S; unfold step; rewrite Inside).
    - now apply depart_realises.
    - assert (L : p < fan x).
      { destruct K as ((<- & _) & _ & <- & _). apply member_bounds, tip_member; apply Now. }
      apply link_across in L. destruct found; [now apply forward_realises|now apply settle_realises].
    - now apply advance_realises.
    - now apply rejoin_realises.
    - now apply block_realises.
    - now apply scout_realises.
    - now apply go_down_realises.
    - apply peek_realises; auto. apply link_across, K.
    - now apply go_up_realises.
    - now apply come_home_realises.
    - now apply unpin_realises.
    - now apply hold_realises.
    - now apply withdraw_realises.
    - now apply rise_realises.
    - apply enter_realises; auto. destruct K as (_ & _ & _ & _ & _ & _ & _ & D & _).
      replace (doomed n) with true; [exact S|now destruct S].
    - now apply come_back_realises.
    - apply probe_realises; auto. apply link_across, K.
    - now apply collect_realises.
    - now apply sweep_realises.
    - now apply board_realises.
    - now apply ride_realises.
    - apply reach_realises; auto. apply link_across, K.
    - now apply retry_realises.
    - now apply release_realises.
  Qed.

  Definition stalled (s : State) i := tasks s i = Idle \/ held_up s (tasks s i).

  Inductive takes_turn (i : nat) : State -> State -> Prop :=
  | turn_stalls s : stalled s i -> takes_turn i s s
  | turn_moves s s' : acts i s true s' -> takes_turn i s s'
  | turn_thinks s s1 s' : acts i s false s1 -> takes_turn i s1 s' -> takes_turn i s s'.

  Lemma turn_keeps_invariant i s s' : takes_turn i s s' -> Invariant s -> Invariant s'.
  Proof. induction 1; eauto using acts_keeps_invariant. Qed.

  Lemma acts_spares_others i j s moves s' : acts i s moves s' -> j <> i -> tasks s' j = tasks s j.
  Proof. intros [] N. now apply update_other. Qed.

  Lemma turn_spares_others i j s s' : takes_turn i s s' -> j <> i -> tasks s' j = tasks s j.
  Proof.
    induction 1 as [| |? ? ? A _ IH]; intros N; [|eauto using acts_spares_others|rewrite IH];
      eauto using acts_spares_others.
  Qed.

  (** The task of a party after the reply [r] on the node [v]. *)
  Definition lands v r (f : Forest) task := match new_party r, action r with
    | 0, _ | _, Park => task = Idle
    | _, Move p => exists q, link v p (spot task) q /\ embodies task (new_leader r) (Some q)
    | _, Stay => spot task = v /\ held_up f task /\ forall e, embodies task (new_leader r) e
    end.

  Lemma realises_turn v f task r : realises v f task r -> forall s i, Invariant s -> forest s = f -> tasks s i = task ->
    spot task = v -> exists s', takes_turn i s s' /\ lands v r s' (tasks s' i) /\ fits s' v (new_node r) /\
      forall u found, u <> v -> fits f u found -> fits s' u found.
  Proof.
    induction 1 as [f task f' task' me n a b p q notes R L E F|f task f' me n a b act notes R End F
                   |f task me n a b notes Held E F|f task f' task' r R Busy _ IH];
      intros s i I <- <- Spot; try pose proof (acts_by i s _ _ _ R) as A;
      try pose proof (fun u found => rule_keeps_fit _ _ _ _ _ u found (all_ready s I i) R) as Local;
        try rewrite Spot in Local.
    - eexists. split; [apply turn_moves, A|]. cbn. rewrite update_same. eauto.
    - eexists. split; [eapply turn_thinks, turn_stalls; [exact A|left; apply update_same]|].
      cbn. rewrite update_same. splits; auto. destruct End; subst; [destruct a|]; reflexivity.
    - exists s. split; [apply turn_stalls; now right|]. cbn. auto.
    - destruct (IH (rule_keeps_ready _ _ _ _ _ (all_ready s I i) R) _ i (acts_keeps_invariant s I _ _ _ A))
        as (s' & ? & ? & ? & ?); [reflexivity|apply update_same| |exists s'; splits; eauto using turn_thinks].
      destruct (thinking_stays _ _ _ _ (all_know s I i) R); congruence.
  Qed.
End Turns.
