(** A crew is a living tree with the parties that work for it. Trees of more than [cap] ports are few, and are
    ignored. The others that get doomed are paid for from a reserve: [cap] for each crew, and its own bulk for
    each tree that has none. *)

From Disperse.Linear.Proof Require Export Leaves.

Section Crews.
  Context `{Scale}.
  Variable cap : nat.

  Definition staff (s : State) T := sum nodes (fun i => match works_for (tasks s i) with Some U => one_if T U | None =>
    0 end).
  Definition crews (s : State) := sum labels (fun T => if is_alive (s T) && (0 <? staff s T) then 1 else 0).

  Definition capped (t : Tree) := Nat.min cap (bulk t).
  Definition reserve (s : State) T := if is_alive (s T) then if 0 <? staff s T then cap else capped (s T) else 0.
  Definition cost (f : Forest) task task' := match dooms task task' with Some V => capped (f V) | None => 0 end.

  Lemma staff_spec s T : Watched s -> 0 < staff s T <-> exists i, works_for (tasks s i) = Some T.
  Proof.
    intros W. split.
    - intros (i & _ & P)%sum_positive. exists i. unfold one_if in P. destruct (works_for _); cases; lia.
    - intros [i E]. unfold lt, staff. rewrite <- (sum_term _ _ i), E; [unfold one_if; now cases|].
      apply (busy_in_range s W). intros Idles. now rewrite Idles in E.
  Qed.

  Lemma precedes_bulk (f : Forest) T U : precedes f T U -> bulk (f T) <= bulk (f U).
  Proof. unfold precedes, smaller, bulk. pose proof (scaled_le (mass (f T)) (mass (f U))). lia. Qed.

  (** A party comes to work for another living tree only by collapsing into it. *)
  Lemma step_employers i s s' : steps i s s' -> let task := tasks s i in let task' := tasks s' i in
    (forall T, works_for task <> Some T \/ dooms task task' <> None -> bulk (s' T) = bulk (s T)) /\
    ((forall T, works_for task' = Some T -> works_for task = Some T \/ fate (s T) <> Alive) \/
     exists V U, works_for task = Some V /\ works_for task' = Some U /\ dooms task task' = Some V /\
       bulk (s V) <= bulk (s U)).
  Proof.
    intros [W _ _ [[-> _]|[moves R]]]; cbv zeta; [auto|]. pose proof (all_ready s W i) as [_ _ K C].
    revert R. generalize (forest s'). intros f' R. examine R K C;
      (split; [intros V; try on_changed_tree V; try reflexivity; now intros []|]); auto; try (left; discriminate).
    - left. intros T [= <-]. auto.
    - right. exists (own m), (host m). splits; auto. apply precedes_bulk. unfold precedes, awaits_return in *. unpack.
      cbn in *. congruence.
    - destruct b; auto.
  Qed.

  Lemma reserve_pays i s s' : steps i s s' ->
    sum labels (reserve s') + cost s (tasks s i) (tasks s' i) <= sum labels (reserve s).
  Proof.
    intros Step. pose proof (before _ _ _ Step) as W. destruct (step_employers _ _ _ Step) as [Bulk Employer].
    pose proof (fun T => step_fates _ _ _ T Step) as Fates.
    assert (Plain : forall T,
      (works_for (tasks s' i) = Some T -> works_for (tasks s i) = Some T \/ fate (s T) <> Alive) ->
      reserve s' T <= reserve s T).
    { intros T Old. unfold reserve, is_alive, capped. destruct (Fates T) as [(_ & _ & ->)|[_ [->|[_ ->]]]]; try lia.
      destruct (fate (s T)); auto. destruct (Nat.ltb_spec 0 (staff s T)) as [|None]; [destruct (0 <? _); lia|].
      assert (Nobody : forall j, works_for (tasks s j) <> Some T) by (intros j E; enough (0 < staff s T) by lia;
        apply staff_spec; eauto).
      rewrite Bulk by auto. destruct (Nat.ltb_spec 0 (staff s' T)) as [[j E]%staff_spec|]; auto; [|apply Step].
      destruct (Nobody j), (Nat.eq_dec j i) as [->|]; [tauto|now rewrite <- (bystander _ _ _ Step)]. }
    assert (Doomed : forall V, dooms (tasks s i) (tasks s' i) = Some V -> V < labels /\ is_alive (s V) = true /\
      reserve s' V = 0).
    { intros V E. destruct (Fates V) as [(_ & A & D)|[]]; [|easy]. unfold reserve, is_alive. rewrite A, D.
      split; auto. apply (labelled s V W). congruence. }
    unfold cost. destruct Employer as [Same|(V & U & Old & New & Dooms & Less)].
    - destruct (dooms _ _) as [V|]; [|rewrite Nat.add_0_r; apply sum_le; auto].
      destruct (Doomed V eq_refl) as (L & A & Zero).
      apply sum_pays with V; auto. intros T _. goal_cases; [|rewrite Nat.add_0_r; auto].
      rewrite Zero. unfold reserve, capped. rewrite A. destruct (0 <? _); lia.
    - rewrite Dooms. destruct (Doomed V Dooms) as (L & A & Zero).
      enough (sum labels (reserve s') + cap <= sum labels (reserve s) + (cap - capped (s V)))
        by (unfold capped in *; lia).
      apply sum_trades with V U; auto. intros T. destruct (Nat.eqb_spec T V) as [->|].
      + rewrite Zero. unfold reserve. rewrite A, (proj2 (Nat.ltb_lt _ _)); [lia|apply staff_spec; eauto].
      + destruct (Nat.eqb_spec T U) as [->|]; [|apply Nat.add_le_mono; auto; apply Plain; congruence].
        unfold reserve, is_alive, capped. destruct (Fates U) as [(_ & _ & ->)|[_ [->|[_ ->]]]]; try lia.
        destruct (fate (s U)), (0 <? staff s' U), (0 <? staff s U); lia.
  Qed.

  (** Heirs lead from any tree that is worked for up to a living one. *)
  Lemma no_crew_no_party s : Watched s -> crews s = 0 -> forall i, tasks s i = Idle.
  Proof.
    intros W None. pose (key T := mass (s T) * labels + T).
    assert (Nobody : forall n T i, works_for (tasks s i) = Some T -> highest labels key < key T + n -> False).
    { induction n as [|n IH]; intros T i Works Late; pose proof (employer_is_there s W i T Works) as There;
        pose proof (labelled s T W There) as L; [pose proof (highest_term _ key T L); lia|].
      destruct (fate (s T)) eqn:Fate; [| |easy].
      - pose proof (sum_term _ _ T L : _ <= crews s) as One. cbn beta in One. unfold is_alive in One.
        rewrite Fate, (proj2 (Nat.ltb_lt _ _)) in One; [cbn in One; lia|apply staff_spec; eauto].
      - destruct (collector_exists s W T Fate) as [j Takes].
        apply (IH (gives_to (tasks s j)) j); [now destruct (tasks s j)|].
        pose proof (prey_precedes_heir _ _ _ (all_know s W j) Takes) as Less. unfold precedes, smaller, key in *. nia. }
    intros i. destruct (works_for (tasks s i)) as [T|] eqn:E; [|now destruct (tasks s i)].
    destruct (Nobody (S (highest labels key)) T i E). lia.
  Qed.
End Crews.
