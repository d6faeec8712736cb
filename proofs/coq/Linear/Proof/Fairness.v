(** Dispersion without a clock: under weak fairness, and when nobody can act. *)

From Disperse.Linear.Proof Require Export Dispersion.

Section Fairness.
  Context `{Setting}.
  Local Notation run := (run algorithm given).

  Lemma fair_run_disperses schedule : weakly_fair algorithm given schedule ->
    exists t, forall u, t <= u -> dispersed given (run schedule u).
  Proof.
    intros Fair. assert (Epochs : forall n, exists t, after_epochs algorithm given n (run schedule t)).
    { induction n as [|n [t IH]]; [exists 0; constructor; now exists []|].
      destruct (fair_run_serves _ _ _ (order given) t Fair) as (u & more & Run & All). exists u. rewrite Run.
      constructor; auto. apply everybody_makes_an_epoch. eauto using parties_in_range, epochs_are_reachable. }
    edestruct Epochs as [t Done]. apply dispersed_after_epochs in Done; [|reflexivity].
    exists t. intros u [more ->]%(run_goes_on algorithm given schedule).
    rewrite turns_without_parties; [auto|apply Done].
  Qed.

  Lemma stuck_means_dispersed w : reachable algorithm given w -> (forall i, ~ can_act algorithm given w i) ->
    dispersed given w.
  Proof.
    intros R Stuck. assert (Epochs : forall n, after_epochs algorithm given n w).
    { induction n; [now constructor|]. apply (next_epoch _ _ _ w []); auto. intros i. right. exists 0. apply Stuck. }
    eapply dispersed_after_epochs; eauto.
  Qed.
End Fairness.
