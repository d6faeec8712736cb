(** Rounds are epochs, and a weakly fair schedule has epochs without end. *)

From Disperse.Linear.Proof Require Export Dispersion.

Section Schedules.
  Variables (rules : Rules) (inst : Instance).
  Local Notation turns := (turns rules inst).
  Local Notation run := (run rules inst).

  Lemma rounds_are_epochs t w : after_rounds rules inst t w -> after_epochs rules inst t w.
  Proof. induction 1 as [|t w order _ IH (_ & All & _)]; constructor; [now exists []|auto|apply All]. Qed.

  Lemma turn_of_the_unable w i : ~ can_act rules inst w i -> turn rules inst w i = w.
  Proof.
    unfold can_act, turn. intros Unable. destruct (parties w i) as [p|]; auto.
    destruct (outcome_of rules inst w p) eqn:O; auto; destruct Unable; exists p; now rewrite O.
  Qed.

  Lemma turns_app w a b : turns w (a ++ b) = turns (turns w a) b.
  Proof. apply fold_left_app. Qed.

  Lemma run_goes_on schedule t u : t <= u -> exists order, run schedule u = turns (run schedule t) order.
  Proof.
    induction 1 as [|u _ [order IH]]; [now exists []|]. exists (order ++ [schedule u]). now rewrite turns_app, <- IH.
  Qed.

  (** A party that cannot act may as well have a turn. *)
  Lemma fair_run_serves schedule n t : weakly_fair rules inst schedule ->
    exists u order, run schedule u = turns (run schedule t) order /\ forall i, i < n -> In i order.
  Proof.
    intros Fair. induction n as [|n (u & order & Run & All)]; [exists t, []; split; [auto|lia]|].
    destruct (Fair n u) as (v & [more Later]%(run_goes_on schedule) & Served).
    assert (exists v', run schedule v' = turn rules inst (run schedule v) n) as [v' Next].
    { destruct Served as [<-|]; [now exists (S v)|exists v; now rewrite turn_of_the_unable]. }
    exists v', (order ++ more ++ [n]). split; [now rewrite !turns_app, <- Run, <- Later|].
    intros i L. rewrite !in_app_iff. cbn. destruct (Nat.eq_dec n i); auto. left. apply All. lia.
  Qed.
End Schedules.

Section Fairness.
  Context `{Setting}.
  Local Notation run := (run algorithm given).

  Lemma parties_in_range w i : reachable algorithm given w -> parties w i <> None -> i < order given.
  Proof.
    intros (s & M & _)%reachable_is_mirrored. destruct (parties w i) eqn:P; [intros _|easy].
    apply (party_placed w (counted _ _ M) _ _ P).
  Qed.

  Lemma fair_run_disperses schedule : weakly_fair algorithm given schedule ->
    exists t, forall u, t <= u -> dispersed given (run schedule u).
  Proof.
    intros Fair. assert (Epochs : forall n, exists t, after_epochs algorithm given n (run schedule t)).
    { induction n as [|n [t IH]]; [exists 0; constructor; now exists []|].
      destruct (fair_run_serves _ _ _ (order given) t Fair) as (u & more & Run & All). exists u. rewrite Run.
      constructor; eauto using parties_in_range, epochs_are_reachable. }
    edestruct Epochs as [t Done]. apply dispersed_after_epochs in Done; [|reflexivity].
    exists t. intros u [more ->]%(run_goes_on algorithm given schedule).
    rewrite turns_without_parties; [auto|apply Done].
  Qed.

  Lemma stuck_means_dispersed w : reachable algorithm given w -> (forall i, ~ can_act algorithm given w i) ->
    dispersed given w.
  Proof.
    intros R Stuck. assert (Same : forall more, turns algorithm given w more = w).
    { induction more; cbn; auto. now rewrite turn_of_the_unable. }
    assert (Epochs : forall n, after_epochs algorithm given n w).
    { induction n; [now constructor|]. rewrite <- (Same (seq 0 (order given))). constructor; auto.
      intros i P%parties_in_range; auto. apply in_seq. lia. }
    eapply dispersed_after_epochs; eauto.
  Qed.
End Fairness.
