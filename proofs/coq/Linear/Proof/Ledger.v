(** After [q] quiet spells, each party of a small crew owes [q] less what it has earned. The ledger adds these
    debts, what is left to do in small doomed trees, and the reserve. It never rises. *)

From Disperse.Linear.Proof Require Export Earnings.

Section Ledger.
  Context `{Scale}.
  Variable cap : nat.

  Definition owed q (f : Forest) task := if in_small_crew cap f task then q - earned f task else 0.
  Definition debts q (s : State) := sum nodes (fun i => owed q s (tasks s i)).

  Definition small_doomed (t : Tree) := match fate t with Taken => bulk t <=? cap | _ => false end.
  Definition demolition (s : State) V := if small_doomed (s V) then left_to_do s V else 0.

  Definition ledger q s := debts q s + sum labels (demolition s) + 24 * sum labels (reserve cap s).

  Lemma debts_step q i s s' : steps i s s' -> debts q s' <= debts q s + 8 * cost cap s (tasks s i) (tasks s' i).
  Proof.
    intros Step. rewrite <- (Nat.add_0_r (debts q s')). apply (step_in_sum i s s' (owed q s) (owed q s')); auto;
      unfold owed.
    - intros j Other. pose proof (bystander_keeps_earnings cap _ _ _ _ Step Other) as Keeps.
      rewrite (bystander _ _ _ Step j Other) in Keeps.
      destruct (in_small_crew cap s' _); [destruct Keeps as [-> ?]; auto|]; lia.
    - pose proof (own_step_keeps_earnings cap _ _ _ Step) as Keeps.
      destruct (in_small_crew cap s' _); [destruct Keeps as [-> ?]; auto|]; lia.
  Qed.

  Lemma demolition_step i s s' : steps i s s' ->
    sum labels (demolition s') <= sum labels (demolition s) + 16 * cost cap s (tasks s i) (tasks s' i).
  Proof.
    intros Step. pose proof (fun T => step_fates _ _ _ T Step) as Fates. pose proof (after _ _ _ Step) as W'.
    assert (Old : forall V, dooms (tasks s i) (tasks s' i) <> Some V -> demolition s' V <= demolition s V).
    { intros V N. unfold demolition, small_doomed. destruct (Fates V) as [[]|[_ [->|[_ ->]]]]; [easy| |lia].
      destruct (fate (s V)) eqn:Doomed; auto. rewrite (proj1 (doomed_is_static _ _ _ _ Step Doomed)).
      destruct (_ <=? _); auto.
      apply Nat.add_le_mono; eauto using chores_never_grow, highest_duty_shrinks. }
    pose proof (proj1 (step_employers _ _ _ Step)) as Bulk. unfold cost.
    destruct (dooms _ _) as [V|]; [|rewrite Nat.add_0_r; apply sum_le; intros; now apply Old].
    destruct (Fates V) as [(_ & _ & Doomed)|[]]; [|easy]. rewrite <- (Nat.add_0_r (sum labels (demolition s'))).
    apply sum_trades with V V; [apply (labelled s' V W'); congruence|]. intros T.
    goal_cases; [|apply Nat.add_le_mono; auto; apply Old; congruence].
    unfold demolition at 1, small_doomed, capped. rewrite Doomed, <- (Bulk V) by now right.
    pose proof (left_to_do_le s' V W' _ Doomed (present_ports_le _ (all_clocked s' W' V)) (fun _ => le_n _)).
    destruct (Nat.leb_spec (bulk (s' V)) cap); lia.
  Qed.

  Lemma ledger_step q i s s' : steps i s s' -> ledger q s' <= ledger q s.
  Proof.
    intros Step. pose proof (debts_step q _ _ _ Step). pose proof (demolition_step _ _ _ Step).
    pose proof (reserve_pays cap _ _ _ Step). unfold ledger. lia.
  Qed.

  (** * A quiet spell *)

  Definition collects (f : Forest) task := if in_small_crew cap f task then if takes task then 1 else 0 else 0.

  Definition feeds task V := if takes task then one_if V (gives_to task) else 0.
  Definition small_leaf (s : State) V := if small_doomed (s V) then 1 - sum nodes (fun j => feeds (tasks s j) V) else 0.

  (** Each small doomed tree has one collector, which works for a living tree or keeps one other from being a leaf. *)
  Lemma collectors_le_leaves s : Watched s -> sum nodes (fun i => collects s (tasks s i)) <= sum labels (small_leaf s).
  Proof.
    intros W. pose (among g := sum labels (fun V => if small_doomed (s V) then g V else 0)).
    assert (Pick : forall U, among (fun V => one_if V U) = if small_doomed (s U) then 1 else 0).
    { intros U. rewrite <- (sum_pick labels (fun V => if small_doomed (s V) then 1 else 0) U).
      - apply sum_ext. intros V _. unfold one_if. now destruct (small_doomed _), (V =? U).
      - unfold small_doomed. now intros ->%(only_labels s W). }
    assert (Swap : forall g, among (fun V => sum nodes (fun j => g j V)) = sum nodes (fun j => among (g j))).
    { intros g. unfold among. rewrite sum_swap. apply sum_ext. intros V _. destruct (small_doomed _); auto.
      now rewrite sum_zero. }
    assert (Trees : among (fun V => sum nodes (fun j => holds (tasks s j) V Take)) <=
      sum labels (small_leaf s) + among (fun V => sum nodes (fun j => feeds (tasks s j) V))).
    { unfold among. rewrite <- sum_add. apply sum_le. intros V _. rewrite <- (accounted s W). unfold small_leaf.
      cbn [granted].
      destruct (small_doomed _), (fate (s V)); lia. }
    rewrite !Swap in Trees.
    enough (sum nodes (fun j => collects s (tasks s j) + among (feeds (tasks s j))) <= sum nodes (fun j =>
      among (fun V => holds (tasks s j) V Take)))
      as Parties by (rewrite sum_add in Parties; change (fun V => feeds ?t V) with (feeds t) in Trees; lia).
    apply sum_le. intros j _. unfold collects, feeds, in_small_crew. cbn [holds].
    destruct (takes (tasks s j)) as [V|] eqn:Takes.
    - pose proof (precedes_bulk _ _ _ (prey_precedes_heir _ _ _ (all_know s W j) Takes)).
      replace (works_for (tasks s j)) with (Some (gives_to (tasks s j))) by now destruct (tasks s j).
      rewrite !Pick. unfold small_alive, is_alive, small_doomed. rewrite (taken _ _ (all_covered s W j) V Takes).
      destruct (Nat.leb_spec (bulk (s (gives_to (tasks s j)))) cap), (Nat.leb_spec (bulk (s V)) cap), (fate _); cbn;
        lia.
    - destruct (works_for _); [destruct (small_alive _ _)|]; auto.
  Qed.

  Lemma ledger_spell q s s' : epochs quiet spell s s' -> Watched s -> ledger (S q) s' <= ledger q s.
  Proof.
    intros Spell W. assert (sum labels (reserve cap s') <= sum labels (reserve cap s)).
    { pattern s'. apply (epochs_keep quiet) with (2 := Spell); auto. intros j a b Q.
      pose proof (reserve_pays cap _ _ _ Q). lia. }
    assert (debts (S q) s' <= debts q s + sum nodes (fun i => collects s (tasks s i))).
    { unfold debts. rewrite <- sum_add. apply sum_le. intros i _. pose proof (spell_pays cap _ _ i Spell W) as Pays.
      unfold owed, collects.
      destruct (in_small_crew cap s' _); [destruct Pays as [-> ?]; auto; destruct (takes _)|]; lia. }
    enough (sum labels (demolition s') + sum labels (small_leaf s) <= sum labels (demolition s))
      by (pose proof (collectors_le_leaves s W); unfold ledger; lia).
    rewrite <- sum_add. apply sum_le. intros V _. unfold demolition, small_leaf, small_doomed.
    rewrite (proj2 (proj2 (quiet_epochs_keep _ _ _ Spell W))). destruct (fate (s V)) eqn:Doomed; auto.
    destruct (quiet_epochs_shrink V _ _ _ Spell Doomed) as (_ & -> & _). destruct (_ <=? _); auto.
    destruct (leaf_gets_nearer V _ _ Spell W Doomed) as [? Nearer].
    destruct (sum nodes (fun j => feeds (tasks s j) V)) eqn:Fed; [|lia].
    enough (is_leaf V s) as ?%Nearer by lia. intros j Takes Gives.
    pose proof (sum_term nodes (fun j => feeds (tasks s j) V) j) as One. rewrite Fed in One.
    unfold feeds, one_if in One.
    rewrite Gives, Nat.eqb_refl in One. enough (j < nodes) by (destruct (takes _); [lia|easy]).
    apply (busy_in_range s W). intros E. now rewrite E in Takes.
  Qed.
End Ledger.
