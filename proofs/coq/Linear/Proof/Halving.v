(** With at most [4 W / cap] crews, [128 cap] quiet spells leave at most [2 W / cap]. So all is over after
    a number of spells that is linear in [W], which bounds the ports of the occupied nodes. *)

From Disperse.Linear.Proof Require Export Ledger.

Section Halving.
  Context `{Scale}.
  Variable W : nat.

  Definition load (t : Tree) := over_present t (fun x => scale * heft x + 1).

  Record Sized (s : State) : Prop := {
    total_load : sum labels (fun T => load (s T)) <= W;
    total_parties : sum nodes (fun i => if works_for (tasks s i) then 1 else 0) <= W }.

  Lemma ports_le_load t : over_present t fan <= load t.
  Proof. apply over_members_le. intros x _. pose proof (fan_vs_heft x). destruct (lifted t x); lia. Qed.

  Lemma bulk_le_load t : Sound t -> untoured t -> bulk t <= load t.
  Proof.
    intros OK U. pose proof (shaped t OK) as Sh. unfold bulk. rewrite (mass_is_true t Sh), <- sum_scale, Nat.add_1_r.
    assert (There : forall x, lifted t x = false) by (intros x; pose proof (lifted_last t OK x); specialize (U x);
      destruct (lifted t x); lia).
    apply sum_lt with (tip t); [intros x _; rewrite There; destruct (member t x); lia|apply (member_bounds t Sh), Sh|].
    rewrite There, (tip_member t Sh). lia.
  Qed.

  Lemma living_load t : Sound t -> is_alive t = true -> 0 < bulk t <= load t.
  Proof.
    intros OK A. split; [unfold bulk; lia|]. apply bulk_le_load; auto. intros x. apply (alive_untouched t OK).
    unfold is_alive in A. now destruct (fate t).
  Qed.

  Section OneState.
    Variable s : State.
    Hypotheses (Watch : Watched s) (Size : Sized s).

    Lemma few_events : events_left s <= 27 * W /\ crews s <= W.
    Proof.
      destruct Size as [Trees Parties]. pose proof (fun T => living_load _ (all_sound s Watch T)) as Lives. split.
      - enough (events_left s <= 11 * sum labels (fun T => load (s T)) + 16 * sum nodes (fun i =>
          if works_for (tasks s i) then 1 else 0)) by lia.
        rewrite <- !sum_scale. apply Nat.add_le_mono; apply sum_le.
        + intros T _. specialize (Lives T). destruct (is_alive _); lia.
        + intros i _. pose proof (level_le s (tasks s i)). destruct (tasks s i); cbn [works_for]; auto.
      - rewrite <- Trees. apply sum_le. intros T _. specialize (Lives T).
        destruct (is_alive _), (0 <? staff s T); cbn; lia.
    Qed.

    Lemma opening_ledger cap : ledger cap 0 s <= 24 * (cap * crews s + W).
    Proof.
      unfold ledger, debts. rewrite (sum_zero nodes) by (intros; unfold owed; now destruct (in_small_crew _ _ _)).
      transitivity (24 * (cap * crews s + sum labels (fun T => load (s T)))); [|destruct Size; lia].
      unfold crews. rewrite <- (sum_scale _ cap), <- sum_add, <- !sum_scale, Nat.add_0_l, <- sum_add. apply sum_le.
      intros T _.
      pose proof (all_sound s Watch T) as OK. pose proof (living_load _ OK) as Lives.
      pose proof (fun D => left_to_do_le s T Watch _ D (ports_le_load _) (bulk_le_load _ OK)) as Doomed.
      unfold demolition, small_doomed, reserve, capped, is_alive in *.
      destruct (fate (s T)); [destruct (0 <? _)|specialize (Doomed eq_refl); destruct (_ <=? _)|]; cbn [andb]; lia.
    Qed.

    (** A crew is large, and there are few of those, or it has a party deep in debt. *)
    Lemma closing_ledger cap : 120 * cap * crews s <= debts cap (128 * cap) s + 120 * W.
    Proof.
      pose (due T i := if match works_for (tasks s i) with Some U => T =? U | None =>
        false end then owed cap (128 * cap) s (tasks s i) else 0).
      transitivity (sum labels (fun T => sum nodes (due T)) + 120 * sum labels (fun T => load (s T))).
      - unfold crews. rewrite <- !sum_scale, <- sum_add. apply sum_le. intros T _.
        pose proof (living_load _ (all_sound s Watch T)).
        destruct (is_alive (s T)) eqn:A, (Nat.ltb_spec 0 (staff s T)) as [Staffed|]; cbn [andb]; try lia.
        destruct (Nat.leb_spec (bulk (s T)) cap) as [Small|]; [|lia]. apply staff_spec in Staffed as [i Works]; auto.
        rewrite <- (sum_term nodes (due T) i) by (apply (busy_in_range s Watch); intros E; now rewrite E in Works).
        pose proof (earned_le s i T Watch Works). unfold due, owed, in_small_crew, small_alive.
        rewrite Works, Nat.eqb_refl, A, (proj2 (Nat.leb_le _ _) Small). cbn [andb]. lia.
      - apply Nat.add_le_mono; [|destruct Size; lia]. rewrite sum_swap. apply sum_le. intros i _. unfold due.
        destruct (works_for (tasks s i)) as [U|] eqn:Works; [|rewrite sum_zero; auto; lia].
        rewrite (sum_pick labels (fun _ => owed cap (128 * cap) s (tasks s i))); auto.
        intros Out%(only_labels s Watch). now apply (employer_is_there s Watch) in Works.
    Qed.
  End OneState.

  Definition over (s : State) := forall i, tasks s i = Idle.

  (** [n] spells have passed, each with an event or counted in [q] for this or a smaller [cap]. *)
  Definition on_course n (s : State) := over s \/ exists cap q,
    cap <= 4 * W /\ q < 128 * cap /\ ledger cap q s <= 120 * W /\ n + events_left s + 128 <= 27 * W + 128 * cap + q.

  Lemma take_course n cap s : Watched s -> Sized s -> 0 < cap -> cap * crews s <= 4 * W ->
    n + events_left s + 128 <= 27 * W + 128 * cap -> on_course n s.
  Proof.
    intros Watch Size Positive Few Early. pose proof (opening_ledger s Watch Size cap).
    destruct (crews s) eqn:Crews; [left; exact (no_crew_no_party s Watch Crews)|right]. exists cap, 0. splits; nia.
  Qed.

  Lemma first_course s : Watched s -> Sized s -> on_course 0 s.
  Proof. intros Watch Size. destruct (few_events s Watch Size). apply take_course with 1; auto; lia. Qed.

  Lemma over_stays n s s' : epochs steps n s s' -> over s -> over s'.
  Proof.
    apply epochs_keep. intros i a b [_ _ _ [[-> _]|[moves R]]] Over; auto. rewrite Over in R. inversion R.
  Qed.

  Lemma spell_keeps_course n s s' : epochs steps spell s s' -> Watched s -> Watched s' -> Sized s' -> on_course n s ->
    on_course (S n) s'.
  Proof.
    intros Spell Watch Watch' Size [Over|(cap & q & Small & Going & Low & Early)]; [left; eauto using over_stays|].
    destruct (epochs_are_quiet_or_eventful _ _ _ Spell) as [Event|[? Quiet]].
    - right. exists cap, q. splits; try lia. revert Low.
      apply (epochs_keep steps (fun s => ledger cap q s <= _)) with (2 := Spell).
      intros i a b ?%(ledger_step cap q). lia.
    - pose proof (ledger_spell cap q _ _ Quiet Watch) as Still.
      destruct (Nat.eq_dec (S q) (128 * cap)) as [Full|]; [|right; exists cap, (S q); lia].
      pose proof (closing_ledger s' Watch' Size cap). rewrite Full in Still. unfold ledger at 1 in Still.
      apply take_course with (2 * cap); auto; lia.
  Qed.

  Lemma course_ends n s : on_course n s -> 1051 * W <= n -> over s.
  Proof. intros [|(cap & q & ?)] Late; auto. lia. Qed.
End Halving.
